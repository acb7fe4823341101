// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "faces.hpp"

#include "formats.hpp"
#include "text.hpp"

#include <algorithm>
#include <cmath>

namespace samples {
namespace {

// Cuts ears off a polygon, since a fan would cover the notches of one that is not convex.
void cutIntoTriangles(std::vector<int>& ring, const cv::Mat& vertices,
                      std::vector<cv::Vec3i>& triangles)
{
    constexpr size_t MOST_CONCAVE_CORNERS = 2000; // the time grows at least with their square
    constexpr size_t TRIES_PER_CORNER = 16;
    const auto at = [&](size_t place) {
        return cv::Vec3d(vertices.ptr<double>(ring[place % ring.size()]));
    };
    cv::Vec3d normal;
    for (size_t i = 1; i + 1 < ring.size(); ++i)
        normal += (at(i) - at(0)).cross(at(i + 1) - at(0));
    const auto turn = [&](const cv::Vec3d& a, const cv::Vec3d& b, const cv::Vec3d& c) {
        return (b - a).cross(c - a).dot(normal);
    };
    bool isConvex = true;
    for (size_t i = 0; ring.size() > 3 && i < ring.size(); ++i)
        isConvex &= !(turn(at(i), at(i + 1), at(i + 2)) < 0);
    if (!isConvex && ring.size() > MOST_CONCAVE_CORNERS)
        fail("a concave face has more corners than the limit of ", MOST_CONCAVE_CORNERS,
             "; export the mesh as triangles");

    size_t first = 0;
    for (size_t tries = isConvex ? 0 : TRIES_PER_CORNER * ring.size(); tries > 0 && ring.size() > 3;
         --tries)
    {
        const cv::Vec3d a = at(first), b = at(first + 1), c = at(first + 2);
        bool isEar = turn(a, b, c) >= 0;
        for (size_t i = 3; isEar && i < ring.size(); ++i)
            if (const cv::Vec3d p = at(first + i); p != a && p != b && p != c)
                isEar = turn(a, b, p) < 0 || turn(b, c, p) < 0 || turn(c, a, p) < 0;
        const size_t tip = (first + 1) % ring.size();
        if (isEar)
        {
            triangles.emplace_back(ring[first], ring[tip], ring[(tip + 1) % ring.size()]);
            ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(tip));
        }
        first = tip % ring.size();
    }
    // What is left is convex, or else crosses itself and has no proper inside.
    for (size_t i = 1; i + 1 < ring.size(); ++i)
        triangles.emplace_back(ring[0], ring[i], ring[i + 1]);
}

} // namespace

cv::Mat Faces::triangles(const cv::Mat& vertices) const
{
    if (vertices.empty())
        return {};
    std::vector<cv::Vec3i> result;
    std::vector<int> ring;
    for (size_t face = 0, corner = 0; face < ends.size(); ++face)
    {
        for (ring.clear(); corner < ends[face]; ++corner)
        {
            const double vertex = corners[corner];
            if (!(vertex >= 0 && vertex < vertices.rows) || vertex != std::floor(vertex))
                fail("corrupt: face ", face + 1, " has the corner ", vertex, ", of ", vertices.rows,
                     " vertices counted from 0");
            ring.push_back(static_cast<int>(vertex));
        }
        if (vertices.cols == 3)
            cutIntoTriangles(ring, vertices, result);
    }
    return result.empty() ? cv::Mat()
                          : cv::Mat(result, true).reshape(1, static_cast<int>(result.size()));
}

bool needsFaces(const Cloud& cloud)
{
    // An even mesh of some 4,000 vertices has such edges: about half a voxel of a registration.
    constexpr double LONG_EDGE = 1. / 40;         // of the root of the area
    constexpr double HIDDEN = 0.1;                // the share of the area that may have longer ones
    std::vector<std::pair<double, double>> faces; // the longest edge, and the area
    double total = 0, hidden = 0;
    for (int row = 0; row < cloud.triangles.rows; ++row)
    {
        const auto at = [&](int i) {
            return cv::Vec3d(cloud.points.ptr<double>(cloud.triangles.at<int>(row, i)));
        };
        const cv::Vec3d u = at(1) - at(0), v = at(2) - at(0);
        if (const double area = cv::norm(u.cross(v)) / 2; std::isnormal(area))
        {
            faces.emplace_back(std::max({cv::norm(u), cv::norm(v), cv::norm(u - v)}), area);
            total += area;
        }
    }
    for (const auto& [edge, area] : faces)
        hidden += edge > LONG_EDGE * std::sqrt(total) ? area : 0;
    return hidden > HIDDEN * total;
}

} // namespace samples
