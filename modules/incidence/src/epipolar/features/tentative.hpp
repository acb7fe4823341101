// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_FEATURES_TENTATIVE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_FEATURES_TENTATIVE_HPP

#include "epipolar/features/descriptors.hpp"
#include "epipolar/match_list.hpp"

namespace cv::incidence::epipolar {

// Matches that are made without a matrix: each keypoint with its nearest descriptor. They are
// ranked by the ratio of its distance to that of the next nearest.
MatchList tentativeMatches(const std::vector<KeyPoint>& keypoints1,
                           const std::vector<KeyPoint>& keypoints2,
                           const DescriptorPair& descriptors);

} // namespace cv::incidence::epipolar

#endif
