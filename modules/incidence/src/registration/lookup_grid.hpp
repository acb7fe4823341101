// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_LOOKUP_GRID_HPP
#define OPENCV_INCIDENCE_REGISTRATION_LOOKUP_GRID_HPP

#include "registration/cloud.hpp"

namespace cv::incidence::registration {

// A nearly nearest point in two memory reads: each cell near the points names the one closest to
// its centre. It stands beside the neighbour index because the search for a pose is nearly all such
// queries, from beside the surface, where a tree is slowest.
//
// Cells come in bricks of 4 x 4 x 4, and only bricks near a point are stored. The table of bricks
// wraps around, so its size has a bound and a query needs no range check.
class LookupGrid
{
public:
    LookupGrid() = default;
    LookupGrid(const Points& points, float cellSize, float reach);

    // A point's index, or -1. The point may be far away: the caller measures the distance.
    int operator()(const Vec3f& query) const
    {
        const Vec3f p = query * cellsPerUnit;
        const unsigned x = cvRound(p[0]), y = cvRound(p[1]), z = cvRound(p[2]);
        return cells[bricks[brickOf(x, y, z)] + ((x & 3) | (y & 3) << 2 | (z & 3) << 4)];
    }

private:
    unsigned brickOf(unsigned x, unsigned y, unsigned z) const
    {
        return (x >> 2 & masks[0]) | (y >> 2 & masks[1]) << shifts[1] |
               (z >> 2 & masks[2]) << shifts[2];
    }

    float cellsPerUnit = 0;
    unsigned masks[3] = {}, shifts[4] = {};
    std::vector<int> bricks; // where each starts in `cells`; the one at 0 is empty
    std::vector<int> cells;
};

} // namespace cv::incidence::registration

#endif
