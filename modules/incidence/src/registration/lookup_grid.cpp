// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/lookup_grid.hpp"

#include "registration/motion.hpp"

#include <utility>

namespace cv::incidence {
namespace {

constexpr int BRICK_CELLS = 64;
constexpr unsigned MAX_BITS = 7;

// The first cells of the bricks that meet a ball, whose centre and radius are given in cells.
template <class Visit>
void forEachBrick(const Point3f& centre, float radius, Visit visit)
{
    const auto first = [&](float c) { return cvCeil(c - radius) & ~3; };
    const auto gap = [](float c, int start) {
        return squared(std::max(0.f, std::abs(c - static_cast<float>(start) - 1.5f) - 1.5f));
    };
    const Point3i last(cvFloor(centre.x + radius), cvFloor(centre.y + radius),
                       cvFloor(centre.z + radius));
    for (int z = first(centre.z); z <= last.z; z += 4)
        for (int y = first(centre.y); y <= last.y; y += 4)
            for (int x = first(centre.x); x <= last.x; x += 4)
                if (gap(centre.x, x) + gap(centre.y, y) + gap(centre.z, z) < squared(radius))
                    visit(Point3i(x, y, z));
}

// Gives the point at `offset` from a brick's first cell the cells that it is the nearest to.
void claimCells(const Point3f& offset, int index, float* distances, int* owners)
{
    float inLayer[16];
    for (int i = 0; i < 16; i++)
        inLayer[i] = squared(offset.x - static_cast<float>(i & 3)) +
                     squared(offset.y - static_cast<float>(i >> 2));
    float fresh[BRICK_CELLS];
    for (int z = 0; z < 4; z++)
        for (int i = 0; i < 16; i++)
            fresh[16 * z + i] = inLayer[i] + squared(offset.z - static_cast<float>(z));
    for (int i = 0; i < BRICK_CELLS; i++)
    {
        const int nearer = -static_cast<int>(fresh[i] < distances[i]); // a mask, to vectorise
        owners[i] = (index & nearer) | (owners[i] & ~nearer);
        distances[i] = fresh[i] < distances[i] ? fresh[i] : distances[i];
    }
}

} // namespace

LookupGrid::LookupGrid(const std::vector<Point3f>& points, float cellSize, float reach)
    : cellsPerUnit(1 / cellSize)
{
    const float radius = reach * cellsPerUnit;
    float extent = 0;
    for (const Point3f& p : points)
        extent = std::max({extent, std::abs(p.x), std::abs(p.y), std::abs(p.z)});
    while (bits < MAX_BITS && static_cast<float>(2 << bits) < extent * cellsPerUnit + radius)
        bits++;
    mask = (1U << bits) - 1;
    bricks.assign(size_t{1} << 3 * bits, 0);

    int cellCount = BRICK_CELLS;
    for (const Point3f& point : points)
        forEachBrick(point * cellsPerUnit, radius, [&](const Point3i& corner) {
            int& start = bricks[brickOf(corner.x, corner.y, corner.z)];
            if (start == 0)
                start = std::exchange(cellCount, cellCount + BRICK_CELLS);
        });

    cells.assign(cellCount, -1);
    std::vector<float> distances(cellCount, squared(radius));
    for (size_t i = 0; i < points.size(); i++)
    {
        const Point3f centre = points[i] * cellsPerUnit;
        forEachBrick(centre, radius, [&](const Point3i& corner) {
            const int start = bricks[brickOf(corner.x, corner.y, corner.z)];
            claimCells(centre - Point3f(corner), static_cast<int>(i), &distances[start],
                       &cells[start]);
        });
    }
}

} // namespace cv::incidence
