// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/area.hpp"
#include "epipolar/estimate.hpp"
#include "epipolar/matrices.hpp"
#include "geometry/motion.hpp"

#include <numeric>

namespace cv::incidence {

TwoViewParams::TwoViewParams()
    : confidence(0.999), maxSamples(100000), seed(0), hypotheses(8), maxRounds(6), widenEps(false)
{}

TwoViewReport::TwoViewReport()
    : inliers(0), rmse(0), degenerate(false), samples(0), stopReason(STOP_TOO_FEW_DATA),
      refusal(REFUSAL_TOO_FEW), rotationOnly(false), eps(0)
{}

FundamentalParams::FundamentalParams() = default;

FundamentalReport::FundamentalReport() = default;

namespace epipolar {
namespace {

Matx33d likeliestOf(const Task& task, Matx33d M, const std::vector<Matx33d>& equals)
{
    constexpr double CLEARLY = 1.5; // less odd: between near equals the better fit stands
    const auto oddityOf = [&](const Matx33d& matrix) {
        return task.model.oddityOf(matrix, task.model.inliersOf(matrix, task.matches, task.eps));
    };
    for (const Matx33d& rival : equals)
        if (CLEARLY * oddityOf(rival) < oddityOf(M))
            M = rival;
    return M;
}

} // namespace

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

std::vector<Matx33d> proposeMatrices(const Task& task, int given, int count, TwoViewReport& report)
{
    report = TwoViewReport();
    report.refusal = checkTask(task, given);
    if (report.refusal != REFUSAL_NONE)
        return {};
    const Hypotheses found = findHypotheses(task, count);
    report.samples = found.sampling.samples;
    report.stopReason = unlessCancelled(found.sampling.stopReason);
    if (found.matrices.empty())
        report.refusal = whyUnsupported(task);
    return found.matrices;
}

std::optional<Estimate> conclude(const Task& task, const Matx33d& M,
                                 const std::vector<Matx33d>& rivals, TwoViewReport& report)
{
    const Model& model = task.model;
    const Verdict verdict = judge(task, M);
    report.stopReason = unlessCancelled(static_cast<StopReason>(report.stopReason));
    report.refusal = verdict.refusal;
    if (verdict.refusal != REFUSAL_NONE)
        return std::nullopt;
    // A backdrop fits all rivals, and its noise would drown the matches that tell them apart. Known
    // cameras have rivals without one too: a plane's two poses.
    std::vector<Matx33d> equals;
    if (verdict.backdrop)
        equals = equalsOf({model, verdict.backdrop->off(task.matches), task.eps, {}}, M, rivals);
    else if (model.knowsCameras() && rivals.size() > 1)
        equals = equalsOf({model, weighedByArea(representativesOf(task.matches)), task.eps, {}}, M,
                          rivals);
    Matx33d best = likeliestOf(task, M, equals);
    report.degenerate = !equals.empty() || !verdict.showsParallax;
    report.rotationOnly = model.knowsCameras() && !verdict.showsParallax;
    // A rotation that is fitted along with a meaningless shift takes on some of its error.
    if (report.rotationOnly)
        best = withUnitNorm(geometry::crossMatrix(secondEpipole(best)) * verdict.backdrop->H);
    return Estimate{best, {}};
}

void setInliers(const Model& model, const Matches& matches, double eps, Estimate& estimate,
                TwoViewReport& report)
{
    estimate.inliers = model.within(estimate.matrix, matches, eps);
    if (model.knowsCameras())
        model.dropHidden(estimate.matrix, estimate.inliers);
    const std::vector<double> squares = model.measure(estimate.matrix, estimate.inliers);
    report.inliers = static_cast<int>(squares.size());
    report.rmse = model.frame.toPixels(std::sqrt(
        std::accumulate(squares.begin(), squares.end(), 0.0) / std::max(report.inliers, 1)));
}

} // namespace epipolar
} // namespace cv::incidence
