// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/edge_map.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace cv::incidence::fitting {
namespace {

// The cosine of the most that an edge turns in one pixel, as at the tips of a tiny ellipse, or that
// the sides of a stroke are askew.
constexpr float COS_TURN = 0.5F;

// A stroke has much the same ground on both sides. A step with a halo from sharpening has not.
constexpr float WEAKER_SIDE = 0.35F;

// Whether a point is on a stroke is put to the vote of this many on either side of it.
constexpr int VOTERS = 4;
constexpr int SMALL_CELL = 30; // points

// The other side of a diagonal stroke is up to this many pixels away along an axis.
constexpr int FARTHEST_SIDE = 4;

// Calls visit(index, slot, down) for each point. The slots around `slot` hold the indices of the
// points at the pixels around it, or -1, from one row above to FARTHEST_SIDE below. The step to the
// next row is `down`.
template <class Visit>
void visitWithNeighbours(const std::vector<EdgePoint>& points, Size size, Visit visit)
{
    constexpr int BAND = 32; // rows at a time, so that the slots stay in the cache
    const int down = size.width + FARTHEST_SIDE, count = static_cast<int>(points.size());
    std::vector<int> slots(static_cast<size_t>(BAND + 1 + FARTHEST_SIDE) * down);
    for (int top = 0, first = 0, index = 0; index < count; top += BAND)
    {
        const auto slotOf = [&](int i) {
            return &slots[static_cast<size_t>(points[i].pixel.y - top + 1) * down +
                          points[i].pixel.x];
        };
        std::fill(slots.begin(), slots.end(), -1);
        for (first = index; first > 0 && points[first - 1].pixel.y == top - 1;)
            first--;
        for (int i = first; i < count && points[i].pixel.y < top + BAND + FARTHEST_SIDE; i++)
            *slotOf(i) = i;
        for (; index < count && points[index].pixel.y < top + BAND; index++)
            visit(index, slotOf(index), down);
    }
}

// Without a branch, since a guess would be wrong half of the time.
int either(int index, int otherwise)
{
    return index + ((otherwise + 1) & -static_cast<int>(index < 0));
}

// The nearest of the points ahead that face the same way, or -1.
int successorOf(const std::vector<EdgePoint>& points, int index, const int* slot, int down)
{
    const EdgePoint& point = points[index];
    const Point2f tangent(-point.normal.y, point.normal.x);
    const int stepX = 2 * (tangent.x > 0) - 1, stepY = (2 * (tangent.y > 0) - 1) * down;
    const int alongX = std::abs(tangent.x) >= std::abs(tangent.y);
    const int ahead = stepY + alongX * (stepX - stepY), aside = stepX + stepY - ahead;
    // Where an edge is diagonal the axis of the crests changes, and the next is off to the side.
    int next = index;
    for (const int step : {aside, ahead - aside, ahead + aside, ahead})
        next = either(slot[step], next);
    const int follows = static_cast<int>(points[next].normal.dot(point.normal) > COS_TURN) &
                        static_cast<int>(tangent.dot(points[next].place - point.place) > 0);
    return follows * (next + 1) - 1;
}

// How far along its normal the other side of a point's stroke lies, or 0. Sets that side's index.
float strokeWidthAt(const std::vector<EdgePoint>& points, int& index, const int* slot, int down)
{
    const EdgePoint& point = points[index];
    const int step = down + (std::abs(point.normal.x) >= std::abs(point.normal.y)) * (1 - down);
    for (int steps = FARTHEST_SIDE; steps >= 2; steps--)
        index = either(slot[static_cast<std::ptrdiff_t>(steps) * step], index);
    const EdgePoint& other = points[index];
    const float width = point.normal.dot(other.place - point.place);
    if (std::max(other.normal.dot(point.normal) + COS_TURN, std::abs(width) - STROKE_WIDTH) >= 0)
        return 0;
    return WEAKER_SIDE * std::max(other.slope, point.slope) < std::min(other.slope, point.slope)
               ? width
               : 0;
}

} // namespace

const std::array<uchar, 256> EdgeMap::BIT_COUNTS = [] {
    std::array<uchar, 256> counts{};
    for (size_t bits = 1; bits < counts.size(); bits++)
        counts[bits] = static_cast<uchar>(counts[bits / 2] + bits % 2);
    return counts;
}();

