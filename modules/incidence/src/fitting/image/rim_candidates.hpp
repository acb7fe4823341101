// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_RIM_CANDIDATES_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_RIM_CANDIDATES_HPP

#include "fitting/image/rim_meter.hpp"
#include "opencv2/incidence/fitting.hpp"

#include <optional>
#include <vector>

namespace cv::incidence::fitting {

struct Rim
{
    Oval oval;
    int level;
    float tolerance;
    RimSupport support;
};

// Fits ovals to the edges of one level. Lengths are in its pixels.
struct RimGrower
{
    RimGrower(const EdgeMap& level, const FitParams& params);

    // Nothing for a row that can be no rim, or is far from the sizes that are asked for.
    std::optional<Oval> allowed(const std::optional<Row>& row) const;

    // Refits a rim, as a circle or as an ellipse, for as long as it gains edges.
    Rim grow(Rim rim, bool round);

    RimMeter meter;
    float tolerance; // of a rim that is not rough
    double smallest, largest;
};

// The circles, or the ellipses, that the edges of each level follow best. One rim of the image is
// usually among them several times. Adds the number of ovals tried to `hypotheses`.
std::vector<Rim> rimCandidates(const std::vector<EdgeMap>& levels, bool round,
                               const FitParams& params, int& hypotheses);

} // namespace cv::incidence::fitting

#endif
