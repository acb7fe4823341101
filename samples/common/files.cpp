// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "files.hpp"

#include "formats/formats.hpp"
#include "formats/text.hpp"

#include <opencv2/imgcodecs.hpp>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace samples {
namespace {

std::string readBytes(const std::string& path)
{
    const auto checkSize = [](size_t size) {
        if (size > INT_MAX)
            fail("the file is past the limit of 2 GiB");
    };
    std::string bytes;
    std::error_code hasNoSize;
    if (const size_t size = std::filesystem::file_size(path, hasNoSize); !hasNoSize)
    {
        checkSize(size);
        bytes.reserve(size);
    }

    std::ifstream file(path == "-" ? "/dev/stdin" : path, std::ios::binary);
    for (char block[1 << 16]; file.read(block, sizeof block) || file.gcount() > 0;)
    {
        checkSize(bytes.size() + file.gcount());
        bytes.append(block, file.gcount());
    }
    if (!file.eof())
        fail("cannot read: ", std::strerror(errno));
    if (bytes.empty())
        fail("the file is empty");
    return bytes;
}

// Hands the file's bytes to `parse`, and puts the path in front of any error.
template <class Parse>
auto readFile(const std::string& path, Parse parse)
{
    try
    {
        return parse(readBytes(path));
    }
    catch (const UserError& error)
    {
        fail(path, ": ", error.what());
    }
}

bool hasCloudHeader(std::string_view text)
{
    return isPly(text) || isPcd(text) || isLas(text) || isOff(text) || isStl(text);
}

cv::Mat parseRows(std::string_view text, int columns, ColumnChoice* choice)
{
    if (hasCloudHeader(text) || isObj(text))
        fail("this is a 3D cloud, not a table of ", columns, " columns");
    if (!looksLikeText(text))
        fail("not a text table");
    return parseTable(text, columns, columns, choice).points;
}

bool isImage(std::string_view text, const std::string& extension)
{
    const bool netpbm = text.size() > 2 && text[0] == 'P' && text[1] >= '1' && text[1] <= '7' &&
                        (text[2] == '\n' || text[2] == '\r');
    return netpbm || (!extension.empty() && cv::haveImageWriter(extension)) ||
           !(looksLikeText(text) || hasCloudHeader(text));
}

Cloud readPoints(const std::string& path, int fewest, ColumnChoice* choice)
{
    return readFile(path, [&](std::string bytes) {
        const std::string extension = extensionOf(path);
        if (extension != ".bin" && !isBinaryStl(bytes)) // their first bytes may look like UTF-16
            bytes = decodeText(std::move(bytes));
        return parseCloud(bytes, extension, fewest, choice);
    });
}

// What the contents show counts for more than the extension.
Cloud parseAnyFormat(std::string_view text, const std::string& extension, int fewest,
                     ColumnChoice* choice)
{
    const auto named = [&](std::string_view name) {
        return extension == name && !hasCloudHeader(text);
    };
    if (isStl(text) || named(".stl"))
        return parseStl(text);
    if (isPly(text) || named(".ply"))
        return parsePly(text);
    if (isPcd(text) || named(".pcd"))
        return parsePcd(text);
    if (isLas(text) || named(".las"))
        return parseLas(text);
    if (isOff(text) || named(".off"))
        return parseOff(text);
    if (startsWith(text, "ASTM-E57"))
        fail("E57 is not read; convert it with `pdal translate IN.e57 OUT.las`, or save it as PLY "
             "from CloudCompare");
    if (!looksLikeText(text) && extension == ".bin")
        return parseKitti(text);
    // A table parser would take the counts, faces and poses in these text formats for points.
    if (!looksLikeText(text) || isAnyOf(extension, {".vtk", ".ptx"}))
        fail("not a PLY, PCD, LAS, STL, OBJ, OFF, KITTI .bin or XYZ/CSV file");
    if (extension == ".obj" || isObj(text))
        return parseObj(text);
    return parseTable(text, fewest, 3, choice);
}

} // namespace

std::string extensionOf(const std::string& path)
{
    return lowerCase(std::filesystem::path(path).extension().string());
}

Cloud parseCloud(std::string_view text, const std::string& extension, int fewest,
                 ColumnChoice* choice)
{
    Cloud cloud = parseAnyFormat(text, extension, fewest, choice);
    if (cloud.points.empty())
        fail("the file holds no points");
    if (cloud.points.cols < fewest)
        fail("the header declares no z coordinate");
    return cloud;
}

cv::Mat readImage(const std::string& path)
{
    return readFile(path, parseImage);
}

DepthImage readDepthImage(const std::string& path)
{
    return readFile(path, parseDepthImage);
}

cv::Mat readTable(const std::string& path, int columns, ColumnChoice* choice)
{
    return readFile(path, [&](std::string bytes) {
        return parseRows(decodeText(std::move(bytes)), columns, choice);
    });
}

cv::Mat readMatrix(const std::string& path)
{
    return readFile(path,
                    [](std::string bytes) { return parseMatrix(decodeText(std::move(bytes))); });
}

ImageOrPoints readImageOrPoints(const std::string& path, ColumnChoice* choice)
{
    return readFile(path, [&](const std::string& bytes) {
        const std::string text = decodeText(bytes);
        return isImage(text, extensionOf(path)) ? ImageOrPoints{parseImage(bytes), {}}
                                                : ImageOrPoints{{}, parseRows(text, 2, choice)};
    });
}

Cloud readCloud(const std::string& path, ColumnChoice* choice)
{
    return readPoints(path, 3, choice);
}

Cloud readCloudOrPoints(const std::string& path, ColumnChoice* choice)
{
    return readPoints(path, 2, choice);
}

Extent extentOf(const cv::Mat& points)
{
    const int axes = points.cols;
    Extent extent;
    for (int row = 0; row < points.rows; ++row)
    {
        const auto* point = points.ptr<double>(row);
        if (!std::all_of(point, point + axes, [](double value) { return std::isfinite(value); }))
            continue;
        if (extent.points++ == 0)
        {
            extent.bounds.assign(axes, INFINITY);
            extent.bounds.resize(2 * axes, -INFINITY);
        }
        for (int axis = 0; axis < axes; ++axis)
        {
            extent.bounds[axis] = std::min(extent.bounds[axis], point[axis]);
            extent.bounds[axes + axis] = std::max(extent.bounds[axes + axis], point[axis]);
        }
    }
    return extent;
}

} // namespace samples
