// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_PROGRAM_HPP
#define INCIDENCE_SAMPLES_PROGRAM_HPP

#include "error.hpp"
#include "files.hpp"
#include "flags.hpp"
#include "json.hpp"
#include "output_file.hpp"

#include <opencv2/core.hpp>

#include <chrono>
#include <functional>
#include <list>
#include <string>
#include <vector>

namespace samples {

// A cv::incidence::StopReason as the summary and the JSON give it.
const char* stopReasonName(int reason);

// What every sample does around its job: flags, timing, progress, output files and exit codes.
//
//     Program program("IMAGE", "Finds the lines in a photo.", "Inlier distance (default: 1 px)");
//     program.flags.add("max-models", maxModels, atLeast(1), "Most lines to report");
//     return program.run(argc, argv, [&] {
//         const cv::Mat image = readImage(program.inputs({"IMAGE"})[0]);
//         program.work("Fitting lines", [&] { ... });
//         program.json.set("models", models);
//         program.drawPicture([&] { return picture; });
//         program.summary << models.size() << " lines\n";
//         return !models.empty();
//     });
class Program
{
public:
    Program(std::string inputsUsage, std::string description, const std::string& epsHelp);
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    // A flag that names a file to read, so that no output may replace it.
    void addInputFlag(const std::string& flag, std::string& path, const std::string& help);
    // A flag that names a file to write. Before the job starts, the file is checked to be writable
    // and `check`, which may refuse its extension, is called.
    void addOutputFlag(const std::string& flag, std::string& path, const std::string& help,
                       std::function<void(const std::string&)> check = nullptr);

    // Parses the flags, calls `job`, which says whether it found anything, and writes all outputs.
    // Returns the exit code: 0 found, 1 nothing found, 2 an exception, shown as one line.
    int run(int argc, const char* const* argv, const std::function<bool()>& job);

    // The arguments that are not flags. Fails unless there is one for each name.
    const std::vector<std::string>& inputs(const std::vector<std::string>& names) const;

    // The readers of files.hpp. These obey --columns, and report the columns that they read.
    ImageOrPoints readImageOrPoints(const std::string& path);
    Cloud readCloud(const std::string& path);
    Cloud readCloudOrPoints(const std::string& path);
    cv::Mat readMatches(const std::string& path); // N x 4

    // Runs one step of the job: its time counts in time_ms, and a terminal shows its progress.
    void work(const std::string& step, const std::function<void()>& body);

    // Calls `draw` if --out was given.
    void drawPicture(const std::function<cv::Mat()>& draw);

    // The contents for an output flag's file. It is replaced only if the job ends without error.
    void write(const std::string& path, std::string contents);

    Flags flags;
    double eps = 0; // positive if --eps was given
    int seed = 0;
    Json json;                  // for --json; run() adds time_ms
    std::ostringstream summary; // whole lines; run() adds the time and prints them

private:
    struct Output
    {
        std::string flag;
        const std::string* path;
        std::function<void(const std::string&)> check;
    };

    struct Table
    {
        std::string path;
        ColumnChoice choice;
    };

    ColumnChoice* columnsOf(const std::string& path);
    void checkColumnsWereUsed() const;
    void checkOutputs() const;
    void finish();

    std::string usage;
    std::string about;
    int threads = 0;
    std::string columns;
    std::list<Table> tables;
    std::string jsonPath;
    std::string picturePath;
    std::vector<std::string> positional;
    std::vector<const std::string*> inputPaths;
    std::vector<Output> outputs;
    std::list<OutputFile> written;
    std::chrono::steady_clock::duration worked{};
};

} // namespace samples

#endif
