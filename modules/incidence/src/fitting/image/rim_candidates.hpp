// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_RIM_CANDIDATES_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_RIM_CANDIDATES_HPP

#include "fitting/image/rim_meter.hpp"
#include "opencv2/incidence/fitting.hpp"

#include <vector>

namespace cv::incidence::fitting {

// A square of a smaller radius, in a coarse level's pixels, is within the tolerance of a circle.
constexpr float COARSE_RADIUS = 8;

struct Rim
{
    Oval oval;
    int level;
    float tolerance;
    RimSupport support;
};

// The circles, or the ellipses, that the edges of each level follow best. One rim of the image is
// usually among them several times. Adds the number of ovals tried to `hypotheses`.
std::vector<Rim> rimCandidates(const std::vector<EdgeMap>& levels, bool round,
                               const FitParams& params, int& hypotheses);

} // namespace cv::incidence::fitting

#endif
