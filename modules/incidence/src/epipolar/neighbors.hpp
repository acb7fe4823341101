// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_NEIGHBORS_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_NEIGHBORS_HPP

#include "epipolar/matches.hpp"

namespace cv::incidence::epipolar {

constexpr int NEIGHBORS = 8;

struct NeighborCheck
{
    double eps;       // the accuracy of the points
    int minNeighbors; // of the NEIGHBORS nearest
    int window; // those are sought among about this many; the more outliers, the more it takes
};

// For each match, which must be finite: do enough of its nearest matches move with it under one
// affine map, as they do on a smooth surface? Matches that share a point do not vouch for each
// other.
std::vector<bool> movesWithNeighbors(const Matches& matches, const NeighborCheck& check);

} // namespace cv::incidence::epipolar

#endif
