// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/neighbor_index.hpp"

#include "runtime/parallel.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::geometry {
namespace {

constexpr int LEAF_SIZE = 24; // a leaf then takes about as long to scan as to reach

template <class Real, int Dim>
Real squaredDistance(const Vec<Real, Dim>& a, const Vec<Real, Dim>& b)
{
    Real sum = 0;
    for (int i = 0; i < Dim; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
}

// Between a box and the box from `low` to `high`. It rounds as squaredDistance does, and so never
// exceeds that of two points inside them.
template <class Box, class Real, int Dim>
Real squaredGap(const Box& box, const Vec<Real, Dim>& low, const Vec<Real, Dim>& high)
{
    Real sum = 0;
    for (int i = 0; i < Dim; i++)
    {
        const Real side = std::max(box.low[i] - high[i], low[i] - box.high[i]);
        const Real gap = side > 0 ? side : 0;
        sum += gap * gap;
    }
    return sum;
}

// What a query collects. The tree offers it all points that may be nearer than `bound`.
template <class Real>
struct Nearest
{
    void offer(int candidate, Real distance)
    {
        place = distance < bound ? candidate : place;
        bound = distance < bound ? distance : bound;
    }

    Real bound;
    int place;
};

template <class Neighbor, class Real>
struct Several
{
    void offer(int candidate, Real distance)
    {
        if (!(distance < bound))
            return;
        size += size < wanted;
        int i = size - 1;
        for (; i > 0 && distance < found[i - 1].squaredDistance; i--)
            found[i] = found[i - 1];
        found[i] = {candidate, distance};
        if (size == wanted)
            bound = found[size - 1].squaredDistance;
    }

    Real bound;
    Neighbor* found;
    int wanted, size;
};

template <class Neighbor, class Real>
struct All
{
    void offer(int candidate, Real distance)
    {
        if (distance < bound)
            found->push_back({candidate, distance});
    }

    Real bound;
    std::vector<Neighbor>* found;
};

} // namespace

template <class Real, int Dim>
NeighborIndex<Real, Dim>::NeighborIndex(const Point* rows, int count) : rowCount(count)
{
    entries.reserve(count);
    for (int row = 0; row < count; row++)
        if (std::all_of(rows[row].val, rows[row].val + Dim,
                        [](Real x) { return std::isfinite(x); }))
            entries.push_back({rows[row], row});
    if (entries.empty())
        return;
    int kept = 0;
    nodes.reserve(entries.size() / (LEAF_SIZE / 4));
    build(0, size(), boundsOf(0, size()), kept);
    entries.resize(kept);
}

template <class Real, int Dim>
auto NeighborIndex<Real, Dim>::boundsOf(int begin, int end) const -> Box
{
    Box box{entries[begin].point, entries[begin].point};
    for (int place = begin + 1; place < end; place++)
        for (int i = 0; i < Dim; i++)
        {
            box.low[i] = std::min(box.low[i], entries[place].point[i]);
            box.high[i] = std::max(box.high[i], entries[place].point[i]);
        }
    return box;
}

// Halves the cell along its longest side. The depth is bounded by the range of a Real.
template <class Real, int Dim>
void NeighborIndex<Real, Dim>::build(int begin, int end, Box cell, int& kept)
{
    while (end - begin > LEAF_SIZE && cell.low != cell.high)
    {
        const Point sides = cell.high - cell.low;
        const int axis = static_cast<int>(std::max_element(sides.val, sides.val + Dim) - sides.val);
        const Real half = cell.low[axis] / 2 + cell.high[axis] / 2;
        const Real split = half > cell.low[axis] ? half : cell.high[axis];
        // Unlike std::partition, this has no branch to mispredict.
        Entry* boundary = &entries[begin];
        for (Entry *entry = boundary, *last = entries.data() + end; entry != last; entry++)
        {
            const bool below = entry->point[axis] < split;
            std::swap(*entry, *boundary);
            boundary += below;
        }
        const int middle = static_cast<int>(boundary - entries.data());
        if (middle == begin || middle == end)
        {
            cell = boundsOf(begin, end);
            continue;
        }
        const size_t index = nodes.size();
        nodes.push_back({{}, axis, split, 0, 0});
        Box lower = cell, upper = cell;
        lower.high[axis] = upper.low[axis] = split;
        build(begin, middle, lower, kept);
        nodes[index].end = static_cast<int>(nodes.size());
        build(middle, end, upper, kept);
        Node& node = nodes[index];
        for (int i = 0; i < Dim; i++)
        {
            node.box.low[i] = std::min(nodes[index + 1].box.low[i], nodes[node.end].box.low[i]);
            node.box.high[i] = std::max(nodes[index + 1].box.high[i], nodes[node.end].box.high[i]);
        }
        return;
    }
    addLeaf(begin, end, kept);
}

template <class Real, int Dim>
void NeighborIndex<Real, Dim>::addLeaf(int begin, int end, int& kept)
{
    const int start = kept;
    for (int i = begin; i < end; i++)
    {
        const Entry entry = entries[i];
        int twin = start;
        while (twin < kept && entries[twin].point != entry.point)
            twin++;
        if (twin == kept)
        {
            entries[kept++] = entry;
            continue;
        }
        repeats.emplace_back(std::max(entries[twin].row, entry.row), twin);
        entries[twin].row = std::min(entries[twin].row, entry.row);
    }
    nodes.push_back({boundsOf(start, kept), -1, 0, start, kept});
}

template <class Real, int Dim>
std::vector<int> NeighborIndex<Real, Dim>::placesOfRows() const
{
    std::vector<int> places(rowCount, -1);
    for (int place = 0; place < size(); place++)
        places[entries[place].row] = place;
    for (const Vec2i& repeat : repeats)
        places[repeat[0]] = repeat[1];
    return places;
}

template <class Real, int Dim>
template <class Result>
void NeighborIndex<Real, Dim>::descend(int index, const Point& query, Result& result) const
{
    const Node& node = nodes[index];
    if (node.axis < 0)
    {
        Result local = result; // stays in registers
        for (int place = node.begin; place < node.end; place++)
            local.offer(place, squaredDistance(entries[place].point, query));
        result = local;
        return;
    }
    const Real beyond = query[node.axis] - node.split;
    descend(beyond < 0 ? index + 1 : node.end, query, result);
    const int other = beyond < 0 ? node.end : index + 1;
    if (beyond * beyond < result.bound && squaredGap(nodes[other].box, query, query) < result.bound)
        descend(other, query, result);
}

template <class Real, int Dim>
auto NeighborIndex<Real, Dim>::nearest(const Point& query, Real reach) const -> Neighbor
{
    Nearest<Real> result{reach * reach, -1};
    if (!nodes.empty())
        descend(0, query, result);
    return {result.place, result.bound};
}

template <class Real, int Dim>
void NeighborIndex<Real, Dim>::nearest(const Point& query, int count, Neighbors& found,
                                       Real reach) const
{
    found.resize(std::min(count, size()));
    Several<Neighbor, Real> result{reach * reach, found.data(), static_cast<int>(found.size()), 0};
    if (!found.empty())
        descend(0, query, result);
    found.resize(result.size);
}

template <class Real, int Dim>
void NeighborIndex<Real, Dim>::within(const Point& query, Real radius, Neighbors& found) const
{
    found.clear();
    All<Neighbor, Real> result{std::nextafter(radius * radius, ANY_DISTANCE), &found};
    if (!nodes.empty())
        descend(0, query, result);
    std::sort(found.begin(), found.end(),
              [](const Neighbor& a, const Neighbor& b) { return a.place < b.place; });
}

// The points of a leaf share their candidates, and have neighbourhoods of about one radius. So the
// tree is searched once, and each point picks its neighbours in loops that have no branches.
template <class Real, int Dim>
class NeighborIndex<Real, Dim>::LeafSearch
{
public:
    LeafSearch(const NeighborIndex& index, int count) : tree(index), wanted(count) {}

