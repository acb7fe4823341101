// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/arguments.hpp"
#include "search/engine.hpp"
#include "search/grid/sectors.hpp"

namespace cv::incidence {
namespace {

class Counter : public Collector
{
public:
    Counter(const Query& asked, const SiteSearch::Counts& shapeCounts)
        : Collector(asked), counts(shapeCounts)
    {}
    void addPoints(int shape, const int*, int count) override { counts.add(shape, count); }

private:
    SiteSearch::Counts counts;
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

Search::Search(const Query& query, const SearchParams& params, Goal goal) : Query(query)
{
    checkSearchArguments(eps, params);
    const ShapeLayout& layout = layoutOf(shapes.type);
    if (!points.rows.empty() && points.rows.cols != layout.dims)
        CV_Error_(Error::StsBadSize, ("points must have width %d for a %s, not %d", layout.dims,
                                      layout.name, points.rows.cols));
    if (points.sites.empty() || params.method == SEARCH_SECTORS)
        shapes.check();
    if (params.method == SEARCH_SECTORS)
        requireCongruent(shapes);
    if (shapes.rows.empty())
        return;

    const auto inFloats = shapes.type <= SHAPE_SPHERE ? searchByGrids : searchByBalls;
    for (const auto& site : points.sites)
    {
        const SiteJob job{*this, *site, static_cast<SearchMethod>(params.method),
                          points.normals.empty() ? params.slack : 1, goal};
        if (!site->frame.servesFloats() || site->radius == 0)
        {
            addStage(searchInDouble(job, {nullptr, shapes.rows.rows}), goal);
            continue;
        }
        std::vector<int> unfit;
        addStage(inFloats(job, unfit), goal);
        if (!unfit.empty())
            addStage(searchInDouble(job, {unfit.data(), static_cast<int>(unfit.size())}), goal);
    }
}

void Search::addStage(std::unique_ptr<SiteSearch> search, Goal goal)
{
    if (search->buckets == 0)
        return;
    constexpr int TASKS_PER_THREAD = 4; // evens out buckets of unequal cost
    int slices = 1;
    if (goal != Goal::BLOCKS && search->nanoseconds > 2 * NANOSECONDS_PER_STRIPE &&
        getNumThreads() > 1)
        slices = std::clamp(TASKS_PER_THREAD * getNumThreads() / search->buckets, 1, search->cells);
    shared |= slices > 1;
    stages.push_back({std::move(search), slices});
}

int Search::parts() const
{
    int total = 0;
    for (const Stage& stage : stages)
        total += stage.search->buckets;
    return total;
}

Mat_<int> Search::count() const
{
    Mat_<int> counts(shapes.rows.rows, 1);
    if (counts.empty())
        return counts;
    std::fill_n(counts[0], counts.rows, 0);
    const SiteSearch::Counts totals{counts[0], shared};
    run([&](int) { return std::make_unique<Counter>(*this, totals); }, counts[0]);
    return counts;
}

void Search::run(const MakeCollector& makeCollector, int* counts) const
{
    int firstPart = 0;
    for (const Stage& stage : stages)
    {
        const SiteSearch& search = *stage.search;
        const auto sliceStart = [&](int slice) {
            return static_cast<int>(int64{search.cells} * slice / stage.slices);
        };
        forRanges(search.buckets * stage.slices, search.nanoseconds, [&](const Range& tasks) {
            const auto worker = search.makeWorker({counts, shared});
            for (int task = tasks.start; task < tasks.end; task++)
            {
                const int bucket = task / stage.slices, slice = task % stage.slices;
                const auto collector = makeCollector(firstPart + bucket);
                worker->scan(bucket, {sliceStart(slice), sliceStart(slice + 1)}, *collector);
                collector->settleDoubts();
                collector->endScan();
            }
        });
        firstPart += search.buckets;
    }
}

} // namespace cv::incidence
