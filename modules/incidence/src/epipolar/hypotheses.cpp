// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/sampling.hpp"
#include "epipolar/hypotheses.hpp"
#include "epipolar/plane.hpp"
#include "epipolar/refine.hpp"
#include "epipolar/seven_point.hpp"
#include "epipolar/support.hpp"

#include <functional>

namespace cv::incidence {
namespace {

// Matrices are ranked and optimised on no more matches than this, so a sample's cost is bounded.
constexpr size_t RANKING_MATCHES = 1024;

// The best distinct matrices so far, best first.
class Leaders
{
public:
    Leaders(const std::vector<Match>& all, double inlierEps, int count)
        : eps(inlierEps), capacity(count), matches(thinned(all, RANKING_MATCHES))
    {}

    // Optimises F locally, and keeps it if it is among the best.
    void offer(const Matx33d& F);

    // Compares the leaders, and those to come, on other matches.
    void judgeOn(std::vector<Match> others);

    struct Leader
    {
        Matx33d F;
        double support;
    };
    std::vector<Leader> list;
    const double eps;
    const size_t capacity;

private:
    bool explains(const Matx33d& F, const Matx33d& other) const;

    std::vector<Match> matches;
};

// Whether F comes close to every inlier of the other matrix.
bool Leaders::explains(const Matx33d& F, const Matx33d& other) const
{
    return std::none_of(matches.begin(), matches.end(), [&](const Match& match) {
        return squaredSampson(other, match) <= eps * eps &&
               squaredSampson(F, match) > 9 * eps * eps;
    });
}

void Leaders::offer(const Matx33d& F)
{
    // A wide loss first draws in the matches that a minimal sample's error hides.
    const Matx33d rough = refineFundamental(F, matches, {2 * eps, 8 * eps}, 2);
    Leader leader{refineFundamental(rough, matches, fineLoss(eps), 4), 0};
    leader.support = supportOf(leader.F, matches, fineLoss(eps));
    const auto place = std::find_if(list.begin(), list.end(), [&](const Leader& other) {
        return other.support < leader.support;
    });
    if (!(leader.support > 0) || static_cast<size_t>(place - list.begin()) == capacity ||
        std::any_of(list.begin(), place,
                    [&](const Leader& better) { return explains(better.F, leader.F); }))
        return;
    const auto worse = list.insert(place, leader) + 1;
    list.erase(std::remove_if(worse, list.end(),
                              [&](const Leader& other) { return explains(leader.F, other.F); }),
               list.end());
    list.resize(std::min(list.size(), capacity));
}

void Leaders::judgeOn(std::vector<Match> others)
{
    matches = std::move(others);
    for (Leader& leader : list)
        leader.support = supportOf(leader.F, matches, fineLoss(eps));
    std::stable_sort(list.begin(), list.end(),
                     [](const Leader& a, const Leader& b) { return a.support > b.support; });
}

// Matrices from samples of Size matches, each drawn in proportion to its weight.
template <int Size>
class SampleProblem
{
public:
    using Model = Matx33d;
    using Solver = std::function<void(const std::array<Match, Size>&, std::vector<Matx33d>&)>;

    SampleProblem(const std::vector<Match>& pool, Solver solver, Leaders& kept)
        : matches(pool), solve(std::move(solver)), leaders(kept),
          support(thinned(pool, RANKING_MATCHES), 2 * kept.eps)
    {
        for (size_t i = 0; i < matches.size(); i++)
            tickets.insert(tickets.end(), static_cast<size_t>(matches[i].weight),
                           static_cast<int>(i));
    }

    void sample(RNG& rng, std::vector<Matx33d>& batch) const
    {
        std::array<int, Size> indices{};
        std::array<Match, Size> chosen;
        for (int i = 0; i < Size;)
        {
            indices[i] = tickets[drawIndex(rng, static_cast<int>(tickets.size()))];
            chosen[i] = matches[indices[i]];
            i += std::count(indices.begin(), indices.begin() + i, indices[i]) == 0;
        }
        solve(chosen, batch);
    }

