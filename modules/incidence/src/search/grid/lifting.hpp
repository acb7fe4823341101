// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_LIFTING_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_LIFTING_HPP

// Every shape as a function that is linear in (p, |p|^2), so that one search serves all six.
//
//   flat   lines in 2D, planes (sections 2, 3)     f(p) = normal . p + offset
//   round  circles in 2D, spheres (4 to 6)         f(p) = |p - centre|^2 - radius^2 - eps^2
//   curves lines (7) and circles (8) in 3D         a flat or round f, and a plane g
//
// A point is incident where |f|, or |(f, g)| for a curve, is small. Shapes of nearby `position`
// (normal or centre) have nearly the same f up to a constant, which the dual grid relies on.

#include "input/frame.hpp"
#include "input/shapes.hpp"
#include "search/grid/partition.hpp"
#include "search/kernels/scan.hpp"

namespace cv::incidence {

// A row holds the position and the offset, then g for a curve.
struct LiftedShapes
{
    LiftedShapes(const Shapes& shapes, const Frame& frame, double callerEps, double slack);

    Table table() const { return {values.data(), count, width, dims}; }

    // Names the columns of a table that was transposed to `first`.
    ShapeColumns columnsAt(const float* first, size_t stride) const;

    // A scan of these shapes that neither culls nor sorts, with the rest left to fill in.
    Scan bruteForceScan() const;

    ShapeType type;
    int dims;
    bool round, curve;
    int count, width;
    float eps, slackEps, noise; // in the frame
    std::vector<int> strays;    // shapes past FARTHEST_SHAPE, absent from the table

private:
    Buffer<float> values;
};

} // namespace cv::incidence

#endif
