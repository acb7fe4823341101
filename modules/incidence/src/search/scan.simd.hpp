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
            if (scan.skipCertain)
                takeMiddlesAndTestEnds();
            else if (scan.counts && scan.bins == 1)
                countWholeCell();
            else if (scan.counts)
                countWindows();
            else
                reportWindows();
        }
    }

private:
    // A mispredicted end of a loop costs as much as testing 200 points. So all windows take the
    // same
    // number of steps, about their mean, and those that need more go on to another round. A step
    // past either end of a window does no harm: what lies there is not incident and fails the test.
    void countWindows()
    {
        const int* starts = column.starts();
        constexpr int LONG_WINDOW = 12 * STEP;
        int count = 0, length = 0;
        for (int i = 0, crossing = visits.count; i < crossing; i++)
        {
            const int visit = visits.crossing[i];
            const Window window{visit, starts[visits.begin[visit]] & -LANES,
                                starts[visits.end[visit]]};
            if (window.end - window.begin > LONG_WINDOW)
            {
                testRun(visit, window.begin, window.end);
                continue;
            }
            open[count] = window;
            length += window.end - window.begin;
            count += window.end > window.begin;
        }
        while (count > 0)
        {
            const int steps = (length / count + STEP * 3 / 4) / STEP;
            const int done = steps <= 1   ? countRound<1>(count)
                             : steps == 2 ? countRound<2>(count)
                             : steps == 3 ? countRound<3>(count)
                                          : countRound<4>(count);
            int left = length = 0;
            for (int i = 0; i < count; i++)
            {
                const Window rest{open[i].visit, open[i].begin + done, open[i].end};
                const int unfinished =
                    (rest.begin - rest.end) >> 31; // a mask, so that no branch appears
                open[left] = rest;
                left -= unfinished;
                length += (rest.end - rest.begin) & unfinished;
            }
            count = left;
        }
    }

    // Returns the number of points that it tested in each of the open windows.
    template <int Steps>
    INCIDENCE_NOINLINE int countRound(int count)
    {
        const PointColumns points = column.points();
        const ShapeColumns shapes = scan.shapes;
        const ptrdiff_t first = visits.first;
        int* counts = scan.counts + first;
        for (const Window* window = open; window < open + count; window++)
        {
            Probe<F> probe(shapes, first, visits, window->visit);
            int found = 0;
            for (ptrdiff_t step = 0, at = window->begin; step < Steps; step++)
                found += countBits(probe.test(points, at + step * STEP));
            counts[window->visit] += found;
            if (probe.hasDoubts())
                reportDoubts(window->visit, window->begin,
                             lesser(window->begin + Steps * STEP, window->end));
        }
        return Steps * STEP;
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
                found += countBits(probe.test(points, at));
            counts[visit] += found;
            if (probe.hasDoubts())
                reportDoubts(visit, 0, scan.cell->size);
        }
    }

    void reportWindows()
    {
        const int* starts = column.starts();
        const bool whole = scan.bins == 1;
        for (int i = 0; i < visits.count; i++)
        {
            const int visit = visits.crossing[i];
            testRun(visit, starts[whole ? 0 : visits.begin[visit]],
                    starts[whole ? 1 : visits.end[visit]]);
        }
    }

    void takeMiddlesAndTestEnds()
    {
        const int* starts = column.starts();
        for (int i = 0; i < visits.count; i++)
        {
            const int visit = visits.crossing[i];
            const int begin = starts[visits.begin[visit]], end = starts[visits.end[visit]];
            int sureBegin = starts[visits.sureBegin[visit]],
                sureEnd = starts[visits.sureEnd[visit]];
            sureBegin = greater(sureBegin, begin);
            sureEnd = lesser(sureEnd, end);
            if (sureBegin >= sureEnd)
                sureBegin = sureEnd = end;
            else if (scan.counts)
                scan.counts[visits.first + visit] += sureEnd - sureBegin;
            else
                scan.sink->addRun(shapeOf(visit), column.points().index, sureBegin, sureEnd);
            if (begin < sureBegin)
                testRun(visit, begin, sureBegin);
            if (sureEnd < end)
                testRun(visit, sureEnd, end);
        }
    }

    // Counts or reports the incidences in exactly [begin, end).
    void testRun(int visit, int begin, int end)
    {
        const PointColumns points = column.points();
        Probe<F> probe(scan.shapes, visits.first, visits, visit);
        int found = 0;
        if (scan.counts)
        {
            int at = begin;
            for (; at + STEP < end; at += STEP)
                found += countBits(probe.test(points, at));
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
    struct Window
    {
        int visit, begin, end;
    } open[Visits::BLOCK];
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
