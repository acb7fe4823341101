// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_CELLS_HPP
#define OPENCV_INCIDENCE_SEARCH_CELLS_HPP

// The primal side: the points, in cells.

#include "input/frame.hpp"
#include "search/partition.hpp"
#include "search/scan.hpp"

#include <mutex>

namespace cv::incidence {

// Storage for PointColumns.
class PointStore
{
public:
    // Columns of `length` entries each; `length` is a multiple of PADDING.
    PointColumns reserve(size_t length, int dims);

private:
    Buffer<float> coordinates;
    Buffer<int> indices;
};

struct CellGrid
{
    CellGrid(const Table& points, const Groups& groups);

    std::vector<Cell> cells;
    int largestCell = 0;
    PointStore store;
};

// Points ready for any number of searches, from any number of threads.
class PointSet
{
public:
    // In place of a depth: cells that only keep brute force inside the first-level cache.
    static constexpr int INPUT_ORDER = -1;

    // `points` is shared, not copied.
    explicit PointSet(const Mat_<double>& points) : PointSet(points, Frame(points)) {}
    PointSet(const Mat_<double>& points, const Frame& pointFrame);

    // The finite points within FARTHEST_POINT, in the frame.
    Table table() const { return {local.data(), rows.rows, rows.cols, rows.cols}; }

    // About 2^depth cells. The best depth depends on the batch, so grids are made on demand; the
    // last few are kept.
    std::shared_ptr<const CellGrid> grid(int depth) const;

    const Mat_<double> rows;
    const Frame frame;
    std::vector<int> strays; // the other finite points

private:
    Buffer<float> local;
    mutable std::mutex gridMutex;
    mutable std::vector<std::pair<int, std::shared_ptr<const CellGrid>>> grids;
};

} // namespace cv::incidence

#endif
