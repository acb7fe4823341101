// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_FROM_MATCHES_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_FROM_MATCHES_HPP

#include "epipolar/estimate.hpp"

namespace cv::incidence::epipolar {

// Estimates any model from given matches.
class MatchEstimator
{
public:
    // The matches and eps are in pixels.
    MatchEstimator(Matches matches, double eps, const TwoViewParams& params);

    // The model must be in `frame`.
    std::optional<Estimate> run(const Model& model, OutputArray mask, TwoViewReport& report) const;

private:
    const ConsensusOptions options;
    const bool widensEps;
    Matches given, distinct;

public:
    const MatchFrame frame;

private:
    const double pixelEps, frameEps;
};

} // namespace cv::incidence::epipolar

#endif
