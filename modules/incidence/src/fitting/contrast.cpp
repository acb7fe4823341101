// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/significance.hpp"
#include "fitting/contrast.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// Smooth changes of density, and rows of a lattice, stay below this ratio to the background.
constexpr double LEAST_CONTRAST = 1.5;
// A curve along the rim of a surface has surroundings on one side only, and so a ratio of 2.
constexpr double LEAST_CONTRAST_IN_SPACE = 2.3;
constexpr int FEW_INLIERS = 32; // more are significant beside empty strips anyway
constexpr int MAX_REFITS = 12, FITTED_POINTS = 512;
// In a background a refit moves by little, so even a small gain calls for another.
constexpr double LEAST_GAIN = 0.005;
// A tolerance that its residuals would widen by this factor ran out of refits on its way up.
constexpr double UNSETTLED = 1.5;
// A thick band too must have enough spots to tell the usual one: about 16 across the scene.
constexpr int SPOTS_IN_WIDEST = 4;

} // namespace

ContrastJudge::ContrastJudge(const Task& job, const ShapeKind& sought, const Field& searched)
    : task(job), kind(sought), field(searched), balls(searched.points)
{}

double ContrastJudge::logTests(double tolerance) const
{
    return std::min(kind.freedom * std::log(std::max(1 / (2 * tolerance), 2.0)),
                    kind.sample * std::log(field.size()));
}

void ContrastJudge::collect(Ridge& ridge, double surroundings)
{
    // Nothing is learnt from strips that leave the data.
    const double tolerance = ridge.tolerance;
    const double reach = std::clamp(task.widestTolerance / tolerance, 2.0, surroundings);
    balls.findNear(kind, ridge.row, reach * tolerance, nearby, offsets);
    const auto count = static_cast<int>(nearby.size());
    const bool oriented = task.scene.oriented();
    if (oriented)
    {
        normals.resize(count);
        kind.measure(ridge.row, field.points.data(), nearby.data(), count, offsets.data(),
                     normals.data());
    }
    // A cloud thins out from its middle, and strips leave it: by up to half, at a quarter of its
    // width.
    bend = 1 + geometry::square(std::min(1.0, reach * tolerance / task.widestTolerance));
    ridge.inliers.resize(count);
    residuals.resize(count);
    // A band may hold three rows of a lattice, and as wide a shoulder only two.
    const double shoulderEnd = std::max(
        2 * tolerance, count > 0 ? 3 * task.leastTolerance(ridge, field.points[nearby[0]]) : 0);
    int hits = 0, taken = 0, sides[2] = {}, shoulders[2] = {};
    for (int k = 0; k < count; k++)
    {
        const int i = nearby[k];
        if (oriented && !task.agrees(kind, field.normals[i], normals[k]))
            continue;
        const double distance = std::abs(offsets[k]);
        const bool inside = distance <= tolerance, free = !field.taken[i];
        ridge.inliers[hits] = i;
        residuals[hits] = distance;
        hits += inside & free;
        taken += inside & !free;
        sides[offsets[k] > 0] += !inside & free;
        shoulders[offsets[k] > 0] += !inside & (distance <= shoulderEnd);
    }
    ridge.inliers.resize(hits);
    residuals.resize(hits);
    crowd = hits + taken;

    // At the rim of the data one side is cut short, so sides that differ leave only the denser. A
    // curve in space is held against a surface through it, whose points grow as the distance does.
    const auto judgeSides = [this](const int(&counts)[2], double width, double& points) {
        const int both = counts[0] + counts[1], gap = counts[0] - counts[1];
        const bool differ = kind.codim() == 1 && 1.0 * gap * gap > 2 * both;
        points = differ ? std::max(counts[0], counts[1]) : both;
        return differ ? width / 2 : width;
    };
    exposure = judgeSides(sides, reach - 1, beside);
    const double shoulderExposure = judgeSides(shoulders, 1, shoulder);
    shoulder = (shoulder - 2 * std::sqrt(shoulder)) / shoulderExposure;
    ridge.excess = hits - (task.testsSignificance() ? beside / exposure : 0);
}

// From the median residual of the ridge's own points, with the background's share taken out.
double ContrastJudge::noiseOf(const Ridge& ridge) const
{
    const size_t stride = residuals.size() / FITTED_POINTS + 1;
    std::vector<double> sorted;
    for (size_t k = 0; k < residuals.size(); k += stride)
        sorted.push_back(residuals[k]);
    std::sort(sorted.begin(), sorted.end());
    const double background = sorted.size() * (1 - ridge.excess / ridge.size());
    const double own = sorted.size() - background;
    size_t rank = 0;
    while (rank + 1 < sorted.size() &&
           rank + 1 - background * std::pow(sorted[rank] / ridge.tolerance, kind.codim()) < own / 2)
        rank++;
    const double spare = std::max(1.0, ridge.excess - 1.0 * kind.freedom / kind.codim());
    // The median of a distance in two dimensions is 1.177 standard deviations.
    return sorted[rank] * (kind.codim() == 1 ? geometry::SIGMA_PER_MAD : 1 / 1.177) *
           std::sqrt(std::max(1.0, ridge.excess / spare));
}

