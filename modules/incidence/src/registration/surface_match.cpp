// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/progress.hpp"
#include "registration/evidence.hpp"
#include "registration/surface_poses.hpp"

namespace cv::incidence::registration {
namespace {

// A base costs in proportion to the target's size, so the default budget falls with it.
constexpr int MOST_SAMPLES = 1200, FEWEST_SAMPLES = 400, SAMPLES_TIMES_VOXELS = 4000000;
constexpr int FIRST_BATCH = 32, RUNNERS_UP = 4;
constexpr int BARE_COST = 50;    // of a base without normals, in bases with them
constexpr int UPRIGHT_WORTH = 2; // a pair finds a pose about twice as often as a triangle
constexpr int GLANCE_POINTS = 256, POLISH_POINTS = 1000;
constexpr int SAMPLES_PER_POLISH = 12;           // polishing then takes about as long as sampling
constexpr float SAME_POSE = 3;                   // in voxels
constexpr float FAR_PUSH = 5, NARROW_GAP = 0.2f; // in voxels
constexpr double SURE = 7;            // log odds at which no better pose is to be expected
constexpr double LEAST_GRIP = 0.003;  // four voxels of a surface, facing the slide
constexpr double SLIDING_ODDS = -1.4; // the leader is one of five poses that were pushed
constexpr double GUESS_PRIOR = 4;     // a guess leaves about a fiftieth of the poses

class SurfaceProblem
{
public:
    using Model = int; // an index into `trials`

    SurfaceProblem(const Surface& sourceSurface, const Surface& targetSurface, const Task& wanted,
                   bool isFlatInSpace)
        : ranking(sourceSurface.points, SAME_POSE * sourceSurface.spacing, leadOnSurfaces),
          source(sourceSurface), target(targetSurface), task(wanted), poses(source, target, task),
          mayTurnOver(isFlatInSpace && !task.isUpright)
    {}

    void sample(RNG& rng, std::vector<Model>& batch)
    {
        const bool mirrored = mayTurnOver ? samples % 2 == 1 : seeksMirror;
        samples++;
        if (const auto base = poses.draw(rng, mirrored))
        {
            batch.push_back(static_cast<int>(trials.size()));
            trials.push_back({*base, {}});
        }
    }

    void score(const std::vector<Model>& batch, std::vector<double>& scores)
    {
        forEachIndex(static_cast<int>(batch.size()), 1e5,
                     [&](int i) { scores[i] = tryBase(trials[batch[i]]); });
        polishesLeft = 3 + static_cast<int>(batch.size()) / SAMPLES_PER_POLISH;
    }

    bool refine(Model model, double score)
    {
        if (score == -DBL_MAX)
            return false;
        const Motion& start = *trials[model].motion;
        if (std::any_of(started.begin(), started.end(), [&](const auto& earlier) {
                return score < earlier.first + 0.3 &&
                       separation(start, earlier.second, source.points) < source.spacing;
            }))
            return true;
        started.emplace_back(score, start);
        polish(start);
        return --polishesLeft > 0;
    }

    // A pose as good as the leader is met about as often as the leader was. The weaker the leader,
    // the smaller the overlap of a pose that could beat it, and the more seldom that is met.
    double successChance()
    {
        pushLeader();
        const Candidate* leader = ranking.leader();
        if (!leader)
            return 0;
        const auto hits = std::count_if(trials.begin(), trials.end(), [&](const Trial& trial) {
            return trial.motion && ranking.isSame(*trial.motion, leader->motion);
        });
        constexpr double TIED = 0.4; // a tie between strong poses is seldom broken by another
        const Verdict verdict = ranking.judge();
        const double least = verdict.isAmbiguous() && leader->evidence > SURE ? TIED : 0;
        const double strength = std::clamp(verdict.logOdds / SURE, least, 1.);
        return static_cast<double>(hits) / samples * square(strength);
    }

    // Wide limits on the gap suit noisy scans, and narrow ones the edge of a small overlap. A
    // contender gets both.
    void polish(const Motion& start)
    {
        constexpr double CONTENDER = 4; // how much evidence the narrow limits may add
        const Motion motion =
            align(source, target, start, {.8f, .6f, .5f, .4f, .3f}, POLISH_POINTS);
        const Candidate* leader = ranking.leader();
        const double toBeat = leader ? leader->evidence - CONTENDER : -DBL_MAX;
        if (consider(motion) > toBeat)
            consider(settle(source, target, motion, NARROW_GAP));
    }

    // Returns the evidence.
    double consider(const Motion& motion)
    {
        if (!task.allows(motion))
            return -DBL_MAX;
        Candidate candidate = weigh(source, target, motion);
        candidate.isMirror = source.dims == 3 ? determinant(motion.rotation) < 0
                                              : motion.rotation(2, 2) < 0 && !mayTurnOver;
        if (task.guess) // of poses that fit alike, the nearest leads
            candidate.evidence +=
                GUESS_PRIOR -
                std::log1p(separation(motion, *task.guess, source.points) / source.spacing) / 2;
        const double evidence = candidate.evidence;
        ranking.add(std::move(candidate));
        return evidence;
    }

    // Sampling does not find all the poses along a corridor, so a pose is pushed along it. It
    // either comes back, or stays as a rival, or finds a better place.
    void push(const Motion& motion)
    {
        if (std::any_of(pushed.begin(), pushed.end(), [&](const Motion& earlier) {
                return separation(earlier, motion, source.points) < source.spacing;
            }))
            return;
        pushed.push_back(motion);
        const PlaneEquations::Slide slide = easiestSlide(source, target, motion);
        for (const float voxels :
             {0.f, -1.f, 1.f, -FAR_PUSH / 2, FAR_PUSH / 2, -FAR_PUSH, FAR_PUSH})
        {
            const Motion start = slide.by(voxels * source.spacing).after(motion);
            if (std::abs(voxels) == 1) // too short to survive a wide limit
                consider(settle(source, target, start, NARROW_GAP));
            else
                polish(align(source, target, start, {1.5f, 1}, GLANCE_POINTS));
        }
    }

