// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_FEATURES_TENTATIVE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_FEATURES_TENTATIVE_HPP

#include "epipolar/features/descriptors.hpp"
#include "epipolar/matches.hpp"

namespace cv::incidence::epipolar {

// Distinct, weighted matches that are made without a matrix: nearest descriptors that pass the
// ratio test, or that move with their neighbours.
Matches tentativeMatches(const std::vector<KeyPoint>& keypoints1,
                         const std::vector<KeyPoint>& keypoints2, const DescriptorPair& descriptors,
                         double eps);

} // namespace cv::incidence::epipolar

#endif