// The inliers, with a clump counted as any other spot.
double ContrastJudge::evidenceOf(const Ridge& ridge) const
{
    const double width =
        std::min(SURROUNDINGS * ridge.tolerance, task.widestTolerance / SPOTS_IN_WIDEST);
    std::vector<int> spots;
    for (int k = 0, first = 0; k <= ridge.size(); k++)
        if (k == ridge.size() ||
            norm(field.points[ridge.inliers[k]] - field.points[ridge.inliers[first]]) > width)
            spots.push_back(k - std::exchange(first, k));
    const int usual = geometry::quantile(spots, 0.75);
    double evidence = 0;
    for (const int spot : spots)
        evidence += spot > DENSEST_SPOT * usual ? usual : spot;
    // A clump that is most of the inliers is most of the spots too.
    if (!ridge.clump)
        return evidence;
    const auto isOutside = [&](int i) { return !ridge.clump->holds(field.points[i]); };
    return std::min<double>(evidence,
                            std::count_if(ridge.inliers.begin(), ridge.inliers.end(), isOutside));
}

bool ContrastJudge::isSound(const Ridge& ridge, const Cloud& points) const
{
    return task.thickness(ridge, points) < THICKEST && !Task::isMostlySimpler(ridge, points);
}

void ContrastJudge::optimise(Ridge& ridge)
{
    ridge.significant = false;
    const int fewest = std::max(kind.sample + 1, kind.freedom / kind.codim() + 1);
    const bool tested = task.testsSignificance();
    double closeness = 0;
    for (int round = 0; round < MAX_REFITS; round++)
    {
        if (ridge.excess < fewest)
            return;
        // The sum of 1 - distance^2, unlike a count, prefers a shape that runs along its points to
        // one that crosses them at a slant.
        const double before = std::exchange(closeness, ridge.size());
        for (const double residual : residuals)
            closeness -= geometry::square(residual / ridge.tolerance);
        const Vec3d& place = field.points[ridge.inliers[0]];
        ridge.noise = noiseOf(ridge);
        // The residuals of a rough shape overstate the noise, and widening on them takes in others.
        const bool settled = closeness <= (1 + LEAST_GAIN) * before;
        const double tolerance =
            std::max(task.toleranceFor(ridge.noise), task.leastTolerance(ridge, place));
        if (settled && std::abs(std::log(tolerance / ridge.tolerance)) < 0.2)
            break;
        if (settled || (round > 0 && tolerance < ridge.tolerance / 2) || round == MAX_REFITS / 2)
        {
            if (tolerance > task.widestTolerance && tested)
                return;
            ridge.tolerance = tested ? tolerance : ridge.tolerance;
            closeness = 0;
        }
        ridge.row = task.refit(ridge, spread(field.points, ridge.inliers, FITTED_POINTS));
        collect(ridge);
    }
    // A band that its points fill evenly is a slice of something thicker.
    const bool isSlice = TOLERANCE_PER_NOISE * ridge.noise > 2 * ridge.tolerance ||
                         task.toleranceFor(ridge.noise) > UNSETTLED * ridge.tolerance;
    if (ridge.size() < fewest || (tested && isSlice))
        return;
    // Empty strips say only that the background is thin, and a few precise points need to know how
    // thin.
    if (beside == 0 && ridge.size() < FEW_INLIERS)
        collect(ridge, SURROUNDINGS * SURROUNDINGS);
    const Cloud points = spread(field.points, ridge.inliers, FITTED_POINTS);
    ridge.clump = dominantSpot(points, ridge.noise);
    const double hits = evidenceOf(ridge) - (fewest - 1);
    const double contrast = kind.codim() == 1 ? LEAST_CONTRAST : LEAST_CONTRAST_IN_SPACE;
    const double least = task.leastTolerance(ridge, field.points[ridge.inliers[0]]);
    // In a dense background, a narrower band loses more chance inliers than true ones.
    double surprise = 0, peak = 0; // as many as the band would hold at the density of its core
    for (const double share : {1.0, 0.7, 0.5})
    {
        const double outside =
            std::count_if(residuals.begin(), residuals.end(),
                          [&](double residual) { return residual > share * ridge.tolerance; });
        if (share < 1 && share * ridge.tolerance <= least)
            break;
        const double core = hits - outside;
        surprise = std::max(surprise, binomialSurprise(core, core + beside,
                                                       bend * share / (bend * share + exposure)));
        peak = std::max(peak, core / share);
    }
    ridge.significant = task.judge(ridge, surprise, logTests(ridge.tolerance) + std::log(3)) &&
                        (!tested || (peak > contrast * beside / exposure &&
                                     crowd > contrast * shoulder && isSound(ridge, points)));
}

} // namespace cv::incidence::fitting
