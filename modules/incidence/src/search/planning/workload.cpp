// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/planning/workload.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cv::incidence {
namespace {

double quantile(std::vector<float>& values, double share)
{
    const auto at = values.begin() + static_cast<int>(share * static_cast<double>(values.size()));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

} // namespace

void DistanceShares::add(float distance)
{
    count++;
    const int octave = std::ilogb(distance + 1e-30f) - FIRST_EXPONENT;
    if (octave < OCTAVES)
        shares[std::max(octave + 1, 0)]++;
}

void DistanceShares::finish(int power)
{
    std::partial_sum(shares, shares + OCTAVES + 1, shares);
    constexpr double ENOUGH = 20;
    for (int octave = OCTAVES - 1; octave >= 0; octave--)
        if (shares[octave] < ENOUGH)
            shares[octave] = std::ldexp(shares[octave + 1], -power);
    for (double& share : shares)
        share /= std::max(count, 1);
}

double DistanceShares::within(double distance) const
{
    if (!(distance > 0))
        return 0;
    int exponent;
    const double part = 2 * std::frexp(distance, &exponent) - 1;
    const int octave = exponent - 1 - FIRST_EXPONENT;
    if (octave < 0 || octave >= OCTAVES)
        return shares[octave < 0 ? 0 : OCTAVES];
    return shares[octave] + part * (shares[octave + 1] - shares[octave]);
}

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

    const int dims = shapes.dims;
    RNG rng;
    for (size_t i = 0; i < 4 * static_cast<size_t>(sampleSize); i++)
    {
        const Vec3f point = positionOf(somePoints[rng.next() % somePoints.size()], dims);
        const float* shape = someShapes[i % someShapes.size()];
        const Vec3f position = positionOf(shape, dims), step = point - position;
        const float f = std::abs(shapes.round ? std::sqrt(step.dot(step)) - shape[dims]
                                              : point.dot(position) + shape[dims]);
        carrier.add(f);
        if (shapes.curve)
            curve.add(std::max(f, std::abs(point.dot(Vec3f(shape + 4)) + shape[7]) /
                                      (shapes.round ? 2 * shape[3] + 1e-30f : 1)));
    }
    carrier.finish(1);
    curve.finish(2);

    std::vector<float> offsets;

    offsets.reserve(someShapes.size());
    for (const float* shape : someShapes)
        offsets.push_back(shape[shapes.dims]);
    offsetSpread = 2 * (quantile(offsets, 0.75) - quantile(offsets, 0.25));
    if (shapes.round)
        radius = std::max({quantile(offsets, 0.5), 1.0 * shapes.eps, 1e-9});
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
    work.candidates = n * cells * carrier.within(cellReach + bucketReach);
    work.visits = n * cells * (shapes.curve ? curve : carrier).within(cellReach);
    // Shapes of one offset, such as congruent circles, leave most pairings empty.
    work.scans = std::min(work.candidates,
                          work.pairings * carrier.within(cellReach + bucketReach + offsetSpread));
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
    // A shape's mean `spread` (see storeWindow), as a distance, and the points of a crossed cell
    // that lie within a distance.
    const double spread =
        (shapes.dims - (shapes.round ? 0.6 : 0)) * (bucketSide / 4) * (cellSide / 2) / radius;
    const double perShare = cellSize / (carrier.within(cellReach) + 1e-18);
    const auto within = [&](double distance) {
        return perShare * carrier.within(std::min(distance, cellReach));
    };

    double runsPerVisit = 1, tested = within(eps + spread);
    const double sure = shapes.curve ? 0 : within(eps - spread);
    if (sure > (goal == Goal::BLOCKS ? 0 : LONG_MIDDLE))
    {
        runsPerVisit = 5; // two, with ends that are mispredicted
        tested -= sure;
    }
    if (plan.approximate && !shapes.curve)
    {
        // A window is taken whole if the slack covers twice its spread, which varies about the
        // mean.
        const double whole =
            std::clamp((shapes.slackEps - eps) / (4 * spread + 1e-18) - 0.3, 0.0, 1.0);
        runsPerVisit *= 1 - whole;
        tested *= 1 - whole;
    }
    // A cell that lies well inside a band is taken whole too.
    const double inside =
        carrier.within(eps - widthPerSide * cellSide / 2) / (carrier.within(cellReach) + 1e-18);
    const double testedUnsorted = cellSize * (1 - inside);
    if (shapes.curve)
        tested = std::min(tested, testedUnsorted);
    work.runs = work.visits * (sortedShare * runsPerVisit + 1 - sortedShare);
    constexpr double OVERRUN = 1.3; // of rounds of equal length
    work.tests =
        work.visits * (sortedShare * tested * OVERRUN + (1 - sortedShare) * testedUnsorted) +
        work.runs * step / 2;
    work.binned = sortedShare * std::min(work.scans, work.visits) * cellSize;
    work.moved = runsPerVisit > 0 || goal == Goal::BLOCKS ? work.binned : 0;
    return work;
}

} // namespace cv::incidence
