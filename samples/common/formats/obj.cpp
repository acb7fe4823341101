// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "faces.hpp"
#include "formats.hpp"
#include "text.hpp"

#include <algorithm>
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

// A corner is "v", "v/vt", "v//vn" or "v/vt/vn". Vertices count from 1, or back from the latest.
// Returns the highest that it names.
double readFace(std::string_view rest, Lines& lines, size_t verticesSoFar, Faces& faces)
{
    double highest = 0;
    for (std::string_view word = takeWord(rest); !word.empty() && word[0] != '#';
         word = takeWord(rest))
    {
        if (word != "\\")
        {
            const double number = lines.toNumber(word.substr(0, word.find_first_of("/#\\")));
            const double vertex =
                number < 0 ? static_cast<double>(verticesSoFar) + number : number - 1;
            if (!(vertex >= 0))
                lines.fail("the corner ", excerpt(word), " names no vertex; they count from 1");
            faces.addCorner(vertex);
            highest = std::max(highest, number);
        }
        if (word.back() == '\\' && trim(rest).empty())
            lines.next(rest);
        else if (word.find('#') != std::string_view::npos)
            break;
    }
    faces.endFace();
    return highest;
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
    Faces faces;
    bool hasFaces = false;
    double highest = 0;
    Lines lines(text);
    for (std::string_view line; lines.next(line);)
    {
        const std::string_view keyword = takeWord(line);
        if (keyword == "v" || keyword == "vn")
            (keyword == "v" ? points : normals).push_back(readTriple(line, lines));
        if (keyword == "f")
        {
            highest = std::max(highest, readFace(line, lines, points.size(), faces));
            hasFaces = true;
        }
        if (points.size() > MOST_POINTS)
            lines.fail("more points than the limit of ", MOST_POINTS);
    }
    if (highest > static_cast<double>(points.size()))
        fail("corrupt: a face has the corner ", highest, ", of ", points.size(), " vertices");
    // In a mesh the normals belong to the corners of faces, not to the vertices.
    const bool pairedUp = !hasFaces && normals.size() == points.size();
    Cloud cloud{asRows(points), pairedUp ? asRows(normals) : cv::Mat()};
    cloud.triangles = faces.triangles(cloud.points);
    return cloud;
}

} // namespace samples
