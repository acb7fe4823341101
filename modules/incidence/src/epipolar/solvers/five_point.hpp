// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_SOLVERS_FIVE_POINT_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_SOLVERS_FIVE_POINT_HPP

#include "opencv2/core.hpp"

namespace cv::incidence::epipolar {

constexpr int MAX_ESSENTIALS = 10;

// Writes the essential matrices, at any scale, with second[i]' E first[i] = 0 for five pairs of
// rays, and returns their number. The method is Nister's (PAMI 2004).
int solveFivePoint(const Vec3d* first, const Vec3d* second, Matx33d* essentials);

} // namespace cv::incidence::epipolar

#endif
