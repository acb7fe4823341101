// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/whole.hpp"
#include "geometry/normals.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// Enough points to judge by, and enough samples of 5 for a clean one among 40% of outliers.
constexpr int JUDGED_POINTS = 256, TRIALS = 64;
// Fewer cells would line up by chance.
constexpr size_t FEWEST_CELLS = 24;
// At the least, on average: finer cells would split a clump into ordinary ones.
constexpr int POINTS_PER_CELL = 4;
// With less of the points in clumps, the median distance is still that of the rest.
constexpr double CLUMPED_SHARE = 0.25;
constexpr int REFITS = 3, SPOKE_TRIALS = 4;
constexpr double BORDERING_SHARE = 0.25;

// ln of the ways to choose how many of `all` to leave out, if any, and which; from above.
double logChoices(double some, double all)
{
    return some < all ? some * std::log(all / some) + (all - some) * std::log(all / (all - some)) +
                            std::log(all)
                      : 0;
}

// Sorts the points by their distance from the model, and returns how many of the nearest are least
// likely by chance. Each point beyond the shape's freedom is as close as it is with a chance of
// their thickness over THICKEST.
int chooseInliers(const Task& task, Candidate& model, Cloud& points, bool& significant)
{
    const ShapeKind& kind = *model.kind;
    const auto count = static_cast<int>(points.size());
    std::vector<std::pair<double, int>> ranking;
    for (const double offset : offsetsOf(model, points))
        ranking.emplace_back(std::min(DBL_MAX, std::abs(offset)), static_cast<int>(ranking.size()));
    std::sort(ranking.begin(), ranking.end());
    const Cloud unsorted = points;
    for (int k = 0; k < count; k++)
        points[k] = unsorted[ranking[k].second];

    const int fixing = kind.freedom / kind.codim();
    const double finest = task.toleranceFor(0) / TOLERANCE_PER_NOISE;
    int best = count;
    double bestEvidence = -DBL_MAX, squares = 0;
    for (int size = 1; size <= count; size++)
    {
        squares += ranking[size - 1].first * ranking[size - 1].first;
        if (2 * size <= count + fixing)
            continue;
        // The spread is taken to be the same at every size.
        const double noise = std::max(finest, std::sqrt(squares / (size - fixing)));
        const double evidence = (size - fixing) * kind.codim() * std::log(THICKEST / 4 / noise) -
                                logChoices(size, count);
        if (evidence > bestEvidence)
        {
            bestEvidence = evidence;
            best = size;
        }
    }
    const Cloud inliers(points.begin(), points.begin() + best);
    model.row = task.refit(model, inliers);
    model.noise = rootMeanSquare(model, inliers) *
                  std::sqrt(1.0 * best / std::max(1, best - fixing) / kind.codim());
    model.tolerance = std::max({TOLERANCE_PER_NOISE * model.noise, task.toleranceFor(0),
                                task.leastTolerance(model, points[0])});
    const double thickness = std::max(task.thickness(model, inliers), DBL_EPSILON);
    const double surprise = (best - fixing) * std::log(THICKEST / thickness);
    const double logTests = logChoices(best, count);
    // Outliers lie well apart from a shape, and not where its points go on.
    const auto bordering =
        std::count_if(ranking.begin() + best, ranking.end(),
                      [&](const auto& entry) { return entry.first <= 2 * model.tolerance; });
    const bool isAllOnLine = kind.flat && kind.span == 1 && best == count; // two clumps will do
    // A minimal sample is no evidence, but then nothing else can be meant.
    significant = (task.judge(model, surprise, logTests) || count <= fixing) &&
                  thickness < THICKEST && bordering <= BORDERING_SHARE * best &&
                  (best < 4 * kind.freedom || isAllOnLine ||
                   !(dominantSpot(inliers, model.noise) || Task::isMostlySimpler(model, inliers)));
    return best;
}

Cloud normalsOf(const Cloud& points, int dims)
{
    const geometry::Links links = geometry::linkNearest(points, dims, 2 * dims);
    Cloud normals(points.size());
    for (int i = 0; i < static_cast<int>(points.size()); i++)
        normals[i] = geometry::localShape(points, dims, i, links[i]).normal;
    return normals;
}

