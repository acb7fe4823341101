// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/area.hpp"
#include "epipolar/backdrop.hpp"
#include "epipolar/ransac.hpp"
#include "epipolar/refine.hpp"

namespace cv::incidence::epipolar {
namespace {

// Of the inliers. With less on a backdrop, ordinary samples soon hold two matches off it.
constexpr double DOMINANT_SHARE = 0.6;
// In eps. A distance from a point has the noise of two axes, and one from a line of only one.
constexpr double TOLERANCE = 2.1;
// So many matches tell a share to within a twentieth.
constexpr int SEARCHED_MATCHES = 128;
// One batch finds a dominant plane. All together find one of a quarter of the weight, mostly.
constexpr int BATCH = 32;
constexpr int MAX_SAMPLES = 512;
// From a part of the matches to all of them is a short way.
constexpr int REFIT_STEPS = 2;

} // namespace

std::optional<Backdrop> findBackdrop(std::shared_ptr<const Model> kind, const Matches& matches,
                                     double share, double eps, int seed)
{
    if (!kind || static_cast<int>(matches.size()) <= kind->sampleSize)
        return std::nullopt;
    const Matches some = thinned(matches, SEARCHED_MATCHES);
    Sampling sampling(*kind);
    sampling.leastShare = share;
    sampling.offersOfBatch = 1;
    ConsensusOptions options;
    options.seed = seed;
    options.firstBatch = BATCH;
    options.maxSamples = MAX_SAMPLES;
    Leaders leaders(*kind, some, eps, 1);
    runRansac(some, sampling, options, leaders);
    if (leaders.list.empty())
        return std::nullopt;

    Backdrop backdrop{std::move(kind), leaders.list[0].M, TOLERANCE * eps};
    // A minimal sample lies on its own backdrop, and is no sign of one.
    const Matches members = backdrop.on(some);
    const double held = weightOf(members);
    const double free = held * backdrop.kind->sampleSize / static_cast<double>(members.size());
    if (!(held - free > share * (weightOf(some) - free)))
        return std::nullopt;
    if (some.size() < matches.size())
        backdrop.H = refine(*backdrop.kind, backdrop.H, thinned(matches, RANKING_MATCHES),
                            {eps, backdrop.tolerance}, REFIT_STEPS);
    return backdrop;
}

std::optional<Backdrop> findDominantBackdrop(const Model& model, const Matches& inliers, double eps,
                                             int seed)
{
    return findBackdrop(model.withoutParallax(), inliers, DOMINANT_SHARE, eps, seed);
}

} // namespace cv::incidence::epipolar
