// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/guided.hpp"
#include "epipolar/hypotheses.hpp"
#include "epipolar/refine.hpp"
#include "epipolar/tentative.hpp"
#include "epipolar/verdict.hpp"

#include <algorithm>
#include <utility>

namespace cv::incidence {
namespace {

// Gathers the incidences that look alike under one matrix after another. A single band's matches
// favour the matrix that made them, and vary by chance; on all together rivals compete fairly.
// Matrices are in the frame of the tentative matches.
class Evidence
{
public:
    Evidence(const GuidedMatcher& features, const std::vector<Match>& tentativeInFrame,
             const MatchFrame& theirFrame, double frameEps)
        : matcher(features), tentative(tentativeInFrame), frame(theirFrame), eps(frameEps)
    {}

    // Adds the guided matches of some matrices.
    void gather(const std::vector<Matx33d>& matrices);

    // Refines F on all that is gathered, and returns its support there: its incidence score.
    double refine(Matx33d& F) const
    {
        F = polish(F, pool, eps);
        // Tighter than the refinement: repeats of a texture can fit a wrong matrix, but loosely.
        return supportOf(F, pool, {0.3 * eps, 2 * eps});
    }

    // The guided matches whose Sampson distance from F is about eps or less.
    std::vector<DMatch> finalMatches(const Matx33d& F) const;

private:
    double epsInSecondImage(const Matx33d& F) const;

    const GuidedMatcher& matcher;
    const std::vector<Match>& tentative;
    const MatchFrame& frame;
    const double eps;
    std::vector<DMatch> gathered;
    std::vector<Match> pool;
};

// In pixels. A Sampson distance is shared between the images, so in one alone it is longer.
double Evidence::epsInSecondImage(const Matx33d& F) const
{
    std::vector<double> squaredStretches;
    for (const Match& inlier : inliersOf(F, tentative, eps))
    {
        const EpipolarResidual residual(F, inlier);
        squaredStretches.push_back(residual.squaredGradient /
                                   residual.normal2.dot(residual.normal2));
    }
    const double squaredStretch = squaredStretches.empty() ? 0 : medianOf(squaredStretches);
    return frame.toPixels(eps) * std::sqrt(std::clamp(squaredStretch, 2.0, 256.0));
}

std::vector<DMatch> Evidence::finalMatches(const Matx33d& F) const
{
    const double band = 1.1 * epsInSecondImage(F);
    std::vector<DMatch> checked = matcher.match(frame.toPixels(F), band, band);
    if (checked.size() >= inliersOf(F, tentative, eps).size())
        return checked;

    // The points are too sparse, or the scene too rough, for neighbours to vouch for each other.
    // Having been a tentative match must do instead.
    const std::vector<DMatch> unchecked = matcher.bestInBands(frame.toPixels(F), band);
    const std::vector<Match> positions = frame.toFrame(matcher.positionsOf(unchecked));
    const auto byQuery = [](const DMatch& a, const DMatch& b) { return a.queryIdx < b.queryIdx; };
    std::vector<DMatch> matches;
    for (size_t i = 0; i < unchecked.size(); i++)
        if (std::binary_search(checked.begin(), checked.end(), unchecked[i], byQuery) ||
            std::binary_search(tentative.begin(), tentative.end(), positions[i], comesBefore))
            matches.push_back(unchecked[i]);
    return matches;
}

void Evidence::gather(const std::vector<Matx33d>& matrices)
{
    // The band is wide, to reach the parts of the scene where a matrix is still off.
    for (const Matx33d& F : matrices)
    {
        const double unit = epsInSecondImage(F);
        for (const DMatch& guided : matcher.match(frame.toPixels(F), 3 * unit, 1.7 * unit))
            gathered.push_back(guided);
    }
    // A keypoint keeps only its closest partner, or repeated texture would vote many times.
    std::stable_sort(gathered.begin(), gathered.end());
    std::vector<bool> taken1(matcher.points1.rows), taken2(matcher.points2.rows);
    std::vector<DMatch> closest;
    for (const DMatch& guided : gathered)
        if (!taken1[guided.queryIdx] && !taken2[guided.trainIdx])
        {
            taken1[guided.queryIdx] = taken2[guided.trainIdx] = true;
            closest.push_back(guided);
        }
    gathered = std::move(closest);

    pool = frame.toFrame(matcher.positionsOf(gathered));
    for (Match& guided : pool)
        guided.weight = 2;
    // The tentative matches owe nothing to any matrix, and some lie where no neighbour can vouch
    // for them.
    for (const Match& independent : tentative)
        pool.push_back({independent.first, independent.second, 1});
    pool = distinctMatches(std::move(pool));
}

Matx33d choose(const std::vector<Matx33d>& hypotheses, Evidence& evidence)
{
    Matx33d best = hypotheses[0];
    if (hypotheses.size() == 1)
        return best;
    evidence.gather(hypotheses);
    double bestScore = 0;
    for (Matx33d F : hypotheses)
        if (const double score = evidence.refine(F); score > bestScore)
        {
            best = F;
            bestScore = score;
        }
    return best;
}

Matx33d grow(Matx33d F, int maxRounds, Evidence& evidence)
{
    double score = 0;
    for (int round = 0; round < maxRounds; round++)
    {
        evidence.gather({F});
        const double before = std::exchange(score, evidence.refine(F));
        if (score - before <= 0.002 * score)
            break;
    }
    return F;
}

} // namespace

Mat estimateFundamental(const std::vector<KeyPoint>& keypoints1, InputArray descriptors1,
                        const std::vector<KeyPoint>& keypoints2, InputArray descriptors2,
                        double eps, std::vector<DMatch>& matches, FundamentalReport& report,
                        const FundamentalParams& params, const EpipolarMatchParams& matchParams)
{
    requirePositive(eps, "eps");
    const ConsensusOptions options = consensusOptionsOf(params);
    const GuidedMatcher matcher(positionsOf(keypoints1), descriptors1, positionsOf(keypoints2),
                                descriptors2, matchParams);
    report = FundamentalReport();
    matches.clear();

    std::vector<Match> tentative =
        tentativeMatches(keypoints1, keypoints2, matcher.descriptors, eps);
    const MatchFrame frame(tentative);
    tentative = frame.toFrame(std::move(tentative));
    const double frameEps = frame.toFrame(eps);
    const std::vector<Matx33d> hypotheses =
        findHypotheses(tentative, frameEps, params.hypotheses, options, report);
    if (hypotheses.empty())
        return {};

    Evidence evidence(matcher, tentative, frame, frameEps);
    const Matx33d F = grow(choose(hypotheses, evidence), params.maxRounds, evidence);
    // Guided matches confirm whatever matrix made them, so they have no say in this.
    const Verdict verdict = judgeFundamental(F, tentative, frameEps, frame, options);
    if (verdict == Verdict::NO_MODEL)
        return {};
    report.degenerate = verdict == Verdict::DEGENERATE;

    const std::vector<DMatch> guided = evidence.finalMatches(F);
    const std::vector<uchar> marks =
        markInliers(F, matcher.positionsOf(guided), frameEps, frame, report);
    for (size_t i = 0; i < marks.size(); i++)
        if (marks[i])
            matches.push_back(guided[i]);
    return Mat(frame.toPixels(F));
}

} // namespace cv::incidence
