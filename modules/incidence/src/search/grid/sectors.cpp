// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "search/grid/sectors.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

int sectorOf(const float* direction, int dims, int perSide)
{
    int face = 0;
    for (int axis = 1; axis < dims; axis++)
        face = std::abs(direction[axis]) > std::abs(direction[face]) ? axis : face;
    const float half = static_cast<float>(perSide) / 2,
                toGrid = half / (std::abs(direction[face]) + 1e-30f);
    int sector = 2 * face + (direction[face] < 0 ? 1 : 0);
    for (int turn = 1; turn < dims; turn++)
    {
        const int axis = face + turn < dims ? face + turn : face + turn - dims;
        sector = sector * perSide +
                 std::clamp(static_cast<int>(direction[axis] * toGrid + half), 0, perSide - 1);
    }
    return sector;
}

} // namespace

void requireCongruent(const Shapes& shapes)
{
    const ShapeLayout& layout = layoutOf(shapes.type);
    if (layout.radius < 0)
        CV_Error_(
            Error::StsBadArg,
            ("method SEARCH_SECTORS is for circles and spheres; a %s has no sectors", layout.name));
    double first[WIDEST_SHAPE], other[WIDEST_SHAPE];
    for (int row = 0; row < shapes.rows.rows; row++)
    {
        loadRow(shapes.rows, row, row == 0 ? first : other);
        if (row > 0 && other[layout.radius] != first[layout.radius])
            CV_Error_(
                Error::StsBadArg,
                ("method SEARCH_SECTORS needs shapes of one radius, but row %d differs from row 0",
                 row));
    }
}

Partition partitionBySector(const Bucket& bucket, const int* members, const LiftedShapes& lifted,
                            const Cell& cell, int perSide)
{
    const ShapeColumns& shapes = bucket.columns;
    const int size = bucket.size, dims = lifted.dims;
    const Buffer<float> distances(size);
    float* squared = distances.data();
    std::fill_n(squared, size, 0.f);
    for (int axis = 0; axis < dims; axis++)
    {
        const float *position = shapes.position[axis], centre = cell.centre[axis];
        for (int i = 0; i < size; i++)
            squared[i] += (centre - position[i]) * (centre - position[i]);
    }

    const float radius = shapes.offset[0];
    float reach = cell.radius + lifted.eps + lifted.noise;
    reach += 32 * FLT_EPSILON * (cell.centreNorm + radius + reach);
    const float inner = std::max(radius - reach, 0.f), outer = radius + reach;
    const Buffer<int> nearby(size + 1), sectors(size);
    int *found = nearby.data(), count = 0;
    for (int i = 0; i < size; i++)
    {
        found[count] = i;
        count += static_cast<int>(squared[i] >= inner * inner) &
                 static_cast<int>(squared[i] <= outer * outer);
    }

    for (int i = 0; i < count; i++)
    {
        float direction[3] = {};
        for (int axis = 0; axis < dims; axis++)
            direction[axis] = cell.centre[axis] - shapes.position[axis][found[i]];
        sectors.data()[i] = sectorOf(direction, dims, perSide);
    }
    Partition groups =
        partitionByLabel(sectors.data(), count, 2 * dims * perSide * (dims == 3 ? perSide : 1));
    int* grouped = groups.members.data();
    for (int i = 0; i < count; i++)
        grouped[i] = members[found[grouped[i]]];
    return groups;
}

} // namespace cv::incidence
