// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/planning/workload.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

// No grid pays for less than this: planning takes microseconds, and a cell nanoseconds a point.
constexpr double PLANNING_NANOSECONDS = 30e3, GROUPING_NANOSECONDS = 6;

// The sample takes about a fiftieth of the time of brute force, within these bounds.
constexpr double BRUTE_NANOSECONDS_PER_SAMPLE = 400e3, SMALLEST_SAMPLE = 64, LARGEST_SAMPLE = 1024;

// A shape's set-up in brute force costs as much as this many tests.
constexpr double TESTS_PER_SHAPE = 100;

// A cell of more points outgrows the first-level cache. Each doubling slows its tests and its sort
// by these shares, up to the last level of cache.
constexpr double CACHED_POINTS = 1500, TEST_SPILL = 0.08, SORT_SPILL = 0.3, MOST_SPILLS = 10;

constexpr int SMALLEST_GROUP = 16;                             // one vector
constexpr int LARGEST_BUCKET = 8192, LARGEST_SECTORED = 65536; // for the second-level cache
constexpr int MOST_SECTORS_PER_SIDE = 64;

constexpr double SELECTED_SIZE = 3; // in cache, of a point with its normal, against one without

// If more of the points face a bucket, copying them costs more than it saves.
constexpr double MOST_FACING_TO_SELECT = 0.8;

// The slack's gain is hard to predict, so it is only used in long searches, for a gain this clear.
constexpr double SLACK_MARGIN = 1.9, SHORTEST_APPROXIMATE_NANOSECONDS = 1e6;

// Nanoseconds for one unit of each kind of Work, fitted to timings with 16 lanes.
Work unitCosts(const LiftedShapes& shapes, SearchMethod method, Goal goal, int lanes)
{
    const double terms = shapes.dims + (shapes.round ? 1 : 0);
    const double narrow = 16.0 / lanes;
    Work cost;
    cost.treeSteps = 1;
    cost.groups = 200;
    cost.pairings = 20;
    cost.scans = 200;
    cost.candidates = (0.1 + 0.08 * terms + (shapes.round ? 0.4 : 0)) * narrow;
    cost.visits = 2;
    cost.runs = method == SEARCH_PRIMAL ? 0.8 : 2.8 + 0.5 * terms;
    cost.tests = (0.02 + 0.006 * terms) * narrow;
    cost.binned = 0.45;
    cost.moved = 0.75;
    if (shapes.oriented)
    {
        cost.tests *= 1.8;
        cost.moved *= 1.7;
        cost.faced = 0.05 * terms * narrow;
        cost.selected = 0.4 * shapes.dims;
    }
    if (method == SEARCH_SECTORS)
    {
        cost.candidates = 0.8;
        cost.visits += 15;
    }
    if (goal == Goal::LIST)
    { // a list takes a pass to count and a slower one to fill
        cost.runs *= 1.3;
        cost.tests *= 1.3;
    }
    if (goal == Goal::BLOCKS) // an index in the output is priced at 5 ns
    {
        cost.visits += 15;
        cost.moved += 5;
        cost.tests += 2.5;
    }
    return cost;
}

double price(const Work& work, const Work& cost)
{
    return work.treeSteps * cost.treeSteps + work.groups * cost.groups +
           work.pairings * cost.pairings + work.scans * cost.scans +
           work.candidates * cost.candidates + work.visits * cost.visits + work.runs * cost.runs +
           work.tests * cost.tests + work.binned * cost.binned + work.moved * cost.moved +
           work.faced * cost.faced + work.selected * cost.selected;
}

// The depth at which `count` rows make groups of `size` to twice that.
int depthFor(int count, int size)
{
    return std::clamp(std::ilogb(std::max(1, count / size)), 0, Workload::DEEPEST);
}

} // namespace

