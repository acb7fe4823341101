// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SHAPE_HPP
#define OPENCV_INCIDENCE_FITTING_SHAPE_HPP

// Fitting works in units of eps, so a point is near a shape if its offset is at most 1 long.
// All that it knows of a kind of shape is a small class, which is made from a Row and has:
//
//   TYPE, DIM               its ShapeType, and the dimension of the points
//   CODIM                   1 if it has two sides; 2 for a curve in space
//   SAMPLE, FREEDOM         the points in a minimal sample, and its degrees of freedom
//   ROUND                   whether it has a radius, which ends its row
//   through(sample)         the row through a minimal sample, unless noise of eps could undo it
//   offset(point)           from the shape to the point: CODIM signed numbers
//   volume(from, to)        if CODIM is 1: the room between two offsets, in any unit
//   misalignment(point, n)  the squared sine of the angle by which the unit normal n is off
//   refit(points, radii)    the row that minimises squared distances, unless the radii forbid it
//   row(origin, unit)       its row, in coordinates where a point p is origin + unit * p
//   position(point)         for lines and 2D circles: how far along it the point lies

#include "fitting/geometry.hpp"
#include "opencv2/incidence/search.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace cv::incidence::fitting {

template <class Shape>
constexpr bool IS_HYPERPLANE = Shape::CODIM == 1 && !Shape::ROUND;

struct RadiusLimits
{
    // Noise may carry the estimate of an allowed radius this far past a limit.
    bool nearlyAllow(double radius) const
    {
        return low <= high && radius >= low - 1 && radius <= high + 1;
    }
    double nearest(double radius) const { return std::clamp(radius, low, high); }

    double low = 0;
    double high = 0;
};

} // namespace cv::incidence::fitting

#endif
