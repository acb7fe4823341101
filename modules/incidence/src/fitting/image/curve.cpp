// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/curve.hpp"

#include "fitting/shapes/kind_of.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace cv::incidence::fitting {
namespace {

Point2d leftOf(const Point2d& direction)
{
    return {-direction.y, direction.x};
}

Point2d stretched(const Point2d& vector, double radius, const Point2d& stretch)
{
    return vector * radius + Point2d(stretch.dot(vector), vector.cross(stretch));
}

} // namespace

Curve Curve::line(const Point2d& centre, const Point2d& direction)
{
    Curve curve;
    curve.centre = centre;
    curve.direction = direction;
    return curve;
}

Curve Curve::rim(const Row& ellipse, bool round)
{
    Curve curve;
    curve.freedom = round ? 3 : 5;
    curve.centre = {ellipse[0], ellipse[1]};
    curve.radius = (ellipse[2] + ellipse[3]) / 2;
    if (!round)
        curve.stretch = Point2d(std::cos(2 * ellipse[4]), std::sin(2 * ellipse[4])) *
                        (ellipse[2] - curve.radius);
    return curve;
}

Curve::Station Curve::at(double position) const
{
    if (straight())
        return {centre + direction * position, leftOf(direction), 0, Motion(1, position, 0, 0, 0)};
    const Point2d turn(std::cos(position), std::sin(position));
    const Point2d velocity = stretched(leftOf(turn), radius, stretch);
    const double pace = norm(velocity);
    const Point2d normal = leftOf(velocity) / -pace;
    return {centre + stretched(turn, radius, stretch), normal,
            (radius * radius - stretch.dot(stretch)) / (pace * pace * pace),
            Motion(normal.x, normal.y, normal.dot(turn), normal.dot({turn.x, -turn.y}),
                   normal.dot({turn.y, turn.x}))};
}

Span Curve::clipTo(const Rect2d& frame)
{
    if (!straight())
        return ALL_ROUND;
    Span span{-DBL_MAX, DBL_MAX};
    const auto between = [&](double low, double high, double pace) {
        pace = pace == 0 ? FLT_MIN : pace;
        span = {std::max(span.from, std::min(low / pace, high / pace)),
                std::min(span.to, std::max(low / pace, high / pace))};
    };
    between(frame.x - centre.x, frame.br().x - centre.x, direction.x);
    between(frame.y - centre.y, frame.br().y - centre.y, direction.y);
    if (!(span.from < span.to))
        return {0, 0};
    centre += direction * ((span.from + span.to) / 2);
    return {(span.from - span.to) / 2, (span.to - span.from) / 2};
}

void Curve::move(const Motion& motion)
{
    if (straight())
    {
        centre += leftOf(direction) * motion[0];
        direction += leftOf(direction) * motion[1];
        direction /= norm(direction);
        return;
    }
    centre += Point2d(motion[0], motion[1]);
    radius += motion[RADIUS];
    stretch += Point2d(motion[3], motion[4]);
}

Row Curve::row(const ShapeKind& kind) const
{
    if (straight())
    {
        const Vec3d normal = withPositiveSign({-direction.y, direction.x, 0});
        return {normal[0], normal[1], -centre.dot({normal[0], normal[1]})};
    }
    if (kind.radius != NONE)
        return {centre.x, centre.y, radius};
    const double angle = std::atan2(stretch.y, stretch.x) / 2;
    return {centre.x, centre.y, radius + norm(stretch), radius - norm(stretch),
            angle < 0 ? angle + CV_PI : angle};
}

Row Curve::sigmas(const ShapeKind& kind, const Matx<double, 5, 5>& covariance) const
{
    const auto along = [&](double p, double q, double r = 0, const Point2d& s = {}) {
        const Motion gradient(p, q, r, s.x, s.y);
        return std::sqrt(std::max(0.0, gradient.dot(covariance * gradient)));
    };
    if (straight())
        return {along(0, direction.x), along(0, direction.y), along(1, -direction.dot(centre))};
    if (kind.radius != NONE)
        return {along(1, 0), along(0, 1), along(0, 0, 1)};
    const double size = norm(stretch);
    const Point2d unit = size > 0 ? stretch / size : Point2d(1, 0);
    // An angle that could be any has the deviation of an even spread over half a turn.
    const double turn = along(0, 0, 0, leftOf(unit)) / 2, any = CV_PI / std::sqrt(12.0);
    return {along(1, 0), along(0, 1), along(0, 0, 1, unit), along(0, 0, 1, -unit),
            turn < any * size ? turn / size : any};
}

} // namespace cv::incidence::fitting
