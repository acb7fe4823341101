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

// The cosine of the most that an edge turns in one pixel, as at the tips of a tiny ellipse.
constexpr float COS_TURN = 0.3F;

// The cosine of the most that a stroke's sides are askew.
constexpr float COS_45 = 0.7071F;

// A stroke has much the same ground on both sides. A step with a halo from sharpening has not.
constexpr float WEAKER_SIDE = 0.35F;

// Whether a point is on a stroke is put to the vote of this many on either side of it.
constexpr int VOTERS = 4;
constexpr int SMALL_CELL = 30; // points

// The other side of a diagonal stroke is up to this many pixels away along an axis.
constexpr int FARTHEST_SIDE = 4;

// The points in the rows around one that moves down the image, by pixel.
class Window
{
public:
    Window(const std::vector<EdgePoint>& inRowOrder, int width)
        : down(width + FARTHEST_SIDE), points(inRowOrder)
    {
        while (mask < static_cast<unsigned>((FARTHEST_SIDE + 3) * down))
            mask = 2 * mask + 1;
        slots.assign(mask + size_t{1}, -1);
    }

    void centreOn(const Point& pixel)
    {
        if (pixel.y != row)
        {
            row = pixel.y;
            for (; first < end && points[first].pixel.y < row - 1; first++)
                slots[slotOf(points[first].pixel) & mask] = -1;
            for (; end < points.size() && points[end].pixel.y <= row + FARTHEST_SIDE; end++)
                slots[slotOf(points[end].pixel) & mask] = static_cast<int>(end);
        }
        centre = slotOf(pixel);
    }

    // Without a branch, since a guess would be wrong half of the time.
    int at(int step, int otherwise) const
    {
        const int found = slots[(centre + step) & mask], none = -static_cast<int>(found < 0);
        return (found & ~none) | (otherwise & none);
    }

    const int down; // the step to the next row; that to the next column is 1

private:
    unsigned slotOf(const Point& pixel) const
    {
        return static_cast<unsigned>(pixel.y) * down + pixel.x;
    }

    const std::vector<EdgePoint>& points;
    std::vector<int> slots;
    unsigned mask = 1, centre = 0;
    size_t first = 0, end = 0;
    int row = -1;
};

// For each point the nearest of those ahead that face the same way, or -1.
std::vector<int> successorsOf(const std::vector<EdgePoint>& points, int width)
{
    std::vector<int> successors(points.size());
    Window window(points, width);
    for (int index = 0; index < static_cast<int>(points.size()); index++)
    {
        const EdgePoint& point = points[index];
        window.centreOn(point.pixel);
        const Point2f tangent(-point.normal.y, point.normal.x);
        const int stepX = 2 * (tangent.x > 0) - 1, stepY = (2 * (tangent.y > 0) - 1) * window.down;
        const int alongX = std::abs(tangent.x) >= std::abs(tangent.y);
        const int ahead = stepY + alongX * (stepX - stepY), aside = stepX + stepY - ahead;
        // Where an edge is diagonal the axis of the crests changes, and the next is off to the
        // side.
        int next = index;
        for (const int step : {aside, ahead - aside, ahead + aside, ahead})
            next = window.at(step, next);
        const int follows = static_cast<int>(points[next].normal.dot(point.normal) > COS_TURN) &
                            static_cast<int>(tangent.dot(points[next].place - point.place) > 0);
        successors[index] = follows * (next + 1) - 1;
    }
    return successors;
}

} // namespace

const std::array<uchar, 256> EdgeMap::BIT_COUNTS = [] {
    std::array<uchar, 256> counts{};
    for (size_t bits = 1; bits < counts.size(); bits++)
        counts[bits] = static_cast<uchar>(counts[bits / 2] + bits % 2);
    return counts;
}();

EdgeMap::EdgeMap(Planes source, std::vector<EdgePoint> inRowOrder, Thresholds seeds)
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
    linkChains();
}

void EdgeMap::linkChains()
{
    const int count = static_cast<int>(points.size());
    std::vector<int> next = successorsOf(points, size.width), previous(count, -1);
    for (int i = 0; i < count; i++)
    {
        const int successor = std::exchange(next[i], -1);
        if (successor < 0)
            continue;
        // At a fork the stronger edge goes on.
        const int rival = previous[successor];
        if (rival >= 0 && points[rival].strength >= points[i].strength)
            continue;
        if (rival >= 0)
            next[rival] = -1;
        next[i] = successor;
        previous[successor] = i;
    }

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

// For each point half the way to the other side of its stroke, along its normal, or 0.
std::vector<float> EdgeMap::offsetsToMiddles() const
{
    std::vector<float> offsets[2]; // on dark strokes, and on bright ones
    offsets[0].resize(points.size());
    offsets[1].resize(points.size());
    int counts[2] = {};
    Window window(points, size.width);
    for (int index = 0; index < static_cast<int>(points.size()); index++)
    {
        const EdgePoint& point = points[index];
        const int alongX = std::abs(point.normal.x) >= std::abs(point.normal.y);
        int found = index;
        window.centreOn(point.pixel);
        for (int steps = FARTHEST_SIDE; steps >= 2; steps--)
            found = window.at(steps * (window.down + alongX * (1 - window.down)), found);
        const EdgePoint& other = points[found];
        const float width = point.normal.dot(other.place - point.place);
        const float excess =
            std::max({other.normal.dot(point.normal) + COS_45, std::abs(width) - STROKE_WIDTH,
                      WEAKER_SIDE * std::max(other.slope, point.slope) -
                          std::min(other.slope, point.slope)});
        if (excess >= 0)
            continue;
        const int bright = width > 0;
        offsets[bright][index] = offsets[bright][found] = width / 2;
        counts[bright]++;
    }
    // Between two dark strokes lies a bright one. The commoner kind is the ink.
    const int ink = counts[1] > counts[0];
    for (size_t index = 0; index < points.size(); index++)
        offsets[ink][index] =
            offsets[ink][index] != 0 ? offsets[ink][index] : offsets[1 - ink][index];
    return std::move(offsets[ink]);
}

void EdgeMap::centreStrokes()
{
    const std::vector<int>& order = chains.members;
    const std::vector<float> byPoint = offsetsToMiddles();
    std::vector<float> offsets(order.size());
    for (size_t k = 0; k < order.size(); k++)
        offsets[k] = byPoint[order[k]];

    onStroke.resize(points.size());
    for (int chain = 0; chain < chains.count(); chain++)
    {
        const int begin = chains.starts[chain], end = chains.starts[chain + 1];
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
