// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_RESULT_HPP
#define OPENCV_INCIDENCE_FITTING_RESULT_HPP

#include "fitting/shape_kind.hpp"
#include "opencv2/incidence/fitting.hpp"

namespace cv::incidence::fitting {

// A shape that was found.
struct Model
{
    const ShapeKind* kind = nullptr;
    Row row;
    double tolerance = 0;
    double score = 0; // -log10 of the number of such models to expect by chance
    std::vector<int> inliers;
    // For each inlier its patch, counted from 0 within the model, or NONE. Empty for one patch.
    std::vector<int> patches;
    // As in FitResult, and in the caller's units.
    Row sigmas;
    double coverage = 0, contrast = 0;
    int polarity = 0;
};

// How the points that models index stand to the caller's.
struct Provenance
{
    // A point p is origin + unit * p to the caller.
    Vec3d origin;
    double unit = 1;
    // For each of the caller's rows its point, or NONE. Empty if the rows are the points.
    std::vector<int> pointOfRow;
};

// How many of the caller's rows each of `count` points stands for.
std::vector<int> rowsOfEachPoint(const Provenance& provenance, size_t count);

// All of a FitResult but eps, samples and stopReason. No point may be an inlier of two models.
// Each patch of a line becomes a segment. Rows of `models` get `width` columns.
FitResult resultOf(const std::vector<Model>& models, const Cloud& points, int width,
                   const Provenance& provenance = {});

} // namespace cv::incidence::fitting

#endif
