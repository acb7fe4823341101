// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_RIM_CANDIDATES_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_RIM_CANDIDATES_HPP

#include "fitting/image/rim_meter.hpp"
#include "opencv2/incidence/fitting.hpp"

#include <vector>

namespace cv::incidence::fitting {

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

// The same, grown from guesses at one level and at each finer one.
std::vector<Rim> rimsNear(const std::vector<EdgeMap>& levels, int level,
                          const std::vector<Curve>& guesses, bool round, const FitParams& params);

} // namespace cv::incidence::fitting

#endif
