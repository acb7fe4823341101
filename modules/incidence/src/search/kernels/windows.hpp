// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_WINDOWS_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_WINDOWS_HPP

// The windows of a block of shapes, tested together.
//
// A mispredicted end of a loop costs as much as testing 200 points, so windows are tested in the
// order of their lengths. A step past either end of a window does no harm: what lies there is not
// incident and fails the test.

#include "search/kernels/runs.hpp"

namespace cv::incidence {
namespace {

template <class F>
class Windows
{
public:
    explicit Windows(Runs<F>& blockRuns) : runs(blockRuns), scan(runs.scan), visits(runs.visits) {}

    void clear()
    {
        for (unsigned& head : heads)
            head = NONE;
    }

    CV_ALWAYS_INLINE void open(int visit, int begin, int end)
    {
        const unsigned vector =
            static_cast<unsigned>(begin) / LANES; // aligned loads repay the detour
        const unsigned steps =
            (end - vector * LANES + STEP - 1) / STEP & (begin - end) >> 31; // 0 if empty
        unsigned& head = heads[lesser(static_cast<int>(steps), LENGTHS - 1)];
        windows[visit] = pack(vector, steps, head);
        head = visit;
    }

    void openWholeCell()
    {
        const int steps = (scan.cell->size + STEP - 1) / STEP;
        unsigned head = NONE;
        for (int i = visits.count - 1; i >= 0; i--)
        {
            windows[visits.crossing[i]] = pack(0, steps, head);
            head = visits.crossing[i];
        }
        heads[1] = head;
    }

    void test() { scan.counts ? count() : report(); }

private:
    // Longer windows share the last list: beside their tests a misprediction is small.
    static constexpr int LENGTHS = 24;
    static constexpr unsigned VISIT_BITS = 9, STEP_BITS = 27, NONE = (1 << VISIT_BITS) - 1;
    static_assert(Visits::BLOCK <= NONE, "a visit must fit its bits");

    // One store writes a window and links it to the next of its length.
    static uint64 pack(uint64 firstVector, uint64 steps, uint64 next)
    {
        return (firstVector << STEP_BITS | steps) << VISIT_BITS | next;
    }

    // Calls use(probe, visit, begin, steps) for each window that is not empty.
    template <class Use>
    CV_ALWAYS_INLINE void forEachWindow(Use use)
    {
        const ShapeColumns shapes = scan.shapes;
        const ptrdiff_t first = visits.first;
        for (int length = 1; length < LENGTHS; length++)
            for (unsigned visit = heads[length]; visit != NONE;)
            {
                const uint64 window = windows[visit];
                const auto begin = static_cast<int>((window >> (STEP_BITS + VISIT_BITS)) * LANES);
                const auto steps = static_cast<int>(window >> VISIT_BITS & ((1 << STEP_BITS) - 1));
                Probe<F> probe(shapes, first, visits, visit);
                use(probe, visit, begin, steps);
                if (probe.mayHaveDoubts())
                    runs.reportDoubts(visit, begin, begin + steps * STEP);
                visit = window & NONE;
            }
    }

    bool anyOpen() const
    {
        unsigned common = NONE;
        for (int length = 1; length < LENGTHS; length++)
            common &= heads[length];
        return common != NONE;
    }

    INCIDENCE_NOINLINE void count()
    {
        if (!anyOpen()) // then the points need not be moved
            return;
        const PointColumns points = runs.column.points();
        int* counts = scan.counts + visits.first;
        forEachWindow([&](Probe<F>& probe, unsigned visit, ptrdiff_t at, int steps) {
            int found = 0;
            for (const ptrdiff_t end = at + (steps & ~1) * STEP; at < end; at += 2 * STEP)
                found += probe.countTwo(points, at);
            if (steps & 1)
                found += probe.count(points, at);
            counts[visit] += found;
        });
    }

    // With no branch that depends on the data: a list of the steps that hit, then of their hits.
    INCIDENCE_NOINLINE void report()
    {
        if (!anyOpen())
            return;
        const PointColumns points = runs.column.points();
        HitStep hitSteps[HIT_STEPS];
        int stepCount = 0;
        forEachWindow([&](Probe<F>& probe, unsigned visit, int at, int steps) {
            for (const int end = at + steps * STEP; at < end; at += STEP)
            {
                const unsigned bits = probe.test(points, at);
                hitSteps[stepCount] = {bits, at, visit};
                stepCount += bits != 0;
                if (stepCount == HIT_STEPS)
                {
                    reportHits(hitSteps, stepCount);
                    stepCount = 0;
                }
            }
        });
        reportHits(hitSteps, stepCount);
    }

    struct HitStep
    {
        unsigned bits;
        int at;
        unsigned visit;
    };
    static constexpr int HIT_STEPS = 512;

    INCIDENCE_NOINLINE void reportHits(const HitStep* hitSteps, int stepCount)
    {
        constexpr int BATCH = 512; // hits for each call of the sink
        static_assert(HIT_STEPS * STEP <= USHRT_MAX, "a hit must fit in 16 bits");
        const PointColumns points = runs.column.points();
        ushort hits[BATCH + STEP + 16];
        int hitShapes[BATCH + STEP], hitPoints[BATCH + STEP];
        for (int i = 0; i < stepCount;)
        {
            int found = 0;
            for (; i < stepCount && found < BATCH; i++)
                found += listBits<STEP>(hitSteps[i].bits, i * STEP, hits + found);
            for (int hit = 0; hit < found; hit++)
            {
                const HitStep& step = hitSteps[hits[hit] / STEP];
                hitShapes[hit] = runs.shapeOf(step.visit);
                hitPoints[hit] = rowAt(points, step.at + hits[hit] % STEP);
            }
            scan.sink->addPairs(hitShapes, hitPoints, found);
        }
    }

    Runs<F>& runs;
    const Scan& scan;
    const Visits& visits;
    unsigned heads[LENGTHS]; // by the number of steps
    uint64 windows[Visits::BLOCK];
};

} // namespace
} // namespace cv::incidence

#endif
