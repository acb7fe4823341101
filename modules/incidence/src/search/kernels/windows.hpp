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

    // Opens the windows between the places in the column that visits.begin and visits.end give.
    void openBetween()
    {
        open([this](int at) { return vx_load(visits.begin + at); },
             [this](int at) { return vx_load(visits.end + at); });
    }

    // The same between bins.
    void openBins(const int* starts)
    {
        open([=](int at) { return vx_lut(starts, visits.begin + at); },
             [=](int at) { return vx_lut(starts, visits.end + at); });
    }

    void openWholeCell()
    {
        for (int at = 0; at < visits.size; at += LANES)
        {
            v_store(begins + at, vx_setzero_s32());
            v_store(steps + at, vx_setall_s32((scan.cell->size + STEP - 1) / STEP));
        }
        order = visits.crossing;
        openCount = visits.count;
    }

    void test()
    {
        if (openCount > 0) // or else the points need not be moved
            scan.counts ? count() : report();
    }

private:
    // Longer windows are left unordered: beside their tests a misprediction is small.
    static constexpr int LONGEST_ORDERED = 20;
    static constexpr int STEP_BITS = LANES == 16 ? 5 : LANES == 8 ? 4 : 3;
    static_assert(1 << STEP_BITS == STEP, "a division is a shift");

    template <class Begin, class End>
    CV_ALWAYS_INLINE void open(Begin beginAt, End endAt)
    {
        // Whole pairs of steps leave fewer lengths. Only a sorted column is padded for them.
        const int unit = scan.bins > 1 ? 2 : 1, size = visits.size;
        v_int32 longest = vx_setzero_s32();
        for (int at = 0; at < size; at += LANES)
        {
            const v_int32 begin = beginAt(at), end = endAt(at);
            const v_int32 aligned =
                v_and(begin, vx_setall_s32(-LANES)); // the loads repay the detour
            const v_int32 length = v_add(v_sub(end, aligned), vx_setall_s32(unit * STEP - 1));
            const v_int32 count =
                v_and(v_and(v_shr<STEP_BITS>(length), vx_setall_s32(-unit)), v_lt(begin, end));
            v_store(begins + at, aligned);
            v_store(steps + at, count);
            longest = v_max(longest, count);
        }
        int count = 0;
        for (int length = unit, last = lesser(v_reduce_max(longest), LONGEST_ORDERED);
             length <= last; length += unit)
            for (int at = 0; at < size; at += LANES)
            {
                const v_int32 capped = v_min(vx_load(steps + at), vx_setall_s32(LONGEST_ORDERED));
                count +=
                    listBits<LANES>(bitsEqual(capped, vx_setall_s32(length)), at, byLength + count);
            }
        order = byLength;
        openCount = count;
    }

    // Calls use(probe, visit, begin, steps) for each window that is not empty.
    template <class Use>
    CV_ALWAYS_INLINE void forEachWindow(Use use)
    {
        const Visits& block = visits;
        // Doubts wait until the end, since a call would cost the loop its registers.
        ushort doubtful[Visits::BLOCK + 1];
        int doubtCount = 0;
        for (const ushort *next = order, *end = order + openCount; next < end; next++)
        {
            const ptrdiff_t visit = *next;
            Probe<F> probe(block, visit);
            use(probe, visit, begins[visit], steps[visit]);
            doubtful[doubtCount] = static_cast<ushort>(visit);
            doubtCount += probe.mayHaveDoubts();
        }
        for (int i = 0; i < doubtCount; i++)
            runs.reportDoubts(doubtful[i], begins[doubtful[i]],
                              begins[doubtful[i]] + steps[doubtful[i]] * STEP);
    }

    INCIDENCE_NOINLINE void count()
    {
        const Tested points = runs.column.points();
        int* counts = scan.counts + visits.first;
        forEachWindow([&](Probe<F>& probe, ptrdiff_t visit, ptrdiff_t at, int left) {
            int found = 0;
            for (; left >= 2; left -= 2, at += 2 * STEP)
                found += probe.countTwo(points, at);
            if (left)
                found += probe.count(points, at);
            counts[visit] += found;
        });
    }

    // The results of some steps.
    struct Steps
    {
        static constexpr int MOST = 1024;
        static_assert(MOST * STEP <= USHRT_MAX, "a hit must fit in 16 bits");
        int bits[MOST + LANES], at[MOST], visit[MOST];
    };

    // Three loops with no branch that depends on the data: a mask for each step, a list of the
    // steps that hit, and a list of their hits.
    INCIDENCE_NOINLINE void report()
    {
        const Tested points = runs.column.points();
        Steps done;
        ptrdiff_t count = 0;
        forEachWindow([&](Probe<F>& probe, ptrdiff_t visit, ptrdiff_t at, int left) {
            for (; left > 0; left--, at += STEP)
            {
                done.bits[count] = static_cast<int>(probe.test(points, at));
                done.at[count] = static_cast<int>(at);
                done.visit[count] = static_cast<int>(visit);
                if (++count == Steps::MOST)
                {
                    reportHits(done, Steps::MOST);
                    count = 0;
                }
            }
        });
        reportHits(done, static_cast<int>(count));
    }

    INCIDENCE_NOINLINE void reportHits(Steps& done, int count)
    {
        ushort hitSteps[Steps::MOST + 16];
        int stepCount = 0;
        v_store(done.bits + count, vx_setzero_s32());
        for (int first = 0; first < count; first += LANES)
            stepCount += listBits<LANES>(bitsEqual(vx_load(done.bits + first), vx_setzero_s32()) ^
                                             lowBits(LANES),
                                         first, hitSteps + stepCount);

        constexpr int BATCH = 512; // hits for each call of the sink
        const Tested points = runs.column.points();
        ushort hits[BATCH + STEP + 16];
        int hitShapes[BATCH + STEP], hitPoints[BATCH + STEP];
        for (int i = 0; i < stepCount;)
        {
            int found = 0;
            for (; i < stepCount && found < BATCH; i++)
                found += listBits<STEP>(done.bits[hitSteps[i]], hitSteps[i] * STEP, hits + found);
            for (int hit = 0; hit < found; hit++)
            {
                const int step = hits[hit] / STEP;
                hitShapes[hit] = runs.shapeOf(done.visit[step]);
                hitPoints[hit] = rowAt(points, done.at[step] + hits[hit] % STEP);
            }
            scan.sink->addPairs(hitShapes, hitPoints, found);
        }
    }

    Runs<F>& runs;
    const Scan& scan;
    const Visits& visits;
    alignas(64) int begins[Visits::BLOCK];
    int steps[Visits::BLOCK];
    ushort byLength[Visits::BLOCK + 16];
    const ushort* order = nullptr;
    int openCount = 0;
};

} // namespace
} // namespace cv::incidence

#endif
