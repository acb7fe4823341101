// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/neighbors.hpp"
#include "epipolar/prior.hpp"
#include "geometry/statistics.hpp"
#include "runtime/intrinsics.hpp"

#include <numeric>

namespace cv::incidence::epipolar {
namespace {

// The log of the odds that a match is right: at the top of the list, for each unit of the log of
// its rank, and for each follower beyond the two that fix a map. They are rounded from a logistic
// regression on the 1 and 3 nearest RootSIFT descriptors of real pairs.
constexpr double TOP_ODDS = -1.0;
constexpr double PER_RANK = -0.4;
constexpr double PER_FOLLOWER = 1;
// More followers than this add nothing on real pairs.
constexpr int ENOUGH_FOLLOWERS = 6;
// Neighbours are sought among the best ranked matches, of which far more are right. With 1 to 15%
// right in all, half the window finds fewer poses.
constexpr double ANCHORS = 600;
constexpr int NEIGHBOR_WINDOW = 72;
// The prior of a match with four followers in a short list, or five in a long one.
constexpr double LIKELY = 0.25;
// Of the matches' extent, which is about half the width of the view. On real pairs half of it lets
// more wrong matrices through, and twice as much makes F worse and sampling longer.
constexpr double PATCH_RADIUS = 0.15;

Matches likelyOf(const Matches& matches)
{
    return matchesWhere(matches, [](const Match& match) { return match.prior > LIKELY; });
}

// The matches that are the best ranked of both their points, and near the top of the list.
Matches anchorsOf(const Matches& ranked, const std::vector<int>& firsts,
                  const std::vector<int>& seconds)
{
    std::vector<int> best1(ranked.size(), INT_MAX), best2 = best1, ranks;
    for (size_t i = 0; i < ranked.size(); i++)
    {
        best1[firsts[i]] = std::min(best1[firsts[i]], ranked[i].rank);
        best2[seconds[i]] = std::min(best2[seconds[i]], ranked[i].rank);
    }
    Matches anchors;
    for (size_t i = 0; i < ranked.size(); i++)
        if (ranked[i].rank <= std::min(best1[firsts[i]], best2[seconds[i]]))
        {
            anchors.push_back(ranked[i]);
            ranks.push_back(ranked[i].rank);
        }
    const int last =
        geometry::quantile(ranks, std::min(1.0, ANCHORS / static_cast<double>(ranks.size())));
    return matchesWhere(anchors, [&](const Match& match) { return match.rank <= last; });
}

// The distance from the frame's origin, in both images together, that most matches are within. The
// frame's own scale is a median, which one crowd can shrink to its own size.
double extentOf(const Matches& matches)
{
    constexpr double EXTENT_SHARE = 0.9;
    std::vector<double> squares{DBL_MIN};
    for (const Match& match : matches)
        squares.push_back(match.first.dot(match.first) + match.second.dot(match.second));
    return std::sqrt(geometry::quantile(std::move(squares), EXTENT_SHARE));
}

} // namespace

Matches weighMatches(const Matches& ranked, const std::vector<Vec2f>& similarities,
                     const MatchFrame& frame)
{
    Matches matches = frame.toFrame(ranked);
    if (matches.empty())
        return matches;
    const std::vector<int> firsts = pointNumbers(matches, &Match::first);
    const std::vector<int> seconds = pointNumbers(matches, &Match::second);
    const std::vector<int> followers =
        countFollowers(matches, anchorsOf(matches, firsts, seconds),
                       {MISFIT * frame.eps, NEIGHBOR_WINDOW, ENOUGH_FOLLOWERS}, similarities);

    std::vector<double> odds(matches.size()), sums1 = odds, sums2 = odds;
    for (size_t i = 0; i < matches.size(); i++)
    {
        odds[i] = std::exp(TOP_ODDS + PER_RANK * std::log(matches[i].rank) +
                           PER_FOLLOWER * std::max(0, followers[i] - 2));
        sums1[firsts[i]] += odds[i];
        sums2[seconds[i]] += odds[i];
    }
    // At most one match of a point is right, so they all share one prior and one weight. The weight
    // grows more slowly, as what an inlier adds to a likelihood does.
    for (size_t i = 0; i < matches.size(); i++)
    {
        const double all = sums1[firsts[i]] + sums2[seconds[i]] - odds[i], share = odds[i] / all;
        matches[i].prior = static_cast<float>(share * all / (1 + all));
        matches[i].weight = share * std::sqrt(all / (1 + all));
    }
    return matches;
}

std::vector<int> cutsOf(const Matches& matches)
{
    constexpr int SHORTEST = 32; // a few samples' worth
    std::vector<int> cuts;
    for (int64 cut = SHORTEST; cut < static_cast<int64>(matches.size()); cut *= 4)
    {
        const auto count = std::count_if(matches.begin(), matches.end(),
                                         [&](const Match& match) { return match.rank <= cut; });
        if (2 * count >= SHORTEST && 2 * count <= static_cast<int64>(matches.size()))
            cuts.push_back(static_cast<int>(cut));
    }
    return cuts;
}

bool holdsForAPart(const Matches& matches, const std::function<bool(const Matches&)>& test)
{
    if (test(matches) || test(likelyOf(matches)))
        return true;
    const std::vector<int> cuts = cutsOf(matches);
    return std::any_of(cuts.begin(), cuts.end(), [&](int cut) {
        return test(matchesWhere(matches, [&](const Match& match) { return match.rank <= cut; }));
    });
}

Matches representativesOf(const Matches& matches, size_t limit)
{
    if (matches.size() <= limit)
        return matches;
    double total = 0;
    for (const Match& match : matches)
        total += match.prior;
    Matches chosen;
    double due = 0;
    for (const Match& match : matches)
    {
        due += std::min(1.0, match.prior * static_cast<double>(limit) / total);
        if (due >= static_cast<double>(chosen.size()) + 0.5)
            chosen.push_back(match);
    }
    return chosen;
}

Matches weighedByArea(Matches matches)
{
    constexpr int LANES = 4; // on every processor, for one order of sums
    // Crowds are counted among a part of the matches, which bounds how far a weight can fall.
    const Matches some = thinned(matches, SUBSET_MATCHES), voters = likelyOf(some);
    const size_t size = alignSize(voters.size(), LANES);
    const double unit = 1 / (PATCH_RADIUS * extentOf(some));
    const auto placeOf = [&](const Match& m) {
        return Vec4f(Vec4d(m.first[0], m.first[1], m.second[0], m.second[1]) * unit);
    };
    std::vector<float> columns(4 * size, FLT_MAX);
    for (size_t i = 0; i < voters.size(); i++)
        for (int k = 0; k < 4; k++)
            columns[k * size + i] = placeOf(voters[i])[k];

    const v_float32x4 zero = v_setzero_f32(), one = v_setall_f32(1);
    for (Match& match : matches)
    {
        const Vec4f place = placeOf(match);
        v_float32x4 sums = zero;
        for (size_t i = 0; i < size; i += LANES)
        {
            v_float32x4 gap = zero;
            for (int k = 0; k < 4; k++)
            {
                const v_float32x4 step =
                    v_sub(v_load(&columns[k * size + i]), v_setall_f32(place[k]));
                gap = v_add(gap, v_mul(step, step));
            }
            // A gap of 0 is the match itself.
            sums = v_add(sums, v_and(v_sub(one, gap), v_and(v_gt(gap, zero), v_lt(gap, one))));
        }
        float shares[LANES];
        v_store(shares, sums);
        match.weight /= std::accumulate(shares, shares + LANES, 1.0);
    }
    return matches;
}

} // namespace cv::incidence::epipolar
