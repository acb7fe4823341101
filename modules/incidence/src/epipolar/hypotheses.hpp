// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_HYPOTHESES_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_HYPOTHESES_HPP

#include "consensus/loop.hpp"
#include "epipolar/geometry.hpp"
#include "opencv2/incidence/epipolar.hpp"

namespace cv::incidence {

// Checks the parameters.
ConsensusOptions consensusOptionsOf(const FundamentalParams& params);

// RANSAC on distinct matches in their frame, drawn and counted by weight. Returns up to `count`
// locally optimised matrices, best first, no two of which explain the same matches. Sets the
// report's samples and stop reason.
std::vector<Matx33d> findHypotheses(const std::vector<Match>& matches, double eps, int count,
                                    const ConsensusOptions& options, FundamentalReport& report);

} // namespace cv::incidence

#endif
