// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/match.hpp"

#include "registration/dense_icp.hpp"
#include "registration/icp.hpp"
#include "registration/surface_fit.hpp"
#include "registration/surface_poses.hpp"

namespace cv::incidence {
namespace {

constexpr int DEFAULT_SAMPLES = 4000, FIRST_BATCH = 32;
constexpr int POLISHED_PER_BATCH = 6;
constexpr double MIN_OVERLAP = 0.05, WEAK_OVERLAP = 0.22;

// Levels of SurfaceFit::evidence. Among smooth or boxy surfaces chance brings poses of a small
// overlap up to WEAK, but seldom one alone. It brings none up to SURE.
constexpr double WEAK = 6, SURE = 12;
constexpr double WEAK_LEAD = 3, MIN_LEAD = 1.2; // over any other pose

std::vector<float> legLengths(float voxel, double baseLength)
{
    // Below 2 voxels a side has no direction to speak of.
    if (baseLength > 0)
        return {std::max(2 * voxel, static_cast<float>(baseLength))};
    return {5 * voxel, 8 * voxel};
}

class SurfaceProblem
{
public:
    using Model = int; // an index into `trials`

    SurfaceProblem(const Surface& sourceSurface, const Surface& targetSurface,
                   SurfacePoses& proposer, bool reflect)
        : ranking(sourceSurface.points, 2.5f * sourceSurface.spacing), source(sourceSurface),
          target(targetSurface), poses(proposer), mirrored(reflect)
    {}

    void sample(RNG& rng, std::vector<Model>& batch)
    {
        if (const auto base = poses.draw(rng))
        {
            trials.resize(batch.size());
            batch.push_back(static_cast<int>(trials.size()));
            trials.push_back({*base, {}});
            drewAny = true;
        }
    }

    void score(const std::vector<Model>& batch, std::vector<double>& scores)
    {
        forEachIndex(static_cast<int>(batch.size()),
                     [&](int i) { scores[i] = tryBase(trials[batch[i]]); });
        polishesLeft = POLISHED_PER_BATCH;
    }

    bool refine(Model model, double score)
    {
        if (score == -DBL_MAX)
            return false;
        const Motion& start = trials[model].motion;
        const bool isKnown = std::any_of(started.begin(), started.end(), [&](const auto& earlier) {
            return score < earlier.first + 1 && ranking.isSame(start, earlier.second);
        });
        if (isKnown)
            return true;
        started.emplace_back(score, start);
        const Motion motion = align(start, source.size(), {.5f, .4f, .3f, .3f, .25f, .2f, .2f});
        const SurfaceFit fit = measureFit(source, target, motion);
        if (fit.shared > MIN_OVERLAP * source.size())
            ranking.add({motion, fit.evidence(), fit.shared / source.size()});
        return --polishesLeft > 0;
    }

    // A base must have all its corners in the overlap. The weaker the best pose, the smaller the
    // overlap of one that could beat it.
    double successChance() const
    {
        const PoseRanking::Pose* best = ranking.best();
        if (!best || best->evidence < 0)
            return 0;
        const double overlap = best->overlap * std::min(1., best->evidence / SURE);
        return 1.5 * overlap * overlap * overlap;
    }

    PoseRanking ranking;
    bool drewAny = false;

private:
    struct Trial
    {
        SurfacePoses::Base base;
        Motion motion;
    };

    // ICP with a step for each limit on the gap, in voxels.
    Motion align(Motion motion, int pointCount, std::initializer_list<float> limits) const
    {
        for (const float limit : limits)
            motion = stepTowards(source, pointCount, target, motion, limit * source.spacing);
        return motion;
    }

    double tryBase(Trial& trial) const
    {
        double best = -DBL_MAX;
        for (const Motion& pose : poses.propose(trial.base, mirrored))
        {
            const Motion motion = align(pose, 300, {1, .7f, .5f, .3f});
            const double evidence = measureContact(source, target, motion).evidence();
            if (evidence > best)
            {
                best = evidence;
                trial.motion = motion;
            }
        }
        return best;
    }

    const Surface &source, &target;
    SurfacePoses& poses;
    bool mirrored;
    std::vector<Trial> trials;                      // of the current batch
    std::vector<std::pair<double, Motion>> started; // the scores and poses that were polished
    int polishesLeft = 0;
};

// Most things are symmetric enough for a rotation to fit a part of their mirror image.
bool isMirrorImage(const Surface& source, const Surface& target, SurfacePoses& poses)
{
    SurfaceProblem problem(source, target, poses, true);
    runConsensus(problem, samplingOptions(RegistrationParams(), FIRST_BATCH, FIRST_BATCH));
    const PoseRanking::Pose* best = problem.ranking.best();
    return best && best->evidence > SURE && best->overlap > 0.75;
}

// Bases are drawn on the smaller surface, more of which lies in the overlap.
Alignment searchFromSmaller(const Surface& source, const Surface& target,
                            const RegistrationParams& params)
{
    SurfacePoses poses(source, target, legLengths(source.spacing, params.baseLength),
                       params.search);
    SurfaceProblem problem(source, target, poses, false);

    Alignment match;
    match.report = runConsensus(problem, samplingOptions(params, DEFAULT_SAMPLES, FIRST_BATCH));
    if (!problem.drewAny)
        return {};
    const PoseRanking::Pose* best = problem.ranking.best();
    if (!best || best->evidence < 0)
        return match;
    const double lead = best->evidence - problem.ranking.rivalEvidence();
    const bool isWeak = best->evidence < WEAK && best->overlap < WEAK_OVERLAP;
    if ((isWeak && lead < WEAK_LEAD) ||
        (best->evidence < SURE && isMirrorImage(source, target, poses)))
        return match;
    match.motion = best->motion.as<double>();
    match.ambiguous = lead < MIN_LEAD || measureFit(source, target, best->motion).canSlide();
    return match;
}

} // namespace

Alignment matchSurfaces(const CloudPair& clouds, const SurfacePair& surfaces,
                        const RegistrationParams& params)
{
    const auto& [source, target] = surfaces;
    Alignment match = source.size() <= target.size()
                          ? searchFromSmaller(source, target, params)
                          : reversed(searchFromSmaller(target, source, params));
    if (match.motion)
        match.eps = alignDensely(clouds, surfaces, *match.motion);
    return match;
}

} // namespace cv::incidence
