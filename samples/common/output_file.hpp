// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_SAMPLES_OUTPUT_FILE_HPP
#define INCIDENCE_SAMPLES_OUTPUT_FILE_HPP

#include <string>

namespace samples {

// Whether two paths lead to one file, which need not exist yet. /dev/null never counts.
bool sameFile(const std::string& first, const std::string& second);

// Whether the path is "-", /dev/stdout, or the file that standard output is redirected to.
bool isStandardOutput(const std::string& path);

// Fails unless an OutputFile could be made at the path.
void checkWritable(const std::string& path);

// From now on Ctrl-C, a hang-up or a request to terminate first removes the temporary files.
void removeTemporariesOnInterrupt();

// New contents for a file, which keeps its old ones until commit(). They wait in a temporary file
// beside it, or in memory if it is a device or a pipe.
class OutputFile
{
public:
    OutputFile(const std::string& destination, std::string contents);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    void commit();

private:
    void discard();

    std::string path;
    std::string temporary;
    std::string pending;
};

} // namespace samples

#endif
