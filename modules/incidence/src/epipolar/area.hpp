// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_AREA_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_AREA_HPP

#include "epipolar/matches.hpp"

namespace cv::incidence::epipolar {

// Matrices are compared on no more matches than this, so that a sample's cost is bounded.
constexpr size_t RANKING_MATCHES = 1024;

// No more than that many. Coherent matches can be few among many, so they get half the places.
Matches representativesOf(const Matches& matches);

// Evidence is area, not matches: one repeated ornament can give fifty that agree. Each match shares
// its weight with the coherent ones that are near it in both images.
Matches weighedByArea(Matches matches);

} // namespace cv::incidence::epipolar

#endif
