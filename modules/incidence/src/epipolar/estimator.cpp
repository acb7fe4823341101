// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/leaders.hpp"
#include "epipolar/estimator.hpp"
#include "epipolar/features/evidence.hpp"
#include "epipolar/prior.hpp"
#include "epipolar/refine.hpp"
#include "epipolar/verdict.hpp"
#include "input/rows.hpp"

#include <numeric>

namespace cv::incidence {

TwoViewParams::TwoViewParams()
    : confidence(0.999), maxSamples(100000), seed(0), hypotheses(8), maxRounds(6), widenEps(false),
      bestFirst(false)
{}

TwoViewReport::TwoViewReport()
    : inliers(0), rmse(0), degenerate(false), samples(0), stopReason(STOP_TOO_FEW_DATA),
      refusal(REFUSAL_TOO_FEW), rotationOnly(false), eps(0)
{}

FundamentalParams::FundamentalParams() = default;

FundamentalReport::FundamentalReport() = default;

namespace epipolar {
namespace {

// From a list: the best matrix, the twin that a plane gives it, and two more.
constexpr int RIVALS = 4;
// A round of guided matching that adds less than this share, a match or two, is the last.
constexpr double LEAST_GROWTH = 0.002;

// Checks the parameters.
ConsensusOptions consensusOptionsOf(const TwoViewParams& params, double eps)
{
    requirePositive(eps, "eps");
    ConsensusOptions options;
    options.seed = params.seed;
    options.confidence = params.confidence;
    options.maxSamples = params.maxSamples;
    checkConsensusOptions(options);
    requireArgument(params.hypotheses >= 1 && params.hypotheses <= 64, "hypotheses", "from 1 to 64",
                    params.hypotheses);
    requireNonNegative(params.maxRounds, "maxRounds");
    return options;
}

// Polishes the matrices on a pool, and returns the one with the most support there. That is taken
// at half the tolerance: repeats of a texture can fit a wrong matrix, but loosely.
Leaders<Matx33d>::Leader settle(const Model& model, std::vector<Matx33d>& matrices,
                                const Matches& pool, double eps)
{
    Leaders<Matx33d>::Leader best{matrices[0], 0};
    for (Matx33d& M : matrices)
    {
        M = polish(model, M, pool, eps);
        if (const double support = supportOf(model, M, pool, eps / 2); support > best.score)
            best = {M, support};
    }
    return best;
}

// Passes the verdict on M, and keeps those of the matches that fit. `matchesFor(matrix)` gives
// them.
template <class MatchesFor>
std::optional<Estimate> conclude(const Task& task, Matx33d M, const Hypotheses& hypotheses,
                                 double eps, MatchesFor matchesFor, TwoViewReport& report)
{
    const Model& model = task.model;
    M = judge(task, M, hypotheses, report);
    report.stopReason = unlessCancelled(static_cast<StopReason>(report.stopReason));
    if (report.refusal != REFUSAL_NONE)
        return std::nullopt;
    Matches inliers = model.within(M, matchesFor(M), eps);
    if (model.knowsCameras())
        model.dropHidden(M, inliers);
    const std::vector<double> squares = model.measure(M, inliers);
    report.inliers = static_cast<int>(squares.size());
    report.rmse = model.frame.toPixels(std::sqrt(
        std::accumulate(squares.begin(), squares.end(), 0.0) / std::max(report.inliers, 1)));
    return Estimate{M, std::move(inliers)};
}

} // namespace

Estimator::Estimator(MatchList matches, double eps, const TwoViewParams& given)
    : params(given), options(consensusOptionsOf(params, eps)), givenEps(eps),
      list(std::move(matches)), ranked(list.ranked(params.bestFirst)), frame(ranked, eps)
{}

Hypotheses Estimator::propose(Task& task, int count, TwoViewReport& report) const
{
    report = TwoViewReport();
    const auto finite = std::count_if(list.matches.begin(), list.matches.end(), isFinite);
    report.refusal = checkTask(task, static_cast<int>(finite));
    if (report.refusal != REFUSAL_NONE)
        return {};
    reportProgress("sampling", 0);
    Hypotheses found = findHypotheses(task, count);
    report.samples = found.sampling.samples;
    report.stopReason = unlessCancelled(found.sampling.stopReason);
    if (found.matrices.empty())
        report.refusal = whyUnsupported(task);
    return found;
}

std::optional<Estimate> Estimator::run(const Model& model, OutputArray mask,
                                       TwoViewReport& report) const
{
    Task task{model, weighMatches(ranked, list.similarities, frame), frame.eps, options};
    Wall(model, task.matches, options.seed).discountRepeats(task.matches);
    const Hypotheses hypotheses = propose(task, model.withoutParallax() ? RIVALS : 1, report);
    std::optional<Estimate> estimate;
    const double widening = params.widenEps ? std::max(1.0, task.eps / frame.eps) : 1;
    if (std::vector<Matx33d> contenders = hypotheses.matrices; !contenders.empty())
    {
        // A dominant plane's noise would drown the matches off it, which have already chosen.
        const Matx33d M = hypotheses.dominant || contenders.size() == 1
                              ? polish(model, contenders[0], task.matches, task.eps)
                              : settle(model, contenders, task.matches, task.eps).model;
        const auto all = [&](const Matx33d&) { return frame.toFrame(list.matches); };
        estimate = conclude(task, M, hypotheses, frame.eps * widening, all, report);
    }

    Mat_<uchar> marks = Mat_<uchar>::zeros(static_cast<int>(list.matches.size()), 1);
    if (estimate)
    {
        report.eps = givenEps * widening;
        for (const Match& inlier : estimate->inliers)
            marks(inlier.row) = 1;
    }
    writeRows(marks, mask);
    return estimate;
}

std::optional<Estimate> Estimator::run(const Model& model, const GuidedMatcher& matcher,
                                       std::vector<DMatch>& matches, TwoViewReport& report) const
{
    matches.clear();
    Task task{model, weighMatches(ranked, list.similarities, frame), frame.eps, options};
    const Wall wall(model, task.matches, options.seed);
    wall.discountRepeats(task.matches);
    Hypotheses hypotheses = propose(task, params.hypotheses, report);
    if (hypotheses.matrices.empty())
        return std::nullopt;

    Evidence evidence(matcher, model, task.matches, wall);
    Leaders<Matx33d>::Leader best{hypotheses.matrices[0], 0};
    if (hypotheses.matrices.size() > 1)
        best = settle(model, hypotheses.matrices, evidence.gather(hypotheses.matrices), frame.eps);
    for (int round = 0;
         round < params.maxRounds && reportProgress("matching", 1.0 * round / params.maxRounds);
         round++)
    {
        std::vector<Matx33d> winner{best.model};
        const double before = round == 0 ? 0 : best.score;
        best = settle(model, winner, evidence.gather(winner), frame.eps);
        if (best.score - before <= LEAST_GROWTH * best.score)
            break;
    }

    // Guided matches confirm whatever matrix made them, so they have no say in the verdict.
    std::vector<DMatch> guided;
    const auto match = [&](const Matx33d& M) {
        guided = evidence.finalMatches(M);
        return frame.toFrame(matcher.positionsOf(guided));
    };
    std::optional<Estimate> estimate =
        conclude(task, best.model, hypotheses, frame.eps, match, report);
    if (estimate)
    {
        report.eps = givenEps;
        for (const Match& inlier : estimate->inliers)
            matches.push_back(guided[inlier.row]);
    }
    return estimate;
}

} // namespace epipolar
} // namespace cv::incidence
