// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_BALLS_BALL_TREE_HPP
#define OPENCV_INCIDENCE_SEARCH_BALLS_BALL_TREE_HPP

// A site's points in cells, nodes and leaves, each inside a ball. It serves any shape whose
// distance can be bounded, and beats the dual grid where shapes have more than four parameters.

#include "search/balls/ball_scan.hpp"
#include "search/sites/site.hpp"

namespace cv::incidence {

class BallTree
{
public:
    enum Kind
    {
        TILES, // the points where they lie, with no balls
        BALLS
    };

    BallTree(const Site& site, int kind);

    std::vector<BallCell> cells;

private:
    PointStorage storage;
    Table nodes, leaves;
};

} // namespace cv::incidence

#endif
