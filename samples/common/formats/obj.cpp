// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "formats.hpp"
#include "text.hpp"

#include <vector>

namespace samples {
namespace {

cv::Vec3d readTriple(std::string_view rest, Lines& lines)
{
    cv::Vec3d triple;
    for (double& value : triple.val)
    {
        std::string_view word = takeWord(rest);
        if (word == "\\" && lines.next(rest))
            word = takeWord(rest);
        value = lines.toNumber(word.substr(0, word.find('#')));
    }
    return triple;
}

cv::Mat asRows(const std::vector<cv::Vec3d>& triples)
{
    cv::Mat rows(static_cast<int>(triples.size()), 3, CV_64F);
    std::copy(triples.begin(), triples.end(), reinterpret_cast<cv::Vec3d*>(rows.data));
    return rows;
}

} // namespace

bool isObj(std::string_view text)
{
    Lines lines(text.substr(0, 4096));
    for (std::string_view line; lines.next(line);)
    {
        const std::string_view keyword = takeWord(line);
        if (parseNumber(keyword))
            return false;
        if (keyword == "v")
            return parseNumber(takeWord(line)).has_value();
    }
    return false;
}

Cloud parseObj(std::string_view text)
{
    std::vector<cv::Vec3d> points, normals;
    bool hasFaces = false;
    Lines lines(text);
    for (std::string_view line; lines.next(line);)
    {
        const std::string_view keyword = takeWord(line);
        if (keyword == "v" || keyword == "vn")
            (keyword == "v" ? points : normals).push_back(readTriple(line, lines));
        hasFaces |= keyword == "f";
        if (points.size() > MOST_POINTS)
            lines.fail("more points than the limit of ", MOST_POINTS);
    }
    // In a mesh the normals belong to the corners of faces, not to the vertices.
    const bool pairedUp = !hasFaces && normals.size() == points.size();
    return {asRows(points), pairedUp ? asRows(normals) : cv::Mat()};
}

} // namespace samples
