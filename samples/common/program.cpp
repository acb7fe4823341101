// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "program.hpp"

#include "heap.hpp"
#include "progress.hpp"

#include <opencv2/imgcodecs.hpp>

#include <algorithm>
#include <array>
#include <csignal>
#include <filesystem>
#include <iostream>

namespace samples {
namespace {

enum ExitCode
{
    FOUND = 0,
    NOTHING_FOUND = 1,
    BAD_INPUT = 2
};

constexpr int MOST_THREADS = 1024;

std::string pictureFormat(const std::string& path)
{
    const std::string extension = std::filesystem::path(path).extension();
    return extension.empty() ? ".png" : extension;
}

void checkPictureFormat(const std::string& path)
{
    if (!cv::haveImageWriter(pictureFormat(path)))
        fail(path, ": no picture format has this extension; use .png or .jpg");
}

std::string printable(std::string message)
{
    const auto isControl = [](unsigned char letter) { return letter < ' ' || letter == 0x7F; };
    std::replace_if(message.begin(), message.end(), isControl, ' ');
    return message;
}

int complain(const std::string& program, const std::string& message)
{
    std::cerr << program << ": " << printable(message) << '\n';
    return BAD_INPUT;
}

} // namespace

const char* stopReasonName(int reason)
{
    static const std::array<const char*, 4> names = {"confident", "budget", "too few data",
                                                     "cancelled"};
    return names.at(reason);
}

Program::Program(std::string inputsUsage, std::string description, const std::string& epsHelp)
    : usage(std::move(inputsUsage)), about(std::move(description))
{
    preferHugePages();
    flags.add("eps", eps, above(0), epsHelp);
    flags.add("seed", seed, Range(), "Seed of the random sampling");
    flags.add("threads", threads, within(0, MOST_THREADS),
              "Threads to use (default: 0, one a core)");
    flags.addText(
        "columns", columns, "A,B,...",
        "A table's columns to read, by name or by number from 1 (default: by the header)");
    addOutputFlag("json", jsonPath, "Write the result as JSON; - is standard output");
    addOutputFlag("out", picturePath, "Draw the result into a picture, such as result.png",
                  checkPictureFormat);
}

void Program::addInputFlag(const std::string& flag, std::string& path, const std::string& help)
{
    flags.addPath(flag, path, help);
    inputPaths.push_back(&path);
}

void Program::addOutputFlag(const std::string& flag, std::string& path, const std::string& help,
                            std::function<void(const std::string&)> check)
{
    flags.addPath(flag, path, help);
    outputs.push_back({flag, &path, std::move(check)});
}

int Program::run(int argc, const char* const* argv, const std::function<bool()>& job)
{
    const std::string name = std::filesystem::path(argv[0]).filename();
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    const auto lastFlag = std::find(arguments.begin(), arguments.end(), "--");
    if (std::any_of(arguments.begin(), lastFlag,
                    [](const std::string& word) { return word == "--help" || word == "-h"; }))
    {
        std::cout << "Usage: " << name << " " << usage << " [flags]\n\n"
                  << about << "\n\n"
                  << flags.help() << "\nExit code: 0 found, 1 nothing found, 2 bad input.\n";
        return FOUND;
    }

    // A closed pipe or a file size limit becomes an error, after which temporary files are removed.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    removeTemporariesOnInterrupt();
    try
    {
        positional = flags.parse(arguments);
        checkOutputs();
        if (threads > 0) // TBB would warn about more threads than cores
            cv::setNumThreads(std::min(threads, cv::getNumberOfCPUs()));
        const bool found = job();
        finish();
        return found ? FOUND : NOTHING_FOUND;
    }
    catch (const cv::Exception& error)
    {
        return complain(name, error.err);
    }
    catch (const std::bad_alloc&)
    {
        return complain(name, "out of memory");
    }
    catch (const std::exception& error)
    {
        return complain(name, error.what());
    }
}

void Program::checkOutputs() const
{
    std::vector<std::string> read = positional;
    for (const std::string* path : inputPaths)
        read.push_back(*path);

    for (auto output = outputs.begin(); output != outputs.end(); ++output)
    {
        const std::string& path = *output->path;
        if (path.empty())
            continue;
        for (const std::string& input : read)
            if (!input.empty() && input != "-" && sameFile(path, input))
                fail("--", output->flag, ": ", path, " is an input, and would be overwritten");
        for (auto other = outputs.begin(); other != output; ++other)
            if ((!other->path->empty() && sameFile(path, *other->path)) ||
                (isStandardOutput(path) && isStandardOutput(*other->path)))
                fail("--", other->flag, " and --", output->flag, " both name ", path);
        if (output->check)
            output->check(path);
        checkWritable(path);
    }
}

const std::vector<std::string>& Program::inputs(const std::vector<std::string>& names) const
{
    if (positional.size() < names.size())
        fail("missing input ", names[positional.size()], "; --help shows the usage");
    if (positional.size() > names.size())
        fail(positional[names.size()], ": one input too many; --help shows the usage");
    return positional;
}

ColumnChoice* Program::columnsOf(const std::string& path)
{
    tables.push_back({path, {columns, {}, {}}});
    return &tables.back().choice;
}

ImageOrPoints Program::readImageOrPoints(const std::string& path)
{
    return samples::readImageOrPoints(path, columnsOf(path));
}

Cloud Program::readCloud(const std::string& path)
{
    return samples::readCloud(path, columnsOf(path));
}

Cloud Program::readCloudOrPoints(const std::string& path)
{
    return samples::readCloudOrPoints(path, columnsOf(path));
}

cv::Mat Program::readMatches(const std::string& path)
{
    return readTable(path, 4, columnsOf(path));
}

void Program::checkColumnsWereUsed() const
{
    const auto wasRead = [](const Table& table) { return !table.choice.read.empty(); };
    if (!columns.empty() && std::none_of(tables.begin(), tables.end(), wasRead))
        fail("--columns: no input is a text table");
}

void Program::work(const std::string& step, const std::function<void()>& body)
{
    checkColumnsWereUsed();
    const auto start = std::chrono::steady_clock::now();
    const Progress progress(step, start - worked);
    body();
    worked += std::chrono::steady_clock::now() - start;
}

void Program::drawPicture(const std::function<cv::Mat()>& draw)
{
    if (picturePath.empty())
        return;
    std::vector<uchar> bytes;
    if (!cv::imencode(pictureFormat(picturePath), draw(), bytes))
        fail(picturePath, ": the picture cannot be stored in this format");
    write(picturePath, {bytes.begin(), bytes.end()});
}

void Program::write(const std::string& path, std::string contents)
{
    written.emplace_back(path, std::move(contents));
}

void Program::finish()
{
    std::string sources;
    std::vector<std::vector<size_t>> numbers;
    for (const auto& [path, choice] : tables)
        if (!choice.read.empty())
        {
            sources += concat(printable(path), ": ", choice.description, '\n');
            for (size_t& column : numbers.emplace_back(choice.read))
                ++column;
        }
    if (!numbers.empty())
        json.set("columns", numbers);

    const double milliseconds = std::chrono::duration<double, std::milli>(worked).count();
    if (!jsonPath.empty())
        write(jsonPath, json.set("time_ms", milliseconds).document());
    const bool stdoutTaken = std::any_of(outputs.begin(), outputs.end(), [](const Output& output) {
        return isStandardOutput(*output.path);
    });
    for (OutputFile& file : written)
        file.commit();
    (stdoutTaken ? std::cerr : std::cout)
        << sources << summary.str() << cv::format("Time: %.1f ms\n", milliseconds) << std::flush;
}

} // namespace samples
