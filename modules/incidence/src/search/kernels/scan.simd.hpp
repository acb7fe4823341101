// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// One scan: which shapes cross the cell, and how the window of each is to be dealt with.

#include "search/kernels/scan.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "search/kernels/rounds.hpp"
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
    explicit Scanner(const Scan& job) : scan(job), runs(job), rounds(runs) {}

    void run()
    {
        for (int first = scan.firstShape; first < scan.endShape; first += Visits::BLOCK)
        {
            findVisits(scan, runs.column, first, visits);
            if (visits.count == 0)
                continue;
            if (scan.counts && scan.bins == 1 && !scan.skipCertain)
            {
                runs.countWholeCell();
                continue;
            }
            if (scan.skipCertain)
                openUnsureWindows();
            else
                openWindows();
            rounds.testWindows();
        }
    }

private:
    void openWindows()
    {
        const int* starts = runs.column.starts();
        const bool whole = scan.bins == 1;
        for (int i = 0, count = visits.count; i < count; i++)
        {
            const int visit = visits.crossing[i];
            rounds.openWindow(i, starts[whole ? 0 : visits.begin[visit]],
                              starts[whole ? 1 : visits.end[visit]]);
        }
    }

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
                runs.testRun(visit, begin, sureBegin);
                runs.testRun(visit, sureEnd, end);
                rounds.openWindow(i, 0, 0);
                continue;
            }
            if (counts)
                counts[visit] += (end - begin) & ~unsure;
            else if (!unsure && begin < end)
                runs.take(visit, begin, end);
            rounds.openWindow(i, begin & unsure, end & unsure);
        }
    }

    const Scan& scan;
    Runs<F> runs;
    Rounds<F> rounds;
    Visits& visits = runs.visits;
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
