// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SITE_SEARCH_HPP
#define OPENCV_INCIDENCE_SEARCH_SITE_SEARCH_HPP

#include "runtime/parallel.hpp"
#include "search/output/collector.hpp"

namespace cv::incidence {

// One way to find the incidences of some shapes in one site: every bucket of shapes meets every
// cell of points.
class SiteSearch
{
public:
    // Where a worker adds what it counts. Without totals, the collector gets every incidence.
    struct Counts
    {
        void add(int shape, int found) const { fetchAdd(totals[shape], found, shared); }

        int* totals;
        bool shared; // with other threads
    };

    // One thread's scratch memory.
    class Worker
    {
    public:
        virtual ~Worker() = default;
        virtual void scan(int bucket, const Range& cellRange, Collector& collector) = 0;
    };

    virtual ~SiteSearch() = default;
    virtual std::unique_ptr<Worker> makeWorker(const Counts& counts) const = 0;

    int buckets = 0, cells = 1;
    double nanoseconds = 0; // expected, on one thread
};

// What the ways of searching a site are made from.
struct SiteJob
{
    const Query& query;
    const Site& site;
    SearchMethod method;
    double slack;
    Goal goal;
};

// Lines in 2D, planes, circles in 2D and spheres: the paper's primal and dual grids. Shapes for
// which floats do not serve are appended to `unfit`, and a degenerate one throws.
std::unique_ptr<SiteSearch> searchByGrids(const SiteJob& job, std::vector<int>& unfit);

// The same for all other shapes, through a tree of balls.
std::unique_ptr<SiteSearch> searchByBalls(const SiteJob& job, std::vector<int>& unfit);

// Any shapes, one pair at a time.
std::unique_ptr<SiteSearch> searchInDouble(const SiteJob& job, const RowList& shapes);

} // namespace cv::incidence

#endif
