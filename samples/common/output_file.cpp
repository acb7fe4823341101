// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "output_file.hpp"

#include "error.hpp"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include <sys/stat.h>
#include <unistd.h>

namespace samples {
namespace {

namespace fs = std::filesystem;

// The temporary files' names, where a signal handler can read them. No sample has more outputs.
std::atomic<const char*> temporaries[16];

void replaceTemporary(const char* before, const char* after)
{
    const auto slot = std::find(std::begin(temporaries), std::end(temporaries), before);
    if (slot != std::end(temporaries))
        *slot = after;
}

extern "C" void removeTemporariesAndDie(int signal)
{
    for (const std::atomic<const char*>& slot : temporaries)
        if (const char* name = slot)
            unlink(name);
    // A shell stops a loop of commands only if the signal itself ended one.
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

[[noreturn]] void failToWrite(const std::string& path, int cause)
{
    fail(path, ": cannot write: ", std::strerror(cause));
}

// The file itself, so that a symbolic link to it survives the renaming.
fs::path resolve(const std::string& path)
{
    constexpr int MOST_LINKS = 40;
    std::error_code problem;
    fs::path target = fs::absolute(path, problem);
    for (int links = 0; links < MOST_LINKS && fs::is_symlink(target, problem); ++links)
        target = target.parent_path() / fs::read_symlink(target, problem);
    const fs::path canonical = fs::weakly_canonical(target, problem);
    return problem ? target : canonical;
}

bool isStream(const std::string& path)
{
    std::error_code ignored;
    return isStandardOutput(path) || fs::is_other(path, ignored);
}

// Returns 0, or the errno of the failure.
int writeAndClose(std::FILE* file, const std::string& contents)
{
    if (file == nullptr)
        return errno;
    const bool whole = std::fwrite(contents.data(), 1, contents.size(), file) == contents.size();
    const int cause = whole ? 0 : errno;
    return (file == stdout ? std::fflush(file) : std::fclose(file)) == 0 ? cause : errno;
}

mode_t permissionsFor(const std::string& path)
{
    struct stat old = {};
    if (stat(path.c_str(), &old) == 0)
        return old.st_mode & 0777;
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

} // namespace

bool sameFile(const std::string& first, const std::string& second)
{
    std::error_code ignored;
    if (fs::is_character_file(first, ignored))
        return false;
    return fs::equivalent(first, second, ignored) || resolve(first) == resolve(second);
}

bool isStandardOutput(const std::string& path)
{
    if (path == "-" || path == "/dev/stdout")
        return true;
    struct stat named = {};
    struct stat output = {};
    return stat(path.c_str(), &named) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
           !S_ISCHR(named.st_mode) && named.st_dev == output.st_dev &&
           named.st_ino == output.st_ino;
}

void checkWritable(const std::string& path)
{
    if (isStandardOutput(path))
        return;
    std::error_code ignored;
    if (fs::is_directory(path, ignored))
        failToWrite(path, EISDIR);
    if (access(path.c_str(), W_OK) != 0 && errno != ENOENT)
        failToWrite(path, errno);
    const OutputFile trial(path, "");
}

void removeTemporariesOnInterrupt()
{
    for (const int signal : {SIGINT, SIGTERM, SIGHUP})
        if (std::signal(signal, removeTemporariesAndDie) == SIG_IGN) // as under nohup
            std::signal(signal, SIG_IGN);
}

OutputFile::OutputFile(const std::string& destination, std::string contents) : path(destination)
{
    if (isStream(path))
    {
        pending = std::move(contents);
        return;
    }
    temporary = resolve(path).parent_path() / ".incidence-XXXXXX";
    replaceTemporary(nullptr, temporary.c_str()); // mkstemp completes the name in place
    const int descriptor = mkstemp(temporary.data());
    if (descriptor < 0)
    {
        replaceTemporary(temporary.c_str(), nullptr);
        failToWrite(path, errno);
    }
    fchmod(descriptor, permissionsFor(path));
    if (const int cause = writeAndClose(fdopen(descriptor, "wb"), contents))
    {
        discard();
        failToWrite(path, cause);
    }
}

OutputFile::~OutputFile()
{
    discard();
}

void OutputFile::discard()
{
    if (!temporary.empty())
        std::remove(temporary.c_str());
    replaceTemporary(temporary.c_str(), nullptr);
}

void OutputFile::commit()
{
    if (temporary.empty())
    {
        std::FILE* stream = isStandardOutput(path) ? stdout : std::fopen(path.c_str(), "wb");
        if (const int cause = writeAndClose(stream, pending))
            failToWrite(path, cause);
    }
    else if (std::rename(temporary.c_str(), resolve(path).c_str()) != 0)
        failToWrite(path, errno);
    replaceTemporary(temporary.c_str(), nullptr);
    temporary.clear();
}

} // namespace samples
