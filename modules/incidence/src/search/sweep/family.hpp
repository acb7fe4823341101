// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SWEEP_FAMILY_HPP
#define OPENCV_INCIDENCE_SEARCH_SWEEP_FAMILY_HPP

#include "opencv2/core.hpp"

namespace cv::incidence::sweep {

// A flat shape is x[axis] = p[0] x[u] + p[1] x[v] + p[2], where u and v are the axes that follow
// `axis`; a line has p[1] = 0. A circle has the centre (p[0], p[1]) and the radius p[2]. So for any
// shape p[2] is the depth, and changing the other two, the tilt, shifts each part of it in depth.
struct Shape
{
    int axis = 0;
    Vec3d p;
};

// The shapes that are asked for, in the coordinates of Points.
struct Family
{
    int freedom() const { return round ? 3 : dims; }
    int tilts() const { return freedom() - 1; }

    // The axis along which tilt 0 or 1 of a flat shape is a slope.
    int along(const Shape& shape, int tilt) const { return (shape.axis + 1 + tilt) % dims; }

    // Of a flat shape: 1 along its axis.
    Vec3d normal(const Shape& shape) const;

    // Depth for each unit of Euclidean distance.
    double obliquity(const Shape& shape) const { return round ? 1 : norm(normal(shape)); }

    // The ln of the number of shapes that differ by `tolerance` or more.
    double logCount(double tolerance) const;

    // Whether the family comes within `margin` of a shape's radius, or of its normal in radians.
    bool admits(const Shape& shape, double margin) const;

    // The shape with the nearest radius or normal that is allowed.
    Shape nearestAllowed(Shape shape) const;

    int dims = 2;
    bool round = false;
    double minRadius = 0, maxRadius = 0;
    Vec3d direction;                   // of unit length, or zero for no limit
    double minAngle = 0, maxAngle = 0; // between it and a normal, up to pi / 2
};

} // namespace cv::incidence::sweep

#endif
