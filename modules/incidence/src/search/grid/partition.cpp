// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "runtime/parallel.hpp"
#include "search/grid/partition.hpp"

#include "opencv2/core/hal/intrin.hpp"

#include <cmath>
#include <numeric>

namespace cv::incidence {
namespace {

// An integer that sorts as the float does, and compares in a third of the time.
int rankOf(float value)
{
    Cv32suf bits;
    bits.f = value;
    return bits.i ^ ((bits.i >> 31) & INT_MAX);
}

// std::partition, without its mispredicted branches.
Vec3f* partitionAt(Vec3f* begin, Vec3f* end, int axis, float at)
{
    Vec3f* middle = begin;
    for (Vec3f* point = begin; point < end; point++)
    {
        const bool below = point->val[axis] < at;
        std::swap(*point, *middle);
        middle += below;
    }
    return middle;
}

// A complete kd-tree over a sample. Node i has the children 2i and 2i + 1; the root is 1.
class SampleTree
{
public:
    SampleTree(const Table& table, int sampleSize, int levels)
        : sideSums(levels + 1), dims(table.dims), depth(levels), splits(size_t{1} << levels)
    {
        std::vector<Vec3f> sample;
        for (const float* row : sampleRows(table, sampleSize))
            sample.push_back(positionOf(row, dims));
        grow(1, 0, sample.data(), sample.data() + sample.size());
        for (double& sum : sideSums)
            sum /= std::max<double>(1, sample.size());
    }

    // Writes each row's leaf, or the number of leaves for an absent row.
    void label(const Table& table, const Range& rows, int* labels) const
    {
        // Rows descend side by side, since each step of one row waits for the last.
        constexpr int ABREAST = 6;
        const Split* split = splits.data();
        const size_t leaves = splits.size(), width = table.width, lastAxis = dims - 1;
        const int levels = depth;
        const float* values = table.values;
        for (int first = rows.start; first < rows.end; first += ABREAST)
        {
            int ranks[ABREAST][3];
            size_t node[ABREAST];
            for (int i = 0; i < ABREAST; i++)
            {
                const float* row = values + std::min(first + i, rows.end - 1) * width;
                ranks[i][0] = rankOf(row[0]);
                ranks[i][1] = rankOf(row[1]);
                ranks[i][2] = rankOf(row[lastAxis]);
                node[i] = 1;
            }
            for (int level = 0; level < levels; level++)
                for (int i = 0; i < ABREAST; i++)
                    node[i] = 2 * node[i] + (ranks[i][split[node[i]].axis] >= split[node[i]].rank);
            for (int i = 0; i < ABREAST; i++)
                labels[std::min(first + i, rows.end - 1)] =
                    static_cast<int>(ranks[i][0] > rankOf(FLT_MAX) ? leaves : node[i] - leaves);
        }
    }

    std::vector<double> sideSums; // by depth, the mean over the sample

private:
    struct Split
    {
        unsigned axis = 0;
        int rank = 0;
    };

    void grow(int node, int level, Vec3f* begin, Vec3f* end)
    {
        const double count = static_cast<double>(end - begin);
        if (count < 2)
            return;
        Vec3f low = *begin, high = *begin;
        for (const Vec3f* point = begin; point < end; point++)
            for (int axis = 0; axis < 3; axis++)
            {
                low[axis] = std::min(low[axis], point->val[axis]);
                high[axis] = std::max(high[axis], point->val[axis]);
            }
        const Vec3f sides = high - low;
        // A sample's range falls short of the true one. The cap keeps outliers out of the mean.
        sideSums[level] +=
            count * std::min(8.0, sides.dot(Vec3f::all(1)) * (count + 1) / (count - 1));
        if (level == depth)
            return;

        const int axis =
            static_cast<int>(std::max_element(sides.val, sides.val + dims) - sides.val);

        // Halving the box makes fatter cells than a sample's median does, if the halves are fair.
        float at = (low[axis] + high[axis]) / 2;
        Vec3f* middle = partitionAt(begin, end, axis, at);
        if (std::abs(static_cast<double>(middle - begin) - count / 2) >
            0.1 * count + std::sqrt(count))
        {
            middle = begin + (end - begin) / 2;
            std::nth_element(begin, middle, end,
                             [axis](const Vec3f& a, const Vec3f& b) { return a[axis] < b[axis]; });
            at = middle->val[axis];
            if (at == low[axis]) // ties would leave the lower side empty
                at = std::nextafter(at, FLT_MAX);
            middle = partitionAt(begin, end, axis, at);
        }
        splits[node] = {static_cast<unsigned>(axis), rankOf(at)};
        grow(2 * node, level + 1, begin, middle);
        grow(2 * node + 1, level + 1, middle, end);
    }

