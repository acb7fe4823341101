// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/sites/table.hpp"

#include "opencv2/core/hal/intrin.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {

size_t columnStride(int count)
{
    constexpr int CACHE_LINE = 16; // floats
    return alignSize(count, PADDING) + 2 * PADDING + CACHE_LINE;
}

void Table::reset(const RowList& source, int positionColumns, int allColumns)
{
    rows = source;
    dims = positionColumns;
    width = allColumns;
    stride = columnStride(size());
    values.reserve(stride * width);
    pad();
}

void Table::pad() const
{
    for (int number = 0; number < width; number++)
        std::fill_n(column(number) + size(), PADDING, ABSENT);
}

void Table::dropAbsent()
{
    int *present = kept.reserve(size()), count = 0;
    const float* first = column(0);
    for (int i = 0; i < size(); i++)
    {
        present[count] = i;
        count += !std::isnan(first[i]);
    }
    for (int number = 0; number < width; number++)
    {
        float* entries = column(number);
        for (int i = 0; i < count; i++)
            entries[i] = entries[present[i]];
    }
    for (int i = 0; rows.members && i < count; i++)
        present[i] = rows.members[present[i]];
    rows = {present, count};
    pad();
}

std::pair<float, float> rangeOf(const float* values, int count)
{
    // Compilers will not vectorise a float minimum by themselves.
    v_float32x4 low = v_setall_f32(values[0]), high = low;
    int i = 0;
    for (; i + 8 <= count; i += 8)
    {
        const v_float32x4 first = v_load(values + i), second = v_load(values + i + 4);
        low = v_min(low, v_min(first, second));
        high = v_max(high, v_max(first, second));
    }
    std::pair<float, float> range(v_reduce_min(low), v_reduce_max(high));
    for (; i < count; i++)
        range = {std::min(range.first, values[i]), std::max(range.second, values[i])};
    return range;
}

std::vector<int> spreadSample(int count, int wanted)
{
    std::vector<int> sample(std::min(wanted, count));
    const double stretch = count / std::max<double>(1, sample.size());
    RNG jitter; // a fixed stride could fall in step with the rows of an image
    int begin = 0;
    for (size_t i = 0; i < sample.size(); i++)
    {
        const int end = std::min(static_cast<int>(static_cast<double>(i + 1) * stretch), count);
        sample[i] = begin + static_cast<int>(uint64{jitter.next()} * (end - begin) >> 32);
        begin = end;
    }
    return sample;
}

} // namespace cv::incidence
