// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/cells.hpp"
#include "search/parallel.hpp"

#include <atomic>
#include <cmath>
#include <limits>

namespace cv::incidence {
namespace {

constexpr float ABSENT = std::numeric_limits<float>::quiet_NaN();

template <int Dims>
void fillCell(Cell& cell, const Table& table, const int* members)
{
    const PointColumns& points = cell.points;
    const int size = cell.size, padded = static_cast<int>(alignSize(size, PADDING));
    Vec<float, Dims> low(table[members[0]]), high = low;
    for (int i = 0; i < size; i++)
    {
        const float* row = table.values + static_cast<size_t>(members[i]) * Dims;
        for (int axis = 0; axis < Dims; axis++)
        {
            const float value = row[axis];
            points.axis[axis][i] = value;
            low[axis] = std::min(low[axis], value);
            high[axis] = std::max(high[axis], value);
        }
    }
    std::copy_n(members, size, points.index);

    std::fill_n(points.squaredNorm, padded, 0.f);
    for (int axis = 0; axis < Dims; axis++)
    {
        const float centre = (low[axis] + high[axis]) / 2;
        cell.centre[axis] = centre;
        cell.halfSide[axis] = std::max(high[axis] - centre, centre - low[axis]);
        float* column = points.axis[axis];
        std::fill(column + size, column + padded, ABSENT);
        for (int i = 0; i < padded; i++)
        {
            column[i] -= centre;
            points.squaredNorm[i] += column[i] * column[i];
        }
    }
    cell.radius = static_cast<float>(norm(Vec3d(Vec3f(cell.halfSide))));
    cell.centreNorm = static_cast<float>(norm(Vec3d(Vec3f(cell.centre))));
}

// Returns whether it left any point out.
template <int Dims>
bool moveToFrame(const Mat_<double>& points, const Range& range, const Frame frame, float* local)
{
    bool leftOut = false;
    for (size_t row = range.start; row < static_cast<size_t>(range.end); row++)
    {
        bool near = true;
        for (int axis = 0; axis < Dims; axis++)
        {
            const double value = frame.local(points[0] + row * Dims, axis);
            near &= std::abs(value) <= FARTHEST_POINT;
            local[row * Dims + axis] = near ? static_cast<float>(value) : ABSENT;
        }
        if (!near)
        {
            local[row * Dims] = ABSENT;
            leftOut = true;
        }
    }
    return leftOut;
}

} // namespace

PointColumns PointStore::reserve(size_t length, int dims)
{
    float* first = coordinates.reserve(length * (dims + 1));
    return {{first, first + length, first + (dims - 1) * length},
            first + dims * length,
            indices.reserve(length)};
}

CellGrid::CellGrid(const Table& points, const Groups& groups) : cells(groups.count())
{
    size_t length = 0;
    for (int i = 0; i < groups.count(); i++)
        length += alignSize(groups.size(i), PADDING);
    PointColumns next = store.reserve(length, points.dims);
    for (int i = 0; i < groups.count(); i++)
    {
        cells[i].points = next;
        cells[i].size = groups.size(i);
        largestCell = std::max(largestCell, cells[i].size);
        const size_t padded = alignSize(cells[i].size, PADDING);
        for (float*& column : next.axis)
            column += padded;
        next.squaredNorm += padded;
        next.index += padded;
    }
    const auto fill = points.dims == 2 ? fillCell<2> : fillCell<3>;
    forRanges(groups.count(), 2.0 * points.rows, [&](const Range& range) {
        for (int i = range.start; i < range.end; i++)
            fill(cells[i], points, groups[i]);
    });
}

PointSet::PointSet(const Mat_<double>& points, const Frame& pointFrame)
    : rows(points), frame(pointFrame), local(points.total())
{
    if (rows.empty())
        return;
    std::atomic<bool> leftOut{false};
    const auto move = rows.cols == 2 ? moveToFrame<2> : moveToFrame<3>;
    forRanges(rows.rows, rows.rows, [&](const Range& range) {
        if (move(rows, range, frame, local.data()))
            leftOut = true;
    });
    const auto finite = [](double value) { return std::isfinite(value); };
    for (int row = 0; leftOut && row < rows.rows; row++)
        if (std::isnan(*table()[row]) && std::all_of(rows[row], rows[row] + rows.cols, finite))
            strays.push_back(row);
}

std::shared_ptr<const CellGrid> PointSet::grid(int depth) const
{
    const auto atDepth = [depth](const auto& entry) { return entry.first == depth; };
    {
        const std::lock_guard<std::mutex> lock(gridMutex);
        const auto kept = std::find_if(grids.begin(), grids.end(), atDepth);
        if (kept != grids.end())
            return kept->second;
    }
    // Unlocked, since a thread that waits in parallel_for_ may be handed another query.
    constexpr int CACHED_POINTS = 1536;
    auto made = std::make_shared<const CellGrid>(table(), depth == INPUT_ORDER
                                                              ? groupInOrder(table(), CACHED_POINTS)
                                                              : groupByPosition(table(), depth));

    constexpr size_t KEPT_GRIDS = 4;
    const std::lock_guard<std::mutex> lock(gridMutex);
    if (grids.size() == KEPT_GRIDS)
        grids.erase(grids.begin());
    grids.emplace_back(depth, made);
    return made;
}

} // namespace cv::incidence
