// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/json.hpp"
#include "formats.hpp"
#include "text.hpp"

#include <cstdint>
#include <cstring>

namespace samples {
namespace {

// Doubles, since a float cannot hold surveyed coordinates to the millimetre.
std::string encodePly(const cv::Mat& rows)
{
    const char* const names[] = {"x", "y", "z", "nx", "ny", "nz"};
    const int columns = std::max(rows.cols, 3);
    std::string bytes =
        concat("ply\nformat binary_little_endian 1.0\nelement vertex ", rows.rows, "\n");
    for (int column = 0; column < columns; ++column)
        bytes += concat("property double ", names[column], "\n");
    bytes += "end_header\n";
    for (int row = 0; row < rows.rows; ++row)
        for (int column = 0; column < columns; ++column)
        {
            uint64_t bits = 0;
            if (column < rows.cols)
                std::memcpy(&bits, rows.ptr(row, column), sizeof bits);
            for (int shift = 0; shift < 64; shift += 8)
                bytes += static_cast<char>(bits >> shift);
        }
    return bytes;
}

std::string encodeTable(const cv::Mat& rows, char separator)
{
    std::string text;
    for (int row = 0; row < rows.rows; ++row)
        for (int column = 0; column < rows.cols; ++column)
            text += shortestDecimal(rows.at<double>(row, column)) +
                    (column + 1 < rows.cols ? separator : '\n');
    return text;
}

} // namespace

void checkCloudFormat(const std::string& path)
{
    const std::string extension = extensionOf(path);
    for (const char* known : {".ply", ".xyz", ".txt", ".csv", ""})
        if (extension == known)
            return;
    fail(path, ": a cloud is written as .ply, .xyz, .txt or .csv");
}

std::string encodeCloud(const std::string& path, const Cloud& cloud)
{
    checkCloudFormat(path);
    cv::Mat rows = cloud.points;
    if (rows.cols == 3 && !cloud.normals.empty())
        cv::hconcat(cloud.points, cloud.normals, rows);
    CV_Assert(rows.type() == CV_64FC1 && rows.cols <= 6);
    const std::string extension = extensionOf(path);
    return extension == ".ply" ? encodePly(rows)
                               : encodeTable(rows, extension == ".csv" ? ',' : ' ');
}

} // namespace samples
