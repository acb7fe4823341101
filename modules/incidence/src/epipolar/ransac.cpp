// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/sampling.hpp"
#include "epipolar/models/support.hpp"
#include "epipolar/prior.hpp"
#include "epipolar/ransac.hpp"
#include "epipolar/refine.hpp"

namespace cv::incidence::epipolar {
namespace {

// A short, clean list needs no more samples than the first batch. The largest stays in the cache.
constexpr int FIRST_BATCH = 64;
constexpr int LARGEST_BATCH = 8192;
// Local optimisation seldom makes up for a score below this share of the best.
constexpr double CONTENDER_SHARE = 0.8;
// On average. It sets how finely the odds of being drawn are followed.
constexpr double TICKETS_A_MATCH = 4;

// Samples favour the likely matches more than the support does. On real pairs half or twice this
// power of the prior do about as well.
double oddsOf(const Match& match)
{
    return match.weight * std::sqrt(match.prior);
}

double oddsOf(const Matches& matches)
{
    double sum = 0;
    for (const Match& match : matches)
        sum += oddsOf(match);
    return sum;
}

class SampleProblem
{
public:
    using Model = Matx33d;

    // A minimal sample's matrix is off by about the noise of its matches, hence twice eps.
    SampleProblem(const Matches& pool, const Sampling& how, double confidence, Shortlist& kept)
        : matches(pool), sampling(how), shortlist(kept), support(kept.model, pool, 2 * kept.eps),
          total(oddsOf(pool)),
          mostChance(1 - std::pow(1 - confidence, 1 / static_cast<double>(how.leastSamples)))
    {
        const double unit = TICKETS_A_MATCH * static_cast<double>(pool.size()) / total;
        std::vector<int> cuts = cutsOf(pool);
        cuts.push_back(INT_MAX);
        int above = INT_MIN;
        for (const int cut : cuts)
        {
            for (size_t i = 0; i < pool.size(); i++)
                if (pool[i].rank > above && pool[i].rank <= cut)
                    tickets.insert(tickets.end(), cvCeil(unit * oddsOf(pool[i])),
                                   static_cast<int>(i));
            ends.push_back(static_cast<int>(tickets.size()));
            above = cut;
        }
        ends.resize(2 * ends.size() - 1, static_cast<int>(tickets.size()));
    }

    void sample(RNG& rng, std::vector<Matx33d>& batch)
    {
        const int end = ends[drawn++ % ends.size()];
        int indices[MAX_FREEDOM];
        Match chosen[MAX_FREEDOM];
        for (int i = 0; i < sampling.size;)
        {
            indices[i] = tickets[drawIndex(rng, end)];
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
            return shortlist.model.separation(M, other) < DIFFERENT;
        };
        if (std::count_if(offered.begin(), offered.end(), isAlike) >= 2)
            return true;
        // A wider loss first draws in the matches that the sample's error hides.
        const Matx33d rough =
            epipolar::refine(shortlist.model, M, shortlist.matches, MISFIT * shortlist.eps);
        shortlist.offer(epipolar::refine(shortlist.model, rough, shortlist.matches, shortlist.eps));
        offered.push_back(M);
        return static_cast<int>(offered.size()) < shortlist.count;
    }

    double successChance() const
    {
        double share = sampling.leastShare;
        if (!shortlist.leaders.empty())
        {
            const Matx33d& best = shortlist.leaders[0].model;
            share = std::max(
                share, oddsOf(shortlist.model.inliersOf(best, matches, shortlist.eps)) / total);
        }
        return std::min(std::pow(share, sampling.size), mostChance);
    }

private:
    const Matches& matches;
    const Sampling& sampling;
    Shortlist& shortlist;
    const BatchSupport support;
    const double total, mostChance;
    std::vector<int> tickets; // each match's index, in proportion to its odds
    // The samples take turns at drawing from the tickets up to each of these: nearly half from the
    // top of an ordered list, as PROSAC does, and the rest from all.
    std::vector<int> ends;
    size_t drawn = 0;
    double bestScore = 0;
    std::vector<Matx33d> offered; // from the current batch
};

} // namespace

void Shortlist::offer(const Matx33d& M)
{
    // A matrix covers one that it is like, if it comes close to all the inliers of that.
    const auto covers = [this](const Matx33d& better, const Matx33d& worse) {
        return model.separation(better, worse) < DIFFERENT &&
               model.outliersOf(better, model.within(worse, matches, eps), MISFIT * eps).empty();
    };
    if (const double support = supportOf(model, M, matches, eps); support > 0)
        leaders.offer(M, support, covers);
}

Sampling::Sampling(const Model& model)
    : size(model.sampleSize),
      solve([&model](const Match* sample, auto& models) { model.solve(sample, models); })
{}

ConsensusReport runRansac(const Matches& matches, const Sampling& sampling,
                          ConsensusOptions options, Shortlist& shortlist)
{
    if (static_cast<int>(matches.size()) < sampling.size)
        return {0, STOP_TOO_FEW_DATA};
    options.firstBatch = FIRST_BATCH;
    options.largestBatch = LARGEST_BATCH;
    SampleProblem problem(matches, sampling, options.confidence, shortlist);
    return runConsensus(problem, options);
}

std::optional<Matx33d> findDominant(const Model& model, const Matches& matches, double share,
                                    double eps, int seed)
{
    constexpr int MAX_SAMPLES = 512; // mostly find a plane of a quarter of the weight
    Sampling sampling(model);
    sampling.leastShare = share;
    ConsensusOptions options;
    options.seed = seed;
    options.maxSamples = MAX_SAMPLES;
    Shortlist best(model, thinned(matches, SUBSET_MATCHES), eps, 1);
    runRansac(best.matches, sampling, options, best);
    if (best.leaders.empty())
        return std::nullopt;
    return best.leaders[0].model;
}

} // namespace cv::incidence::epipolar
