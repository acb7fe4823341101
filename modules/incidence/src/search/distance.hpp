// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_DISTANCE_HPP
#define OPENCV_INCIDENCE_SEARCH_DISTANCE_HPP

#include "opencv2/incidence/search.hpp"

#include <cmath>

namespace cv::incidence {

// The distance that defines an incidence. Floats only ever predict it.
inline double distanceToShape(ShapeType type, const double* point, const double* shape)
{
    const auto length = [](const auto& vector) { return std::sqrt(vector.dot(vector)); };
    switch (type)
    {
    case SHAPE_LINE_2D:
        return std::abs(Vec2d(shape).dot(Vec2d(point)) + shape[2]) / length(Vec2d(shape));
    case SHAPE_CIRCLE_2D:
        return std::abs(length(Vec2d(point) - Vec2d(shape)) - shape[2]);
    case SHAPE_PLANE:
        return std::abs(Vec3d(shape).dot(Vec3d(point)) + shape[3]) / length(Vec3d(shape));
    case SHAPE_SPHERE:
        return std::abs(length(Vec3d(point) - Vec3d(shape)) - shape[3]);
    case SHAPE_LINE_3D:
        return length((Vec3d(point) - Vec3d(shape + 3)).cross(Vec3d(shape))) / length(Vec3d(shape));
    case SHAPE_CIRCLE_3D:
        break;
    }
    const Vec3d offset = Vec3d(point) - Vec3d(shape), normal(shape + 3);
    return length(Vec2d(offset.dot(normal) / length(normal),
                        length(offset.cross(normal)) / length(normal) - shape[6]));
}

} // namespace cv::incidence

#endif
