// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/search.hpp"

namespace cv::incidence::registration {
namespace {

// Cosines: of 10 degrees, about three times the tilt that bases allow for, and of 40 degrees, which
// is less than half of a box's symmetry.
constexpr float UPRIGHT = 0.985f, NEAR_GUESS = 0.766f;

constexpr int LARGEST_BATCH = 8; // in first batches

// A rigid search still finds a pose at this error of scale. Depth cameras err by less than
// SAME_UNIT.
constexpr double UNNOTICED_SCALE = 1.3, SAME_UNIT = 1.06;

} // namespace

bool Task::allows(const Motion& pose) const
{
    if (isUpright && pose.rotation(2, 2) < UPRIGHT)
        return false;
    return !guess || (pose.rotation.dot(guess->rotation) > 1 + 2 * NEAR_GUESS &&
                      squaredLength(pose.shift - guess->shift) < square(slack));
}

bool wouldReturn(const RegistrationParams& params, const Verdict& verdict)
{
    return verdict.refusal == REGISTRATION_ACCEPTED || params.bestEffort ||
           (params.allowAmbiguous && verdict.isAmbiguous());
}

Task Task::reversed() const
{
    Task task = *this;
    if (guess)
        task.guess = guess->inverse();
    task.scales = scales.inverse();
    task.isReversed = !isReversed;
    return task;
}

int Task::budget(int usual) const
{
    return cvCeil(effort * (params.maxSamples > 0 ? params.maxSamples : usual));
}

Alignment Alignment::reversed() const
{
    Alignment result = *this;
    if (fit)
        result.fit = fit->reversed();
    if (verdict.otherScale > 0)
        result.verdict.otherScale = 1 / verdict.otherScale;
    for (Candidate& candidate : result.candidates)
        candidate.motion = candidate.motion.inverse();
    return result;
}

PoseSearch::PoseSearch(const Task& wanted, const Points& source, float resolution,
                       Ranking::Lead lead)
    : task(wanted), ranking(source, resolution, std::move(lead))
{}

Alignment PoseSearch::run()
{
    if (task.guess)
        follow(*task.guess);
    if (judge().logOdds < SURE)
        sampleBases();
    if (task.doubtsUnit && ranking.leader())
        tryOtherScale();

    Alignment result;
    result.verdict = judge();
    result.report = report;
    result.candidates = ranking.all();
    if (const Candidate* leader = ranking.leader())
    {
        result.fit = Fit{leader->motion.as<double>()};
        finish(*leader, result);
    }
    else if (bases == 0)
        result.report.stopReason = STOP_TOO_FEW_DATA;
    return result;
}

void PoseSearch::tryOtherScale()
{
    Candidate rival = rescale(ranking.leader()->motion, {1 / UNNOTICED_SCALE, UNNOTICED_SCALE});
    rival.flaw = REGISTRATION_OTHER_UNIT;
    if (std::abs(std::log(rival.motion.scale)) > std::log(SAME_UNIT))
        ranking.add(std::move(rival));
}

ConsensusReport PoseSearch::runBases(int count, int firstBatch)
{
    basesPerPoll = pollsItself() ? 1 : std::max(firstBatch, 2 * getNumThreads());
    return runConsensus(*this, {task.params.seed, task.params.confidence, count, firstBatch,
                                LARGEST_BATCH * firstBatch});
}

void PoseSearch::sample(RNG& rng, std::vector<Model>& batch)
{
    if (drawBase(rng))
        batch.push_back(bases++);
}

void PoseSearch::score(const std::vector<Model>& batch, std::vector<double>& scores)
{
    std::fill(scores.begin(), scores.end(), -DBL_MAX);
    const int count = static_cast<int>(batch.size());
    for (int first = 0; first < count && (first == 0 || !cancelRequested()); first += basesPerPoll)
        forEachIndex(std::min(basesPerPoll, count - first), NANOSECONDS_PER_STRIPE,
                     [&](int i) { scores[first + i] = tryBase(batch[first + i]); });
    endBatch(batch);
}

} // namespace cv::incidence::registration
