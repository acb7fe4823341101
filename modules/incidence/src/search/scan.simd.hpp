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
            else if (scan.counts)
                countWindows();
            else
                reportWindows();
        }
    }

private:
    // A step may run past the end of a window: what lies there is not incident and fails the test.
    void countWindows()
    {
        const int* starts = column.starts();
        const PointColumns points = column.points();
        const ShapeColumns shapes = scan.shapes;
        const bool whole = scan.bins == 1;
        int* counts = scan.counts + visits.first;
        for (int i = 0, count = visits.count; i < count; i++)
        {
            const int visit = visits.crossing[i];
            const int begin = starts[whole ? 0 : visits.begin[visit]];
            const int end = starts[whole ? 1 : visits.end[visit]];
            Probe<F> probe(shapes, visits, visit);
            int found = 0, at = begin;
            do
                found += countBits(probe.test(points, at));
            while ((at += STEP) < end);
            counts[visit] += found;
            if (probe.hasDoubts())
                reportDoubts(visit, begin, end);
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
            sureBegin = sureBegin > begin ? sureBegin : begin;
            sureEnd = sureEnd < end ? sureEnd : end;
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
        Probe<F> probe(scan.shapes, visits, visit);
        int found = 0;
        if (scan.counts)
        {
            for (int at = begin; at < end; at += STEP)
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

    void reportDoubts(int visit, int begin, int end)
    {
        const PointColumns& points = column.points();
        const Probe<F> probe(scan.shapes, visits, visit);
        for (int at = begin; at < end; at += LANES)
            for (unsigned bits = probe.doubts(points, at) & lowBits(end - at); bits;
                 bits &= bits - 1)
                scan.sink->addDoubt(shapeOf(visit), points.index[at + trailingZeros32(bits)]);
    }

    int shapeOf(int visit) const { return scan.shapes.index[visits.first + visit]; }

    const Scan& scan;
    DualColumn<F> column;
    Visits visits;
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
