// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_CELLS_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_CELLS_HPP

// The primal side: the points, in cells.

#include "input/frame.hpp"
#include "search/grid/partition.hpp"
#include "search/kernels/scan.hpp"

#include <mutex>

namespace cv::incidence {

// Lays out columns of `length` floats each in `storage`.
PointColumns makeColumns(Buffer<float>& storage, size_t length, int dims, bool withNorms);

// Makes a cell of the `size` rows of `table` that columns.index lists. The other columns must have
// room for them, rounded up to PADDING.
Cell makeCell(const Table& table, const PointColumns& columns, int size);

struct CellGrid
{
    CellGrid(const Table& points, Groups&& pointGroups, bool withNorms);

    std::vector<Cell> cells;
    int largestCell = 0;

private:
    Groups groups;
    Buffer<float> coordinates;
};

// Points ready for any number of searches, from any number of threads.
class PointSet
{
public:
    // In place of a depth: cells that only keep brute force inside the first-level cache.
    static constexpr int INPUT_ORDER = -1;

    // `points`, as viewRows returns them, is shared, not copied.
    explicit PointSet(const Mat& points) : PointSet(points, Frame(points)) {}
    PointSet(const Mat& points, const Frame& pointFrame);

    // The finite points within FARTHEST_POINT, in the frame.
    Table table() const { return {local.data(), rows.rows, rows.cols, rows.cols}; }

    // About 2^depth cells. The best depth depends on the batch, so grids are made on demand; the
    // last few are kept.
    std::shared_ptr<const CellGrid> grid(int depth, bool withNorms) const;

    const Mat rows;
    const Frame frame;
    std::vector<int> strays; // the other finite points

private:
    Buffer<float> local;
    mutable std::mutex gridMutex;
    mutable std::vector<std::pair<std::pair<int, bool>, std::shared_ptr<const CellGrid>>> grids;
};

} // namespace cv::incidence

#endif
