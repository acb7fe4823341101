// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/features/tentative.hpp"
#include "epipolar/from_features.hpp"
#include "epipolar/refine.hpp"
#include "epipolar/repeats.hpp"

#include <algorithm>
#include <utility>

namespace cv::incidence::epipolar {
namespace {

// In eps. The band is wide, to reach the parts of the scene where a matrix is still off, but the
// matches in it must agree with their neighbours more closely.
constexpr double GATHERING_BAND = 3;
constexpr double GATHERING_ACCURACY = 1.7;
// In eps. The stretch from a Sampson distance to a band varies a little over the image.
constexpr double FINAL_BAND = 1.1;
// A guided match has passed two more checks than a tentative one.
constexpr double GUIDED_WEIGHT = 2;
// In eps. Tighter than the refinement: repeats of a texture can fit a wrong matrix, but loosely.
constexpr double SCORE_SCALE = 0.3;
constexpr double SCORE_REACH = 2;
// A round that adds less than this share to the score, a match or two, is the last.
constexpr double LEAST_GROWTH = 0.002;

// Gathers the incidences that look alike under one matrix after another. A single band's matches
// favour the matrix that made them, and vary by chance; on all together rivals compete fairly.
class Evidence
{
public:
    Evidence(const GuidedMatcher& features, const Task& tentative, const Wall& largestPlane)
        : matcher(features), task(tentative), model(task.model), wall(largestPlane)
    {}

    // Adds the guided matches of some matrices.
    void gather(const std::vector<Matx33d>& matrices);

    // Refines M on all that is gathered, and returns its support there: its incidence score.
    double refine(Matx33d& M) const
    {
        M = polish(model, M, pool, task.eps);
        return supportOf(model, M, pool, {SCORE_SCALE * task.eps, SCORE_REACH * task.eps});
    }

    // The guided matches whose Sampson distance from M is about eps or less.
    std::vector<DMatch> finalMatches(const Matx33d& M) const;

    Matches positionsOf(const std::vector<DMatch>& matches) const
    {
        return model.frame.toFrame(matcher.positionsOf(matches));
    }

private:
    const GuidedMatcher& matcher;
    const Task& task;
    const Model& model;
    const Wall& wall;
    std::vector<DMatch> gathered;
    Matches pool;
};

std::vector<DMatch> Evidence::finalMatches(const Matx33d& M) const
{
    const Matches inliers = model.inliersOf(M, task.matches, task.eps);
    const double band = FINAL_BAND * model.inSecondImage(M, task.eps, inliers);
    const std::vector<DMatch> unchecked = model.matchIncidences(matcher, M, band);
    std::vector<DMatch> checked = matcher.keepCoherent(unchecked, band);
    if (checked.size() >= inliers.size())
        return checked;

    // The points are too sparse, or the scene too rough, for neighbours to vouch for each other.
    // Having been a tentative match must do instead.
    const Matches positions = positionsOf(unchecked);
    const auto byQuery = [](const DMatch& a, const DMatch& b) { return a.queryIdx < b.queryIdx; };
    std::vector<DMatch> matches;
    for (size_t i = 0; i < unchecked.size(); i++)
        if (std::binary_search(checked.begin(), checked.end(), unchecked[i], byQuery) ||
            std::binary_search(inliers.begin(), inliers.end(), positions[i], comesBefore))
            matches.push_back(unchecked[i]);
    return matches;
}

void Evidence::gather(const std::vector<Matx33d>& matrices)
{
    for (const Matx33d& M : matrices)
    {
        if (cancelRequested())
            break;
        const double unit =
            model.inSecondImage(M, task.eps, model.inliersOf(M, task.matches, task.eps));
        const std::vector<DMatch> guided = matcher.keepCoherent(
            model.matchIncidences(matcher, M, GATHERING_BAND * unit), GATHERING_ACCURACY * unit);
        gathered.insert(gathered.end(), guided.begin(), guided.end());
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

    pool = positionsOf(gathered);
    for (Match& guided : pool)
        guided.weight = GUIDED_WEIGHT;
    // The tentative matches owe nothing to any matrix, and some lie where no neighbour can vouch
    // for them.
    for (const Match& independent : task.matches)
        pool.push_back({independent.first, independent.second});
    pool = distinctMatches(std::move(pool));
    wall.discountRepeats(pool);
}

// Refines the hypotheses, and returns the one with the highest incidence score.
Matx33d choose(std::vector<Matx33d>& hypotheses, Evidence& evidence)
{
    Matx33d best = hypotheses[0];
    if (hypotheses.size() == 1)
        return best;
    evidence.gather(hypotheses);
    double bestScore = 0;
    for (Matx33d& M : hypotheses)
        if (const double score = evidence.refine(M); score > bestScore)
        {
            best = M;
            bestScore = score;
        }
    return best;
}

Matx33d grow(Matx33d M, int maxRounds, Evidence& evidence)
{
    double score = 0;
    for (int round = 0; round < maxRounds && reportProgress("matching", 1.0 * round / maxRounds);
         round++)
    {
        evidence.gather({M});
        const double before = std::exchange(score, evidence.refine(M));
        if (score - before <= LEAST_GROWTH * score)
            break;
    }
    return M;
}

} // namespace

FeatureEstimator::FeatureEstimator(const Features& first, const Features& second, double eps,
                                   const TwoViewParams& params,
                                   const EpipolarMatchParams& matchParams)
    : options(consensusOptionsOf(params, eps)), hypothesisCount(params.hypotheses),
      maxRounds(params.maxRounds),
      matcher(positionsOf(first.keypoints), first.descriptors, positionsOf(second.keypoints),
              second.descriptors, matchParams),
      tentative(tentativeMatches(first.keypoints, second.keypoints, matcher.descriptors, eps)),
      frame(tentative), pixelEps(eps), frameEps(frame.toFrame(eps))
{
    tentative = frame.toFrame(std::move(tentative));
}

std::optional<Estimate> FeatureEstimator::run(const Model& model, std::vector<DMatch>& matches,
                                              TwoViewReport& report) const
{
    matches.clear();
    Task task{model, tentative, frameEps, options};
    const Wall wall(task);
    wall.discountRepeats(task.matches);
    std::vector<Matx33d> hypotheses =
        proposeMatrices(task, static_cast<int>(tentative.size()), hypothesisCount, report);
    if (hypotheses.empty())
        return std::nullopt;

    Evidence evidence(matcher, task, wall);
    const Matx33d M = grow(choose(hypotheses, evidence), maxRounds, evidence);
    // Guided matches confirm whatever matrix made them, so they have no say in this.
    std::optional<Estimate> estimate = conclude(task, M, hypotheses, report);
    if (!estimate)
        return std::nullopt;

    const std::vector<DMatch> guided = evidence.finalMatches(estimate->matrix);
    report.eps = pixelEps;
    setInliers(model, evidence.positionsOf(guided), frameEps, *estimate, report);
    for (const Match& inlier : estimate->inliers)
        matches.push_back(guided[inlier.row]);
    return estimate;
}

} // namespace cv::incidence::epipolar
