// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "runtime/parallel.hpp"
#include "search/grid/cells.hpp"
#include "search/grid/partition.hpp"

#include <cmath>

namespace cv::incidence {
namespace {

constexpr int TILE_SIZE = 48 * PADDING; // 18 KB in 3D

// A cone that holds the cell's normals, whatever their signs.
void boundNormals(Cell& cell, int dims)
{
    const auto normalAt = [&](int i) {
        float* const* normal = cell.points.normal;
        return Vec3f(normal[0][i], normal[1][i], dims == 3 ? normal[2][i] : 0);
    };
    constexpr int ENOUGH_FOR_A_MEAN = 32;
    Vec3f axis;
    for (int i = 0; i < cell.size; i += 1 + cell.size / ENOUGH_FOR_A_MEAN)
        axis += normalAt(i) * std::copysign(1.f, axis.dot(normalAt(i)));
    axis = normalize(axis);
    float cosine = 1;
    constexpr float HOPELESS = 0.2f; // a wider cone turns no bucket away
    for (int i = 0; i < cell.size && cosine > HOPELESS; i++)
        cosine = std::min(cosine, std::abs(axis.dot(normalAt(i))));
    cosine = cosine > HOPELESS ? cosine - 16 * FLT_EPSILON : 0;
    std::copy_n(axis.val, 3, cell.normalAxis);
    cell.normalSpread = {cosine, std::sqrt(1 - cosine * cosine)};
}

void fillCell(Cell& cell, const Site& site, const int* members)
{
    const int dims = site.table.dims, size = cell.size;
    gatherPoints(site, members, size, cell.points);
    for (int axis = 0; axis < dims; axis++)
    {
        float* column = cell.points.axis[axis];
        const auto [low, high] = rangeOf(column, size);
        const float centre = (low + high) / 2;
        cell.centre[axis] = centre;
        cell.halfSide[axis] = std::max(high - centre, centre - low);
        for (int i = 0; i < size; i++)
            column[i] -= centre;
    }
    cell.radius = static_cast<float>(norm(Vec3d(Vec3f(cell.halfSide))));
    cell.centreNorm = static_cast<float>(norm(Vec3d(Vec3f(cell.centre))));
    if (cell.points.normal[0])
        boundNormals(cell, dims);
}

} // namespace

Cell tileOf(const Site& site, int first, int size)
{
    Cell cell{};
    cell.points = site.columns(first);
    cell.size = size;
    std::copy_n(site.halfSide.val, 3, cell.halfSide);
    cell.radius = site.radius;
    return cell;
}

CellGrid::CellGrid(const Site& site, int depth)
{
    if (depth == INPUT_ORDER)
    {
        cells.reserve(divUp(site.size(), TILE_SIZE));
        for (int first = 0; first < site.size(); first += TILE_SIZE)
            cells.push_back(tileOf(site, first, std::min(TILE_SIZE, site.size() - first)));
        largestCell = cells[0].size;
        return;
    }

    const Partition partition = partitionByPosition(site.table, depth);
    cells.resize(partition.count());
    int length = 0;
    for (int i = 0; i < partition.count(); i++)
        length += static_cast<int>(alignSize(partition.size(i), PADDING));
    storage.reserve(length, site.table.dims, site.hasNormals());
    for (int i = 0, first = 0; i < partition.count(); i++)
    {
        cells[i].points = storage.from(first);
        cells[i].size = partition.size(i);
        largestCell = std::max(largestCell, cells[i].size);
        first += static_cast<int>(alignSize(cells[i].size, PADDING));
    }
    forRanges(partition.count(), 1.0 * site.size() * site.table.width, [&](const Range& range) {
        for (int i = range.start; i < range.end; i++)
            fillCell(cells[i], site, partition[i]);
    });
}

} // namespace cv::incidence
