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
std::string encodePly(const cv::Mat& rows, const cv::Mat& colors)
{
    const char* const names[] = {"x", "y", "z", "nx", "ny", "nz"};
    const int columns = std::max(rows.cols, 3);
    std::string bytes =
        concat("ply\nformat binary_little_endian 1.0\nelement vertex ", rows.rows, "\n");
    for (int column = 0; column < columns; ++column)
        bytes += concat("property double ", names[column], "\n");
    if (!colors.empty())
        bytes += "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    bytes += "end_header\n";
    for (int row = 0; row < rows.rows; ++row)
    {
        for (int column = 0; column < columns; ++column)
        {
            uint64_t bits = 0;
            if (column < rows.cols)
                std::memcpy(&bits, rows.ptr(row, column), sizeof bits);
            for (int shift = 0; shift < 64; shift += 8)
                bytes += static_cast<char>(bits >> shift);
        }
        for (int channel = 2; channel >= 0 && !colors.empty(); --channel)
            bytes += static_cast<char>(colors.at<cv::Vec3b>(row)[channel]);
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
    const cv::Mat& colors = cloud.colors;
    CV_Assert(colors.empty() || colors.checkVector(3, CV_8U) == rows.rows);
    if (extension == ".ply")
        return encodePly(rows, colors.empty() ? colors : colors.reshape(3, rows.rows));
    if (!colors.empty())
    {
        cv::Mat rgb;
        cv::flip(colors.reshape(1, rows.rows), rgb, 1);
        cv::hconcat(rows.clone(), cv::Mat_<double>(rgb), rows);
    }
    return encodeTable(rows, extension == ".csv" ? ',' : ' ');
}

} // namespace samples
