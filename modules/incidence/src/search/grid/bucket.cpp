// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/groups.hpp"
#include "runtime/intrinsics.hpp"
#include "search/grid/bucket.hpp"
#include "search/grid/partition.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace cv::incidence {
namespace {

constexpr int SHAPES_PER_BIN = 8, MOST_BINS = 4096; // a range is then at most a vector too long
constexpr float FARTHEST_BINNED_OFFSET =
    3; // shapes farther from the points share the outermost bins
constexpr int SHAPES_FOR_A_MEAN = 64;

// In radians. Even near an angle of 0, it outweighs all rounding of the squared cosines.
constexpr float ANGLE_MARGIN = 1 / 256.f;

// All columns in one loop, so that their cache misses overlap.
template <int Width>
void gatherEntries(const Table& table, const int* members, const Table& gathered, int* rows)
{
    const float* from[Width];
    float* to[Width];
    for (int number = 0; number < Width; number++)
    {
        from[number] = table.column(number);
        to[number] = gathered.column(number);
    }
    const RowList source = table.rows;
    for (int i = 0, count = gathered.size(); i < count; i++)
    {
        const int member = members[i];
        for (int number = 0; number < Width; number++)
            to[number][i] = from[number][member];
        rows[i] = source[member];
    }
}

} // namespace

BucketOrder::BucketOrder(const LiftedShapes& lifted, int depth, bool byOffset)
{
    const int size = lifted.table.size();
    const float* offsets = lifted.table.column(lifted.dims);
    const auto [least, greatest] = rangeOf(offsets, byOffset ? size : 1);
    firstOffset = std::max(least, -FARTHEST_BINNED_OFFSET);
    const float span = std::min(greatest, FARTHEST_BINNED_OFFSET) - firstOffset;
    bins = span > FLT_EPSILON ? std::min((size >> depth) / SHAPES_PER_BIN + 1, MOST_BINS) : 1;
    binsPerUnit = bins > 1 ? static_cast<float>(bins - 1) / span : 0;

    const Buffer<int> keys = labelByPosition(lifted.positions(), depth);
    int *key = keys.data(), *sorted = entries.reserve(size);
    const v_float32x4 first = v_setall_f32(firstOffset), perUnit = v_setall_f32(binsPerUnit),
                      lastBin = v_setall_f32(static_cast<float>(bins - 1));
    int i = 0;
    for (const v_int32x4 perLabel = v_setall_s32(bins); i + 4 <= size;
         i += 4) // binOf, four at a time
    {
        const v_float32x4 place = v_mul(v_sub(v_load(offsets + i), first), perUnit);
        const v_int32x4 bin = v_trunc(v_min(v_max(place, v_setzero_f32()), lastBin));
        v_store(key + i, v_add(v_mul(v_load(key + i), perLabel), bin));
    }
    for (; i < size; i++)
        key[i] = key[i] * bins + binOf(offsets[i]);
    starts = geometry::countingSort(
        size, bins << depth, [key](int entry) { return key[entry]; },
        [sorted](int entry, int place) { sorted[place] = entry; });
    for (int label = 0; label < 1 << depth; label++)
        if (starts[static_cast<size_t>(label + 1) * bins] >
            starts[static_cast<size_t>(label) * bins])
            labels.push_back(label);
}

int BucketOrder::binOf(float offset) const
{
    return static_cast<int>(
        std::clamp((offset - firstOffset) * binsPerUnit, 0.f, static_cast<float>(bins - 1)));
}

Range BucketOrder::between(int bucket, float least, float greatest) const
{
    const int* start = binStarts(bucket);
    return {start[binOf(least)] - start[0], start[binOf(greatest) + 1] - start[0]};
}

void Bucket::assignRange(int first, int count)
{
    size = count;
    order = nullptr;
    columns = lifted.columnsOf(lifted.table, first);
    int* index = rows.reserve(count);
    for (int i = 0; i < count; i++)
        index[i] = lifted.table.rows[first + i];
    columns.index = index;
}

void Bucket::assign(const int* members, int count)
{
    size = count;
    order = nullptr;
    const Table& table = lifted.table;
    gathered.reset({nullptr, count}, table.dims, table.width);
    int* index = rows.reserve(count);
    const auto gather = table.width == 3   ? gatherEntries<3>
                        : table.width == 4 ? gatherEntries<4>
                                           : gatherEntries<5>;
    gather(table, members, gathered, index);
    columns = lifted.columnsOf(gathered);
    columns.index = index;
    findReference();
}

void Bucket::findReference()
{
    // Far centres weigh little: their large radii forgive a poor reference.
    Vec3f sum;
    float weights = 0;
    for (int i = 0; i < size; i += 1 + size / SHAPES_FOR_A_MEAN)
    {
        const Vec3f position = gathered.position(i);
        const float weight = 1 / (1 + position.dot(position));
        sum += position * weight;
        weights += weight;
    }
    reference = sum / weights;

    float largest = 0;
    for (int i = 0; lifted.oriented && i < size; i++)
    {
        const Vec3f step = gathered.position(i) - reference;
        largest = std::max(largest, step.dot(step));
    }
    positionRadius = std::sqrt(largest);
}

void Bucket::assignSorted(const BucketOrder& bucketOrder, int bucket)
{
    const int count = bucketOrder.size(bucket);
    assign(bucketOrder.members(bucket), count);
    order = &bucketOrder;
    placeInOrder = bucket;
    std::tie(leastOffset, greatestOffset) = rangeOf(columns.offset, count);
    for (int axis = 0; axis < lifted.dims; axis++)
    {
        const auto [low, high] = rangeOf(columns.position[axis], count);
        centre[axis] = (low + high) / 2;
        halfSide[axis] = (high - low) / 2;
    }
}

float Bucket::normalPlay(const Cell& cell) const
{
    const float longest =
        lifted.round
            ? std::sqrt((Vec3f(cell.centre) - reference).dot(Vec3f(cell.centre) - reference)) +
                  cell.radius
            : 1;
    return positionRadius + ANGLE_MARGIN * (longest + positionRadius) +
           (lifted.round ? 8 * FLT_EPSILON * cell.centreNorm + lifted.noise : 0);
}

bool Bucket::facesAway(const Cell& cell) const
{
    // The test of selectFacing, for the cell's axis and centre, with the angle and the play
    // widened.
    const AngleLimit a = lifted.angle, b = cell.normalSpread;
    const float cosine = a.cosine * b.cosine - a.sine * b.sine,
                sine = a.sine * b.cosine + a.cosine * b.sine;
    if (cosine <= 0)
        return false;
    const Vec3f normal = lifted.round ? Vec3f(cell.centre) - reference : reference;
    const float play = normalPlay(cell) + (lifted.round ? cell.radius : 0);
    const float along = std::abs(normal.dot(Vec3f(cell.normalAxis))) + sine * play;
    return along * along < cosine * cosine * (normal.dot(normal) - play * play);
}

Range Bucket::nearCell(const Cell& cell) const
{
    if (!order)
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
    return order->between(placeInOrder, least - margin, greatest + margin);
}

} // namespace cv::incidence
