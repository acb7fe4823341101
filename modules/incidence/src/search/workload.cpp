// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/workload.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

double quantile(std::vector<float>& values, double share)
{
    const auto at = values.begin() + static_cast<int>(share * static_cast<double>(values.size()));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

} // namespace

Workload::Workload(const Table& points, const LiftedShapes& liftedShapes, int sampleSize)
    : shapes(liftedShapes), pointCount(points.rows),
      cellSides(estimateGroupSides(points, sampleSize, DEEPEST)),
      bucketSides(estimateGroupSides(shapes.table(), sampleSize, DEEPEST))
{
    sampleDistances(points, sampleSize);
}

void Workload::sampleDistances(const Table& points, int sampleSize)
{
    const std::vector<const float*> somePoints = sampleRows(points, sampleSize);
    const std::vector<const float*> someShapes = sampleRows(shapes.table(), sampleSize);
    if (somePoints.empty() || someShapes.empty())
        return;

    std::vector<float> distances(4 * static_cast<size_t>(sampleSize)), offsets;
    RNG rng;
    for (size_t i = 0; i < distances.size(); i++)
    {
        const float* point = somePoints[rng.next() % somePoints.size()];
        const float* shape = someShapes[i % someShapes.size()];
        float sum = 0;
        for (int axis = 0; axis < shapes.dims; axis++)
            sum += shapes.round ? (point[axis] - shape[axis]) * (point[axis] - shape[axis])
                                : point[axis] * shape[axis];
        distances[i] =
            std::abs(shapes.round ? std::sqrt(sum) - shape[shapes.dims] : sum + shape[shapes.dims]);
    }
    constexpr double NEAR_SHARE = 0.2;
    density = NEAR_SHARE / std::max(quantile(distances, NEAR_SHARE), 1e-9);

    offsets.reserve(someShapes.size());
    for (const float* shape : someShapes)
        offsets.push_back(shape[shapes.dims]);
    offsetSpread = 2 * (quantile(offsets, 0.75) - quantile(offsets, 0.25));
    if (shapes.round)
        radius = std::max({quantile(offsets, 0.5), shapes.eps, 1e-9});
}

Work Workload::predict(const Plan& plan, Goal goal, int step) const
{
    const double m = pointCount, n = shapes.count, eps = shapes.eps;
    const double cells = std::ldexp(1.0, plan.cellDepth),
                 cellSide = cellSides[plan.cellDepth] / shapes.dims;
    double buckets = std::ldexp(1.0, plan.bucketDepth),
           bucketSide = bucketSides[plan.bucketDepth] / shapes.dims;
    Work work;
    work.treeSteps = m * plan.cellDepth + n * plan.bucketDepth;
    work.groups = cells * plan.cellDepth + buckets * plan.bucketDepth;
    work.pairings = cells * buckets;

    // Averaged over directions, a box is as wide as this many of its sides.
    const double widthPerSide = shapes.dims == 2 ? 4 / CV_PI : 1.5;
    const double cellReach = widthPerSide * cellSide / 2 + eps;
    const double lever = shapes.round ? 1 : cellSides[0] / shapes.dims / 3; // from a position to f
    const double bucketReach = widthPerSide * bucketSide / 2 * lever;
    double crossing = shareWithin(cellReach);
    if (shapes.curve)
        crossing *= std::min(
            1.0, cellReach * (shapes.round ? 1 / radius : 2 * shapes.dims / (cellSides[0] + 1e-9)));
    work.candidates = n * cells * shareWithin(cellReach + bucketReach);
    work.visits = n * cells * crossing;
    // Shapes of one offset, such as congruent circles, leave most pairings empty.
    work.scans = std::min(work.candidates,
                          work.pairings * shareWithin(cellReach + bucketReach + offsetSpread));
    if (plan.method == SEARCH_SECTORS)
    {
        buckets *= 2 * shapes.dims * std::pow(plan.sectorsPerSide, shapes.dims - 1);
        bucketSide = (2 * radius / plan.sectorsPerSide + cellSide) * 0.6;
        work.scans = std::min(work.visits, cells * buckets / 2);
        work.candidates = n * cells;
    }

    const double cellSize = m / cells;
    double sortedShare = 0;
    if (plan.method != SEARCH_PRIMAL)
    {
        const double shapesPerScan = work.candidates / std::max(work.scans, 1e-9);
        sortedShare = std::min(1.0, shapesPerScan / (2.0 * plan.fewestShapesToSort + 1e-9));
        sortedShare *= sortedShare;
    }
    // A shape's mean `spread` (see storeWindow), as a distance, and the share of a crossed cell
    // that a band of a given half width holds.
    const double spread = shapes.dims * (bucketSide / 4) * (cellSide / 2) / radius;
    const auto band = [&](double halfWidth) {
        return cellSize * std::min(1.0, halfWidth / (cellReach + 1e-18));
    };

    double runsPerVisit = 1, tested = band(eps + spread);
    if (shapes.slackEps > eps && !shapes.curve)
    {
        // A window is taken whole if the slack covers twice its spread, which varies around the
        // mean.
        const double whole =
            std::clamp((shapes.slackEps - eps) / (4 * spread + 1e-18) - 0.15, 0.0, 1.0);
        runsPerVisit = 1 - whole;
        tested *= runsPerVisit;
    }
    if (!shapes.curve && band(2 * spread) + (goal == Goal::BLOCKS ? 0 : 3 * step) < tested)
    {
        runsPerVisit *= 2;
        tested = band(2 * spread);
    }
    work.runs = work.visits * (sortedShare * runsPerVisit + 1 - sortedShare);
    work.tests =
        work.visits * (sortedShare * tested + (1 - sortedShare) * cellSize) + work.runs * step / 2;
    work.binned = sortedShare * std::min(work.scans, work.visits) * cellSize;
    work.moved = runsPerVisit > 0 || goal != Goal::COUNT ? work.binned : 0;
    return work;
}

} // namespace cv::incidence
