// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_DISTANCE_HPP
#define OPENCV_INCIDENCE_SEARCH_DISTANCE_HPP

// The distance and the angle that define an incidence. Floats only ever predict them.

#include "opencv2/incidence/search.hpp"
#include "search/ellipse_distance.hpp"

#include <cmath>

namespace cv::incidence {

// A point as seen from the axis of a shape of revolution.
struct AxialPoint
{
    AxialPoint(const double* point, const double* anchor, const double* direction)
        : offset(Vec3d(point) - Vec3d(anchor)), axis(direction), around(axis.cross(offset)),
          height(offset.dot(axis) / norm(axis)), radius(norm(around) / norm(axis))
    {}

    // Away from the axis; zero on it.
    Vec3d outward() const { return around.cross(axis); }

    // Whether the nearest place on a cone with its apex at the anchor is that apex.
    bool isBehindApex(double halfAngle) const
    {
        return height * std::cos(halfAngle) + radius * std::sin(halfAngle) < 0;
    }

    Vec3d offset, axis, around;
    double height, radius;
};

inline double distanceToShape(ShapeType type, const double* point, const double* shape)
{
    switch (type)
    {
    case SHAPE_LINE_2D:
        return std::abs(Vec2d(shape).dot(Vec2d(point)) + shape[2]) / norm(Vec2d(shape));
    case SHAPE_CIRCLE_2D:
        return std::abs(norm(Vec2d(point) - Vec2d(shape)) - shape[2]);
    case SHAPE_PLANE:
        return std::abs(Vec3d(shape).dot(Vec3d(point)) + shape[3]) / norm(Vec3d(shape));
    case SHAPE_SPHERE:
        return std::abs(norm(Vec3d(point) - Vec3d(shape)) - shape[3]);
    case SHAPE_LINE_3D:
        return AxialPoint(point, shape + 3, shape).radius;
    case SHAPE_CIRCLE_3D:
    {
        const AxialPoint seen(point, shape, shape + 3);
        return norm(Vec2d(seen.height, seen.radius - shape[6]));
    }
    case SHAPE_ELLIPSE_2D:
        return footOnEllipse(point, shape).distance;
    case SHAPE_CYLINDER:
        return std::abs(AxialPoint(point, shape + 3, shape).radius - shape[6]);
    case SHAPE_CONE:
        break;
    }
    const AxialPoint seen(point, shape + 3, shape);
    return seen.isBehindApex(shape[6])
               ? norm(seen.offset)
               : std::abs(seen.radius * std::cos(shape[6]) - seen.height * std::sin(shape[6]));
}

// The shape's normal at the place nearest to the point, or the tangent of a curve in space; of any
// length and sign. It is zero where all directions are alike: at a centre, or on an axis.
inline Vec3d directionOfShape(ShapeType type, const double* point, const double* shape)
{
    switch (type)
    {
    case SHAPE_LINE_2D:
        return {shape[0], shape[1], 0};
    case SHAPE_CIRCLE_2D:
        return {point[0] - shape[0], point[1] - shape[1], 0};
    case SHAPE_PLANE:
    case SHAPE_LINE_3D:
        return Vec3d(shape);
    case SHAPE_SPHERE:
        return Vec3d(point) - Vec3d(shape);
    case SHAPE_CIRCLE_3D:
        return AxialPoint(point, shape, shape + 3).around;
    case SHAPE_ELLIPSE_2D:
    {
        const Vec2d normal = footOnEllipse(point, shape).normal;
        return {normal[0], normal[1], 0};
    }
    case SHAPE_CYLINDER:
        return AxialPoint(point, shape + 3, shape).outward();
    case SHAPE_CONE:
        break;
    }
    const AxialPoint seen(point, shape + 3, shape);
    if (seen.isBehindApex(shape[6]))
        return seen.offset;
    return seen.outward() * std::cos(shape[6]) -
           seen.axis * (norm(seen.around) * std::sin(shape[6]));
}

// The angle, from 0 to pi / 2, by which a point's normal differs from the shape's.
inline double angleToShape(ShapeType type, const double* point, const Vec3d& normal,
                           const double* shape)
{
    const auto moderate = [](const Vec3d& vector) { // a power of two rounds nothing
        const double largest = std::max(norm(vector, NORM_INF), DBL_MIN);
        return vector * std::ldexp(1.0, -std::ilogb(largest));
    };
    const Vec3d own = moderate(normal), other = moderate(directionOfShape(type, point, shape));
    const double along = std::abs(own.dot(other)), across = norm(own.cross(other));
    const bool tangent = type == SHAPE_LINE_3D || type == SHAPE_CIRCLE_3D;
    return tangent ? std::atan2(along, across) : std::atan2(across, along);
}

} // namespace cv::incidence

#endif
