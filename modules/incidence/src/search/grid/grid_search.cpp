// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/grid/cells.hpp"
#include "search/grid/sectors.hpp"
#include "search/planning/planner.hpp"
#include "search/site_search.hpp"

namespace cv::incidence {
namespace {

constexpr int BRUTE_FORCE_BUCKET = 1024; // shapes that stay in the first-level cache beside a tile

// Picking out the points that face a bucket costs as much as testing this many shapes on them all.
constexpr int FEWEST_SHAPES_TO_SELECT = 8;

// A bin widens a window by its size, and costs about as much as sorting half a point.
constexpr double POINTS_PER_BIN = 6;

// A slack is wasted up to the width of a bin; the floor keeps sparse stretches of a cell resolved.
constexpr double BINS_PER_SLACK = 8, FEWEST_BINS_WITH_SLACK = 64;

constexpr double MOST_BINS = 1 << 20; // floats must count them exactly

class GridSearch : public SiteSearch
{
public:
    GridSearch(const SiteJob& siteJob, std::vector<int>& unfit) : job(siteJob)
    {
        lifted.assign(job, {nullptr, job.query.shapes.rows.rows}, unfit);
        if (lifted.table.size() == 0)
            return;
        plan = choosePlan(job, lifted, kernel.lanes);
        grid = job.site.structure<CellGrid>(inOrder() ? CellGrid::INPUT_ORDER : plan.cellDepth);
        if (!inOrder())
            order = BucketOrder(lifted, plan.bucketDepth, plan.cellDepth > 0);
        buckets = inOrder() ? divUp(lifted.table.size(), BRUTE_FORCE_BUCKET) : order.count();
        cells = static_cast<int>(grid->cells.size());
        nanoseconds = plan.nanoseconds;
    }

    std::unique_ptr<Worker> makeWorker(const Counts& counts) const override;

    bool inOrder() const { return plan.method == SEARCH_BRUTE_FORCE; }
    bool sorts() const { return !inOrder() && plan.method != SEARCH_PRIMAL; }

    const SiteJob job;
    const ScanKernel kernel = chooseScanKernel();
    LiftedShapes lifted;
    Plan plan;
    std::shared_ptr<const CellGrid> grid;
    BucketOrder order;
};

class GridWorker : public SiteSearch::Worker
{
public:
    GridWorker(const GridSearch& owner, const SiteSearch::Counts& shapeCounts)
        : search(owner), plan(owner.plan), lifted(owner.lifted), counts(shapeCounts),
          work(lifted.bruteForceScan()), bucket(lifted), sector(lifted)
    {
        if (!plan.approximate)
            work.slackEps = work.eps;
        work.leastMiddle = search.job.goal == Goal::BLOCKS ? 1 : LONG_MIDDLE;
        work.cull = !search.inOrder();
        const int largest = search.grid->largestCell;
        if (lifted.round)
            work.squaredNorms = squaredNorms.reserve(columnStride(largest));
        if (plan.selects)
            selected.reserve(largest, lifted.dims, true);
        if (!search.sorts())
            return;
        work.sorted = sorted.reserve(largest, lifted.dims, lifted.oriented);
        const size_t room = columnStride(largest);
        work.records = records.reserve(room * RECORD * (lifted.oriented ? 2 : 1));
        work.binOfPoint = bins.reserve(3 * room);
        work.binStart = work.binOfPoint + room;
        work.binCursor = work.binStart + room;
    }

