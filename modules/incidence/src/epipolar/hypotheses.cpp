// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/area.hpp"
#include "epipolar/backdrop.hpp"
#include "epipolar/hypotheses.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/ransac.hpp"
#include "geometry/motion.hpp"

namespace cv::incidence::epipolar {
namespace {

// Most lists need no more samples than the first batch. The largest keeps a batch in the cache.
constexpr int FIRST_BATCH = 64;
constexpr int LARGEST_BATCH = 8192;
// Enough to meet a pair from 3% of the matches off a backdrop, at the default confidence.
constexpr int PARALLAX_SAMPLES = 8192;

// Samples from a backdrop fit it and little else, and their support stops the sampling early. Two
// matches off it are all it takes to mend them: the epipole is where their parallaxes meet.
void searchParallax(const Task& task, const Backdrop& backdrop, ConsensusOptions options,
                    Leaders& leaders)
{
    // The backdrop's matches are thinned apart from the rest, and put exactly on it. Else their
    // number, or their noise, would drown a few matches off it.
    Matches telling = thinned(backdrop.off(task.matches), RANKING_MATCHES);
    const auto offCount = static_cast<ptrdiff_t>(telling.size());
    if (offCount < 2)
        return;
    for (Match match : thinned(backdrop.on(task.matches), RANKING_MATCHES / 4))
    {
        match.second = backdrop.transfer(match.first);
        telling.push_back(match);
    }
    telling = weighedByArea(std::move(telling));
    const Matches off(telling.begin(), telling.begin() + offCount);
    leaders.judgeOn(std::move(telling));

    Sampling sampling(task.model);
    sampling.size = 2;
    sampling.solve = [&H = backdrop.H](const Match* sample, std::vector<Matx33d>& models) {
        const auto lineOf = [&](const Match& match) {
            return (H * homogeneous(match.first)).cross(homogeneous(match.second));
        };
        const Matx33d M = geometry::crossMatrix(lineOf(sample[0]).cross(lineOf(sample[1]))) * H;
        if (std::isnormal(M.dot(M)))
            models.push_back(withUnitNorm(M));
    };
    // Drawing each pair several times over leaves few untried.
    const auto size = static_cast<double>(off.size());
    options.maxSamples = static_cast<int>(
        std::min<double>({4 * size * size, 1.0 * PARALLAX_SAMPLES, 1.0 * options.maxSamples}));
    runRansac(off, sampling, options, leaders);
}

} // namespace

Hypotheses findHypotheses(const Task& task, int count)
{
    const Matches matches = weighedByArea(representativesOf(task.matches));
    ConsensusOptions options = task.options;
    options.firstBatch = FIRST_BATCH;
    options.largestBatch = LARGEST_BATCH;
    Leaders leaders(task.model, matches, task.eps, count);
    Sampling sampling(task.model);
    sampling.offersOfBatch = std::max(sampling.offersOfBatch, leaders.capacity);
    Hypotheses found;
    found.sampling = runRansac(matches, sampling, options, leaders);
    if (leaders.list.empty())
        return found;

    const Matches inliers = task.model.inliersOf(leaders.list[0].M, matches, task.eps);
    if (const auto backdrop = findDominantBackdrop(task.model, inliers, task.eps, options.seed))
        searchParallax(task, *backdrop, options, leaders);
    for (const Leaders::Leader& leader : leaders.list)
        found.matrices.push_back(leader.M);
    return found;
}

} // namespace cv::incidence::epipolar
