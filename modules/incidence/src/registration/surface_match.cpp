// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/evidence.hpp"
#include "registration/match.hpp"
#include "registration/surface_poses.hpp"
#include "runtime/progress.hpp"

namespace cv::incidence::registration {
namespace {

// A base costs in proportion to the target's size, so the default budget falls with it.
constexpr int MOST_SAMPLES = 1200, FEWEST_SAMPLES = 400, SAMPLES_TIMES_VOXELS = 4000000;
constexpr int FIRST_BATCH = 32, SMALLEST_BATCH = 4;
constexpr size_t RUNNERS_UP = 4;
constexpr int BARE_COST = 50;    // of a base without normals, in bases with them
constexpr int UPRIGHT_WORTH = 2; // a pair finds a pose about twice as often as a triangle
constexpr int QUICK_POINTS = 256, POLISH_POINTS = 1000;
constexpr int SAMPLES_PER_POLISH = 12; // polishing then takes about as long as sampling
constexpr float SAME_POSE = 3;         // in voxels
constexpr float FAR_PUSH = 5, WIDE_GAP = 1, NARROW_GAP = 0.2f; // in voxels
constexpr double LEAST_RESISTANCE = 0.003;  // four voxels of a surface, facing the slide
constexpr double FEIGNED_RESISTANCE = 0.02; // by noise or a LiDAR's rings, in a bare corridor
constexpr double SLIDING_ODDS = -1.4;       // the leader is one of five poses that were pushed
// The log odds that a guess adds to a pose that keeps to it. They fall with the square of the
// distance.
constexpr double GUESS_PRIOR = 6;

constexpr double SAME_SCORE = 0.3; // a start that is no better than a neighbour is not polished

// The widest gap of each step of ICP, in voxels. A base leaves a pose about one voxel off, and a
// push or a wrong scale more. The last steps leave out what lies beside the surface.
const Schedule FROM_BASE = {0.8f, 0.5f}, POLISH = {0.8f, 0.6f, 0.5f, 0.4f, 0.3f},
               FROM_PUSH = {1.5f, 1}, BACK_TO_REST = {1.5f, 1, 0.5f},
               FROM_OTHER_SCALE = {3, 2, 1.5f, 1};

class SurfaceSearch : public PoseSearch
{
public:
    SurfaceSearch(const CloudPair& cloudPair, const SurfacePair& surfacePair, const Task& wanted)
        : PoseSearch(wanted, surfacePair[0].points, SAME_POSE * surfacePair[0].spacing,
                     leadOnSurfaces),
          clouds(cloudPair), surfaces(surfacePair), source(surfaces[0]),
          target(surfaces[1]), icp{source, target, task.scales}, poses(source, target, task),
          isFlatInSpace(source.dims < clouds[0].dims()),
          mayTurnOver(isFlatInSpace && !task.isUpright)
    {}

private:
    struct Trial
    {
        SurfacePoses::Base base;
        std::optional<Motion> motion;
    };

    void follow(const Motion& guess) override
    {
        polish(guess);
        polish(icp.approach(clouds[1], guess));
        if (!ranking.leader())
            return;
        // Noise makes ICP wander along a slide, so the guess's own place on it competes too.
        const Motion pose = ranking.leader()->motion;
        std::vector<Slide> weak;
        for (const Slide& slide : slidesOf(source, target, pose))
            if (trueResistance(source, target, pose, slide) < FEIGNED_RESISTANCE)
                weak.push_back(slide);
        if (weak.empty())
            return;
        consider(keepGuess(pose.as<double>(), weak).as<float>());
        pushLeader();
    }

    void sampleBases() override
    {
        const int budget =
            std::clamp(SAMPLES_TIMES_VOXELS / target.size(), FEWEST_SAMPLES, MOST_SAMPLES);
        const int cost = source.oriented == 0 && source.dims == 3 ? BARE_COST
                         : task.isUpright                         ? UPRIGHT_WORTH
                                                                  : 1;
        const int batch = std::max(SMALLEST_BATCH, FIRST_BATCH / cost);
        report = runBases(task.budget(budget / cost), batch);

        // The true pose may be among the runners-up, a little off.
        if (judge().refusal == REGISTRATION_NO_OVERLAP && !cancelRequested())
        {
            std::vector<Motion> runnersUp;
            for (size_t i = 0; i < std::min(RUNNERS_UP, ranking.all().size()); i++)
                runnersUp.push_back(ranking.all()[i].motion);
            for (const Motion& motion : runnersUp)
                push(motion);
            pushLeader();
        }

        // Most things are symmetric enough for a rotation to fit a part of their mirror image.
        if (judge().refusal == REGISTRATION_ACCEPTED && !isFlatInSpace && !task.guess)
        {
            seeksMirror = true;
            runBases(batch, batch);
        }
    }