    void run(const Node& leaf, const std::function<void(int, const Neighbors&)>& visit)
    {
        bool shared = false;
        for (int place = leaf.begin; place < leaf.end; place++)
        {
            if (!shared || !pick(tree[place], found.back().squaredDistance))
                tree.nearest(tree[place], wanted, found);
            visit(place, found);
            if (place == leaf.begin)
            {
                reach = GATHER_MARGIN * found.back().squaredDistance;
                size = 0;
                shared = gather(0, leaf.box);
            }
        }
    }

private:
    // Squared radii, as multiples of that of a neighbourhood nearby. They affect only the speed.
    static constexpr Real GATHER_MARGIN = Real(2), PICK_MARGIN = Real(1.4);
    static constexpr int CAPACITY = 512; // beyond this a query of its own is faster

    // Collects the points within reach of the box. Fails if they are too many.
    bool gather(int index, const Box& box)
    {
        const Node& node = tree.nodes[index];
        if (!(squaredGap(node.box, box.low, box.high) < reach))
            return true;
        if (node.axis >= 0)
            return gather(index + 1, box) && gather(node.end, box);
        if (size + node.end - node.begin > CAPACITY)
            return false;
        for (int place = node.begin; place < node.end; place++)
        {
            for (int i = 0; i < Dim; i++)
                coordinates[i][size] = tree[place][i];
            places[size] = place;
            size += squaredGap(box, tree[place], tree[place]) < reach;
        }
        return true;
    }

