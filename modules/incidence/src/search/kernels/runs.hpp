// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_RUNS_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_RUNS_HPP

// Runs of a cell's points, one at a time, and the way of their incidences to the counts or the
// sink.

#include "search/kernels/probe.hpp"

namespace cv::incidence {
namespace {

template <class F>
struct Runs
{
    explicit Runs(const Scan& job) : scan(job), column(job) {}

    // Counts or reports all of [begin, end) without a test.
    void take(int visit, int begin, int end)
    {
        if (scan.counts)
            scan.counts[visits.first + visit] += end - begin;
        else
            scan.sink->addRun(shapeOf(visit), column.points().index, begin, end);
    }

    // Counts or reports the incidences in exactly [begin, end).
    void test(int visit, int begin, int end)
    {
        if (begin == end)
            return;
        const Tested points = column.points();
        Probe<F> probe(visits, visit);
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
            constexpr int BATCH = 256; // hits for each call of the sink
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
        if (probe.mayHaveDoubts())
            reportDoubts(visit, begin, end);
    }

    INCIDENCE_NOINLINE void reportDoubts(int visit, int begin, int end)
    {
        const Tested points = column.points();
        const Probe<F> probe(visits, visit);
        for (int at = begin; at < end; at += STEP)
        {
            unsigned bits = probe.doubts(points, at) | probe.doubts(points, at + LANES) << LANES;
            for (bits &= lowBits(end - at); bits; bits &= bits - 1)
                scan.sink->addDoubt(shapeOf(visit),
                                    rowAt(points, at + static_cast<int>(trailingZeros32(bits))));
        }
    }

    int shapeOf(int visit) const { return scan.shapes.index[visits.first + visit]; }

    const Scan& scan;
    DualColumn<F> column;
    Visits visits;
};

} // namespace
} // namespace cv::incidence

#endif
