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
    double eps; // the accuracy of the points in the second image
    int window; // neighbours are sought among about this many; the more outliers, the more it takes
    int enough; // counting may stop here
};

// For each match: how many of its NEIGHBORS nearest anchors move with it under one affine map, as
// they do on a smooth surface. The anchors are as distinctMatches gives them. One that shares a
// point with a match is not its neighbour, nor is one whose similarity, by row, is quite another.
std::vector<int> countFollowers(const Matches& matches, const Matches& anchors,
                                const NeighborCheck& check,
                                const std::vector<Vec2f>& similarities = {});

} // namespace cv::incidence::epipolar

#endif
