// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/hypotheses.hpp"
#include "epipolar/neighbors.hpp"
#include "epipolar/refine.hpp"
#include "epipolar/verdict.hpp"
#include "input/rows.hpp"

namespace cv::incidence {
namespace {

std::vector<Match> readMatches(InputArray points1, InputArray points2)
{
    const Mat_<double> first = readRows(points1, 2, "points1"),
                       second = readRows(points2, 2, "points2");
    if (first.rows != second.rows)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("points1 and points2 must have the same number of points, not %d and %d",
                   first.rows, second.rows));
    std::vector<Match> matches(first.rows);
    for (int i = 0; i < first.rows; i++)
        matches[i] = {Vec2d(first[i]), Vec2d(second[i])};
    return matches;
}

} // namespace

Mat estimateFundamental(InputArray points1, InputArray points2, double eps, OutputArray mask,
                        FundamentalReport& report, const FundamentalParams& params)
{
    requirePositive(eps, "eps");
    const ConsensusOptions options = consensusOptionsOf(params);
    const std::vector<Match> given = readMatches(points1, points2);
    report = FundamentalReport();

    std::vector<Match> matches = distinctMatches(given);
    const MatchFrame frame(matches);
    matches = frame.toFrame(std::move(matches));
    const double frameEps = frame.toFrame(eps);
    // A match that moves with its neighbours is far more likely to be right.
    const std::vector<bool> coherent = movesWithNeighbors(matches, {3 * frameEps, 4, 30});
    for (size_t i = 0; i < matches.size(); i++)
        matches[i].weight = coherent[i] ? 8 : 1;

    Mat result;
    std::vector<uchar> marks(given.size());
    const std::vector<Matx33d> hypotheses = findHypotheses(matches, frameEps, 1, options, report);
    if (!hypotheses.empty())
    {
        const Matx33d F = polish(hypotheses[0], matches, frameEps);
        const Verdict verdict = judgeFundamental(F, matches, frameEps, frame, options);
        if (verdict != Verdict::NO_MODEL)
        {
            report.degenerate = verdict == Verdict::DEGENERATE;
            marks = markInliers(F, given, frameEps, frame, report);
            result = Mat(frame.toPixels(F));
        }
    }
    writeRows(Mat_<uchar>(static_cast<int>(marks.size()), 1, marks.data()).clone(), mask);
    return result;
}

Mat estimateFundamental(InputArray points1, InputArray points2, double eps, OutputArray mask,
                        const FundamentalParams& params)
{
    FundamentalReport report;
    return estimateFundamental(points1, points2, eps, mask, report, params);
}

} // namespace cv::incidence
