// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_SEARCH_REFERENCE_HPP
#define OPENCV_INCIDENCE_TEST_SEARCH_REFERENCE_HPP

// The plain loop in double that every search is compared with.

#include "test_precomp.hpp"

#include "search/distance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace opencv_test {

using Pair = std::array<int, 2>;

inline int dimsOf(int type)
{
    return type == SHAPE_LINE_2D || type == SHAPE_CIRCLE_2D || type == SHAPE_ELLIPSE_2D ? 2 : 3;
}

inline double lengthOf(double x, double y, double z = 0)
{
    return std::sqrt(x * x + y * y + z * z);
}

inline double crossLength(const double* a, const double* b)
{
    return lengthOf(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                    a[0] * b[1] - a[1] * b[0]);
}

inline double plainDistance(int type, const double* p, const double* s)
{
    if (type == SHAPE_LINE_2D)
        return std::abs(s[0] * p[0] + s[1] * p[1] + s[2]) / lengthOf(s[0], s[1]);
    if (type == SHAPE_CIRCLE_2D)
        return std::abs(lengthOf(p[0] - s[0], p[1] - s[1]) - s[2]);
    if (type == SHAPE_PLANE)
        return std::abs(s[0] * p[0] + s[1] * p[1] + s[2] * p[2] + s[3]) /
               lengthOf(s[0], s[1], s[2]);
    if (type == SHAPE_ELLIPSE_2D) // it has no closed form; test_search_geometry.cpp checks this one
        return footOnEllipse(p, s).distance;
    const double* anchor = type == SHAPE_SPHERE || type == SHAPE_CIRCLE_3D ? s : s + 3;
    const double d[] = {p[0] - anchor[0], p[1] - anchor[1], p[2] - anchor[2]};
    if (type == SHAPE_SPHERE)
        return std::abs(lengthOf(d[0], d[1], d[2]) - s[3]);
    if (type != SHAPE_CIRCLE_3D)
    {
        const double axis = lengthOf(s[0], s[1], s[2]), radius = crossLength(d, s) / axis;
        if (type != SHAPE_CONE)
            return std::abs(radius - (type == SHAPE_CYLINDER ? s[6] : 0));
        const double height = (d[0] * s[0] + d[1] * s[1] + d[2] * s[2]) / axis;
        const double cosine = std::cos(s[6]), sine = std::sin(s[6]);
        return height * cosine + radius * sine < 0 ? lengthOf(d[0], d[1], d[2])
                                                   : std::abs(radius * cosine - height * sine);
    }
    const double normal = lengthOf(s[3], s[4], s[5]);
    return lengthOf((d[0] * s[3] + d[1] * s[4] + d[2] * s[5]) / normal,
                    crossLength(d, s + 3) / normal - s[6]);
}

// Spares the ellipse's root finding where the point is plainly outside a ring about the centre.
inline bool isWithin(int type, const double* p, const double* s, double eps)
{
    if (type == SHAPE_ELLIPSE_2D)
    {
        const double fromCentre = std::min(lengthOf(p[0] - s[0], p[1] - s[1]), 1e150);
        if (fromCentre > 1.01 * (std::max(s[2], s[3]) + eps) ||
            1.01 * (fromCentre + eps) < std::min(s[2], s[3]))
            return false;
    }
    return plainDistance(type, p, s) <= eps;
}

// Point and shape, sorted by shape and then by point.
inline std::vector<Pair> plainPairs(const Mat_<double>& points, const Mat_<double>& shapes,
                                    int type, double eps)
{
    std::vector<Pair> pairs;
    for (int s = 0; s < shapes.rows; s++)
        for (int p = 0; p < points.rows; p++)
            if (isWithin(type, points[p], shapes[s], eps))
                pairs.push_back({p, s});
    return pairs;
}

inline bool byShape(const Pair& a, const Pair& b)
{
    return a[1] != b[1] ? a[1] < b[1] : a[0] < b[0];
}

template <size_t Width>
std::vector<std::array<int, Width>> rowsOf(const Mat& result)
{
    CV_Assert(result.type() == CV_32S && result.cols == Width);
    std::vector<std::array<int, Width>> rows(result.rows);
    for (int i = 0; i < result.rows; i++)
        std::copy_n(result.ptr<int>(i), Width, rows[i].begin());
    return rows;
}

inline std::vector<int> countsOf(const std::vector<Pair>& pairs, int shapes)
{
    std::vector<int> counts(shapes);
    for (const Pair& pair : pairs)
        counts[pair[1]]++;
    return counts;
}

inline SearchParams withMethod(int method, double slack = 1)
{
    SearchParams params;
    params.method = method;
    params.slack = slack;
    return params;
}

inline std::vector<int> methodsFor(bool congruent)
{
    std::vector<int> methods{SEARCH_AUTO, SEARCH_BRUTE_FORCE, SEARCH_PRIMAL, SEARCH_DUAL,
                             SEARCH_PRIMAL_DUAL};
    if (congruent)
        methods.push_back(SEARCH_SECTORS);
    return methods;
}

} // namespace opencv_test

#endif
