// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/from_matches.hpp"
#include "epipolar/neighbors.hpp"
#include "epipolar/refine.hpp"
#include "epipolar/repeats.hpp"
#include "input/rows.hpp"

namespace cv::incidence::epipolar {
namespace {

// A match that moves with its neighbours counts this many times. On real pairs 3 to 8 do as well.
constexpr double COHERENT_WEIGHT = 4;
// The check of neighbours is a loose one, since a right match that fails it loses its weight:
// within this many eps, half of them, sought among a few dozen.
constexpr double NEIGHBOR_ACCURACY = 3;
constexpr int MIN_NEIGHBORS = NEIGHBORS / 2;
constexpr int WINDOW = 30;
// The best matrix, the twin that a plane gives it, and one more.
constexpr int RIVALS = 3;
// Noise that calls for this many times eps has misled the search, which is then run again.
constexpr double MISLEADING_NOISE = 1.3;

} // namespace

MatchEstimator::MatchEstimator(Matches matches, double eps, const TwoViewParams& params)
    : options(consensusOptionsOf(params, eps)), widensEps(params.widenEps),
      given(std::move(matches)), distinct(distinctMatches(given)), frame(distinct), pixelEps(eps),
      frameEps(frame.toFrame(eps))
{
    given = frame.toFrame(std::move(given));
    numberRows(given);
    distinct = frame.toFrame(std::move(distinct));
    const std::vector<bool> coherent =
        movesWithNeighbors(distinct, {NEIGHBOR_ACCURACY * frameEps, MIN_NEIGHBORS, WINDOW});
    for (size_t i = 0; i < distinct.size(); i++)
    {
        distinct[i].coherent = coherent[i];
        distinct[i].weight = coherent[i] ? COHERENT_WEIGHT : 1;
    }
}

std::optional<Estimate> MatchEstimator::run(const Model& model, OutputArray mask,
                                            TwoViewReport& report) const
{
    Task task{model, distinct, frameEps, options};
    Wall(task).discountRepeats(task.matches);
    const auto finite = static_cast<int>(std::count_if(given.begin(), given.end(), isFinite));
    const int count = model.withoutParallax() ? RIVALS : 1;
    std::vector<Matx33d> hypotheses = proposeMatrices(task, finite, count, report);
    std::optional<Estimate> estimate;
    if (!hypotheses.empty())
    {
        // eps says which matches are inliers, but the fit and the verdict need their true noise.
        task.eps = toleranceFor(model, hypotheses[0], task.matches, frameEps);
        if (task.eps > MISLEADING_NOISE * frameEps && !cancelRequested())
            if (Hypotheses again = findHypotheses(task, count); !again.matrices.empty())
                hypotheses = std::move(again.matrices);
        pardonInliers(task, hypotheses[0]);
        const Matx33d M = polish(model, hypotheses[0], task.matches, task.eps);
        estimate = conclude(task, M, hypotheses, report);
    }

    Mat_<uchar> marks = Mat_<uchar>::zeros(static_cast<int>(given.size()), 1);
    if (estimate)
    {
        report.eps = widensEps ? pixelEps * (task.eps / frameEps) : pixelEps;
        setInliers(model, given, frame.toFrame(report.eps), *estimate, report);
        for (const Match& inlier : estimate->inliers)
            marks(inlier.row) = 1;
    }
    writeRows(marks, mask);
    return estimate;
}

} // namespace cv::incidence::epipolar
