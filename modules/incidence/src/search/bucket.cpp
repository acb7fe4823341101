// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/bucket.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cv::incidence {

void Bucket::assign(const int* members, int count)
{
    size = count;
    bins = 0;
    const Table table = lifted.table();
    // An odd number of cache lines keeps the columns out of each other's cache sets.
    const size_t stride = alignSize(count + PADDING, 32) + 16;
    float* first = values.reserve(stride * table.width);
    for (int column = 0; column < table.width; column++)
    {
        float* out = first + column * stride;
        for (int i = 0; i < count; i++)
            out[i] = table[members[i]][column];
        std::fill_n(out + count, PADDING, 0.f);
    }
    columns = lifted.columnsAt(first, stride);
    std::copy_n(members, count, indices.reserve(count));
    columns.index = indices.data();

    // Far centres weigh little: their large radii forgive a poor reference.
    Vec3f sum;
    float weights = 0;
    for (int i = 0; i < size; i += 1 + size / 64)
    {
        const Vec3f position = positionOf(table[members[i]], table.dims);
        const float weight = 1 / (1 + position.dot(position));
        sum += position * weight;
        weights += weight;
    }
    reference = sum / weights;
}

// Sets the box and the range of the bins.
void Bucket::measure(const int* members)
{
    const Table table = lifted.table();
    Vec3f low = positionOf(table[members[0]], table.dims), high = low;
    float least = FLT_MAX, greatest = -FLT_MAX;
    for (int i = 0; i < size; i++)
    {
        const float* row = table[members[i]];
        const Vec3f position = positionOf(row, table.dims);
        for (int axis = 0; axis < 3; axis++)
        {
            low[axis] = std::min(low[axis], position[axis]);
            high[axis] = std::max(high[axis], position[axis]);
        }
        least = std::min(least, row[table.dims]);
        greatest = std::max(greatest, row[table.dims]);
    }
    leastOffset = least;
    greatestOffset = greatest;
    centre = (low + high) * 0.5f;
    halfSide = (high - low) * 0.5f;

    // Shapes far from the bulk of the points share the outermost bins.
    constexpr float BULK = 3;
    firstOffset = std::max(leastOffset, -BULK);
    const float span = std::min(greatestOffset, BULK) - firstOffset;
    binsPerUnit = span > 1e-6f ? static_cast<float>(size / 4.0) / span : 0;
}

void Bucket::assignSorted(const int* members, int count)
{
    size = count;
    measure(members);
    const int binCount = bins = count / 4 + 1;
    const Table table = lifted.table();
    int* sorted = order.reserve(2 * static_cast<size_t>(count));
    int* binOfMember = sorted + count;
    binStart.assign(bins + 2, 0);
    for (int i = 0; i < count; i++)
    {
        binOfMember[i] = binOf(table[members[i]][table.dims]);
        binStart[binOfMember[i] + 2]++;
    }
    std::partial_sum(binStart.begin(), binStart.end(), binStart.begin());
    for (int i = 0; i < count; i++)
        sorted[binStart[binOfMember[i] + 1]++] = members[i];
    assign(sorted, count);
    bins = binCount;
}

int Bucket::binOf(float offset) const
{
    const float bin =
        std::min(std::max((offset - firstOffset) * binsPerUnit, 0.f), static_cast<float>(bins));
    return std::min(static_cast<int>(bin), bins - 1);
}

Range Bucket::near(const Cell& cell, float noise) const
{
    if (bins == 0)
        return {0, size};

    // Interval arithmetic over the two boxes gives the offsets at which f can vanish.
    float least = 0, greatest = 0, magnitude = 0;
    for (int axis = 0; axis < lifted.dims; axis++)
    {
        if (lifted.round)
        {
            const float gap = std::abs(centre[axis] - cell.centre[axis]);
            const float play = halfSide[axis] + cell.halfSide[axis];
            const float nearest = std::max(gap - play, 0.f);
            least += nearest * nearest;
            greatest += (gap + play) * (gap + play);
            magnitude += std::abs(centre[axis]) + halfSide[axis];
        }
        else
        {
            const float middle = -centre[axis] * cell.centre[axis];
            const float play =
                halfSide[axis] * (std::abs(cell.centre[axis]) + cell.halfSide[axis]) +
                std::abs(centre[axis]) * cell.halfSide[axis];
            least += middle - play;
            greatest += middle + play;
        }
    }
    if (lifted.round)
    {
        least = std::sqrt(least);
        greatest = std::sqrt(greatest);
    }
    const float eps = lifted.flatTolerance.outer;
    const float margin =
        eps + noise + 32 * FLT_EPSILON * (magnitude + cell.centreNorm + cell.radius + eps);
    if (least - margin > greatestOffset || greatest + margin < leastOffset)
        return {0, 0};
    return {binStart[binOf(least - margin)], binStart[binOf(greatest + margin) + 1]};
}

} // namespace cv::incidence
