// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_SEVEN_POINT_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_SEVEN_POINT_HPP

#include "epipolar/geometry.hpp"

#include <array>

namespace cv::incidence {

constexpr int MINIMAL_MATCHES = 7;

// Appends the matrices of rank 2 and unit norm, up to three, that fit seven matches and put them
// all on one side of the cameras. Matches from one plane give some of the many that fit.
void solveSevenPoint(const std::array<Match, MINIMAL_MATCHES>& sample,
                     std::vector<Matx33d>& models);

} // namespace cv::incidence

#endif
