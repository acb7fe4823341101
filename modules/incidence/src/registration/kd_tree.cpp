// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/kd_tree.hpp"

#include "registration/motion.hpp"

#include <algorithm>

namespace cv::incidence {
namespace {

constexpr int LEAF_SIZE = 24;

using Entry = KdTree::Entry;

void findBounds(const Entry* begin, const Entry* end, Vec3f& low, Vec3f& high)
{
    Point3f least = begin->point, most = least;
    for (const Entry* entry = begin; entry != end; entry++)
    {
        const Point3f& p = entry->point;
        least = {std::min(least.x, p.x), std::min(least.y, p.y), std::min(least.z, p.z)};
        most = {std::max(most.x, p.x), std::max(most.y, p.y), std::max(most.z, p.z)};
    }
    low = least;
    high = most;
}

// Moves the entries below `split` to the front and counts them. Unlike std::partition it has no
// branch to mispredict.
int partition(Entry* begin, Entry* end, int axis, float split)
{
    constexpr float Point3f::*AXES[] = {&Point3f::x, &Point3f::y, &Point3f::z};
    const auto coordinate = AXES[axis];
    Entry* boundary = begin;
    for (Entry* entry = begin; entry != end; entry++)
    {
        const bool below = entry->point.*coordinate < split;
        std::swap(*entry, *boundary);
        boundary += below;
    }
    return static_cast<int>(boundary - begin);
}

struct Nearest
{
    float bound;
    int index = -1;

    void offer(float distance, int candidate)
    {
        index = distance < bound ? candidate : index;
        bound = std::min(distance, bound);
    }
};

struct Several
{
    size_t count;
    float bound = FLT_MAX;
    std::vector<std::pair<float, int>> found = {};

    void offer(float distance, int candidate)
    {
        if (distance >= bound)
            return;
        const std::pair<float, int> item(distance, candidate);
        found.insert(std::upper_bound(found.begin(), found.end(), item), item);
        if (found.size() > count)
            found.pop_back();
        if (found.size() == count)
            bound = found.back().first;
    }
};

} // namespace

KdTree::KdTree(std::vector<Entry> finitePoints) : entries(std::move(finitePoints))
{
    if (entries.empty())
        return;
    Vec3f low, high;
    findBounds(entries.data(), entries.data() + size(), low, high);
    int kept = 0;
    build(0, size(), low, high, kept);
    entries.resize(kept);
}

// Halves the box along its longest side. The depth is bounded by the bits of a float.
void KdTree::build(int begin, int end, Vec3f low, Vec3f high, int& kept)
{
    Entry *first = entries.data() + begin, *last = entries.data() + end;
    while (end - begin > LEAF_SIZE && low != high)
    {
        const Vec3f sides = high - low;
        const int axis = static_cast<int>(std::max_element(sides.val, sides.val + 3) - sides.val);
        const float half = low[axis] + sides[axis] / 2;
        const float split = half > low[axis] ? half : high[axis];
        const int middle = begin + partition(first, last, axis, split);
        if (middle == begin || middle == end)
        {
            findBounds(first, last, low, high);
            continue;
        }
        const size_t node = nodes.size();
        nodes.push_back({axis, split, 0, 0});
        Vec3f lowerHigh = high, upperLow = low;
        lowerHigh[axis] = upperLow[axis] = split;
        build(begin, middle, low, lowerHigh, kept);
        nodes[node].end = static_cast<int>(nodes.size());
        build(middle, end, upperLow, high, kept);
        return;
    }
    addLeaf(begin, end, kept);
}

void KdTree::addLeaf(int begin, int end, int& kept)
{
    const int start = kept;
    for (int i = begin; i < end; i++)
    {
        const Entry entry = entries[i];
        if (std::none_of(entries.begin() + start, entries.begin() + kept, [&](const Entry& other) {
                return squared(other.point - entry.point) == 0;
            }))
            entries[kept++] = entry;
    }
    nodes.push_back({-1, 0, start, kept});
}

template <class Visitor>
void KdTree::visit(int index, const Vec3f& query, Visitor& visitor) const
{
    const Node& node = nodes[index];
    if (node.axis < 0)
    {
        Visitor local = std::move(visitor); // stays in registers
        for (int i = node.begin; i < node.end; i++)
            local.offer(squared(entries[i].point - Point3f(query)), i);
        visitor = std::move(local);
        return;
    }
    const float beyond = query[node.axis] - node.split;
    visit(beyond < 0 ? index + 1 : node.end, query, visitor);
    if (squared(beyond) < visitor.bound)
        visit(beyond < 0 ? node.end : index + 1, query, visitor);
}

int KdTree::nearest(const Point3f& query, float reach) const
{
    Nearest visitor{squared(reach)};
    if (!nodes.empty())
        visit(0, query, visitor);
    return visitor.index;
}

std::vector<int> KdTree::neighbours(const Point3f& query, int count) const
{
    Several visitor{static_cast<size_t>(count)};
    visitor.found.reserve(count + 1);
    if (!nodes.empty())
        visit(0, query, visitor);
    std::vector<int> indices(visitor.found.size());
    for (size_t i = 0; i < indices.size(); i++)
        indices[i] = visitor.found[i].second;
    return indices;
}

} // namespace cv::incidence