    int dims, depth;
    std::vector<Split> splits;
};

} // namespace

std::pair<float, float> rangeOf(const float* values, int count)
{
    // Compilers will not vectorise a float minimum by themselves.
    v_float32x4 low = v_setall_f32(values[0]), high = low;
    int i = 0;
    for (; i + 4 <= count; i += 4)
    {
        low = v_min(low, v_load(values + i));
        high = v_max(high, v_load(values + i));
    }
    std::pair<float, float> range(v_reduce_min(low), v_reduce_max(high));
    for (; i < count; i++)
        range = {std::min(range.first, values[i]), std::max(range.second, values[i])};
    return range;
}

Groups groupByLabel(const int* labels, int count, int labelCount)
{
    std::vector<int> next(labelCount + 2);
    for (int i = 0; i < count; i++)
        next[labels[i] + 1]++;
    std::partial_sum(next.begin(), next.end(), next.begin());

    Groups groups;
    groups.starts.assign(next.begin(), next.end() - 1);
    groups.starts.erase(std::unique(groups.starts.begin(), groups.starts.end()),
                        groups.starts.end());
    int* members = groups.members.reserve(count);
    for (int i = 0; i < count; i++)
        members[next[labels[i]]++] = i;
    return groups;
}

Groups groupByPosition(const Table& table, int depth)
{
    if (depth == 0)
        return groupInOrder(table, table.rows);
    constexpr int SAMPLES_PER_GROUP = 12;
    const SampleTree tree(table, SAMPLES_PER_GROUP << depth, depth);
    const Buffer<int> labels(table.rows);
    forRanges(table.rows, 0.5 * table.rows * depth,
              [&](const Range& rows) { tree.label(table, rows, labels.data()); });
    return groupByLabel(labels.data(), table.rows, 1 << depth);
}

Groups groupInOrder(const Table& table, int size)
{
    Groups groups;
    int* members = groups.members.reserve(table.rows);
    int count = 0;
    for (int row = 0; row < table.rows; row++)
    {
        members[count] = row;
        count += !std::isnan(*table[row]);
    }
    while (groups.starts.back() < count)
        groups.starts.push_back(std::min(count, groups.starts.back() + size));
    return groups;
}

std::vector<const float*> sampleRows(const Table& table, int wanted)
{
    wanted = std::min(wanted, table.rows);
    std::vector<const float*> sample;
    sample.reserve(wanted);
    RNG jitter; // a fixed stride could fall in step with the rows of an image
    for (int64 stretch = 0; stretch < wanted; stretch++)
    {
        const int end = static_cast<int>((stretch + 1) * table.rows / wanted);
        int row = jitter.uniform(static_cast<int>(stretch * table.rows / wanted), end);
        while (row < end && std::isnan(*table[row]))
            row++;
        if (row < end)
            sample.push_back(table[row]);
    }
    return sample;
}

std::vector<double> estimateGroupSides(const Table& table, int sampleSize, int deepest)
{
    // Down to about 8 samples a group; from there the last levels' rate of shrinking goes on.
    const int measured = std::max(3, std::ilogb(std::min(sampleSize, table.rows) + 1.0) - 3);
    std::vector<double> sides = SampleTree(table, sampleSize, measured).sideSums;
    const double overThree = sides[measured] / std::max(sides[measured - 3], 1e-30);
    const double rate = std::clamp(std::cbrt(overThree), 0.5, std::pow(0.5, 1.0 / table.dims));
    while (static_cast<int>(sides.size()) <= deepest)
        sides.push_back(sides.back() * rate);
    return sides;
}

} // namespace cv::incidence
