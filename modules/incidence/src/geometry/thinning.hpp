// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_THINNING_HPP
#define OPENCV_INCIDENCE_GEOMETRY_THINNING_HPP

#include "opencv2/core.hpp"

#include <algorithm>
#include <vector>

namespace cv::incidence::geometry {

// Numbers the occupied cells of a lattice of squares or cubes, in the order in which they are met.
// The lattice ends a billion cells from the origin, where its last cells take all that lies beyond.
class Voxels
{
public:
    explicit Voxels(double side) : perUnit(1 / side), slots(size_t{1} << bits, -1) {}

    int size() const { return static_cast<int>(cells.size()); }

    // Where a voxel is in the lattice. Its centre is this times the side.
    const Vec3i& operator[](int voxel) const { return cells[voxel]; }

    template <class Real, int Dim>
    Vec3i cellOf(const Vec<Real, Dim>& point) const
    {
        constexpr double LAST = 1 << 30;
        Vec3i cell;
        for (int i = 0; i < Dim; i++)
            cell[i] = cvRound(std::min(LAST, std::max(-LAST, point[i] * perUnit)));
        return cell;
    }

    // The number of a cell, or -1 if it is empty.
    int find(const Vec3i& cell) const { return slots[slotOf(cell)]; }

    // The number of the point's voxel, which is size() - 1 if it is new.
    template <class Real, int Dim>
    int add(const Vec<Real, Dim>& point)
    {
        if (SLOTS_PER_CELL * cells.size() >= slots.size())
            grow();
        const Vec3i cell = cellOf(point);
        int& slot = slots[slotOf(cell)];
        if (slot < 0)
        {
            slot = size();
            cells.push_back(cell);
        }
        return slot;
    }

private:
    static constexpr size_t SLOTS_PER_CELL = 4; // so that a search seldom takes a second step

    size_t slotOf(const Vec3i& cell) const
    {
        const uint64 key = static_cast<uint64>(cell[0]) + (static_cast<uint64>(cell[1]) << 21) +
                           (static_cast<uint64>(cell[2]) << 42);
        auto slot = static_cast<size_t>(key * 0x9E3779B97F4A7C15ULL >> (64 - bits));
        while (slots[slot] >= 0 && cells[slots[slot]] != cell)
            slot = (slot + 1) & (slots.size() - 1);
        return slot;
    }

    void grow()
    {
        bits++;
        slots.assign(size_t{1} << bits, -1);
        for (int i = 0; i < size(); i++)
            slots[slotOf(cells[i])] = i;
    }

    double perUnit;
    int bits = 12;
    std::vector<int> slots;
    std::vector<Vec3i> cells;
};

// Finite points, thinned to one a voxel.
template <class Real, int Dim>
struct Thinned
{
    Thinned(const std::vector<Vec<Real, Dim>>& points, double side) : voxels(side)
    {
        voxelOf.reserve(points.size());
        for (const Vec<Real, Dim>& point : points)
        {
            const int voxel = voxels.add(point);
            if (voxel == static_cast<int>(means.size()))
            {
                firsts.push_back(static_cast<int>(voxelOf.size()));
                means.push_back(point);
                counts.push_back(0);
            }
            voxelOf.push_back(voxel);
            means[voxel] += (point - means[voxel]) * (1.0 / ++counts[voxel]);
        }
    }

    Voxels voxels;
    std::vector<int> voxelOf; // for each point
    // For each voxel: the mean of its points, their number and the first of them.
    std::vector<Vec<Real, Dim>> means;
    std::vector<int> counts, firsts;
};

} // namespace cv::incidence::geometry

#endif
