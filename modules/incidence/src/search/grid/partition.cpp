// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/groups.hpp"
#include "runtime/parallel.hpp"
#include "search/grid/descend.hpp"
#include "search/grid/partition.hpp"

#include <cmath>
#include <numeric>

namespace cv::incidence {
namespace {

constexpr int SAMPLES_PER_GROUP = 12;  // keeps the groups' sizes within about a third
constexpr double MOST_IMBALANCE = 0.1; // of a halved box, beyond the sample's own noise
constexpr double LARGEST_SIDE_SUM = 8; // about twice that of a site's bulk
constexpr float TIE_GAP = 1 / 64.f;    // of a box's side; any small share will do

// A node that sends the values above `at`, and no others but those a few roundings close, right.
float splitAt(float at, int axis)
{
    Cv32suf node;
    node.f = at + std::max(std::abs(at) * 8 * FLT_EPSILON, FLT_MIN); // ties stay on one side
    node.i = (node.i & ~3) | axis;
    return node.f;
}

// std::partition, without its mispredicted branches.
Vec3f* partitionAt(Vec3f* begin, Vec3f* end, int axis, float at)
{
    Vec3f* middle = begin;
    for (Vec3f* point = begin; point < end; point++)
    {
        const bool below = point->val[axis] <= at;
        std::swap(*point, *middle);
        middle += below;
    }
    return middle;
}

// Grows a SplitTree on a sample.
class SampleTree
{
public:
    SampleTree(const Table& table, int sampleSize, int levels)
        : sideSums(levels + 1), dims(table.dims), depth(levels),
          nodes((size_t{1} << levels) + DESCENT_PADDING)
    {
        std::vector<Vec3f> sample;
        sample.reserve(std::min(sampleSize, table.size()));
        for (const int entry : spreadSample(table.size(), sampleSize))
            sample.push_back(table.position(entry));
        grow(1, 0, sample.data(), sample.data() + sample.size());
        for (double& sum : sideSums)
            sum /= std::max<double>(1, sample.size());
    }

    SplitTree tree() const { return {nodes.data(), depth}; }

    std::vector<double> sideSums; // by depth, the mean over the sample

private:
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
        sideSums[level] += count * std::min(LARGEST_SIDE_SUM,
                                            sides.dot(Vec3f::all(1)) * (count + 1) / (count - 1));
        if (level == depth)
            return;

        const int axis =
            static_cast<int>(std::max_element(sides.val, sides.val + dims) - sides.val);

        // Halving the box makes fatter cells than a sample's median does, if the halves are fair.
        Cv32suf at;
        at.f = splitAt((low[axis] + high[axis]) / 2, axis);
        Vec3f* middle = partitionAt(begin, end, axis, at.f);
        if (std::abs(static_cast<double>(middle - begin) - count / 2) >
            MOST_IMBALANCE * count + std::sqrt(count))
        {
            middle = begin + (end - begin - 1) / 2;
            std::nth_element(begin, middle, end,
                             [axis](const Vec3f& a, const Vec3f& b) { return a[axis] < b[axis]; });
            const float median = middle->val[axis]; // ties must not leave the upper side empty
            at.f = splitAt(median < high[axis] ? median : median - (median - low[axis]) * TIE_GAP,
                           axis);
            middle = partitionAt(begin, end, axis, at.f);
        }
        nodes[node] = at.i;
        grow(2 * node, level + 1, begin, middle);
        grow(2 * node + 1, level + 1, middle, end);
    }

    int dims, depth;
    std::vector<int> nodes;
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

Buffer<int> labelByPosition(const Table& table, int depth)
{
    const int count = table.size();
    const SampleTree sample(table, depth > 0 ? SAMPLES_PER_GROUP << depth : 0, depth);
    const float* columns[] = {table.column(0), table.column(1), table.column(table.dims - 1)};
    Buffer<int> labels(count);
    forRanges(count, 0.15 * count * depth, [&](const Range& range) {
        labelLeaves(sample.tree(), columns, range.start, range.end, labels.data());
    });
    return labels;
}

Partition partitionByPosition(const Table& table, int depth)
{
    return partitionByLabel(labelByPosition(table, depth).data(), table.size(), 1 << depth);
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