    bool drawBase(RNG& rng) override
    {
        const auto base = poses.draw(rng, mayTurnOver ? samples % 2 == 1 : seeksMirror);
        samples++;
        if (base)
            trials.push_back({*base, {}});
        return base.has_value();
    }

    double tryBase(Model base) override
    {
        double best = -DBL_MAX;
        for (const Motion& pose : poses.propose(trials[base].base))
        {
            const Motion aligned = icp.align(pose, FROM_BASE, QUICK_POINTS);
            const Motion& motion = task.allows(aligned) ? aligned : pose;
            if (const double score = quickScore(source, target, motion, QUICK_POINTS); score > best)
            {
                best = score;
                trials[base].motion = motion;
            }
        }
        return best;
    }

    void endBatch(const std::vector<Model>& batch) override
    {
        polishesLeft = 3 + static_cast<int>(batch.size()) / SAMPLES_PER_POLISH;
    }

    bool refine(Model model, double score) override
    {
        if (score == -DBL_MAX || cancelRequested())
            return false;
        const Motion& start = *trials[model].motion;
        if (std::any_of(started.begin(), started.end(), [&](const auto& earlier) {
                return score < earlier.first + SAME_SCORE &&
                       separation(start, earlier.second, source.points) < source.spacing;
            }))
            return true;
        started.emplace_back(score, start);
        polish(start);
        return --polishesLeft > 0;
    }

    // A pose as good as the leader is met about as often as the leader was. The weaker the leader,
    // the smaller the overlap of a pose that could beat it, and the more seldom that is met.
    double successChance() override
    {
        pushLeader();
        const Candidate* leader = ranking.leader();
        if (!leader)
            return 0;
        const auto hits = std::count_if(trials.begin(), trials.end(), [&](const Trial& trial) {
            return trial.motion && ranking.isSame(*trial.motion, leader->motion);
        });
        constexpr double TIED = 0.4; // a tie between strong poses is seldom broken by another
        const Verdict verdict = judge();
        const double least = verdict.isAmbiguous() && leader->evidence > SURE ? TIED : 0;
        const double strength = std::clamp(verdict.logOdds / SURE, least, 1.);
        return static_cast<double>(hits) / samples * square(strength);
    }

    // Wide limits on the gap suit noisy scans, and narrow ones the edge of a small overlap. A
    // contender gets both.
    void polish(const Motion& start)
    {
        constexpr double CONTENDER = 4; // how much evidence the narrow limits may add
        const Motion motion = icp.align(start, POLISH, POLISH_POINTS);
        const Candidate* leader = ranking.leader();
        const double toBeat = leader ? leader->evidence - CONTENDER : -DBL_MAX;
        if (consider(motion) > toBeat)
            consider(icp.settle(motion, NARROW_GAP));
        if (!ranking.leader()) // ICP left what the caller allows
            consider(start);
    }

    Candidate candidateAt(const Motion& motion) const
    {
        Candidate candidate = weigh(source, target, motion);
        if (source.dims == 3 ? determinant(motion.rotation) < 0
                             : motion.rotation(2, 2) < 0 && !mayTurnOver)
            candidate.flaw = REGISTRATION_MIRRORED;
        if (task.guess)
        {
            candidate.prior =
                GUESS_PRIOR -
                2 * std::log1p(separation(motion, *task.guess, source.points) / source.spacing);
            candidate.evidence += *candidate.prior;
        }
        const Range scene = task.isReversed ? Range(0, source.size())
                                            : Range(source.size(), source.size() + target.size());
        for (int i = scene.start; task.mayHaveCopies && i < scene.end; i++)
            if (candidate.labels[i] & AGREES)
                candidate.support.push_back(i);
        return candidate;
    }

    // Returns the evidence.
    double consider(const Motion& motion)
    {
        if (!task.allows(motion))
            return -DBL_MAX;
        Candidate candidate = candidateAt(motion);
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
        const std::vector<Slide> slides = slidesOf(source, target, motion);
        if (slides.empty())
            return;
        for (const float voxels :
             {0.f, -1.f, 1.f, -FAR_PUSH / 2, FAR_PUSH / 2, -FAR_PUSH, FAR_PUSH})
        {
            const Motion start = slides[0].by(voxels * source.spacing).after(motion);
            if (std::abs(voxels) == 1) // too short to survive a wide limit
                consider(icp.settle(start, NARROW_GAP));
            else
                polish(icp.align(start, FROM_PUSH, QUICK_POINTS));
        }
    }

    // The leader may change as it is pushed.
    void pushLeader()
    {
        constexpr int ROUNDS = 4;
        for (int round = 0; round < ROUNDS && ranking.leader(); round++)
            push(Motion(ranking.leader()->motion));
    }

