// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/groups.hpp"
#include "geometry/z_order.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

namespace cv::incidence::geometry {
namespace {

constexpr int KEY_BITS = 30, DIGIT_BITS = 10;
// Below this many entries, clearing the counters of a radix sort costs more than comparing.
constexpr int FEWEST_FOR_RADIX = 256;

struct Entry
{
    unsigned key;
    int row;
};

// Puts dims - 1 zeros between the bits.
unsigned spreadBits(unsigned bits, int dims)
{
    if (dims == 2)
    {
        bits = (bits | bits << 8) & 0x00FF00FFU;
        bits = (bits | bits << 4) & 0x0F0F0F0FU;
        bits = (bits | bits << 2) & 0x33333333U;
        return (bits | bits << 1) & 0x55555555U;
    }
    bits = (bits | bits << 16) & 0x030000FFU;
    bits = (bits | bits << 8) & 0x0300F00FU;
    bits = (bits | bits << 4) & 0x030C30C3U;
    return (bits | bits << 2) & 0x09249249U;
}

// The exponent of the number as a double, which is quicker than std::ilogb.
int highestBit(unsigned bits)
{
    Cv64suf number;
    number.f = bits;
    return static_cast<int>(number.u >> 52) - 1023;
}

template <int Dims>
class Sorter
{
public:
    Sorter(const Mat_<double>& rows, const std::vector<int>& usable, ZOrder& output)
        : points(rows.ptr<Point>()), entries(usable.size()), spare(usable.size()), order(output)
    {
        for (size_t k = 0; k < usable.size(); k++)
            entries[k].row = usable[k];
        sort(entries.data(), entries.data() + entries.size(), 0);
    }

private:
    using Point = Vec<double, Dims>;

    // `parting` is that of the range from what comes before it.
    void sort(Entry* first, Entry* last, int parting)
    {
        Point low = points[first->row], high = low;
        for (const Entry* entry = first + 1; entry < last; entry++)
            for (int axis = 0; axis < Dims; axis++)
            {
                low[axis] = std::min(low[axis], points[entry->row][axis]);
                high[axis] = std::max(high[axis], points[entry->row][axis]);
            }
        // Sizes are halved, so that they cannot overflow.
        double size = 0;
        for (int axis = 0; axis < Dims; axis++)
            size = std::max(size, high[axis] / 2 - low[axis] / 2);
        if (size < DBL_MIN / DBL_EPSILON)
            return emit(first, last, parting);
        if (rootSize == 0)
            rootSize = size;
        const int level = std::max(0, std::ilogb(rootSize) - std::ilogb(size) - 1);
        const double cells = 1 << (KEY_BITS / Dims);
        const double scale = cells / std::ldexp(rootSize, -level);
        for (Entry* entry = first; entry < last; entry++)
        {
            entry->key = 0;
            for (int axis = 0; axis < Dims; axis++)
            {
                const double cell = (points[entry->row][axis] / 2 - low[axis] / 2) * scale;
                entry->key |= spreadBits(static_cast<int>(std::min(cell, cells - 1)), Dims) << axis;
            }
        }
        sortByKey(first, last);
        while (first < last)
        {
            const unsigned key = first->key;
            Entry* end = first + 1;
            while (end < last && end->key == key)
                end++;
            if (end - first > 1)
                sort(first, end, parting);
            else
                emit(first, end, parting);
            if (end < last)
                parting = level * Dims + KEY_BITS - highestBit(key ^ end->key);
            first = end;
        }
    }

    void sortByKey(Entry* first, Entry* last)
    {
        const auto count = static_cast<int>(last - first);
        if (count < FEWEST_FOR_RADIX)
            return std::sort(first, last, [](Entry a, Entry b) { return a.key < b.key; });
        Entry *from = first, *to = spare.data();
        for (int shift = 0; shift < KEY_BITS; shift += DIGIT_BITS, std::swap(from, to))
            countingSort(
                count, 1 << DIGIT_BITS,
                [=](int k) { return (from[k].key >> shift) & ((1U << DIGIT_BITS) - 1); },
                [=](int k, int place) { to[place] = from[k]; });
        std::copy_n(from, count, first);
    }

    // The entries hold one point.
    void emit(const Entry* first, const Entry* last, int parting)
    {
        for (const Entry* entry = first; entry < last; entry++)
            order.placeOfRow[entry->row] = static_cast<int>(order.rowAt.size());
        order.rowAt.push_back(first->row);
        order.partings.push_back(static_cast<short>(parting));
    }

    const Point* points;
    std::vector<Entry> entries, spare;
    double rootSize = 0;
    ZOrder& order;
};

} // namespace

ZOrder::ZOrder(const Mat_<double>& rows, const std::vector<int>& usable) : placeOfRow(rows.rows, -1)
{
    if (usable.empty())
        return;
    rowAt.reserve(usable.size());
    partings.reserve(usable.size());
    if (rows.cols == 2)
        const Sorter<2> sorter(rows, usable, *this);
    else
        const Sorter<3> sorter(rows, usable, *this);
}

} // namespace cv::incidence::geometry