    // Fails if too few candidates are within reach.
    bool pick(const Point& query, Real guess)
    {
        const int count = size;
        Real distances[CAPACITY], kept[CAPACITY];
        int keptPlaces[CAPACITY], keptCount = 0;
        for (int k = 0; k < count; k++)
        {
            Real sum = 0;
            for (int i = 0; i < Dim; i++)
                sum += (coordinates[i][k] - query[i]) * (coordinates[i][k] - query[i]);
            distances[k] = sum;
        }
        for (const Real bound : {std::min(reach, PICK_MARGIN * guess), reach})
        {
            keptCount = 0;
            for (int k = 0; k < count; k++)
            {
                kept[keptCount] = distances[k];
                keptPlaces[keptCount] = places[k];
                keptCount += distances[k] < bound;
            }
            if (keptCount >= wanted)
                break;
        }
        if (keptCount < wanted || keptCount > 4 * wanted)
            return false;
        // Sorts by counting the nearer ones. Equal distances get one rank, and queue up behind it.
        constexpr int LANES = 8;
        const int padded = static_cast<int>(alignSize(keptCount, LANES));
        std::fill(kept + keptCount, kept + padded, ANY_DISTANCE);
        int queued[CAPACITY];
        std::fill_n(queued, padded, 0);
        found.resize(wanted + 1);
        for (int first = 0; first < keptCount; first += LANES)
        {
            Real ranks[LANES] = {};
            for (int other = 0; other < keptCount; other++)
                for (int lane = 0; lane < LANES; lane++)
                    ranks[lane] += kept[other] < kept[first + lane] ? Real(1) : Real(0);
            for (int k = first; k < std::min(keptCount, first + LANES); k++)
            {
                const int rank = static_cast<int>(ranks[k - first]);
                found[std::min(rank + queued[rank]++, wanted)] = {keptPlaces[k], kept[k]};
            }
        }
        found.pop_back();
        return true;
    }

    const NeighborIndex& tree;
    int wanted, size = 0;
    Real reach = 0; // squared
    Real coordinates[Dim][CAPACITY] = {};
    int places[CAPACITY] = {};
    Neighbors found;
};

template <class Real, int Dim>
void NeighborIndex<Real, Dim>::forEachNeighborhood(
    int count, const std::function<void(int, const Neighbors&)>& visit) const
{
    CV_Assert(count > 0);
    constexpr double NANOSECONDS_PER_NEIGHBOR = 30;
    forRanges(static_cast<int>(nodes.size()), NANOSECONDS_PER_NEIGHBOR * size() * count,
              [&](const Range& range) {
                  LeafSearch search(*this, std::min(count, size()));
                  for (int index = range.start; index < range.end; index++)
                      if (nodes[index].axis < 0)
                          search.run(nodes[index], visit);
              });
}

template class NeighborIndex<float, 2>;
template class NeighborIndex<float, 3>;
template class NeighborIndex<float, 4>;
template class NeighborIndex<double, 2>;
template class NeighborIndex<double, 3>;

} // namespace cv::incidence::geometry
