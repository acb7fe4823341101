// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/statistics.hpp"
#include "search/grid/partition.hpp"
#include "search/planning/workload.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cv::incidence {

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

Workload::Workload(const SiteJob& job, const LiftedShapes& liftedShapes, int sampleSize,
                   double cellShare)
    : shapes(liftedShapes), pointCount(job.site.size()), cellCostShare(cellShare),
      maxAngle(job.query.maxAngle),
      cellSides(estimateGroupSides(job.site.table, sampleSize, DEEPEST)),
      bucketSides(estimateGroupSides(shapes.positions(), sampleSize, DEEPEST))
{
    sampleDistances(job.site.table, sampleSize);
}

void Workload::sampleDistances(const Table& points, int sampleSize)
{
    const std::vector<int> somePoints = spreadSample(points.size(), sampleSize),
                           someShapes = spreadSample(shapes.table.size(), sampleSize);
    const int dims = shapes.dims;
    const float* offset = shapes.table.column(dims);
    RNG rng;
    constexpr size_t PAIRS_PER_SAMPLE = 4;
    for (size_t i = 0; i < PAIRS_PER_SAMPLE * sampleSize; i++)
    {
        const int entry = somePoints[rng.next() % somePoints.size()],
                  shape = someShapes[i % someShapes.size()];
        const Vec3f point = points.position(entry), position = shapes.table.position(shape);
        const Vec3f normal = shapes.round ? point - position : position;
        const float length = std::sqrt(normal.dot(normal));
        distances.add(
            std::abs(shapes.round ? length - offset[shape] : point.dot(position) + offset[shape]));
        if (!shapes.oriented)
            continue;
        float along = 0;
        for (int axis = 0; axis < dims; axis++)
            along += normal[axis] * points.column(dims + axis)[entry];
        angles.add(std::acos(std::min(1.f, std::abs(along) / (length + FLT_MIN))));
    }
    distances.finish(1);
    angles.finish(dims - 1);

    std::vector<float> offsets, radii; // the radii as they go with the positions
    const Table& positions = shapes.positions();
    for (const int shape : someShapes)
    {
        offsets.push_back(offset[shape]);
        const double drawnIn =
            (norm(positions.position(shape)) + 1e-9) / (norm(shapes.table.position(shape)) + 1e-9);
        radii.push_back(static_cast<float>(offset[shape] * drawnIn));
    }
    offsetSpread = 2 * (geometry::quantile(offsets, 0.75) - geometry::quantile(offsets, 0.25));
    if (shapes.round)
        radius = std::max<double>({geometry::median(radii), shapes.eps, 1e-9});
}

double Workload::facingShare(int bucketDepth) const
{
    if (!shapes.oriented)
        return 1;
    // A bucket's positions lie within about one mean side of its reference.
    const double widest = maxAngle + bucketSides[bucketDepth] / shapes.dims / radius;
    return widest >= CV_PI / 2 ? 1 : std::max(angles.within(widest), 1e-3);
}

Work Workload::predict(const Plan& plan, Goal goal, int step) const
{
    const double m = pointCount, n = shapes.table.size(), eps = shapes.eps;
    const double cells = std::ldexp(1.0, plan.cellDepth),
                 cellSide = cellSides[plan.cellDepth] / shapes.dims;
    double buckets = std::ldexp(1.0, plan.bucketDepth),
           bucketSide = bucketSides[plan.bucketDepth] / shapes.dims;
    Work work;
    work.treeSteps = m * plan.cellDepth * cellCostShare + n * plan.bucketDepth;
    work.groups = cells * plan.cellDepth + buckets * plan.bucketDepth;
    work.pairings = cells * buckets;

    // Averaged over directions, a box is as wide as this many of its sides.
    const double widthPerSide = shapes.dims == 2 ? 4 / CV_PI : 1.5;
    const double cellReach = widthPerSide * cellSide / 2 + eps;
    const double lever = shapes.round ? 1 : cellSides[0] / shapes.dims / 3; // from a position to f
    const double bucketReach = widthPerSide * bucketSide / 2 * lever;
    work.candidates = n * cells * distances.within(cellReach + bucketReach);
    work.visits = n * cells * distances.within(cellReach);
    // Shapes of one offset, such as congruent circles, leave most pairings empty.
    work.scans = std::min(work.candidates,
                          work.pairings * distances.within(cellReach + bucketReach + offsetSpread));
    if (plan.method == SEARCH_SECTORS)
    {
        buckets *= 2 * shapes.dims * std::pow(plan.sectorsPerSide, shapes.dims - 1);
        bucketSide = (2 * radius / plan.sectorsPerSide + cellSide) * 0.6;
        work.scans = std::min(work.visits, cells * buckets / 2);
        work.candidates = n * cells;
    }

    double cellSize = m / cells;
    if (plan.selects)
    {
        work.faced = work.scans * cellSize;
        cellSize *= facingShare(plan.bucketDepth);
        work.selected = work.scans * cellSize;
    }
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
    const double perShare = cellSize / (distances.within(cellReach) + 1e-18);
    const auto within = [&](double distance) {
        return perShare * distances.within(std::min(distance, cellReach));
    };

    double runsPerVisit = 1, tested = within(eps + spread);
    const double sure = shapes.oriented ? 0 : within(eps - spread);
    if (sure > (goal == Goal::BLOCKS ? 0 : LONG_MIDDLE))
    {
        runsPerVisit = 5; // two, with ends that are mispredicted
        tested -= sure;
    }
    if (plan.approximate)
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
        distances.within(eps - widthPerSide * cellSide / 2) / (distances.within(cellReach) + 1e-18);
    const double testedUnsorted = cellSize * (shapes.oriented ? 1 : 1 - inside);
    work.runs = work.visits * (sortedShare * runsPerVisit + 1 - sortedShare);
    work.tests = work.visits * (sortedShare * tested + (1 - sortedShare) * testedUnsorted) +
                 work.runs * step / 2;
    work.binned = sortedShare * std::min(work.scans, work.visits) * cellSize;
    work.moved = runsPerVisit > 0 || goal == Goal::BLOCKS ? work.binned : 0;
    return work;
}

} // namespace cv::incidence
