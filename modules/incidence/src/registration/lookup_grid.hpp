// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_LOOKUP_GRID_HPP
#define OPENCV_INCIDENCE_REGISTRATION_LOOKUP_GRID_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence {

// A nearly nearest point in two memory reads: each cell near the points names the one closest to
// its centre. Cells come in bricks of 4 x 4 x 4, and only bricks near a point are stored. The table
// of bricks wraps around, so its size has a bound and a query needs no range check.
class LookupGrid
{
public:
    LookupGrid() = default;
    LookupGrid(const std::vector<Point3f>& points, float cellSize, float reach);

    // A point's index, or -1. The point may be far away: the caller measures the distance.
    int operator()(const Point3f& query) const
    {
        const Point3f p = query * cellsPerUnit;
        const unsigned x = cvRound(p.x), y = cvRound(p.y), z = cvRound(p.z);
        return cells[bricks[brickOf(x, y, z)] + placeInBrick(x, y, z)];
    }

private:
    unsigned brickOf(unsigned x, unsigned y, unsigned z) const
    {
        return (x >> 2 & mask) | (y >> 2 & mask) << bits | (z >> 2 & mask) << 2 * bits;
    }

    static unsigned placeInBrick(unsigned x, unsigned y, unsigned z)
    {
        return (x & 3) | (y & 3) << 2 | (z & 3) << 4;
    }

    float cellsPerUnit = 0;
    unsigned bits = 0, mask = 0;
    std::vector<int> bricks; // where each starts in `cells`; the one at 0 is empty
    std::vector<int> cells;
};

} // namespace cv::incidence

#endif
