// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/hypotheses.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/noise.hpp"
#include "epipolar/prior.hpp"
#include "epipolar/ransac.hpp"
#include "geometry/motion.hpp"

namespace cv::incidence::epipolar {
namespace {

// Enough to meet a pair from 3% of the matches off a dominant plane, at the default confidence.
constexpr double PARALLAX_SAMPLES = 8192;
// Noise that calls for this many times eps has misled the search, which is then run again. So
// is one whose eps was far too wide, since it let wrong matches bend the matrices.
constexpr double MISLEADING_NOISE = 1.3;

std::vector<Matx33d> matricesOf(const Shortlist& shortlist)
{
    std::vector<Matx33d> matrices;
    for (const auto& leader : shortlist.leaders)
        matrices.push_back(leader.model);
    return matrices;
}

// Samples from a dominant plane fit it and little else, and their support stops the sampling early.
// Two matches off it are all it takes to mend them: the epipole is where their parallaxes meet.
void searchParallax(const Task& task, const DominantPlane& dominant, int count, Hypotheses& found)
{
    // The plane's matches are thinned apart from the rest, and put exactly on it. Else their
    // number, or their noise, would drown a few matches off it.
    Matches telling = representativesOf(dominant.off(task.matches));
    const auto offCount = static_cast<ptrdiff_t>(telling.size());
    if (offCount < 2)
        return;
    for (Match match : thinned(dominant.on(task.matches), 2 * SUBSET_MATCHES))
    {
        match.second = dominant.transfer(match.first);
        telling.push_back(match);
    }
    telling = weighedByArea(std::move(telling));
    const Matches off(telling.begin(), telling.begin() + offCount);
    Shortlist shortlist(task.model, std::move(telling), task.eps, count);
    for (const Matx33d& M : found.matrices)
        shortlist.offer(M);

    Sampling sampling(task.model);
    sampling.size = 2;
    sampling.solve = [&H = dominant.H](const Match* sample, std::vector<Matx33d>& models) {
        const auto lineOf = [&](const Match& match) {
            return (H * homogeneous(match.first)).cross(homogeneous(match.second));
        };
        const Matx33d M = geometry::crossMatrix(lineOf(sample[0]).cross(lineOf(sample[1]))) * H;
        if (std::isnormal(M.dot(M)))
            models.push_back(withUnitNorm(M));
    };
    ConsensusOptions options = task.options;
    // Drawing each pair several times over leaves few untried.
    const auto size = static_cast<double>(off.size());
    options.maxSamples = static_cast<int>(
        std::min<double>({4 * size * size, PARALLAX_SAMPLES, 1.0 * options.maxSamples}));
    runRansac(off, sampling, options, shortlist);
    found.matrices = matricesOf(shortlist);
    found.judges = shortlist.matches;
}

} // namespace

Hypotheses findHypotheses(Task& task, int count)
{
    const Model& model = task.model;
    const Matches matches = weighedByArea(representativesOf(task.matches));
    // A sample of inliers from one plane or one patch still gives a wrong epipole, so the share of
    // inliers says too little. A sample for each match costs a few times what weighing it did.
    Sampling sampling(model);
    if (model.withoutParallax())
        sampling.leastSamples = std::min(task.matches.size(), 2 * RANKING_MATCHES);
    Hypotheses found;
    found.judges = matches;
    const auto search = [&] {
        Shortlist shortlist(model, matches, task.eps, count);
        for (const Matx33d& M : found.matrices)
            shortlist.offer(M);
        found.sampling = runRansac(matches, sampling, task.options, shortlist);
        found.matrices = matricesOf(shortlist);
    };
    search();
    if (found.matrices.empty())
        return found;

    const double given = std::exchange(task.eps, toleranceFor(task, found.matrices[0]));
    if ((task.eps > MISLEADING_NOISE * given || MISFIT * task.eps < given) && !cancelRequested())
        search();
    if (found.matrices.empty())
        return found;
    const Matches inliers = model.inliersOf(found.matrices[0], matches, task.eps);
    found.dominant = findDominantPlane(model, inliers, task.eps, task.options.seed);
    if (found.dominant)
        searchParallax(task, *found.dominant, count, found);
    return found;
}

} // namespace cv::incidence::epipolar
