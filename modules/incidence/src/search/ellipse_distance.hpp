// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_ELLIPSE_DISTANCE_HPP
#define OPENCV_INCIDENCE_SEARCH_ELLIPSE_DISTANCE_HPP

#include "opencv2/core.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {

struct EllipseFoot
{
    double distance;
    Vec2d normal; // of any length; zero at the centre of a circle
};

// The nearest place on an ellipse along the axes, with a >= b > 0, for a point with x, y >= 0.
inline EllipseFoot footInQuadrant(double x, double y, double a, double b)
{
    const double focal = (a - b) * (a + b), ax = a * x, by = b * y;
    if (x == 0)
        return {std::abs(y - b), {0, focal > 0 ? 1 : y}};
    if (by < DBL_EPSILON * DBL_EPSILON * ax || by < DBL_MIN) // on the long axis
    {
        if (ax >= focal)
            return {std::abs(x - a), {1, 0}};
        const double cosine = ax / focal, sine = std::sqrt((1 - cosine) * (1 + cosine));
        return {norm(Vec2d(x - a * cosine, b * sine)), {b * cosine, a * sine}};
    }

    // The foot is (a u, b v), with u = a x / (s + focal), v = b y / s and |(u, v)| = 1. As
    // 1 / |(u, v)| is concave in s, Newton's steps from below never pass the root.
    double s = std::max(by, ax - focal);
    for (;;)
    {
        const double u = ax / (s + focal), v = by / s, squared = u * u + v * v;
        const double next =
            s + (std::sqrt(squared) - 1) * squared / (u * u / (s + focal) + v * v / s);
        if (!(next > s))
            break;
        s = next;
    }
    const Vec2d normal(x / (s + focal), y / s);
    return {std::abs(s - b * b) * norm(normal), normal};
}

// The same for any point and a row `cx cy a b angle`.
inline EllipseFoot footOnEllipse(const double* point, const double* ellipse)
{
    const double cosine = std::cos(ellipse[4]), sine = std::sin(ellipse[4]);
    const bool wide = ellipse[2] >= ellipse[3];
    const Vec2d major = wide ? Vec2d(cosine, sine) : Vec2d(-sine, cosine),
                minor(-major[1], major[0]), offset = Vec2d(point) - Vec2d(ellipse);
    const double a = std::max(ellipse[2], ellipse[3]), b = std::min(ellipse[2], ellipse[3]);
    const double x = offset.dot(major), y = offset.dot(minor);

    // A power of two keeps the products in range, and rounds nothing.
    const double size = std::max({a, std::abs(x), std::abs(y), DBL_MIN});
    const double unit = std::ldexp(1.0, -std::ilogb(size));
    const EllipseFoot foot =
        footInQuadrant(std::abs(x) * unit, std::abs(y) * unit, a * unit, b * unit);
    return {foot.distance / unit,
            major * std::copysign(foot.normal[0], x) + minor * std::copysign(foot.normal[1], y)};
}

} // namespace cv::incidence

#endif