    void score(const std::vector<Matx33d>& batch, std::vector<double>& scores)
    {
        support.score(batch, scores);
        offered = 0;
    }

    bool refine(const Matx33d& F, double score)
    {
        bestScore = std::max(bestScore, score);
        if (score < 0.8 * bestScore)
            return false;
        leaders.offer(F);
        return ++offered < 2 + leaders.capacity;
    }

    double successChance() const
    {
        if (leaders.list.empty())
            return 0;
        double weight = 0;
        for (const Match& match : inliersOf(leaders.list[0].F, matches, leaders.eps))
            weight += match.weight;
        double chance = 1;
        for (int i = 0; i < Size; i++)
            chance *= weight / static_cast<double>(tickets.size());
        return chance;
    }

private:
    const std::vector<Match>& matches;
    const Solver solve;
    Leaders& leaders;
    const BatchSupport support;
    std::vector<int> tickets; // each match's index, as often as its weight
    double bestScore = 0;
    size_t offered = 0; // from the current batch
};

// Samples from a dominant plane fit the plane and little else, and their support stops the
// sampling early. Two matches off the plane are all it takes to mend them.
void searchParallax(const std::vector<Match>& matches, ConsensusOptions options, Leaders& leaders)
{
    const auto plane =
        findDominantPlane(inliersOf(leaders.list[0].F, matches, leaders.eps), leaders.eps, options);
    if (!plane)
        return;
    const std::vector<Match> offPlane = plane->offPlane(matches);
    if (offPlane.size() < 2)
        return;
    // The plane's matches are thinned apart from the rest, and put exactly on it. Else their
    // number, or their noise, would drown a few matches off it.
    std::vector<Match> telling = thinned(offPlane, RANKING_MATCHES);
    for (const Match& match : thinned(plane->onPlane(matches), RANKING_MATCHES / 4))
        telling.push_back({match.first, plane->transfer(match.first), match.weight});
    leaders.judgeOn(std::move(telling));

    SampleProblem<2> problem(
        offPlane, [&](const auto& sample, auto& models) { plane->solveParallax(sample, models); },
        leaders);
    const size_t pairs = offPlane.size() * offPlane.size();
    options.maxSamples = static_cast<int>(
        std::min<size_t>({4 * pairs, 8192, static_cast<size_t>(options.maxSamples)}));
    runConsensus(problem, options);
}

} // namespace

FundamentalParams::FundamentalParams()
    : confidence(0.999), maxSamples(100000), seed(0), hypotheses(8), maxRounds(6)
{}

FundamentalReport::FundamentalReport()
    : inliers(0), rmse(0), degenerate(false), samples(0), stopReason(STOP_TOO_FEW_DATA)
{}

ConsensusOptions consensusOptionsOf(const FundamentalParams& params)
{
    ConsensusOptions options;
    options.seed = params.seed;
    options.confidence = params.confidence;
    options.maxSamples = params.maxSamples;
    options.firstBatch = 128;
    options.largestBatch = 8192;
    checkConsensusOptions(options);
    requireArgument(params.hypotheses >= 1 && params.hypotheses <= 64, "hypotheses", "from 1 to 64",
                    params.hypotheses);
    requireNonNegative(params.maxRounds, "maxRounds");
    return options;
}

std::vector<Matx33d> findHypotheses(const std::vector<Match>& matches, double eps, int count,
                                    const ConsensusOptions& options, FundamentalReport& report)
{
    if (matches.size() < MINIMAL_MATCHES)
        return {};
    Leaders leaders(matches, eps, count);
    SampleProblem<MINIMAL_MATCHES> problem(matches, solveSevenPoint, leaders);
    const ConsensusReport run = runConsensus(problem, options);
    report.samples = run.samples;
    report.stopReason = run.stopReason;
    if (!leaders.list.empty())
        searchParallax(matches, options, leaders);

    std::vector<Matx33d> hypotheses;
    hypotheses.reserve(leaders.list.size());
    for (const Leaders::Leader& leader : leaders.list)
        hypotheses.push_back(leader.F);
    return hypotheses;
}

} // namespace cv::incidence
