// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef INCIDENCE_TEST_FORMATS_FIXTURE_HPP
#define INCIDENCE_TEST_FORMATS_FIXTURE_HPP

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/json.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include <unistd.h>

namespace samples {

// Gives each test a folder for its files.
class FileTest : public testing::Test
{
protected:
    void SetUp() override { std::filesystem::create_directory(folder); }
    void TearDown() override { std::filesystem::remove_all(folder); }

    std::string file(const std::string& name, const std::string& contents) const
    {
        std::ofstream(folder / name, std::ios::binary) << contents;
        return folder / name;
    }

    const std::filesystem::path folder = concat(testing::TempDir(), "incidence_formats_", getpid());
};

// The bytes of the values, for a test on a little-endian machine.
template <class... Values>
std::string packed(bool bigEndian, Values... values)
{
    std::string bytes;
    const auto append = [&](auto value) {
        bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
        if (bigEndian)
            std::reverse(bytes.end() - sizeof value, bytes.end());
    };
    (append(values), ...);
    return bytes;
}

// A matrix as "[[1, 2], [3, 4]]", which compares exactly and reads well when it differs.
inline std::string shown(const cv::Mat& rows)
{
    return Json::rows(rows).text();
}

// Succeeds if read(path) is refused with a message that starts with the path and holds `words`.
template <class Read>
testing::AssertionResult refuses(Read read, const std::string& path, const std::string& words)
{
    try
    {
        if constexpr (std::is_invocable_v<Read, std::string>)
            read(path);
        else
            read(path, nullptr); // no ColumnChoice
    }
    catch (const UserError& error)
    {
        const std::string message = error.what();
        if (message.find(path + ": ") == 0 && message.find(words) != std::string::npos)
            return testing::AssertionSuccess();
        return testing::AssertionFailure() << "'" << message << "' lacks '" << words << "'";
    }
    return testing::AssertionFailure() << "it was read, not refused with '" << words << "'";
}

} // namespace samples

#endif
