// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_VERDICT_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_VERDICT_HPP

#include "consensus/loop.hpp"
#include "epipolar/geometry.hpp"
#include "opencv2/incidence/epipolar.hpp"

namespace cv::incidence {

enum class Verdict
{
    NO_MODEL,
    DEGENERATE,
    GENERAL
};

// What distinct matches, which were made without F, say of it. All is in the frame's units.
Verdict judgeFundamental(const Matx33d& F, const std::vector<Match>& matches, double eps,
                         const MatchFrame& frame, const ConsensusOptions& options);

// Marks the matches, given in pixels, that are within eps of F, and reports their number and error.
std::vector<uchar> markInliers(const Matx33d& F, const std::vector<Match>& matches, double eps,
                               const MatchFrame& frame, FundamentalReport& report);

} // namespace cv::incidence

#endif
