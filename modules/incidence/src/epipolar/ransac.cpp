// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/sampling.hpp"
#include "epipolar/models/support.hpp"
#include "epipolar/ransac.hpp"
#include "epipolar/refine.hpp"

namespace cv::incidence::epipolar {
namespace {

// In eps. A minimal sample's matrix is off by more than the noise of its matches.
constexpr double RANKING_REACH = 2;
// Local optimisation seldom makes up for a score below this share of the best.
constexpr double CONTENDER_SHARE = 0.8;
// Two matrices are alike at a separation under this, about 9 degrees. One then explains the other
// if it has that one's inliers within this many eps.
constexpr double ALIKE = 0.15;
constexpr double EXPLAINED_WITHIN = 3;
// The matrices of a batch that are optimised: in all, and of those that are alike. On real pairs
// more of either finds no better poses, and three in all miss some rivals.
constexpr int OFFERS = 5;
constexpr int MAX_ALIKE = 2;
// On average. It sets how finely the odds of being drawn follow the weights.
constexpr double TICKETS_A_MATCH = 4;

class SampleProblem
{
public:
    using Model = Matx33d;

    SampleProblem(const Matches& pool, const Sampling& how, Leaders& kept)
        : matches(pool), sampling(how), leaders(kept),
          support(kept.model, pool, RANKING_REACH * kept.eps)
    {
        const double unit = TICKETS_A_MATCH * static_cast<double>(pool.size()) / weightOf(pool);
        for (size_t i = 0; i < matches.size(); i++)
            tickets.insert(tickets.end(), cvCeil(unit * matches[i].weight), static_cast<int>(i));
    }

    void sample(RNG& rng, std::vector<Matx33d>& batch) const
    {
        int indices[MAX_FREEDOM];
        Match chosen[MAX_FREEDOM];
        for (int i = 0; i < sampling.size;)
        {
            indices[i] = tickets[drawIndex(rng, static_cast<int>(tickets.size()))];
            chosen[i] = matches[indices[i]];
            i += std::count(indices, indices + i, indices[i]) == 0;
        }
        sampling.solve(chosen, batch);
    }

    void score(const std::vector<Matx33d>& batch, std::vector<double>& scores)
    {
        support.score(batch, scores);
        offered.clear();
    }

    bool refine(const Matx33d& M, double score)
    {
        bestScore = std::max(bestScore, score);
        if (score < CONTENDER_SHARE * bestScore)
            return false;
        // The top of a batch is mostly one matrix many times over, and its rivals come below.
        const auto isAlike = [&](const Matx33d& other) {
            return leaders.model.separation(M, other) < ALIKE;
        };
        if (std::count_if(offered.begin(), offered.end(), isAlike) >= MAX_ALIKE)
            return true;
        leaders.offer(M);
        offered.push_back(M);
        return offered.size() < sampling.offersOfBatch;
    }

    double successChance() const
    {
        double share = sampling.leastShare, chance = 1;
        if (!leaders.list.empty())
            share = std::max(
                share, weightOf(leaders.model.inliersOf(leaders.list[0].M, matches, leaders.eps)) /
                           weightOf(matches));
        for (int i = 0; i < sampling.size; i++)
            chance *= share;
        return chance;
    }

private:
    const Matches& matches;
    const Sampling& sampling;
    Leaders& leaders;
    const BatchSupport support;
    std::vector<int> tickets; // each match's index, in proportion to its weight
    double bestScore = 0;
    std::vector<Matx33d> offered; // from the current batch
};

} // namespace

// Whether M is like the other matrix, and comes close to all its inliers.
bool Leaders::explains(const Matx33d& M, const Matx33d& other) const
{
    if (model.separation(M, other) >= ALIKE)
        return false;
    const std::vector<double> own = model.measure(M, matches),
                              others = model.measure(other, matches);
    const double limit = EXPLAINED_WITHIN * eps;
    for (size_t i = 0; i < matches.size(); i++)
        if (others[i] <= eps * eps && own[i] > limit * limit)
            return false;
    return true;
}

void Leaders::offer(const Matx33d& M)
{
    Leader leader{optimizeLocally(model, M, matches, eps), 0};
    leader.support = supportOf(model, leader.M, matches, fineLoss(eps));
    const auto place = std::find_if(list.begin(), list.end(), [&](const Leader& other) {
        return other.support < leader.support;
    });
    if (!(leader.support > 0) || static_cast<size_t>(place - list.begin()) == capacity ||
        std::any_of(list.begin(), place,
                    [&](const Leader& better) { return explains(better.M, leader.M); }))
        return;
    const auto worse = list.insert(place, leader) + 1;
    list.erase(std::remove_if(worse, list.end(),
                              [&](const Leader& other) { return explains(leader.M, other.M); }),
               list.end());
    list.resize(std::min(list.size(), capacity));
}

void Leaders::judgeOn(Matches others)
{
    matches = std::move(others);
    for (Leader& leader : list)
        leader.support = supportOf(model, leader.M, matches, fineLoss(eps));
    std::stable_sort(list.begin(), list.end(),
                     [](const Leader& a, const Leader& b) { return a.support > b.support; });
}

Sampling::Sampling(const Model& model)
    : size(model.sampleSize),
      solve([&model](const Match* sample, auto& models) { model.solve(sample, models); }),
      offersOfBatch(OFFERS)
{}

ConsensusReport runRansac(const Matches& matches, const Sampling& sampling,
                          const ConsensusOptions& options, Leaders& leaders)
{
    SampleProblem problem(matches, sampling, leaders);
    return runConsensus(problem, options);
}

} // namespace cv::incidence::epipolar
