// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/sweep/family.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::sweep {
namespace {

double angleBetweenLines(const Vec3d& a, const Vec3d& b)
{
    return std::atan2(norm(a.cross(b)), std::abs(a.dot(b)));
}

} // namespace

Vec3d Family::normal(const Shape& shape) const
{
    Vec3d result;
    result[shape.axis] = 1;
    for (int tilt = 0; tilt < dims - 1; tilt++)
        result[along(shape, tilt)] = -shape.p[tilt];
    return result;
}

double Family::logCount(double tolerance) const
{
    // Each axis has slopes from -1 to 1, and depths over a range of 2 at most.
    const double volume = round ? 1 : dims * (1 << dims);
    return std::log(volume) - freedom() * std::log(std::min(tolerance, 1.0));
}

bool Family::admits(const Shape& shape, double margin) const
{
    if (round)
        return shape.p[2] >= minRadius - margin && shape.p[2] <= maxRadius + margin;
    if (direction == Vec3d())
        return true;
    const double angle = angleBetweenLines(normal(shape), direction);
    return angle >= minAngle - margin && angle <= maxAngle + margin;
}

Shape Family::nearestAllowed(Shape shape) const
{
    if (round)
        shape.p[2] = std::clamp(shape.p[2], minRadius, maxRadius);
    if (round || admits(shape, 0))
        return shape;
    const Vec3d own = normal(shape);
    const Vec3d pole = own.dot(direction) < 0 ? -direction : direction;
    const double angle = std::clamp(angleBetweenLines(own, pole), minAngle, maxAngle);
    const Vec3d turned =
        pole * std::cos(angle) + normalize(own - pole * own.dot(pole)) * std::sin(angle);
    for (int tilt = 0; tilt < dims - 1; tilt++)
        shape.p[tilt] = -turned[along(shape, tilt)] / turned[shape.axis];
    return shape;
}

} // namespace cv::incidence::sweep
