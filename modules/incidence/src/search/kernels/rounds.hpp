// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_ROUNDS_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_ROUNDS_HPP

// The short windows of a block of shapes, tested together.
//
// A mispredicted end of a loop costs as much as testing 200 points. So all windows take the
// same number of steps, about their mean, and those that need more go on to another round. A
// step past either end of a window does no harm: what lies there is not incident and fails the
// test.

#include "search/kernels/runs.hpp"

namespace cv::incidence {
namespace {

constexpr int LONG_WINDOW = 16 * STEP;

template <class F>
class Rounds
{
public:
    explicit Rounds(Runs<F>& blockRuns) : runs(blockRuns), scan(runs.scan), visits(runs.visits) {}

    // Sets the window of entry i of visits.crossing. Every entry needs one.
    void openWindow(int i, int begin, int end)
    {
        windowBegin[i] = begin & -LANES; // aligned loads repay the detour
        windowLength[i] =
            (end - windowBegin[i]) & (begin - end) >> 31; // 0 if empty, with no branch
    }

    void testWindows()
    {
        const int count = visits.count;
        v_store(windowLength + count, vx_setzero_s32());
        if (scan.counts)
            countLongWindows();

        for (int done = 0;;)
        {
            v_int32 rests = vx_setzero_s32(); // each capped, so that the sum cannot overflow
            int openCount = 0;
            for (int first = 0; first < count; first += LANES)
            {
                const v_int32 ahead = v_sub(vx_setall_s32(done), vx_load(windowLength + first));
                rests = v_sub(rests,
                              v_max(v_min(ahead, vx_setzero_s32()), vx_setall_s32(-LONG_WINDOW)));
                openCount += listBits<LANES>(signBits(ahead), first, open + openCount);
            }
            if (openCount == 0)
                return;
            // Rounded up, equal windows end within the padding of a cell that is not sorted.
            const int steps =
                lesser((v_reduce_sum(rests) / openCount + STEP - 1) / STEP, MOST_STEPS);
            if (!scan.counts)
                reportRound(openCount, done, steps);
            else if (steps == 1)
                countRound<1>(openCount, done);
            else if (steps == 2)
                countRound<2>(openCount, done);
            else if (steps == 3)
                countRound<3>(openCount, done);
            else
                countRound<MOST_STEPS>(openCount, done);
            done += steps * STEP;
        }
    }

private:
    // These are cheaper in a loop of their own.
    void countLongWindows()
    {
        const v_int32 longest = vx_setall_s32(LONG_WINDOW);
        for (int first = 0; first < visits.count; first += LANES)
            for (unsigned bits = signBits(v_sub(longest, vx_load(windowLength + first))); bits;
                 bits &= bits - 1)
            {
                const int i = first + static_cast<int>(trailingZeros32(bits));
                runs.testRun(visits.crossing[i], windowBegin[i], windowBegin[i] + windowLength[i]);
                windowLength[i] = 0;
            }
    }

    template <int Steps>
    INCIDENCE_NOINLINE void countRound(int openCount, int done)
    {
        const PointColumns points = runs.column.points();
        const ShapeColumns shapes = scan.shapes;
        const ptrdiff_t first = visits.first;
        int* counts = scan.counts + first;
        for (const ushort *window = open, *end = open + openCount; window < end; window++)
        {
            const int visit = visits.crossing[*window], begin = windowBegin[*window] + done;
            Probe<F> probe(shapes, first, visits, visit);
            int found = 0;
            for (ptrdiff_t step = 0; step < Steps; step++)
                found += probe.count(points, begin + step * STEP);
            counts[visit] += found;
            if (probe.hasDoubts())
                runs.reportDoubts(visit, begin,
                                  begin + lesser(Steps * STEP, windowLength[*window] - done));
        }
    }

    // Three loops with no branch that depends on the data: a mask for each step, a list of the
    // steps that hit, and a list of their hits.
    INCIDENCE_NOINLINE void reportRound(int openCount, int done, int steps)
    {
        constexpr int ROUND = MOST_STEPS * STEP, BATCH = 512;
        static_assert(Visits::BLOCK * ROUND <= USHRT_MAX, "a hit must fit in 16 bits");
        const PointColumns points = runs.column.points();
        const ShapeColumns shapes = scan.shapes;
        unsigned masks[Visits::BLOCK * MOST_STEPS + LANES];
        const int maskCount = openCount * MOST_STEPS;
        memset(masks, 0, (maskCount + LANES) * sizeof(unsigned));
        for (int i = 0; i < openCount; i++)
        {
            const int window = open[i], visit = visits.crossing[window],
                      begin = windowBegin[window] + done;
            Probe<F> probe(shapes, visits.first, visits, visit);
            for (int step = 0; step < steps; step++)
                masks[i * MOST_STEPS + step] = probe.test(points, begin + step * STEP);
            if (probe.hasDoubts())
                runs.reportDoubts(visit, begin,
                                  begin + lesser(steps * STEP, windowLength[window] - done));
        }

        ushort hitSteps[Visits::BLOCK * MOST_STEPS + 16];
        int stepCount = 0;
        for (int first = 0; first < maskCount; first += LANES)
            stepCount += listBits<LANES>(signBits(v_gt(vx_load(masks + first), vx_setzero_u32())),
                                         first, hitSteps + stepCount);

        ushort hits[BATCH + STEP + 16];
        int hitShapes[BATCH + STEP], hitPoints[BATCH + STEP];
        for (int i = 0; i < stepCount;)
        {
            int found = 0;
            for (; i < stepCount && found < BATCH; i++)
                found += listBits<STEP>(masks[hitSteps[i]], hitSteps[i] * STEP, hits + found);
            for (int hit = 0; hit < found; hit++)
            {
                const int window = open[hits[hit] / ROUND];
                hitShapes[hit] = runs.shapeOf(visits.crossing[window]);
                hitPoints[hit] = points.index[windowBegin[window] + done + hits[hit] % ROUND];
            }
            scan.sink->addPairs(hitShapes, hitPoints, found);
        }
    }

    Runs<F>& runs;
    const Scan& scan;
    const Visits& visits;
    int windowBegin[Visits::BLOCK], windowLength[Visits::BLOCK + LANES];
    ushort open[Visits::BLOCK + 16]; // the windows in this round
};

} // namespace
} // namespace cv::incidence

#endif
