// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/groups.hpp"
#include "runtime/parallel.hpp"
#include "search/grid/partition.hpp"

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
        sample.reserve(std::min(sampleSize, table.size()));
        for (const int entry : spreadSample(table.size(), sampleSize))
            sample.push_back(table.position(entry));
        grow(1, 0, sample.data(), sample.data() + sample.size());
        for (double& sum : sideSums)
            sum /= std::max<double>(1, sample.size());
    }

    // Writes each entry's leaf.
    void label(const Table& table, const Range& rows, int* labels) const
    {
        // Rows descend side by side, since each step of one row waits for the last.
        constexpr int ABREAST = 6;
        const Split* split = splits.data();
        const size_t leaves = splits.size();
        const int levels = depth;
        const float* columns[] = {table.column(0), table.column(1), table.column(dims - 1)};
        for (int first = rows.start; first < rows.end; first += ABREAST)
        {
            int ranks[ABREAST][3];
            size_t node[ABREAST];
            for (int i = 0; i < ABREAST; i++)
            {
                for (int axis = 0; axis < 3; axis++) // the padding is readable
                    ranks[i][axis] = rankOf(columns[axis][first + i]);
                node[i] = 1;
            }
            for (int level = 0; level < levels; level++)
                for (int i = 0; i < ABREAST; i++)
                    node[i] = 2 * node[i] + (ranks[i][split[node[i]].axis] >= split[node[i]].rank);
            for (int i = 0; i < ABREAST && first + i < rows.end; i++)
                labels[first + i] = static_cast<int>(node[i] - leaves);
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

Partition partitionByLabel(const int* labels, int count, int labelCount)
{
    Partition partition;
    int* members = partition.members.reserve(count);
    std::vector<int>& starts = partition.starts;
    starts = geometry::countingSort(
        count, labelCount, [labels](int i) { return labels[i]; },
        [members](int i, int place) { members[place] = i; });
    starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
    return partition;
}

Partition partitionByPosition(const Table& table, int depth)
{
    const int count = table.size();
    if (depth == 0)
    {
        Partition whole{Buffer<int>(count), {0, count}};
        std::iota(whole.members.data(), whole.members.data() + count, 0);
        return whole;
    }
    constexpr int SAMPLES_PER_GROUP = 12; // keeps the groups' sizes within about a third
    const SampleTree tree(table, SAMPLES_PER_GROUP << depth, depth);
    const Buffer<int> labels(count);
    forRanges(count, 0.5 * count * depth,
              [&](const Range& rows) { tree.label(table, rows, labels.data()); });
    return partitionByLabel(labels.data(), count, 1 << depth);
}

std::vector<double> estimateGroupSides(const Table& table, int sampleSize, int deepest)
{
    // Down to about 8 samples a group; from there the last levels' rate of shrinking goes on.
    const int measured = std::max(3, std::ilogb(std::min(sampleSize, table.size()) + 1.0) - 3);
    std::vector<double> sides = SampleTree(table, sampleSize, measured).sideSums;
    const double overThree = sides[measured] / std::max(sides[measured - 3], 1e-30);
    const double rate = std::clamp(std::cbrt(overThree), 0.5, std::pow(0.5, 1.0 / table.dims));
    while (static_cast<int>(sides.size()) <= deepest)
        sides.push_back(sides.back() * rate);
    return sides;
}

} // namespace cv::incidence
