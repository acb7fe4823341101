// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/grid/bucket.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace cv::incidence {

namespace {

template <int Width>
void transposeRows(const float* rows, const int* members, int count, float* columns, size_t stride)
{
    for (int i = 0; i < count; i++)
    {
        const float* row = rows + static_cast<size_t>(members[i]) * Width;
        for (int column = 0; column < Width; column++)
            columns[column * stride + i] = row[column];
    }
    for (int column = 0; column < Width; column++)
        std::fill_n(columns + column * stride + count, PADDING, 0.f);
}

} // namespace

void Bucket::assign(const int* members, int count)
{
    size = count;
    binStart.clear();
    const Table table = lifted.table();
    // An odd number of cache lines keeps the columns out of each other's cache sets.
    const size_t stride = alignSize(count + PADDING, 32) + 16;
    float* first = values.reserve(stride * table.width);
    const auto transpose = table.width == 3   ? transposeRows<3>
                           : table.width == 4 ? transposeRows<4>
                                              : transposeRows<8>;
    transpose(table.values, members, count, first, stride);
    columns = lifted.columnsAt(first, stride);
    columns.index = members;
}

Vec3f Bucket::reference() const
{
    // Far centres weigh little: their large radii forgive a poor reference.
    Vec3f sum;
    float weights = 0;
    for (int i = 0; i < size; i += 1 + size / 64)
    {
        const Vec3f position(columns.position[0][i], columns.position[1][i],
                             lifted.dims == 3 ? columns.position[2][i] : 0);
        const float weight = 1 / (1 + position.dot(position));
        sum += position * weight;
        weights += weight;
    }
    return sum / weights;
}

void Bucket::assignSorted(const int* members, int count)
{
    const Table table = lifted.table();
    float* offset = offsets.reserve(count);
    for (int i = 0; i < count; i++)
        offset[i] = table[members[i]][table.dims];
    std::tie(leastOffset, greatestOffset) = rangeOf(offset, count);

    constexpr float BULK = 3; // shapes farther from the points share the outermost bins
    firstOffset = std::max(leastOffset, -BULK);
    const float span = std::min(greatestOffset, BULK) - firstOffset;
    const int bins = std::min(count / 8 + 1, 4096);
    lastBin = static_cast<float>(bins - 1);
    binsPerUnit = span > 1e-6f ? lastBin / span : 0;

    int* sorted = indices.reserve(2 * static_cast<size_t>(count));
    int* bin = sorted + count;
    for (int i = 0; i < count; i++)
        bin[i] = binOf(offset[i]);
    std::vector<int> starts = std::move(binStart);
    starts.assign(bins + 2, 0);
    for (int i = 0; i < count; i++)
        starts[bin[i] + 2]++;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (int i = 0; i < count; i++)
        sorted[starts[bin[i] + 1]++] = members[i];
    assign(sorted, count);
    binStart = std::move(starts);

    for (int axis = 0; axis < table.dims; axis++)
    {
        const auto [low, high] = rangeOf(columns.position[axis], count);
        centre[axis] = (low + high) / 2;
        halfSide[axis] = (high - low) / 2;
    }
}

int Bucket::binOf(float offset) const
{
    return static_cast<int>(std::min(std::max((offset - firstOffset) * binsPerUnit, 0.f), lastBin));
}

Range Bucket::nearCell(const Cell& cell) const
{
    if (binStart.empty())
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
    const float eps = lifted.eps;
    const float margin =
        eps + lifted.noise + 32 * FLT_EPSILON * (magnitude + cell.centreNorm + cell.radius + eps);
    if (least - margin > greatestOffset || greatest + margin < leastOffset)
        return {0, 0};
    return {binStart[binOf(least - margin)], binStart[binOf(greatest + margin) + 1]};
}

} // namespace cv::incidence