// Points that are few, or in rings as a probe takes them, have no useful neighbours. But the axis
// of their shape is near one of their own, so the spokes from each of those are tried as normals
// too.
std::optional<Row> startOf(const ShapeKind& kind, const Cloud& points, const Cloud& normals)
{
    Model best;
    best.kind = &kind;
    std::optional<Row> start = leastMedianShape(kind, points, normals, TRIALS);
    if (!kind.needsNormals)
        return start;
    const auto spreadOf = [&](const Row& row) {
        best.row = row;
        return geometry::robustScale(offsetsOf(best, points));
    };
    const geometry::PrincipalAxes<3> principal = geometry::principalAxes(points);
    Cloud spokes(points.size());
    for (const Vec3d& axis : principal.axes)
    {
        std::transform(points.begin(), points.end(), spokes.begin(), [&](const Vec3d& point) {
            return Vec3d(normalize(axis.cross(point - principal.mean).cross(axis)));
        });
        if (const std::optional<Row> row = leastMedianShape(kind, points, spokes, SPOKE_TRIALS))
            if (const Row fitted = kind.refit(*row, spread(points, TRIALS));
                isResolved(fitted) && (!start || spreadOf(fitted) < spreadOf(*start)))
                start = fitted;
    }
    return start;
}

// `normals` is empty unless they were given.
std::optional<Candidate> fitAllOf(const Task& task, const Cloud& judged, Cloud normals)
{
    std::optional<Candidate> best;
    double share = 0; // of the points that it holds
    for (const ShapeKind* kind : task.kinds)
    {
        // With no points to spare, only the kinds that were asked for can be meant. More freedom
        // than theirs would always fit better.
        const auto count = static_cast<int>(judged.size());
        if (count < kind->freedom / kind->codim() ||
            (!task.wants(*kind) &&
             (count < 2 * kind->freedom || kind->freedom > task.wanted.back()->freedom)))
            continue;
        if (kind->needsNormals && normals.empty())
            normals = normalsOf(judged, task.scene.dims);
        const std::optional<Row> start = startOf(*kind, judged, normals);
        if (!start)
            continue;
        Candidate model;
        model.kind = kind;
        model.row = *start;
        model.scattered = true;
        Cloud points = judged;
        bool significant = false;
        int size = 0;
        for (int round = 0, before = -1; round < REFITS && size != before; round++)
            before = std::exchange(size, chooseInliers(task, model, points, significant));
        // A shape with more freedom has to halve the residuals or the outliers, and to have points
        // to spare.
        const auto beats = [&](const Candidate& simpler) {
            const bool isCloser =
                2 * model.noise < simpler.noise && simpler.noise > task.toleranceFor(0);
            const bool holdsMore = model.noise < 2 * simpler.noise &&
                                   2 * (count - size) + kind->freedom < (1 - share) * count;
            const bool ties = task.yields(*simpler.kind, *kind) &&
                              model.noise < CHALLENGE * simpler.noise &&
                              CHALLENGE * size > share * count;
            return size > kind->freedom && (isCloser || holdsMore || ties);
        };
        if (significant && isResolved(model.row) && (!best || beats(*best)))
        {
            best = model;
            share = 1.0 * size / count;
        }
    }
    return best;
}

// One point from each cell of a coarse grid, if a few cells hold much of the scene; else none.
std::vector<int> withoutClumps(const Scene& scene)
{
    if (!scene.order)
        return {};
    const int halvings = geometry::finestWithin(
        scene.order->cellCounts(), std::min(JUDGED_POINTS, scene.size() / POINTS_PER_CELL));
    const std::vector<int> starts = scene.order->cellStarts(halvings);
    std::vector<int> middles, sizes;
    for (size_t k = 1; k < starts.size(); k++)
    {
        middles.push_back((starts[k - 1] + starts[k]) / 2);
        sizes.push_back(starts[k] - starts[k - 1]);
    }
    const int most = DENSEST_SPOT * geometry::median(sizes);
    int surplus = 0;
    for (const int size : sizes)
        surplus += std::max(0, size - most);
    return sizes.size() >= FEWEST_CELLS && surplus > CLUMPED_SHARE * scene.size()
               ? middles
               : std::vector<int>();
}

} // namespace

std::optional<Candidate> fitWhole(const Task& task)
{
    const Scene& scene = task.scene;
    const auto isWanted = [&](const std::optional<Candidate>& model) {
        return model && task.wants(*model->kind);
    };
    std::optional<Candidate> whole =
        fitAllOf(task, spread(scene.points, JUDGED_POINTS), spread(scene.normals, JUDGED_POINTS));
    // A clump on a shape can be most of its points. Thinning cannot come first, since it favours
    // outliers.
    const std::vector<int> thinned = isWanted(whole) ? std::vector<int>() : withoutClumps(scene);
    if (thinned.empty())
        return whole;
    std::optional<Candidate> even =
        fitAllOf(task, spread(scene.points, thinned, JUDGED_POINTS),
                 scene.oriented() ? spread(scene.normals, thinned, JUDGED_POINTS) : Cloud());
    return isWanted(even) ? even : whole;
}

} // namespace cv::incidence::fitting
