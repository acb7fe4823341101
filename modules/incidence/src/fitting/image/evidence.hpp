// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_EVIDENCE_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_EVIDENCE_HPP

#include "opencv2/core.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::fitting {

// The one test of every curve, in nats. Noise and texture have no direction, so a gradient follows
// a curve to within an angle by a chance that is proportional to that angle. The angle is also the
// ratio of the noise to the edge, just there. So each independent piece of data is worth -ln of its
// misfit, whatever the brightness, and a curve is reported if they outweigh its price.
inline double evidenceOf(double data, double misfit)
{
    constexpr double LEAST_MISFIT = 0.04; // the pixel grid alone leaves this much
    return -data * std::log(LEAST_MISFIT + misfit);
}

// The evidence of a pixel of traced edge, from the root mean squares of the sines by which its
// normals miss the curve's and of its distances in pixels, and from its strength in thresholds. The
// tracer has picked what is smooth already, which PICKED allows for. Fitted to the
// segments of York Urban and to photos of coins.
inline double evidencePerPixel(double askew, double offset, double contrast)
{
    constexpr double PICKED = 1.8, RADIANS_PER_PIXEL = 0.25, CONTRAST_WEIGHT = 0.2,
                     MOST_CONTRAST = 8;
    return evidenceOf(1, askew + RADIANS_PER_PIXEL * offset) - std::log(PICKED) +
           CONTRAST_WEIGHT * std::log(std::min(contrast, MOST_CONTRAST));
}

// -ln of the chance at which `tests` curves give `falseAlarms` by luck.
inline double priceOf(double tests, double falseAlarms)
{
    return std::log(tests) - std::log(falseAlarms);
}

// As FitResult::scores has it.
inline double scoreOf(double evidence, double tests)
{
    return (evidence - std::log(tests)) / std::log(10);
}

} // namespace cv::incidence::fitting

#endif
