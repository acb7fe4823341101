// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_FEATURES_NEAREST_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_FEATURES_NEAREST_HPP

#include "epipolar/features/descriptors.hpp"

#include <vector>

namespace cv::incidence::epipolar {

// For each of `rows1` of the first image its k nearest among `rows2` of the second, nearest first,
// by comparing all pairs. k must not exceed the number of `rows2`.
std::vector<DMatch> findNearest(const DescriptorPair& descriptors, const std::vector<int>& rows1,
                                const std::vector<int>& rows2, int k);

} // namespace cv::incidence::epipolar

#endif
