// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/backdrop.hpp"
#include "epipolar/hypotheses.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/ransac.hpp"
#include "geometry/motion.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::epipolar {
namespace {

using geometry::square;

// Most lists need no more samples than the first batch. The largest keeps a batch in the cache.
constexpr int FIRST_BATCH = 64;
constexpr int LARGEST_BATCH = 8192;
// Enough to meet a pair from 3% of the matches off a backdrop, at the default confidence.
constexpr int PARALLAX_SAMPLES = 8192;

// A patch is this wide, in the frame's units: about a tenth of the view. On real pairs poses are
// equally good from 0.2 to 0.4, and worse at 0.1.
constexpr double PATCH_RADIUS = 0.3;
// Crowds are counted among this many matches, which bounds how far a weight can fall.
constexpr int VOTERS = 256;

// Evidence is area, not matches: one repeated ornament can give fifty that agree. Each match shares
// its weight with the coherent ones that are near it in both images.
Matches weighedByArea(Matches matches)
{
    // By coordinate and in lanes, so that the loop runs in vector registers in one order of sums.
    constexpr int LANES = 8;
    const Matches voters = favoured(thinned(matches, VOTERS));
    const size_t size = alignSize(voters.size(), LANES);
    const double unit = 1 / (std::sqrt(2.0) * PATCH_RADIUS);
    const auto placeOf = [&](const Match& m) {
        return Vec4f(Vec4d(m.first[0], m.first[1], m.second[0], m.second[1]) * unit);
    };
    std::vector<float> columns(4 * size, FLT_MAX);
    for (size_t i = 0; i < voters.size(); i++)
        for (int k = 0; k < 4; k++)
            columns[k * size + i] = placeOf(voters[i])[k];

    const float *x1 = columns.data(), *y1 = x1 + size, *x2 = y1 + size, *y2 = x2 + size;
    std::vector<float> shares(size);
    for (Match& match : matches)
    {
        const Vec4f p = placeOf(match);
        for (size_t i = 0; i < size; i++)
        {
            const float gap = square(x1[i] - p[0]) + square(y1[i] - p[1]) + square(x2[i] - p[2]) +
                              square(y2[i] - p[3]);
            const float share = 1 - gap;
            shares[i] = (gap > 0) & (gap < 1) ? share : 0; // 0 is the match itself
        }
        Vec<float, LANES> sums;
        for (size_t i = 0; i < size; i += LANES)
            sums += Vec<float, LANES>(&shares[i]);
        match.weight /= std::accumulate(sums.val, sums.val + LANES, 1.0);
    }
    return matches;
}

// No more than RANKING_MATCHES. Coherent matches can be few among many, so they get half the
// places.
Matches representativesOf(const Matches& matches)
{
    if (matches.size() <= RANKING_MATCHES)
        return matches;
    const Matches others =
        matchesWhere(matches, [](const Match& match) { return !match.coherent; });
    Matches chosen =
        thinned(favoured(matches), RANKING_MATCHES - std::min(others.size(), RANKING_MATCHES / 2));
    for (const Match& match : thinned(others, RANKING_MATCHES - chosen.size()))
        chosen.push_back(match);
    return chosen;
}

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
