// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_FROM_FEATURES_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_FROM_FEATURES_HPP

#include "epipolar/estimate.hpp"
#include "epipolar/features/guided.hpp"

namespace cv::incidence::epipolar {

// Of one image.
struct Features
{
    const std::vector<KeyPoint>& keypoints;
    InputArray descriptors;
};

// Estimates any model, and the matches, from keypoints and descriptors.
class FeatureEstimator
{
public:
    FeatureEstimator(const Features& first, const Features& second, double eps,
                     const TwoViewParams& params, const EpipolarMatchParams& matchParams);

    // The model must be in `frame`.
    std::optional<Estimate> run(const Model& model, std::vector<DMatch>& matches,
                                TwoViewReport& report) const;

private:
    const ConsensusOptions options;
    const int hypothesisCount, maxRounds;
    const GuidedMatcher matcher;
    Matches tentative;

public:
    const MatchFrame frame;

private:
    const double pixelEps, frameEps;
};

} // namespace cv::incidence::epipolar

#endif