EdgeMap::EdgeMap(Planes source, std::vector<EdgePoint> inRowOrder, Thresholds seeds,
                 bool withStrokes)
    : planes(std::move(source)), size(planes.size()), scale(planes.scale),
      thresholds(std::move(seeds)), points(std::move(inRowOrder)), cellsInRow(size.width / 8 + 1),
      cells(static_cast<size_t>(cellsInRow) * size.height)
{
    for (const EdgePoint& point : points)
        cells[point.pixel.y * cellsInRow + point.pixel.x / 8].taken |= 1 << point.pixel.x % 8;
    int count = 0;
    for (Cell& cell : cells)
    {
        cell.first = count;
        count += BIT_COUNTS[cell.taken];
    }

    // For each point the one before it, and half the way across its dark or its bright stroke.
    std::vector<int> previous(points.size(), -1);
    std::vector<Vec2f> middles(points.size());
    int brightness = 0;
    visitWithNeighbours(points, size, [&](int index, const int* slot, int down) {
        if (const int next = successorOf(points, index, slot, down); next >= 0)
        {
            // At a fork the stronger edge goes on.
            int& rival = previous[next];
            rival = rival >= 0 && points[rival].strength >= points[index].strength ? rival : index;
        }
        int other = index;
        if (const float width = strokeWidthAt(points, other, slot, down); width != 0)
        {
            middles[index][width > 0] = middles[other][width > 0] = width / 2;
            brightness += width > 0 ? 1 : -1;
        }
    });
    linkChains(std::move(previous));
    // Between two dark strokes lies a bright one. The commoner kind is the ink.
    if (withStrokes)
        centreStrokes(middles, brightness > 0);
}

void EdgeMap::linkChains(std::vector<int> previous)
{
    const int count = static_cast<int>(points.size());
    std::vector<int> following(count + 1, -1);
    int* const next = following.data() + 1; // what has none before it writes to a spare slot
    for (int i = 0; i < count; i++)
        next[previous[i]] = i;

    constexpr int VISITED = -2;
    chains.members.reserve(count);
    const auto follow = [&](int start) {
        bool seeded = false;
        for (int i = start; i >= 0 && previous[i] != VISITED; i = next[i])
        {
            previous[i] = VISITED;
            chains.members.push_back(i);
            seeded = seeded || points[i].strength > thresholds.at(points[i].pixel);
        }
        if (seeded)
            chains.starts.push_back(static_cast<int>(chains.members.size()));
        else
            chains.members.resize(chains.starts.back());
    };
    for (int i = 0; i < count; i++)
        if (previous[i] == -1)
            follow(i);
    for (int i = 0; i < count; i++) // what is left is closed
        if (previous[i] != VISITED)
            follow(i);
}

void EdgeMap::centreStrokes(const std::vector<Vec2f>& middles, int ink)
{
    const std::vector<int>& order = chains.members;
    std::vector<float> offsets(order.size());
    for (size_t k = 0; k < order.size(); k++)
    {
        const Vec2f& middle = middles[order[k]];
        offsets[k] = middle[ink ^ static_cast<int>(middle[ink] == 0)];
    }

    onStroke.resize(points.size());
    for (int chain = 0; chain < chains.count(); chain++)
    {
        const int begin = chains.starts[chain], end = chains.starts[chain + 1];
        if (std::all_of(&offsets[begin], &offsets[end - 1] + 1,
                        [](float offset) { return offset == 0; }))
            continue;
        int from = begin, to = begin, votes = 0;
        float sum = 0;
        for (int k = begin; k < end; k++)
        {
            for (; to < std::min(end, k + VOTERS + 1); to++)
            {
                votes += offsets[to] != 0;
                sum += offsets[to];
            }
            for (; from < k - VOTERS; from++)
            {
                votes -= offsets[from] != 0;
                sum -= offsets[from];
            }
            EdgePoint& point = points[order[k]];
            // Around a small cell of a grid, the corners would outvote the sides.
            onStroke[order[k]] =
                2 * votes > to - from || (offsets[k] != 0 && votes > 2 && end - begin < SMALL_CELL);
            if (onStroke[order[k]])
                point.place += point.normal * (offsets[k] != 0 ? offsets[k] : sum / votes);
        }
    }
}

} // namespace cv::incidence::fitting
