// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "runtime/parallel.hpp"
#include "search/grid/cells.hpp"

#include <atomic>
#include <cmath>

namespace cv::incidence {
namespace {

template <int Dims>
void fillCell(Cell& cell, const Table& table)
{
    const int* members = cell.points.index;
    const PointColumns& points = cell.points;
    const int size = cell.size, padded = static_cast<int>(alignSize(size, PADDING));
    for (int i = 0; i < size; i++)
        for (int axis = 0; axis < Dims; axis++)
            points.axis[axis][i] = table.values[static_cast<size_t>(members[i]) * Dims + axis];

    for (int axis = 0; axis < Dims; axis++)
    {
        float* column = points.axis[axis];
        const auto [low, high] = rangeOf(column, size);
        const float centre = (low + high) / 2;
        cell.centre[axis] = centre;
        cell.halfSide[axis] = std::max(high - centre, centre - low);
        std::fill(column + size, column + padded, ABSENT);
        for (int i = 0; i < size; i++)
            column[i] -= centre;
    }
    for (int i = 0; points.squaredNorm && i < padded; i++)
    {
        float sum = 0;
        for (int axis = 0; axis < Dims; axis++)
            sum += points.axis[axis][i] * points.axis[axis][i];
        points.squaredNorm[i] = sum;
    }
    cell.radius = static_cast<float>(norm(Vec3d(Vec3f(cell.halfSide))));
    cell.centreNorm = static_cast<float>(norm(Vec3d(Vec3f(cell.centre))));
}

// Returns whether it left any point out.
template <class T, int Dims>
bool moveToFrame(const Mat& points, const Range& range, const Frame& frame, float* local)
{
    const T* values = points.ptr<T>();
    bool leftOut = false;
    for (size_t row = range.start; row < static_cast<size_t>(range.end); row++)
    {
        bool inFrame = true;
        for (int axis = 0; axis < Dims; axis++)
        {
            const double value = frame.local(values[row * Dims + axis], axis);
            inFrame &= std::abs(value) <= FARTHEST_POINT;
            local[row * Dims + axis] = inFrame ? static_cast<float>(value) : ABSENT;
        }
        if (!inFrame)
        {
            local[row * Dims] = ABSENT;
            leftOut = true;
        }
    }
    return leftOut;
}

} // namespace

PointColumns makeColumns(Buffer<float>& storage, size_t length, int dims, bool withNorms)
{
    float* first = storage.reserve(length * (dims + (withNorms ? 1 : 0)));
    return {{first, first + length, first + (dims - 1) * length},
            withNorms ? first + dims * length : nullptr,
            nullptr};
}

Cell makeCell(const Table& table, const PointColumns& columns, int size)
{
    Cell cell{};
    cell.points = columns;
    cell.size = size;
    table.dims == 2 ? fillCell<2>(cell, table) : fillCell<3>(cell, table);
    return cell;
}

CellGrid::CellGrid(const Table& points, Groups&& pointGroups, bool withNorms)
    : cells(pointGroups.count()), groups(std::move(pointGroups))
{
    size_t length = 0;
    for (int i = 0; i < groups.count(); i++)
        length += alignSize(groups.size(i), PADDING);
    PointColumns next = makeColumns(coordinates, length, points.dims, withNorms);
    for (int i = 0; i < groups.count(); i++)
    {
        cells[i].points = next;
        cells[i].points.index = groups.members.data() + groups.starts[i];
        cells[i].size = groups.size(i);
        largestCell = std::max(largestCell, cells[i].size);
        const size_t padded = alignSize(cells[i].size, PADDING);
        for (float*& column : next.axis)
            column += padded;
        if (withNorms)
            next.squaredNorm += padded;
    }

    forRanges(groups.count(), 2.0 * points.rows, [&](const Range& range) {
        for (int i = range.start; i < range.end; i++)
            cells[i] = makeCell(points, cells[i].points, cells[i].size);
    });
}

PointSet::PointSet(const Mat& points, const Frame& pointFrame)
    : rows(points), frame(pointFrame), local(points.total())
{
    if (rows.empty())
        return;
    std::atomic<bool> leftOut{false};
    const auto move = rows.depth() == CV_32F
                          ? (rows.cols == 2 ? moveToFrame<float, 2> : moveToFrame<float, 3>)
                          : (rows.cols == 2 ? moveToFrame<double, 2> : moveToFrame<double, 3>);
    forRanges(rows.rows, rows.rows, [&](const Range& range) {
        if (move(rows, range, frame, local.data()))
            leftOut = true;
    });
    double point[3];
    for (int row = 0; leftOut && row < rows.rows; row++)
        if (std::isnan(*table()[row]) && loadFiniteRow(rows, row, point))
            strays.push_back(row);
}

std::shared_ptr<const CellGrid> PointSet::grid(int depth, bool withNorms) const
{
    const std::pair<int, bool> kind(depth, withNorms);
    const auto ofKind = [&kind](const auto& entry) { return entry.first == kind; };
    {
        const std::lock_guard<std::mutex> lock(gridMutex);
        const auto kept = std::find_if(grids.begin(), grids.end(), ofKind);
        if (kept != grids.end())
            return kept->second;
    }
    // Unlocked, since a thread that waits in parallel_for_ may be handed another query.
    constexpr int CACHED_POINTS = 1536;
    auto made =
        std::make_shared<const CellGrid>(table(),
                                         depth == INPUT_ORDER ? groupInOrder(table(), CACHED_POINTS)
                                                              : groupByPosition(table(), depth),
                                         withNorms);

    constexpr size_t KEPT_GRIDS = 4;
    const std::lock_guard<std::mutex> lock(gridMutex);
    if (grids.size() == KEPT_GRIDS)
        grids.erase(grids.begin());
    grids.emplace_back(kind, made);
    return made;
}

} // namespace cv::incidence
