// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/arguments.hpp"

#include "runtime/parallel.hpp"
#include "search/grid/engine.hpp"
#include "search/grid/sectors.hpp"

namespace cv::incidence {
namespace {

class Counter : public Collector
{
public:
    Counter(const Search& search, int* shapeCounts)
        : Collector(search), counts(shapeCounts), shared(search.sharesShapes())
    {}
    void addPoints(int shape, const int*, int count) override
    {
        fetchAdd(counts[shape], count, shared);
    }

private:
    int* counts;
    bool shared;
};

} // namespace

void checkSearchArguments(double eps, const SearchParams& params)
{
    requireNonNegative(eps, "eps");
    requireArgument(params.method >= SEARCH_AUTO && params.method <= SEARCH_SECTORS, "method",
                    "one of SearchMethod", params.method);
    requireArgument(std::isfinite(params.slack) && params.slack >= 1, "slack",
                    "finite and 1 or more", params.slack);
    requireNonNegative(params.maxResults, "maxResults");
}

// One thread's scratch memory, and its way through a part.
class Search::Worker
{
public:
    Worker(const Search& owner, int* shapeCounts)
        : search(owner), plan(owner.plan), lifted(owner.lifted), counts(shapeCounts),
          scan(lifted.bruteForceScan()), bucket(lifted), sector(lifted)
    {
        if (!plan.approximate)
            scan.slackEps = scan.eps;
        scan.leastMiddle = search.goal == Goal::BLOCKS ? 1 : LONG_MIDDLE;
        scan.cull = plan.method != SEARCH_BRUTE_FORCE;
        size_t room = (sorts() ? search.grid->largestCell : 0) + LONGEST_OVERRUN + 2 * PADDING;
        room = alignSize(room, 32) + 16; // keeps the columns out of each other's cache sets
        scan.sorted = makeColumns(sorted, room, lifted.dims, lifted.round);
        scan.sorted.index = indices.reserve(4 * room);
        scan.binOfPoint = scan.sorted.index + room;
        scan.rankInBin = scan.binOfPoint + room;
        scan.binStart = scan.rankInBin + room;
    }

    // Searches one slice of the cells for the shapes of a part.
    void run(int part, int slice, Collector& partCollector)
    {
        scan.sink = collector = &partCollector;
        const Groups& groups = search.buckets;
        if (part >= groups.count())
        {
            for (int point = 0; slice == 0 && point < search.points.rows.rows; point++)
                collector->addDoubt(lifted.strays[part - groups.count()], point);
        }
        else
        {
            const int64 cells = static_cast<int64>(search.grid->cells.size());
            const Cell* first = search.grid->cells.data();
            scanCells(groups[part], groups.size(part), first + cells * slice / search.slices,
                      first + cells * (slice + 1) / search.slices);
            for (int i = 0; slice == 0 && i < groups.size(part); i++)
                for (const int point : search.points.strays)
                    collector->addDoubt(groups[part][i], point);
        }
        collector->settleDoubts();
        collector->endScan();
    }

private:
    bool sorts() const { return plan.method != SEARCH_BRUTE_FORCE && plan.method != SEARCH_PRIMAL; }

    void scanCells(const int* members, int size, const Cell* begin, const Cell* end)
    {
        const bool bySector = plan.method == SEARCH_SECTORS;
        if (scan.cull && !bySector)
            bucket.assignSorted(members, size);
        else
            bucket.assign(members, size);
        if (!bySector)
            return scanBucket(bucket, begin, end);

        for (const Cell* cell = begin; cell < end; cell++)
        {
            const Groups sectors = groupBySector(bucket, lifted.dims, *cell,
                                                 lifted.eps + scan.noise, plan.sectorsPerSide);
            for (int i = 0; i < sectors.count(); i++)
            {
                sector.assign(sectors[i], sectors.size(i));
                scanBucket(sector, cell, cell + 1);
            }
        }
    }

