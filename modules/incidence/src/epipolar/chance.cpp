// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/chance.hpp"
#include "epipolar/prior.hpp"
#include "geometry/significance.hpp"

namespace cv::incidence::epipolar {
namespace {

// Chance may pass for a model once in e to this power, which is 20, lists of unrelated matches.
// The count of samples is a generous bound, so in fact it does so far less often.
constexpr double CERTAINTY = 3;

// The chance that a wrong match is an inlier, from the points paired anew. A wider band gives more
// hits to count, and points spread evenly over the frame give the least chance.
double chanceOfInlier(const Task& task, const Matx33d& M, const Matches& matches)
{
    constexpr size_t PAIRED = 32; // a thousand pairs
    const Matches some = thinned(matches, PAIRED);
    Matches mixed(some.size() - 1);
    double hits = 0, trials = 0;
    for (size_t i = 0; i < some.size(); i++)
    {
        for (size_t j = 0; j < mixed.size(); j++)
            mixed[j] = {some[i].first, some[j + (j >= i)].second};
        hits += static_cast<double>(task.model.within(M, mixed, MISFIT * task.eps).size());
        trials += static_cast<double>(mixed.size());
    }
    return std::max(hits / trials / task.model.volumeOf(MISFIT), task.model.volumeOf(task.eps));
}

} // namespace

double evidenceFor(const Task& task, const Matx33d& M, const Matches& matches, int free,
                   double enough)
{
    // In units of eps, which says what an inlier is. A few matches may fit far more tightly than
    // that, or many a little less so.
    constexpr double TOLERANCES[] = {2, 1, 1 / 2.0, 1 / 4.0, 1 / 16.0, 1 / 256.0};
    double best = -HUGE_VAL;
    if (static_cast<int>(matches.size()) <= free)
        return best;
    const double chance = chanceOfInlier(task, M, matches);
    Matches inliers = task.model.inliersOf(M, matches, 2 * task.eps);
    for (const double factor : TOLERANCES)
    {
        if (best > enough)
            break;
        inliers = task.model.within(M, inliers, factor * task.eps);
        best = std::max(best, significanceOf(hitsOf(inliers), static_cast<double>(matches.size()),
                                             free, chance * task.model.volumeOf(factor)));
    }
    return best;
}

double significanceOf(double hits, double trials, int sampleSize, double chance)
{
    double lnSamples = 0;
    for (int i = 0; i < sampleSize && i < trials; i++)
        lnSamples += std::log((trials - i) / (i + 1));
    return binomialSurprise(hits - sampleSize, trials - sampleSize, chance) - lnSamples - CERTAINTY;
}

double hitsOf(const Matches& inliers)
{
    const Matches some = thinned(inliers, SUBSET_MATCHES);
    return static_cast<double>(inliers.size()) * independentCount(some) /
           std::max(1.0, static_cast<double>(some.size()));
}

bool isSupported(const Task& task, const Matx33d& M, const Matches& matches, int free)
{
    return holdsForAPart(
        matches, [&](const Matches& part) { return evidenceFor(task, M, part, free, 0) > 0; });
}

} // namespace cv::incidence::epipolar
