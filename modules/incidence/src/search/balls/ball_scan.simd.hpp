// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Shapes descend from a cell's ball to its nodes, its leaves and their points. Each level is one
// pass over a list that the last one wrote, so that few branches depend on the data.

#include "search/balls/ball_scan.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "search/balls/fields.hpp"
#endif

namespace cv::incidence {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

void runBallScan(const BallScan& scan);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace {

constexpr int BLOCK = ShapeBlock::SIZE;
constexpr int NODE_BATCH = 512; // whose leaves are listed before they are tested
constexpr int MOST_LEAVES = MOST_NODES * FAN;
static_assert(FAN % LANES == 0 && BLOCK * MOST_NODES <= USHRT_MAX, "lists hold 16 bits");

template <class Field>
class Descent
{
public:
    explicit Descent(const BallScan& job) : scan(job), cell(*job.cell) {}

    void run()
    {
        for (first = 0; first < scan.shapeCount; first += BLOCK)
        {
            block = scan.shapes + first / BLOCK;
            if (!cell.leaves.radius)
                testAllPairs();
            else if (scan.skipCertain)
                descend<true>();
            else
                descend<false>();
        }
    }

private:
    // Which balls are taken whole must not depend on the instruction set, so it is decided without
    // fused arithmetic.
    template <bool Takes>
    void descend()
    {
        findNodes<Takes>(findShapes());
        findLeaves<Takes>();
    }

    CV_ALWAYS_INLINE Field fieldOf(ptrdiff_t shape) const
    {
        return Field([&](int column) { return all(block->columns[column][shape]); });
    }

    static CV_ALWAYS_INLINE void load(float* const* columns, ptrdiff_t at, v_float32* vector)
    {
        for (int axis = 0; axis < Field::DIMS; axis++)
            vector[axis] = vx_load(columns[axis] + at);
    }

    // The shapes of the block that meet the cell's ball.
    int findShapes()
    {
        v_float32 centre[3];
        for (int axis = 0; axis < 3; axis++)
            centre[axis] = all(cell.centre[axis]);
        int count = 0;
        for (int at = 0; at < lesser(BLOCK, scan.shapeCount - first); at += LANES)
        {
            const Field field([&](int column) { return vx_load(block->columns[column] + at); });
            const unsigned bits =
                field.mayReach(field.template at<false>(centre), all(scan.eps + cell.radius));
            count += listBits<LANES>(bits, at, shapes + count);
        }
        return count;
    }

    // One bit for each of the FAN balls from `from` on that the shape meets. Those that lie wholly
    // within the slack are taken instead.
    template <bool Takes>
    CV_ALWAYS_INLINE unsigned meet(int shape, const Balls& balls, int from, int pointsPerBall) const
    {
        const Field field = fieldOf(shape);
        unsigned met = 0, held = 0;
        for (int lane = 0; lane < FAN; lane += LANES)
        {
            v_float32 centre[Field::DIMS];
            load(balls.centre, from + lane, centre);
            const v_float32 radius = vx_load(balls.radius + from + lane);
            const auto place = field.template at<!Takes>(centre);
            met |= field.mayReach(place, v_add(all(scan.eps), radius)) << lane;
            if constexpr (Takes)
                held |= field.reaches(place, v_sub(all(scan.slackEps * (1 - REACH_ERROR)), radius))
                        << lane;
        }
        if (met & held)
            take(shape, met & held, from, pointsPerBall);
        return met & ~held;
    }

    INCIDENCE_NOINLINE void take(int shape, unsigned balls, int from, int pointsPerBall) const
    {
        while (balls)
        {
            // Adding the lowest bit clears the first stretch of set ones.
            const unsigned carried = balls + (balls & (0 - balls));
            const int begin = (from + static_cast<int>(trailingZeros32(balls))) * pointsPerBall;
            const int end = lesser(
                (from + static_cast<int>(trailingZeros32(carried))) * pointsPerBall, cell.size);
            if (scan.counts)
                scan.counts[first + shape] += end - begin;
            else
                scan.sink->addRun(rowOf(shape), cell.points.index, begin, end);
            balls &= carried;
        }
    }

    // Keeps only the shapes that meet a node.
    template <bool Takes>
    INCIDENCE_NOINLINE void findNodes(int shapeCount)
    {
        const Balls balls = cell.nodes;
        unsigned met[BLOCK];
        for (int i = 0; i < shapeCount; i++)
            met[i] = meet<Takes>(shapes[i], balls, 0, FAN * FAN);
        const bool large = cell.size > FAN * FAN * FAN;
        for (int i = 0; large && i < shapeCount; i++)
            met[i] |= meet<Takes>(shapes[i], balls, FAN, FAN * FAN) << FAN;
        int count = 0;
        for (int i = 0, kept = 0; i < shapeCount; i++)
        {
            const int shape = shapes[i];
            count += large ? listBits<MOST_NODES>(met[i], shape * MOST_NODES, nodes + count)
                           : listBits<FAN>(met[i], shape * MOST_NODES, nodes + count);
            shapes[kept] = static_cast<ushort>(shape);
            kept += met[i] != 0;
        }
        nodeCount = count;
    }

    template <bool Takes>
    INCIDENCE_NOINLINE void findLeaves()
    {
        ushort met[NODE_BATCH], leaves[(NODE_BATCH + 1) * FAN];
        int ends[BLOCK]; // of each shape's leaves
        const Balls balls = cell.leaves;
        for (int i = 0, total = nodeCount, listed = 0; i < total;)
        {
            // Two loops, since one would be too long a chain for the processor to overlap.
            const ushort* batch = nodes + i;
            const int size = lesser(NODE_BATCH, total - i);
            for (int k = 0; k < size; k++)
                met[k] = static_cast<ushort>(
                    meet<Takes>(batch[k] / MOST_NODES, balls, batch[k] % MOST_NODES * FAN, FAN));
            for (int k = 0, count = 0; k < size; k++)
                ends[batch[k] / MOST_NODES] = count +=
                    listBits<FAN>(met[k], batch[k] % MOST_NODES * FAN, leaves + count);
            i += size;
            const unsigned shape = batch[size - 1] / MOST_NODES;
            listed += testLists(shapes + listed, shape, leaves, ends);
            listed -= i < total && nodes[i] / unsigned{MOST_NODES} == shape; // it has more
        }
    }

    // Tests the leaves of the shapes from `shape` to `last`, and returns the number of those
    // shapes.
    INCIDENCE_NOINLINE int testLists(const ushort* shape, unsigned last, const ushort* leaves,
                                     const int* ends) const
    {
        for (int i = 0, begin = 0;; i++)
        {
            testLeaves(shape[i], leaves + begin, ends[shape[i]] - begin);
            begin = ends[shape[i]];
            if (shape[i] == last)
                return i + 1;
        }
    }

    void testAllPairs()
    {
        ushort leaves[MOST_LEAVES];
        const int count = (cell.size + FAN - 1) / FAN;
        for (int leaf = 0; leaf < count; leaf++)
            leaves[leaf] = static_cast<ushort>(leaf);
        for (int shape = 0; shape < lesser(BLOCK, scan.shapeCount - first); shape++)
            testLeaves(shape, leaves, count);
    }

    template <bool Oriented>
    CV_ALWAYS_INLINE Verdict test(const Field& field, const PointColumns& points, ptrdiff_t leaf,
                                  const v_float32& eps) const
    {
        Verdict whole{0, 0};
        for (int lane = 0; lane < FAN; lane += LANES)
        {
            v_float32 point[Field::DIMS];
            load(points.axis, leaf * FAN + lane, point);
            const auto place = field.template at<true>(point);
            Verdict verdict{field.mayReach(place, eps), field.reaches(place, eps)};
            if constexpr (Oriented)
            {
                load(points.normal, leaf * FAN + lane, point);
                const Verdict angle = field.agreement(place, point, scan);
                verdict = {verdict.maybe & angle.maybe, verdict.sure & angle.sure};
            }
            whole = {whole.maybe | verdict.maybe << lane, whole.sure | verdict.sure << lane};
        }
        return whole;
    }

    CV_ALWAYS_INLINE void testLeaves(int shape, const ushort* leaves, int count) const
    {
        const Field field = fieldOf(shape);
        const PointColumns points = cell.points;
        const v_float32 eps = all(scan.eps);
        // Few leaves hold an incidence, and fewer a doubt. Only those get any further work.
        ushort hit[MOST_LEAVES + 1];
        int hitCount = 0;
        if (scan.counts && !scan.oriented)
        {
            int found = 0;
            for (const ushort *leaf = leaves, *end = leaves + count; leaf < end; leaf++)
            {
                const Verdict verdict = test<false>(field, points, *leaf, eps);
                if (verdict.maybe == verdict.sure)
                    found += countBits(verdict.sure);
                else
                    hit[hitCount++] = *leaf;
            }
            scan.counts[first + shape] += found;
        }
        else
            for (const ushort *leaf = leaves, *end = leaves + count; leaf < end; leaf++)
            {
                hit[hitCount] = *leaf;
                hitCount += test<false>(field, points, *leaf, eps).maybe != 0;
            }
        if (hitCount > 0)
            scan.oriented ? settle<true>(shape, hit, hitCount)
                          : settle<false>(shape, hit, hitCount);
    }

    template <bool Oriented>
    INCIDENCE_NOINLINE void settle(int shape, const ushort* leaves, int count) const
    {
        const Field field = fieldOf(shape);
        const PointColumns points = cell.points;
        const v_float32 eps = all(scan.eps);
        constexpr int BATCH = 256; // hits for each call of the sink
        for (int i = 0; i < count;)
        {
            ushort hits[BATCH + 2 * FAN];
            int found = 0;
            for (; i < count && found < BATCH; i++)
            {
                const int from = leaves[i] * FAN;
                const Verdict verdict = test<Oriented>(field, points, leaves[i], eps);
                found += scan.counts ? countBits(verdict.sure)
                                     : listBits<FAN>(verdict.sure, from, hits + found);
                for (unsigned bits = verdict.maybe & ~verdict.sure; bits; bits &= bits - 1)
                    scan.sink->addDoubt(
                        rowOf(shape),
                        rowAt(points, from + static_cast<int>(trailingZeros32(bits))));
            }
            if (scan.counts)
            {
                scan.counts[first + shape] += found;
                continue;
            }
            int rows[BATCH + FAN];
            for (int k = 0; k < found; k++)
                rows[k] = rowAt(points, hits[k]);
            if (found > 0)
                scan.sink->addPoints(rowOf(shape), rows, found);
        }
    }

    int rowOf(int shape) const { return scan.firstShape + first + shape; }

    const BallScan scan;
    const BallCell cell;
    const ShapeBlock* block = nullptr;
    int first = 0; // of the block; other numbers of shapes count from here
    ushort shapes[BLOCK + FAN];
    ushort nodes[BLOCK * MOST_NODES + 2 * FAN]; // shape * MOST_NODES + node
    int nodeCount = 0;
};

} // namespace

void runBallScan(const BallScan& scan)
{
    switch (scan.type)
    {
    case SHAPE_LINE_3D:
        return Descent<AxialField<SHAPE_LINE_3D>>(scan).run();
    case SHAPE_CIRCLE_3D:
        return Descent<AxialField<SHAPE_CIRCLE_3D>>(scan).run();
    case SHAPE_CYLINDER:
        return Descent<AxialField<SHAPE_CYLINDER>>(scan).run();
    case SHAPE_CONE:
        return Descent<AxialField<SHAPE_CONE>>(scan).run();
    default:
        return Descent<EllipseField>(scan).run();
    }
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
