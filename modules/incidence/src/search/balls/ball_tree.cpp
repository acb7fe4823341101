// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/groups.hpp"
#include "runtime/intrinsics.hpp"
#include "runtime/parallel.hpp"
#include "search/balls/ball_tree.hpp"
#include "search/grid/partition.hpp"

#include <cmath>

namespace cv::incidence {
namespace {

constexpr int NODE_SIZE = FAN * FAN, LARGEST_CELL = MOST_NODES * NODE_SIZE;

// Cells are half to all of this on average, so that the nodes of most fill one vector.
constexpr int USUAL_CELL = 14 * NODE_SIZE;

constexpr int TILE_SIZE = 48 * PADDING; // stays in the first-level cache

struct Entry
{
    float position[3];
    int number; // in the site
};

// Sorts entries so that each `unit` in a row fill a box that is close to a cube, whose ball is the
// smallest. Halving would leave boxes twice as long as wide.
class Tiler
{
public:
    explicit Tiler(int mostEntries) : spare(mostEntries) {}

    void arrange(Entry* entries, int count, int unit)
    {
        const int units = divUp(count, unit);
        if (units < 2)
            return;
        Vec4f low, high;
        findBox(entries, count, low, high);
        Vec3f sides(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
        const auto axis = static_cast<int>(std::max_element(sides.val, sides.val + 3) - sides.val);
        if (!(sides[axis] > FLT_EPSILON * FLT_EPSILON))
            return;

        // Slabs end inside a bin, so bins are kept much thinner than a leaf.
        const int bins = std::min(count / 2, 16 * units);
        const float first = low[axis], perLength = static_cast<float>(bins - 1) / sides[axis];
        Entry* sorted = spare.data();
        geometry::countingSort(
            count, bins,
            [=](int i) {
                return static_cast<int>((entries[i].position[axis] - first) * perLength);
            },
            [=](int i, int place) { sorted[place] = entries[i]; });
        std::copy_n(sorted, count, entries);

        const int slabs = slabsFor(sides, units);
        for (int slab = 0; slab < slabs; slab++)
        {
            const int begin = units * slab / slabs * unit;
            arrange(entries + begin, std::min(units * (slab + 1) / slabs * unit, count) - begin,
                    unit);
        }
    }

private:
    static void findBox(const Entry* entries, int count, Vec4f& low, Vec4f& high)
    {
        const auto positionAt = [entries](int i) { // a number's bits could be a slow denormal
            return v_reinterpret_as_f32(v_rotate_left<1>(v_load(&entries[i].number - 3)));
        };
        v_float32x4 least = positionAt(0), greatest = least;
        for (int i = count % 2; i < count; i += 2)
        {
            least = v_min(least, v_min(positionAt(i), positionAt(i + 1)));
            greatest = v_max(greatest, v_max(positionAt(i), positionAt(i + 1)));
        }
        v_store(low.val, v_rotate_right<1>(least));
        v_store(high.val, v_rotate_right<1>(greatest));
    }

    // How many cubes lie along the longest side, if `units` of them fill the box. A side that is
    // shorter than a cube's does not count.
    static int slabsFor(Vec3f sides, int units)
    {
        std::sort(sides.val, sides.val + 3);
        const float middle = sides[2] / sides[1], shortest = sides[2] / sides[0];
        const auto total = static_cast<float>(units);
        const float along =
            std::min({total, std::sqrt(total * middle), std::cbrt(total * middle * shortest)});
        return std::max(2, cvRound(along));
    }

    Buffer<Entry> spare;
};

constexpr float ROUNDED_UP = 1 + 4 * FLT_EPSILON;

// Of FAN points from a ball's centre.
void squaredDistances(const PointColumns& points, int dims, int first, const Vec4f& ball,
                      float* squared)
{
    for (int i = 0; i < FAN; i += 4)
    {
        v_float32x4 sum = v_setzero_f32();
        for (int axis = 0; axis < dims; axis++)
        {
            const v_float32x4 step =
                v_sub(v_load(points.axis[axis] + first + i), v_setall_f32(ball[axis]));
            sum = v_add(sum, v_mul(step, step));
        }
        v_store(squared + i, sum);
    }
}

// The ball about the middle of the box of `count` points.
Vec4f ballAround(const PointColumns& points, int dims, int first, int count)
{
    Vec4f ball;
    for (int axis = 0; axis < dims; axis++)
    {
        const auto [low, high] = rangeOf(points.axis[axis] + first, count);
        ball[axis] = (low + high) / 2;
    }
    float largest = 0;
    for (int from = first; from < first + count; from += FAN)
    {
        float squared[FAN];
        squaredDistances(points, dims, from, ball, squared);
        largest = std::max(largest, rangeOf(squared, std::min(FAN, first + count - from)).second);
    }
    ball[3] = std::sqrt(largest) * ROUNDED_UP;
    return ball;
}

// The few points of a full leaf leave the corners of its box empty, so a smaller ball holds them.
// Short steps towards the farthest point find one.
Vec4f tighten(const Vec4f& ball, const PointColumns& points, int dims, int first)
{
    constexpr int STEPS = 5;           // each costs a nanosecond a point
    constexpr float FIRST_STEP = 0.1f; // of the radius
    Vec4f best = ball, trial = ball;
    for (int step = 0; step <= STEPS; step++)
    {
        float squared[FAN];
        squaredDistances(points, dims, first, trial, squared);
        const float largest = rangeOf(squared, FAN).second;
        trial[3] = std::sqrt(largest) * ROUNDED_UP;
        best = trial[3] < best[3] ? trial : best;
        int farthest = 0;
        for (int i = 0; i < FAN; i++)
            farthest = std::max(farthest, squared[i] == largest ? i : 0);
        for (int axis = 0; axis < dims; axis++)
            trial[axis] += (points.axis[axis][first + farthest] - trial[axis]) *
                           (2 * FIRST_STEP / static_cast<float>(2 + step));
    }
    return best;
}

void fillBalls(const BallCell& cell, int dims, int pointsPerBall, const Balls& balls)
{
    const int count = divUp(cell.size, pointsPerBall);
    for (int i = 0; i < static_cast<int>(alignSize(count, FAN)); i++)
    {
        const int first = i * pointsPerBall;
        Vec4f ball = i < count ? ballAround(cell.points, dims, first,
                                            std::min(pointsPerBall, cell.size - first))
                               : Vec4f::all(ABSENT);
        if (pointsPerBall == FAN && first + FAN <= cell.size)
            ball = tighten(ball, cell.points, dims, first);
        for (int axis = 0; axis < 3; axis++)
            balls.centre[axis][i] = ball[axis];
        balls.radius[i] = ball[3];
    }
}

void fillCell(BallCell& cell, const Site& site, const int* members, Tiler& tiler, Entry* entries)
{
    for (int i = 0; i < cell.size; i++)
    {
        const Vec3f position = site.table.position(members[i]);
        entries[i] = {{position[0], position[1], position[2]}, members[i]};
    }
    tiler.arrange(entries, cell.size, NODE_SIZE);
    for (int first = 0; first < cell.size; first += NODE_SIZE)
        tiler.arrange(entries + first, std::min(NODE_SIZE, cell.size - first), FAN);
    for (int i = 0; i < cell.size; i++)
        cell.points.index[i] = entries[i].number;
    gatherPoints(site, cell.points.index, cell.size, cell.points);

    const int dims = site.table.dims;
    fillBalls(cell, dims, FAN, cell.leaves);
    fillBalls(cell, dims, NODE_SIZE, cell.nodes);
    const Vec4f ball = ballAround(cell.points, dims, 0, cell.size);
    std::copy_n(ball.val, 3, cell.centre);
    cell.radius = ball[3];
}

Balls ballsOf(const Table& table, int first)
{
    return {{table.column(0) + first, table.column(1) + first, table.column(2) + first},
            table.column(3) + first};
}

} // namespace

BallTree::BallTree(const Site& site, int kind)
{
    if (kind == TILES)
    {
        for (int first = 0; first < site.size(); first += TILE_SIZE)
            cells.push_back(
                {site.columns(first), std::min(TILE_SIZE, site.size() - first), {}, 0, {}, {}});
        return;
    }

    const int depth = std::ilogb(2.0 * divUp(site.size(), USUAL_CELL) - 1);
    const Partition partition = partitionByPosition(site.table, depth);
    std::vector<const int*> members;
    int nodeTotal = 0;
    for (int group = 0; group < partition.count(); group++)
        for (int first = 0; first < partition.size(group); first += LARGEST_CELL)
        {
            members.push_back(partition[group] + first);
            cells.push_back(
                {{}, std::min(LARGEST_CELL, partition.size(group) - first), {}, 0, {}, {}});
            nodeTotal += divUp(cells.back().size, NODE_SIZE);
        }

    const auto cellCount = static_cast<int>(cells.size());
    storage.reserve(nodeTotal * NODE_SIZE, site.table.dims, site.hasNormals());
    nodes.reset({nullptr, cellCount * MOST_NODES}, 3, 4);
    leaves.reset({nullptr, nodeTotal * FAN}, 3, 4);
    for (int i = 0, firstNode = 0; i < cellCount; firstNode += divUp(cells[i++].size, NODE_SIZE))
    {
        cells[i].points = storage.from(firstNode * NODE_SIZE);
        cells[i].nodes = ballsOf(nodes, i * MOST_NODES);
        cells[i].leaves = ballsOf(leaves, firstNode * FAN);
    }
    constexpr double NANOSECONDS_PER_POINT = 20;
    forRanges(cellCount, NANOSECONDS_PER_POINT * site.size(), [&](const Range& range) {
        const int most = std::min(LARGEST_CELL, site.size());
        Tiler tiler(most);
        const Buffer<Entry> entries(most);
        for (int i = range.start; i < range.end; i++)
            fillCell(cells[i], site, members[i], tiler, entries.data());
    });
}

} // namespace cv::incidence
