// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/lookup_grid.hpp"

#include <utility>

namespace cv::incidence::registration {
namespace {

constexpr int SIDE = 4, LAYER = SIDE * SIDE, BRICK_CELLS = SIDE * LAYER;
constexpr float MIDDLE = (SIDE - 1) / 2.f;
constexpr unsigned MAX_BITS = 21; // a table of 8 MB

// The first cells of the bricks that meet a ball, whose centre and radius are given in cells.
template <class Visit>
void forEachBrick(const Vec3f& centre, float radius, Visit visit)
{
    const auto first = [&](float c) { return cvCeil(c - radius) & ~3; };
    const auto gap = [](float c, int start) {
        return square(std::max(0.f, std::abs(c - static_cast<float>(start) - MIDDLE) - MIDDLE));
    };
    const Vec3i last(cvFloor(centre[0] + radius), cvFloor(centre[1] + radius),
                     cvFloor(centre[2] + radius));
    for (int z = first(centre[2]); z <= last[2]; z += SIDE)
        for (int y = first(centre[1]); y <= last[1]; y += SIDE)
            for (int x = first(centre[0]); x <= last[0]; x += SIDE)
                if (gap(centre[0], x) + gap(centre[1], y) + gap(centre[2], z) < square(radius))
                    visit(Vec3i(x, y, z));
}

// Gives the point at `offset` from a brick's first cell the cells that it is the nearest to.
void claimCells(const Vec3f& offset, int index, float* distances, int* owners)
{
    float inLayer[LAYER];
    for (int i = 0; i < LAYER; i++)
        inLayer[i] = square(offset[0] - static_cast<float>(i & 3)) +
                     square(offset[1] - static_cast<float>(i >> 2));
    float fresh[BRICK_CELLS];
    for (int z = 0; z < SIDE; z++)
        for (int i = 0; i < LAYER; i++)
            fresh[LAYER * z + i] = inLayer[i] + square(offset[2] - static_cast<float>(z));
    for (int i = 0; i < BRICK_CELLS; i++)
    {
        const int nearer = -static_cast<int>(fresh[i] < distances[i]); // a mask, to vectorise
        owners[i] = (index & nearer) | (owners[i] & ~nearer);
        distances[i] = fresh[i] < distances[i] ? fresh[i] : distances[i];
    }
}

} // namespace

LookupGrid::LookupGrid(const Points& points, float cellSize, float reach)
    : cellsPerUnit(1 / cellSize)
{
    const float radius = reach * cellsPerUnit;
    const Box box(points, reach);
    // Each bit goes to the axis that wraps around most often.
    Vec3f wraps = (box.high - box.low) * (cellsPerUnit / SIDE) + Vec3f::all(1);
    for (float* most = nullptr;
         *(most = std::max_element(wraps.val, wraps.val + 3)) > 1 && shifts[3] < MAX_BITS;)
    {
        const auto axis = static_cast<int>(most - wraps.val);
        *most /= 2;
        masks[axis] = 2 * masks[axis] + 1;
        for (int later = axis + 1; later <= 3; later++)
            shifts[later]++;
    }
    bricks.assign(size_t{1} << shifts[3], 0);

    int cellCount = BRICK_CELLS;
    for (const Vec3f& point : points)
        forEachBrick(point * cellsPerUnit, radius, [&](const Vec3i& corner) {
            int& start = bricks[brickOf(corner[0], corner[1], corner[2])];
            if (start == 0)
                start = std::exchange(cellCount, cellCount + BRICK_CELLS);
        });

    cells.assign(cellCount, -1);
    std::vector<float> distances(cellCount, square(radius));
    for (size_t i = 0; i < points.size(); i++)
    {
        const Vec3f centre = points[i] * cellsPerUnit;
        forEachBrick(centre, radius, [&](const Vec3i& corner) {
            const int start = bricks[brickOf(corner[0], corner[1], corner[2])];
            claimCells(centre - Vec3f(corner), static_cast<int>(i), &distances[start],
                       &cells[start]);
        });
    }
}

} // namespace cv::incidence::registration