    void scan(int number, const Range& cellRange, Collector& partCollector) override
    {
        work.sink = collector = &partCollector;
        const Cell* begin = search.grid->cells.data() + cellRange.start;
        const Cell* end = begin + cellRange.size();
        if (search.inOrder())
        {
            const int first = number * BRUTE_FORCE_BUCKET;
            bucket.assignRange(first, std::min(BRUTE_FORCE_BUCKET, lifted.table.size() - first));
        }
        else if (plan.method == SEARCH_SECTORS)
            return scanBySector(search.order.members(number), search.order.size(number), begin,
                                end);
        else if (search.cells == 1) // nearly all shapes cross it
            bucket.assign(search.order.members(number), search.order.size(number));
        else
            bucket.assignSorted(search.order, number);
        scanBucket(bucket, begin, end);
    }

private:
    void scanBySector(const int* members, int size, const Cell* begin, const Cell* end)
    {
        bucket.assign(members, size);
        for (const Cell* cell = begin; cell < end; cell++)
        {
            const Partition sectors =
                partitionBySector(bucket, members, lifted, *cell, plan.sectorsPerSide);
            for (int i = 0; i < sectors.count(); i++)
            {
                sector.assign(sectors[i], sectors.size(i));
                scanBucket(sector, cell, cell + 1);
            }
        }
    }

    void scanBucket(const Bucket& group, const Cell* begin, const Cell* end)
    {
        work.shapes = group.columns;
        if (!search.inOrder())
            std::copy_n(group.reference.val, 3, work.reference);
        if (counts.totals)
            std::fill_n(work.counts = bucketCounts.reserve(group.size), group.size, 0);
        for (const Cell* cell = begin; cell < end; cell++)
        {
            const Range range = group.nearCell(*cell);
            if (range.empty() || (lifted.oriented && work.cull && group.facesAway(*cell)))
                continue;
            work.firstShape = range.start;
            work.endShape = range.end;
            work.cell = cell;
            if (plan.selects && range.size() >= FEWEST_SHAPES_TO_SELECT)
            {
                facing = *cell;
                facing.points = selected.columns;
                facing.size =
                    search.kernel.selectFacing(work, group.normalPlay(*cell), facing.points);
                work.cell = &facing;
            }
            if (work.cell->size == 0)
                continue;
            chooseColumn();
            search.kernel.run(work);
            collector->endScan();
        }
        // Copies that the stores cannot alias.
        const SiteSearch::Counts totals = counts;
        const int *index = group.columns.index, *found = work.counts;
        for (int i = 0, size = totals.totals ? group.size : 0; i < size; i++)
            totals.add(index[i], found[i]);
    }

    // Sets the number of bins, and whether windows are long enough to have a middle worth skipping.
    void chooseColumn()
    {
        const Cell& cell = *work.cell;
        const double size = cell.size, width = 2.0 * cell.radius + 1e-18;
        const double slack = work.slackEps - work.eps;
        const bool sorting =
            search.sorts() && work.endShape - work.firstShape >= plan.fewestShapesToSort;
        double wanted = size / POINTS_PER_BIN;
        if (slack > 0)
            wanted = std::clamp(BINS_PER_SLACK * width / slack,
                                std::min(wanted, FEWEST_BINS_WITH_SLACK), size);
        work.bins = sorting ? static_cast<int>(std::min(wanted, MOST_BINS)) + 2 : 1;

        const double window = size * 2 * lifted.eps / width;
        const bool anyMiddle = sorting || work.slackEps > cell.radius;
        work.skipCertain = work.cull && anyMiddle && !lifted.oriented &&
                           (slack > 0 || search.job.goal == Goal::BLOCKS ||
                            window > LONG_MIDDLE / 2.0 || work.eps > cell.radius);
    }

    const GridSearch& search;
    const Plan& plan;
    const LiftedShapes& lifted;
    const SiteSearch::Counts counts;

    Collector* collector = nullptr;
    Scan work;
    Bucket bucket, sector;
    Cell facing{}; // the points of a cell whose normals may agree with the bucket's
    PointStorage sorted, selected;
    Buffer<float> records, squaredNorms;
    Buffer<int> bins, bucketCounts;
};

std::unique_ptr<SiteSearch::Worker> GridSearch::makeWorker(const Counts& counts) const
{
    return std::make_unique<GridWorker>(*this, counts);
}

} // namespace

std::unique_ptr<SiteSearch> searchByGrids(const SiteJob& job, std::vector<int>& unfit)
{
    return std::make_unique<GridSearch>(job, unfit);
}

} // namespace cv::incidence