    Candidate rescale(const Motion& motion, const ScaleRange& scales) const override
    {
        const Icp scaling{source, target, scales};
        const Motion rough =
            scaling.settle(scaling.align(motion, FROM_OTHER_SCALE, POLISH_POINTS), WIDE_GAP);
        return candidateAt(scaling.align(rough, POLISH, POLISH_POINTS));
    }

    // Whether the leader can be pushed far, stays there, and no points object.
    bool isFree(const Candidate& leader, const Slide& slide) const
    {
        const auto restsAt = [&](float voxels) {
            const Motion start = slide.by(voxels * source.spacing).after(leader.motion);
            const Motion motion = icp.align(start, BACK_TO_REST, POLISH_POINTS);
            return !ranking.isSame(motion, leader.motion) &&
                   compare(leader, weigh(source, target, motion)).vote < 1;
        };
        return restsAt(FAR_PUSH) || restsAt(-FAR_PUSH);
    }

    // Takes a pose back to the guess along these slides.
    ExactMotion keepGuess(ExactMotion motion, const std::vector<Slide>& slides) const
    {
        for (size_t i = 0; task.guess && i < slides.size(); i++)
        {
            const double slid = slides[i].shareOf(motion.after(task.guess->inverse().as<double>()));
            motion = slides[i].by(static_cast<float>(-slid)).as<double>().after(motion);
        }
        return motion;
    }

    // Whether the leader may slide back to the guess: the points' objections do not outweigh it.
    bool admitsGuess(const Candidate& leader, const Slide& slide) const
    {
        if (!leader.prior)
            return false;
        const Candidate kept =
            candidateAt(keepGuess(leader.motion.as<double>(), {slide}).as<float>());
        return compare(leader, kept).vote + *leader.prior - kept.prior.value_or(0) < 1;
    }

    void finish(const Candidate& leader, Alignment& result) const override
    {
        Verdict& verdict = result.verdict;
        if (!wouldReturn(task.params, verdict) && !verdict.isAmbiguous())
            return;
        // A pushed pose loses overlap, which on a short extrusion passes for evidence against it.
        // So a leader that nothing rivals may slide too.
        std::vector<Slide> slides = slidesOf(source, target, leader.motion), freeSlides;
        std::vector<double> realShares;
        bool slidesFar = false;
        for (const Slide& slide : slides)
        {
            const double resistance = trueResistance(source, target, leader.motion, slide);
            const bool isSuspect =
                resistance < (task.guess ? FEIGNED_RESISTANCE : LEAST_RESISTANCE) ||
                (verdict.isAmbiguous() && realShares.empty());
            realShares.push_back(resistance > 0 ? std::min(1., resistance / slide.resistance) : 0);
            const bool goesFar = isSuspect && isFree(leader, slide);
            slidesFar |= goesFar;
            if (goesFar || (resistance < LEAST_RESISTANCE && admitsGuess(leader, slide)))
            {
                freeSlides.push_back(slide);
                realShares.back() = 0;
            }
        }
        if (slidesFar && (verdict.isAmbiguous() || verdict.refusal == REGISTRATION_ACCEPTED))
        {
            verdict.against = {};
            verdict.oppose(REGISTRATION_SLIDING, std::min(verdict.logOdds, SLIDING_ODDS));
        }
        if (!wouldReturn(task.params, verdict))
            return;

        reportProgress("refining", 0);
        Fit& fit = *result.fit;
        fit = alignDensely(clouds, surfaces, keepGuess(fit.motion, freeSlides), task.scales);
        fit.motion = keepGuess(fit.motion, freeSlides);
        fit.motion.rotation = geometry::nearestRotation(fit.motion.rotation, clouds[0].dims());
        for (size_t i = 0; i < slides.size(); i++)
            fit.information = slides[i].discount(fit.information, realShares[i]);
    }

    const CloudPair& clouds;
    const SurfacePair& surfaces;
    const Surface &source, &target;
    Icp icp;
    SurfacePoses poses;
    bool isFlatInSpace, mayTurnOver, seeksMirror = false;
    std::vector<Trial> trials;
    std::vector<std::pair<double, Motion>> started; // the scores and poses that were polished
    std::vector<Motion> pushed;
    int samples = 0, polishesLeft = 0;
};

} // namespace

Alignment matchSurfaces(const CloudPair& clouds, const SurfacePair& surfaces, const Task& task)
{
    Alignment match = SurfaceSearch(clouds, surfaces, task).run();
    match.mode = REGISTRATION_SURFACE;
    match.voxelSize = surfaces[0].spacing;
    if (match.report.stopReason == STOP_TOO_FEW_DATA && !task.guess && task.params.baseLength == 0)
        match.verdict.refusal = REGISTRATION_SLIDING; // no base was drawn, so all is one plane
    return match;
}

} // namespace cv::incidence::registration