    void scanBucket(const Bucket& group, const Cell* begin, const Cell* end)
    {
        scan.shapes = group.columns;
        if (sorts())
            std::copy_n(group.reference().val, 3, scan.reference);
        if (counts)
            std::fill_n(scan.counts = bucketCounts.reserve(group.size), group.size, 0);
        for (scan.cell = begin; scan.cell < end; scan.cell++)
        {
            const Range range = group.nearCell(*scan.cell);
            if (range.empty())
                continue;
            scan.firstShape = range.start;
            scan.endShape = range.end;
            chooseColumn();
            search.kernel.run(scan);
            collector->endScan();
        }
        for (int i = 0; counts && i < group.size; i++)
            fetchAdd(counts[group.columns.index[i]], scan.counts[i], search.sharesShapes());
    }

    // Sets the number of bins, and whether windows are long enough to have a middle worth skipping.
    void chooseColumn()
    {
        const Cell& cell = *scan.cell;
        const double size = cell.size, width = 2.0 * cell.radius + 1e-18;
        const double slack = scan.slackEps - scan.eps;
        const bool sorting = sorts() && scan.endShape - scan.firstShape >= plan.fewestShapesToSort;
        // Fine bins waste less of the slack.
        const double bins =
            slack > 0 ? std::clamp(8 * width / slack, std::min(size / 3, 64.0), size) : size / 3;
        constexpr double MOST_BINS = 1 << 20; // floats must count them exactly
        scan.bins = sorting ? static_cast<int>(std::min(bins, MOST_BINS)) + 2 : 1;

        const double window = size * 2 * lifted.eps / width;
        const bool anyMiddle = (sorting && !lifted.curve) || scan.slackEps > cell.radius;
        scan.skipCertain = scan.cull && anyMiddle &&
                           (slack > 0 || search.goal == Goal::BLOCKS ||
                            window > LONG_MIDDLE / 2.0 || scan.eps > cell.radius);
    }

    const Search& search;
    const Plan& plan;
    const LiftedShapes& lifted;
    int* counts;

    Collector* collector = nullptr;
    Scan scan;
    Bucket bucket, sector;
    Buffer<float> sorted;
    Buffer<int> indices, bucketCounts;
};

Search::Search(const PointSet& pointSet, const Shapes& shapeSet, double tolerance,
               const SearchParams& params, Goal searchGoal)
    : Query{pointSet, shapeSet, tolerance}, goal(searchGoal), kernel(chooseScanKernel()),
      lifted(shapes, points.frame, eps, params.slack)
{
    checkSearchArguments(eps, params);
    if (params.method == SEARCH_SECTORS)
        requireCongruent(shapes);
    if (!points.rows.empty() && points.rows.cols != lifted.dims)
        CV_Error_(Error::StsBadSize, ("points must have width %d for a %s, not %d", lifted.dims,
                                      layoutOf(shapes.type).name, points.rows.cols));

    if (!points.rows.empty() && lifted.count > 0)
        plan = choosePlan(points.table(), lifted, params, goal, kernel.lanes);
    constexpr int CACHED_SHAPES = 1024;
    const bool inOrder = plan.method == SEARCH_BRUTE_FORCE;
    grid = points.grid(inOrder ? PointSet::INPUT_ORDER : plan.cellDepth, lifted.round);
    buckets = inOrder ? groupInOrder(lifted.table(), CACHED_SHAPES)
                      : groupByPosition(lifted.table(), plan.bucketDepth);

    if (goal != Goal::BLOCKS && plan.nanoseconds > 200e3 && getNumThreads() > 1)
        slices = std::clamp(4 * getNumThreads() / std::max(parts(), 1), 1,
                            std::max(1, static_cast<int>(grid->cells.size())));
}

Mat_<int> Search::count() const
{
    Mat_<int> counts(lifted.count, 1);
    if (lifted.count == 0)
        return counts;
    std::fill_n(counts[0], lifted.count, 0);
    run([&](int) { return std::make_unique<Counter>(*this, counts[0]); }, counts[0]);
    return counts;
}

void Search::run(const MakeCollector& makeCollector, int* counts) const
{
    forRanges(parts() * slices, plan.nanoseconds, [&](const Range& tasks) {
        Worker worker(*this, counts);
        for (int task = tasks.start; task < tasks.end; task++)
            worker.run(task / slices, task % slices, *makeCollector(task / slices));
    });
}

} // namespace cv::incidence
