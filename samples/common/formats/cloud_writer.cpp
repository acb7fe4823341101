// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/json.hpp"
#include "formats.hpp"
#include "text.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace samples {
namespace {

// Most readers want floats, but those cannot hold surveyed coordinates to the millimetre.
bool fitInFloats(const cv::Mat_<double>& points)
{
    constexpr double HARMLESS = 1e-5;  // of the width of the middle half of the points
    constexpr double COARSEST = 0.005; // as if the unit were metres
    double width = 0, error = 0;
    for (int axis = 0; axis < points.cols; ++axis)
    {
        std::vector<double> values;
        for (int row = 0; row < points.rows; ++row)
            if (const double value = points(row, axis); std::isfinite(value))
            {
                if (std::abs(value) > FLT_MAX)
                    return false;
                values.push_back(value);
                error = std::max(error, std::abs(value - static_cast<float>(value)));
            }
        if (values.empty())
            continue;
        const auto quarter = static_cast<std::ptrdiff_t>(values.size() / 4);
        const auto low = values.begin() + quarter, high = values.end() - 1 - quarter;
        std::nth_element(values.begin(), low, values.end());
        const double least = *low;
        std::nth_element(low, high, values.end());
        width = std::max(width, *high - least);
    }
    return error <= std::min(HARMLESS * width, COARSEST);
}

template <class Bits, class Real>
void appendLittleEndian(Real value, std::string& bytes)
{
    Bits bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    for (size_t i = 0; i < sizeof bits; ++i)
        bytes += static_cast<char>(bits >> (8 * i));
}

std::string encodePly(const cv::Mat& rows, const cv::Mat& colors)
{
    const char* const names[] = {"x", "y", "z", "nx", "ny", "nz"};
    const int columns = std::max(rows.cols, 3);
    const bool asFloats = fitInFloats(rows.colRange(0, std::min(rows.cols, 3)));
    std::string bytes =
        concat("ply\nformat binary_little_endian 1.0\nelement vertex ", rows.rows, "\n");
    for (int column = 0; column < columns; ++column)
        bytes += concat("property ", asFloats ? "float " : "double ", names[column], "\n");
    if (!colors.empty())
        bytes += "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    bytes += "end_header\n";
    for (int row = 0; row < rows.rows; ++row)
    {
        for (int column = 0; column < columns; ++column)
        {
            const double value = column < rows.cols ? rows.at<double>(row, column) : 0;
            if (asFloats)
                appendLittleEndian<uint32_t>(static_cast<float>(value), bytes);
            else
                appendLittleEndian<uint64_t>(value, bytes);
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
