// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// One scan: which shapes cross the cell, and how the window of each is to be dealt with.

#include "search/kernels/scan.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "search/kernels/facing.hpp"
#include "search/kernels/windows.hpp"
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
    explicit Scanner(const Scan& job) : scan(job), runs(job), windows(runs) {}

    INCIDENCE_NOINLINE void run()
    {
        for (int first = scan.firstShape; first < scan.endShape; first += Visits::BLOCK)
        {
            const bool takes = !F::oriented && scan.skipCertain;
            if (takes)
                findVisits<F, !F::oriented>(scan, runs.column, first, visits);
            else
                findVisits<F, false>(scan, runs.column, first, visits);
            if (visits.count == 0)
                continue;
            if (takes)
                openUnsureWindows();
            else if (scan.bins > 1)
                windows.openBins(runs.column.starts());
            else
                windows.openWholeCell();
            windows.test();
        }
    }

private:
    // Takes the windows that are sure throughout, and steps around long sure middles.
    void openUnsureWindows()
    {
        const int* starts = runs.column.starts();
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
                runs.take(visit, sureBegin, sureEnd);
                runs.test(visit, begin, sureBegin);
                runs.test(visit, sureEnd, end);
                visits.end[visit] = 0;
                continue;
            }
            if (counts)
                counts[visit] += (end - begin) & ~unsure;
            else if (!unsure && begin < end)
                runs.take(visit, begin, end);
            visits.begin[visit] = begin;
            visits.end[visit] = end & unsure;
        }
        windows.openBetween();
    }

    const Scan& scan;
    Runs<F> runs;
    Windows<F> windows;
    Visits& visits = runs.visits;
};

template <bool Oriented, class Use>
auto withForm(ShapeType type, Use use)
{
    switch (type)
    {
    case SHAPE_LINE_2D:
        return use(Form<2, false, Oriented>());
    case SHAPE_CIRCLE_2D:
        return use(Form<2, true, Oriented>());
    case SHAPE_PLANE:
        return use(Form<3, false, Oriented>());
    default:
        return use(Form<3, true, Oriented>());
    }
}

void runScan(const Scan& scan)
{
    const auto run = [&scan](auto form) { Scanner<decltype(form)>(scan).run(); };
    scan.oriented ? withForm<true>(scan.type, run) : withForm<false>(scan.type, run);
}

int runSelection(const Scan& scan, float normalPlay, const PointColumns& selected)
{
    return withForm<true>(scan.type, [&](auto form) {
        return selectFacing<decltype(form)>(scan, normalPlay, selected);
    });
}

} // namespace

ScanKernel scanKernel()
{
    return {runScan, runSelection, LANES};
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