Plan choosePlan(const SiteJob& job, const LiftedShapes& shapes, int lanes)
{
    const Goal goal = job.goal;
    if (job.slack > 1 || goal == Goal::BLOCKS)
        lanes = 16;

    const bool automatic = job.method == SEARCH_AUTO;
    const int pointCount = job.site.size(), shapeCount = shapes.table.size();
    const double m = pointCount, n = shapeCount;
    Plan best;
    best.nanoseconds =
        n * (m + TESTS_PER_SHAPE) * unitCosts(shapes, SEARCH_BRUTE_FORCE, goal, lanes).tests;
    const double cellShare = job.query.points.reused ? 1 / QUERIES_PER_INDEX : 1;
    const double grouping = GROUPING_NANOSECONDS * (m * cellShare + n);
    const bool tiny = best.nanoseconds < PLANNING_NANOSECONDS + 2 * grouping;
    if (job.method == SEARCH_BRUTE_FORCE || (automatic && tiny))
        return best;

    const double sampleSize = std::clamp(best.nanoseconds / BRUTE_NANOSECONDS_PER_SAMPLE,
                                         SMALLEST_SAMPLE, LARGEST_SAMPLE);
    const Workload workload(job, shapes, static_cast<int>(sampleSize), cellShare);
    double lowest = automatic ? best.nanoseconds - grouping : DBL_MAX;
    const bool insists = !automatic || goal == Goal::BLOCKS; // on using the slack
    const double cachedDepth = std::log2(m / CACHED_POINTS);
    const auto consider = [&](Plan plan) {
        Work cost = unitCosts(shapes, plan.method, goal, lanes);
        if (automatic && goal != Goal::BLOCKS)
            plan.fewestShapesToSort = static_cast<int>((cost.binned + cost.moved) / cost.tests);
        const double facing = workload.facingShare(plan.bucketDepth);
        plan.selects = facing < MOST_FACING_TO_SELECT;
        const double spill = std::clamp(cachedDepth - plan.cellDepth +
                                            (plan.selects ? std::log2(SELECTED_SIZE * facing) : 0),
                                        0.0, MOST_SPILLS);
        cost.tests *= 1 + TEST_SPILL * spill;
        cost.moved *= 1 + SORT_SPILL * spill;
        plan.nanoseconds = price(workload.predict(plan, goal, 2 * lanes), cost);
        if (job.slack > 1 && (insists || plan.nanoseconds > SHORTEST_APPROXIMATE_NANOSECONDS))
        {
            Plan loose = plan;
            loose.approximate = true;
            loose.nanoseconds =
                SLACK_MARGIN * price(workload.predict(loose, goal, 2 * lanes), cost);
            if (loose.nanoseconds < plan.nanoseconds || insists)
                plan = loose;
        }
        if (plan.nanoseconds < lowest)
        {
            lowest = plan.nanoseconds;
            best = plan;
        }
    };

    // A forced method splits both sides at least once, however small the job.
    const int deepestCells = std::max(1, depthFor(pointCount, SMALLEST_GROUP));
    const int deepestBuckets = std::max(1, depthFor(shapeCount, SMALLEST_GROUP));
    const int cachedBuckets = depthFor(shapeCount, LARGEST_BUCKET);
    for (int cells = 0; cells <= deepestCells; cells++)
    {
        for (int side = 1;
             job.method == SEARCH_SECTORS && cells > 0 && side <= MOST_SECTORS_PER_SIDE;
             side += 1 + side / 3)
            consider({SEARCH_SECTORS, cells, depthFor(shapeCount, LARGEST_SECTORED), side});
        for (int buckets = cachedBuckets; buckets <= deepestBuckets; buckets++)
        {
            if (cells > 0 && (automatic || job.method == SEARCH_PRIMAL))
                consider({SEARCH_PRIMAL, cells, buckets});
            const SearchMethod sorting = cells == 0 ? SEARCH_DUAL : SEARCH_PRIMAL_DUAL;
            if (buckets > 0 && (automatic || job.method == sorting))
                consider({sorting, cells, buckets});
        }
    }
    return best;
}

} // namespace cv::incidence
