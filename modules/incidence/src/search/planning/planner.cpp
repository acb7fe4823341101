// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/planning/workload.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

// Nanoseconds for one unit of each kind of Work, fitted to timings with 16 lanes.
Work unitCosts(const LiftedShapes& shapes, SearchMethod method, Goal goal, int lanes)
{
    const double terms = shapes.dims + (shapes.round ? 1 : 0) + (shapes.curve ? 3 : 0);
    const double narrow = 16.0 / lanes;
    Work cost;
    cost.treeSteps = 1;
    cost.groups = 200;
    cost.pairings = 20;
    cost.scans = 200;
    cost.candidates = (0.1 + 0.08 * terms + (shapes.round ? 0.4 : 0)) * narrow;
    cost.visits = 1;
    cost.runs = method == SEARCH_PRIMAL ? 0.8 : 2.8 + 0.5 * std::min(terms, 4.0);
    cost.tests = (0.025 + 0.006 * terms) * narrow;
    cost.binned = 0.6;
    cost.moved = 0.33 * (shapes.dims + 1) + (shapes.round ? 0.2 : 0);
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
           work.tests * cost.tests + work.binned * cost.binned + work.moved * cost.moved;
}

// The depth at which `count` rows make groups of `size` to twice that.
int depthFor(int count, int size)
{
    return std::clamp(std::ilogb(std::max(1, count / size)), 0, Workload::DEEPEST);
}

} // namespace

Plan choosePlan(const Table& points, const LiftedShapes& shapes, const SearchParams& params,
                Goal goal, int lanes)
{
    if (params.slack > 1 || goal == Goal::BLOCKS)
        lanes = 16;

    const bool automatic = params.method == SEARCH_AUTO;
    const double m = points.rows, n = shapes.count;
    Plan best;
    best.nanoseconds = n * (m + 100) * unitCosts(shapes, SEARCH_BRUTE_FORCE, goal, lanes).tests;
    // No grid pays for this little: planning takes microseconds, and a cell nanoseconds a point.
    const bool tiny = best.nanoseconds < 30e3 + 12 * (m + n);
    if (params.method == SEARCH_BRUTE_FORCE || (automatic && tiny))
        return best;

    const Workload workload(points, shapes,
                            static_cast<int>(std::clamp(best.nanoseconds / 400e3, 64.0, 1024.0)));
    double lowest = automatic ? best.nanoseconds - 6 * (m + n) : DBL_MAX;
    const bool insists = !automatic || goal == Goal::BLOCKS; // on using the slack
    const double cachedDepth = std::log2(m / 1000);
    const auto consider = [&](Plan plan) {
        Work cost = unitCosts(shapes, plan.method, goal, lanes);
        if (automatic && goal != Goal::BLOCKS)
            plan.fewestShapesToSort = static_cast<int>((cost.binned + cost.moved) / cost.tests);
        // A cell that outgrows the first-level cache slows the work inside it.
        const double spill = std::clamp(cachedDepth - plan.cellDepth, 0.0, 10.0);
        cost.tests *= 1 + 0.08 * spill;
        cost.moved *= 1 + 0.3 * spill;
        plan.nanoseconds = price(workload.predict(plan, goal, 2 * lanes), cost);
        if (params.slack > 1 && (insists || plan.nanoseconds > 1e6))
        {
            // The slack is otherwise only used for a clear gain, so that it never costs time.
            Plan loose = plan;
            loose.approximate = true;
            loose.nanoseconds = 1.9 * price(workload.predict(loose, goal, 2 * lanes), cost);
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
    const int deepestCells = std::max(1, depthFor(points.rows, 16));
    const int deepestBuckets = std::max(1, depthFor(shapes.count, 16));
    const int cachedBuckets = depthFor(shapes.count, 8192);
    for (int cells = 0; cells <= deepestCells; cells++)
    {
        for (int side = 1; params.method == SEARCH_SECTORS && cells > 0 && side <= 64;
             side += 1 + side / 3)
            consider({SEARCH_SECTORS, cells, depthFor(shapes.count, 65536), side});
        for (int buckets = cachedBuckets; buckets <= deepestBuckets; buckets++)
        {
            if (cells > 0 && (automatic || params.method == SEARCH_PRIMAL))
                consider({SEARCH_PRIMAL, cells, buckets});
            const SearchMethod sorting = cells == 0 ? SEARCH_DUAL : SEARCH_PRIMAL_DUAL;
            if (buckets > 0 && (automatic || params.method == sorting))
                consider({sorting, cells, buckets});
        }
    }
    return best;
}

} // namespace cv::incidence
