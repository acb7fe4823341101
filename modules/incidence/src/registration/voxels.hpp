// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_VOXELS_HPP
#define OPENCV_INCIDENCE_REGISTRATION_VOXELS_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence {

// Numbers the occupied cubes of a lattice, in the order in which they are met.
class Voxels
{
public:
    explicit Voxels(float side) : perUnit(1 / side), slots(size_t{1} << bits, -1) {}

    int size() const { return static_cast<int>(keys.size()); }

    // The number of the point's voxel, which is size() - 1 if it is new.
    int add(const Point3f& point)
    {
        const Point3f p = point * perUnit;
        const uint64 key = keyOf(cvRound(p.x), cvRound(p.y), cvRound(p.z));
        if (4 * keys.size() >= slots.size())
            grow();
        int& slot = slots[slotOf(key)];
        if (slot < 0)
        {
            slot = size();
            keys.push_back(key);
        }
        return slot;
    }

    // Calls visit(number) for a voxel and for the occupied ones that touch it.
    template <class Visit>
    void forNeighbours(int voxel, Visit visit) const
    {
        int found[28], count = 0;
        for (int z = -1; z <= 1; z++)
            for (int y = -1; y <= 1; y++)
                for (int x = -1; x <= 1; x++)
                {
                    found[count] = slots[slotOf(keys[voxel] + keyOf(x, y, z))];
                    count += found[count] >= 0;
                }
        for (int i = 0; i < count; i++)
            visit(found[i]);
    }

private:
    // Linear, so a neighbour's key is a sum. Voxels with one key are two million steps apart.
    static uint64 keyOf(int x, int y, int z)
    {
        return static_cast<uint64>(x) + (static_cast<uint64>(y) << 21) +
               (static_cast<uint64>(z) << 42);
    }

    size_t slotOf(uint64 key) const
    {
        size_t slot = key * 0x9E3779B97F4A7C15ULL >> (64 - bits);
        while (slots[slot] >= 0 && keys[slots[slot]] != key)
            slot = (slot + 1) & (slots.size() - 1);
        return slot;
    }

    void grow()
    {
        bits++;
        slots.assign(size_t{1} << bits, -1);
        for (int i = 0; i < size(); i++)
            slots[slotOf(keys[i])] = i;
    }

    float perUnit;
    int bits = 13;
    std::vector<int> slots;
    std::vector<uint64> keys;
};

} // namespace cv::incidence

#endif
