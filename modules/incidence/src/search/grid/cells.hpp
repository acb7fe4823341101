// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_CELLS_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_CELLS_HPP

// The primal side: the points, in cells.

#include "search/kernels/scan.hpp"
#include "search/sites/site.hpp"

namespace cv::incidence {

// Points of a site where they lie, as a cell with the site's box.
Cell tileOf(const Site& site, int first, int size);

class CellGrid
{
public:
    // In place of a depth: tiles that only keep brute force inside the first-level cache.
    static constexpr int INPUT_ORDER = -1;

    // About 2^depth cells.
    CellGrid(const Site& site, int depth);

    std::vector<Cell> cells;
    int largestCell = 0;

private:
    PointStorage storage;
};

} // namespace cv::incidence

#endif