    // The leader may change as it is pushed.
    void pushLeader()
    {
        constexpr int ROUNDS = 4;
        for (int round = 0; round < ROUNDS && ranking.leader(); round++)
            push(Motion(ranking.leader()->motion));
    }

    // Whether the leader can be pushed far, stays there, and no points object.
    bool leaderSlides() const
    {
        const Candidate& leader = *ranking.leader();
        const PlaneEquations::Slide slide = easiestSlide(source, target, leader.motion);
        const auto restsAt = [&](float voxels) {
            const Motion start = slide.by(voxels * source.spacing).after(leader.motion);
            const Motion motion = align(source, target, start, {1.5f, 1, .5f}, POLISH_POINTS);
            return !ranking.isSame(motion, leader.motion) &&
                   compare(leader, weigh(source, target, motion)).vote < 1;
        };
        return restsAt(FAR_PUSH) || restsAt(-FAR_PUSH);
    }

    bool drewAny() const { return !trials.empty(); }

    Ranking ranking;
    bool seeksMirror = false;

private:
    struct Trial
    {
        SurfacePoses::Base base;
        std::optional<Motion> motion;
    };

    double tryBase(Trial& trial) const
    {
        double best = -DBL_MAX;
        for (const Motion& pose : poses.propose(trial.base))
        {
            const Motion motion = align(source, target, pose, {.8f, .5f}, GLANCE_POINTS);
            if (const double score = glance(source, target, motion, GLANCE_POINTS); score > best)
            {
                best = score;
                trial.motion = motion;
            }
        }
        return best;
    }

    const Surface &source, &target;
    const Task& task;
    SurfacePoses poses;
    bool mayTurnOver;
    std::vector<Trial> trials;
    std::vector<std::pair<double, Motion>> started; // the scores and poses that were polished
    std::vector<Motion> pushed;
    int samples = 0, polishesLeft = 0;
};

Alignment searchFromSmaller(const Surface& source, const Cloud& targetCloud, const Surface& target,
                            const Task& task)
{
    const bool isFlatInSpace = source.dims < targetCloud.dims();
    SurfaceProblem problem(source, target, task, isFlatInSpace);
    Alignment match;
    if (task.guess)
    {
        problem.polish(*task.guess);
        problem.polish(approach(source, targetCloud, target, *task.guess));
        problem.pushLeader();
        match.report.stopReason = STOP_CONFIDENT;
    }
    if (problem.ranking.judge().logOdds < SURE)
    {
        const int budget =
            std::clamp(SAMPLES_TIMES_VOXELS / target.size(), FEWEST_SAMPLES, MOST_SAMPLES);
        const int cost = source.oriented == 0 && source.dims == 3 ? BARE_COST
                         : task.isUpright                         ? UPRIGHT_WORTH
                                                                  : 1;
        const int batch = std::max(4, FIRST_BATCH / cost);
        match.report = runConsensus(problem, task.sampling(budget / cost, batch));
        if (!problem.drewAny() && !task.guess) // all is one plane
            return {{},
                    {-HUGE_VAL,
                     task.params.baseLength > 0 ? REGISTRATION_NO_OVERLAP : REGISTRATION_SLIDING}};

        // The true pose may be among the runners-up, a little off.
        if (problem.ranking.judge().refusal == REGISTRATION_NO_OVERLAP && !cancelRequested())
        {
            for (const Motion& motion : problem.ranking.strongest(RUNNERS_UP))
                problem.push(motion);
            problem.pushLeader();
        }

        // Most things are symmetric enough for a rotation to fit a part of their mirror image.
        if (problem.ranking.judge().refusal == REGISTRATION_ACCEPTED && !isFlatInSpace &&
            !task.guess)
        {
            ConsensusOptions once = task.sampling(batch, batch);
            once.maxSamples = batch;
            problem.seeksMirror = true;
            runConsensus(problem, once);
        }
    }
    match.verdict = problem.ranking.judge();
    const Candidate* leader = problem.ranking.leader();
    if (!leader)
        return match;
    match.motion = leader->motion.as<double>();
    // A pushed pose loses overlap, which on a short extrusion passes for evidence against it.
    const bool maySlide =
        match.verdict.isAmbiguous() || (match.verdict.refusal == REGISTRATION_ACCEPTED &&
                                        gripOf(source, target, leader->motion) < LEAST_GRIP);
    if (maySlide && problem.leaderSlides())
    {
        match.verdict.refusal = REGISTRATION_SLIDING;
        match.verdict.logOdds = std::min(match.verdict.logOdds, SLIDING_ODDS);
    }
    return match;
}

} // namespace

Alignment matchSurfaces(const CloudPair& clouds, const SurfacePair& surfaces, const Task& task)
{
    Alignment match =
        smallerOf(surfaces) == 0
            ? searchFromSmaller(surfaces[0], clouds[1], surfaces[1], task)
            : reversed(searchFromSmaller(surfaces[1], clouds[0], surfaces[0], task.reversed()));
    match.mode = REGISTRATION_SURFACE;
    match.voxelSize = surfaces[0].spacing;
    if (match.motion && task.wouldReturn(match.verdict))
    {
        reportProgress("refining", 0);
        match.eps = alignDensely(clouds, surfaces, *match.motion);
    }
    return match;
}

} // namespace cv::incidence::registration
