// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/chance.hpp"
#include "epipolar/noise.hpp"
#include "epipolar/prior.hpp"
#include "epipolar/ransac.hpp"
#include "epipolar/refine.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::epipolar {
namespace {

// So many median distances hold 95% of the matches, by the number of equations that each gives.
constexpr double NOISE_MEDIANS[] = {3, 2};
// Matches are taken to be no more exact than this share of eps.
constexpr double EXACT = 1e-3;
// A few residuals can all be small by luck. The tolerance narrows only as far as 1 such case in
// this many allows.
constexpr double LUCK = 1000;

struct Fit
{
    Matx33d M;
    double tolerance;
};

// Refits on the matches within reach, and takes the tolerance that their noise calls for.
Fit refit(const Model& model, const Matches& matches, Fit fit)
{
    const Matches close = representativesOf(
        model.inliersOf(fit.M, matches, RobustLoss(fit.tolerance).reach), 2 * SUBSET_MATCHES);
    // A tight loss fits a part of noisy matches closely and leaves the rest, which hides noise.
    const Matx33d M = refine(model, fit.M, close, MISFIT * fit.tolerance);
    return {M, noiseOf(model, M, close)};
}

// Noise far beyond a tolerance fills its reach evenly, as wrong matches do any. So the tolerance is
// widened until the matches within reach are seen to crowd about the matrix, or not at all.
Fit widened(const Model& model, const Matches& matches, const Fit& given)
{
    Fit fit = given;
    for (int round = 0; round < 3; round++)
    {
        const Fit seen = refit(model, matches, fit);
        if (seen.tolerance < MISFIT * fit.tolerance)
        {
            if (seen.tolerance <= given.tolerance)
                return given;
            const Fit whole = refit(model, matches, seen); // with the tails that were out of reach
            return std::isfinite(whole.tolerance) ? whole : seen;
        }
        fit = {seen.M, MISFIT * fit.tolerance};
    }
    return given;
}

// Of a handful of noisy matches a few fit closely by luck, and leave none within reach to show the
// noise. The fit to all that are roughly right replaces theirs if chance explains it less well.
Fit loosened(const Task& task, Matches matches, const Fit& tight)
{
    const Model& model = task.model;
    for (Match& match : matches)
        match.weight = 1; // the neighbours were judged by too tight a tolerance too
    const double widest = LARGEST_EPS / MISFIT;
    const std::optional<Matx33d> start =
        findDominant(model, matches, 0.5, widest, task.options.seed);
    if (!start)
        return tight;
    Fit loose{*start, widest};
    for (int round = 0; round < 2 && loose.tolerance < LARGEST_EPS; round++)
    {
        loose = refit(model, matches, loose);
        loose.tolerance = std::max(loose.tolerance, task.eps);
    }
    const auto evidenceOf = [&](const Fit& fit) {
        return evidenceFor({model, {}, fit.tolerance, {}}, fit.M, matches, model.sampleSize);
    };
    return loose.tolerance < LARGEST_EPS && evidenceOf(loose) > std::max(0.0, evidenceOf(tight))
               ? loose
               : tight;
}

} // namespace

double noiseOf(const Model& model, const Matx33d& M, const Matches& matches)
{
    const auto count = static_cast<double>(matches.size());
    const double spare = count - 1.0 * model.freedom / model.equations;
    if (!(spare > 0))
        return HUGE_VAL;
    const std::vector<double> squares = model.measure(M, matches);
    std::vector<std::pair<double, double>> sorted;
    double half = 0;
    for (size_t i = 0; i < squares.size(); i++)
    {
        sorted.emplace_back(std::fmin(squares[i], DBL_MAX), matches[i].weight);
        half += matches[i].weight / 2;
    }
    // The median by weight, since a crowded list has wrong matches at every distance.
    std::sort(sorted.begin(), sorted.end());
    size_t middle = 0;
    while (middle + 1 < sorted.size() && (half -= sorted[middle].second) >= 0)
        middle++;
    return NOISE_MEDIANS[model.equations - 1] * std::sqrt(sorted[middle].first * count / spare);
}

double toleranceFor(const Task& task, Matx33d& M)
{
    const Model& model = task.model;
    const Matches matches = representativesOf(task.matches);
    Fit fit = widened(model, matches, {M, task.eps});
    const Matches inliers = model.inliersOf(fit.M, matches, fit.tolerance);
    const int spare = static_cast<int>(inliers.size()) - model.sampleSize;
    if (spare < 2 * model.sampleSize && inliers.size() < matches.size() &&
        matches.size() <= SUBSET_MATCHES)
        fit = loosened(task, matches, fit);
    M = fit.M;
    if (fit.tolerance > task.eps || spare <= 0)
        return std::clamp(fit.tolerance, task.eps, LARGEST_EPS);

    // The median could be that of an exact half, as in rounded matches of a rectified pair.
    const double most = std::sqrt(geometry::quantile(model.measure(M, inliers), 0.9));
    return std::clamp(MISFIT * most * std::pow(LUCK, 1.0 / (spare * model.equations)),
                      EXACT * task.eps, task.eps);
}

} // namespace cv::incidence::epipolar
