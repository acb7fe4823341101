// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "search/scan.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "search/scan_probe.hpp"
#endif

namespace cv::incidence {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

ScanKernel scanKernel();

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace {

template <class F>
class Scanner
{
public:
    explicit Scanner(const Scan& job) : scan(job), column(job) {}

    void run()
    {
        for (int first = scan.firstShape; first < scan.endShape; first += Visits::BLOCK)
        {
            findVisits(scan, column, first, visits);
            if (visits.count == 0)
                continue;
            if (scan.counts && scan.bins == 1 && !scan.skipCertain)
            {
                countWholeCell();
                continue;
            }
            if (scan.skipCertain)
                openUnsureWindows();
            else
                openWindows();
            testWindows();
        }
    }

private:
    void openWindow(int i, int begin, int end)
    {
        windowBegin[i] = begin & -LANES; // aligned loads repay the detour
        windowLength[i] =
            (end - windowBegin[i]) & (begin - end) >> 31; // 0 if empty, with no branch
    }

    void openWindows()
    {
        const int* starts = column.starts();
        const bool whole = scan.bins == 1;
        for (int i = 0, count = visits.count; i < count; i++)
        {
            const int visit = visits.crossing[i];
            openWindow(i, starts[whole ? 0 : visits.begin[visit]],
                       starts[whole ? 1 : visits.end[visit]]);
        }
    }

    // Takes the windows that are sure throughout, and steps around long sure middles.
    void openUnsureWindows()
    {
        const int* starts = column.starts();
        int* counts = scan.counts ? scan.counts + visits.first : nullptr;
        for (int i = 0, count = visits.count, leastMiddle = scan.leastMiddle; i < count; i++)
        {
            const int visit = visits.crossing[i];
            const int begin = starts[visits.begin[visit]], end = starts[visits.end[visit]];
            const int sureBegin = greater(starts[visits.sureBegin[visit]], begin);
            const int sureEnd = lesser(starts[visits.sureEnd[visit]], end);
            const int unsure =
                (sureEnd - sureBegin - (end - begin)) >> 31; // a mask, so that no branch appears
            if (((sureEnd - sureBegin) & unsure) >= leastMiddle)
            {
                take(visit, sureBegin, sureEnd);
                testRun(visit, begin, sureBegin);
                testRun(visit, sureEnd, end);
                openWindow(i, 0, 0);
                continue;
            }
            if (counts)
                counts[visit] += (end - begin) & ~unsure;
            else if (!unsure && begin < end)
                take(visit, begin, end);
            openWindow(i, begin & unsure, end & unsure);
        }
    }

    void take(int visit, int begin, int end)
    {
        if (scan.counts)
            scan.counts[visits.first + visit] += end - begin;
        else
            scan.sink->addRun(shapeOf(visit), column.points().index, begin, end);
    }

    // A mispredicted end of a loop costs as much as testing 200 points. So all windows take the
    // same number of steps, about their mean, and those that need more go on to another round. A
    // step past either end of a window does no harm: what lies there is not incident and fails the
    // test.
    void testWindows()
    {
        const int count = visits.count;
        v_store(windowLength + count, vx_setzero_s32());
        if (scan.counts)
            countLongWindows();

        for (int done = 0;;)
        {
            v_int32 rests = vx_setzero_s32();
            int openCount = 0;
            for (int first = 0; first < count; first += LANES)
            {
                const v_int32 ahead = v_sub(vx_setall_s32(done), vx_load(windowLength + first));
                rests = v_sub(rests, v_min(ahead, vx_setzero_s32()));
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

    // These are cheaper in a loop of their own.
    void countLongWindows()
    {
        const v_int32 longest = vx_setall_s32(16 * STEP);
        for (int first = 0; first < visits.count; first += LANES)
            for (unsigned bits = signBits(v_sub(longest, vx_load(windowLength + first))); bits;
                 bits &= bits - 1)
            {
                const int i = first + static_cast<int>(trailingZeros32(bits));
                testRun(visits.crossing[i], windowBegin[i], windowBegin[i] + windowLength[i]);
                windowLength[i] = 0;
            }
    }

    template <int Steps>
    INCIDENCE_NOINLINE void countRound(int openCount, int done)
    {
        const PointColumns points = column.points();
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
                reportDoubts(visit, begin,
                             begin + lesser(Steps * STEP, windowLength[*window] - done));
        }
    }

    void countWholeCell()
    {
        const PointColumns points = scan.cell->points;
        const ShapeColumns shapes = scan.shapes;
        const ptrdiff_t first = visits.first, size = scan.cell->size;
        int* counts = scan.counts + first;
        for (int i = 0, count = visits.count; i < count; i++)
        {
            const int visit = visits.crossing[i];
            Probe<F> probe(shapes, first, visits, visit);
            int found = 0;
            for (ptrdiff_t at = 0; at < size; at += STEP)
                found += probe.count(points, at);
            counts[visit] += found;
            if (probe.hasDoubts())
                reportDoubts(visit, 0, scan.cell->size);
        }
    }

    // Three loops with no branch that depends on the data: a mask for each step, a list of the
    // steps that hit, and a list of their hits.
    INCIDENCE_NOINLINE void reportRound(int openCount, int done, int steps)
    {
        constexpr int ROUND = MOST_STEPS * STEP, BATCH = 512;
        static_assert(Visits::BLOCK * ROUND <= USHRT_MAX, "a hit must fit in 16 bits");
        const PointColumns points = column.points();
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
                reportDoubts(visit, begin,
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
                hitShapes[hit] = shapeOf(visits.crossing[window]);
                hitPoints[hit] = points.index[windowBegin[window] + done + hits[hit] % ROUND];
            }
            scan.sink->addPairs(hitShapes, hitPoints, found);
        }
    }

    // Counts or reports the incidences in exactly [begin, end).
    void testRun(int visit, int begin, int end)
    {
        if (begin == end)
            return;
        const PointColumns points = column.points();
        Probe<F> probe(scan.shapes, visits.first, visits, visit);
        int found = 0;
        if (scan.counts)
        {
            int at = begin;
            for (; at + STEP < end; at += STEP)
                found += probe.count(points, at);
            found += countBits(probe.test(points, at) & lowBits(end - at));
            scan.counts[visits.first + visit] += found;
        }
        else
        {
            constexpr int BATCH = 256;
            int hits[BATCH + STEP];
            for (int at = begin; at < end;)
            {
                for (found = 0; at < end && found < BATCH; at += STEP)
                    for (unsigned bits = probe.test(points, at) & lowBits(end - at); bits;
                         bits &= bits - 1)
                        hits[found++] = points.index[at + trailingZeros32(bits)];
                if (found > 0)
                    scan.sink->addPoints(shapeOf(visit), hits, found);
            }
        }
        if (probe.hasDoubts())
            reportDoubts(visit, begin, end);
    }

    INCIDENCE_NOINLINE void reportDoubts(int visit, int begin, int end)
    {
        const PointColumns& points = column.points();
        const Probe<F> probe(scan.shapes, visits.first, visits, visit);
        for (int at = begin; at < end; at += LANES)
            for (unsigned bits = probe.doubts(points, at) & lowBits(end - at); bits;
                 bits &= bits - 1)
                scan.sink->addDoubt(shapeOf(visit), points.index[at + trailingZeros32(bits)]);
    }

    int shapeOf(int visit) const { return scan.shapes.index[visits.first + visit]; }

    const Scan& scan;
    DualColumn<F> column;
    Visits visits;
    int windowBegin[Visits::BLOCK],
        windowLength[Visits::BLOCK + LANES]; // by entry of visits.crossing
    ushort open[Visits::BLOCK + 16];
};

void runScan(const Scan& scan)
{
    switch (scan.type)
    {
    case SHAPE_LINE_2D:
        return Scanner<Form<2, false, false>>(scan).run();
    case SHAPE_CIRCLE_2D:
        return Scanner<Form<2, true, false>>(scan).run();
    case SHAPE_PLANE:
        return Scanner<Form<3, false, false>>(scan).run();
    case SHAPE_SPHERE:
        return Scanner<Form<3, true, false>>(scan).run();
    case SHAPE_LINE_3D:
        return Scanner<Form<3, false, true>>(scan).run();
    case SHAPE_CIRCLE_3D:
        return Scanner<Form<3, true, true>>(scan).run();
    }
}

} // namespace

ScanKernel scanKernel()
{
    return {runScan, LANES};
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
