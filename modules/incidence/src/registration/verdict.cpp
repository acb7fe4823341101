// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/verdict.hpp"

namespace cv::incidence::registration {
namespace {

constexpr size_t MAX_CANDIDATES = 16;
// A wrong pose does more harm than none, so the leader must be twice as likely right as wrong.
constexpr double LEAST_ODDS = 2;
constexpr double MIRROR_ODDS = 4; // the log of the odds that a caller brings no mirror image

} // namespace

void Ranking::add(Candidate candidate)
{
    const auto isTwin = [&](const Candidate& other) {
        return isSame(other.motion, candidate.motion) && other.isMirror == candidate.isMirror;
    };
    // Of two fits of one pose the one with more evidence stays, unless the other clearly leads.
    if (std::any_of(candidates.begin(), candidates.end(), [&](const Candidate& other) {
            return isTwin(other) &&
                   lead(other, candidate) >= (other.evidence >= candidate.evidence ? -1 : 1);
        }))
        return;
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), isTwin),
                     candidates.end());
    const auto place = std::find_if(candidates.begin(), candidates.end(), [&](const Candidate& c) {
        return c.evidence < candidate.evidence;
    });
    candidates.insert(place, std::move(candidate));
    if (candidates.size() > MAX_CANDIDATES)
        candidates.pop_back();
}

const Candidate* Ranking::leader() const
{
    const Candidate* best = nullptr;
    for (const Candidate& candidate : candidates)
        if (!candidate.isMirror && (!best || lead(candidate, *best) > 0))
            best = &candidate;
    return best;
}

std::vector<Motion> Ranking::strongest(size_t count) const
{
    std::vector<Motion> motions;
    for (size_t i = 0; i < std::min(count, candidates.size()); i++)
        motions.push_back(candidates[i].motion);
    return motions;
}

Verdict Ranking::judge() const
{
    const Candidate* best = leader();
    if (!best)
        return {-HUGE_VAL, REGISTRATION_NO_OVERLAP};
    // The odds of each other explanation against the leader, summed by what it would be called.
    constexpr double SURE = 40; // keeps the sums finite
    const auto oddsAgainst = [&](double logOdds) {
        return std::exp(-std::clamp(logOdds, -SURE, SURE));
    };
    std::array<double, REGISTRATION_OTHER_UNIT + 1> against{};
    against[REGISTRATION_NO_OVERLAP] = oddsAgainst(best->evidence);
    for (const Candidate& rival : candidates)
    {
        // Accidents rival a weak leader, and are no sign of a symmetry.
        const bool isAccident = rival.evidence < std::log(MAX_CANDIDATES);
        const RegistrationRefusal name =
            rival.isMirror ? REGISTRATION_MIRRORED : REGISTRATION_SYMMETRIC;
        if (&rival != best)
            against[isAccident ? REGISTRATION_NO_OVERLAP : name] +=
                oddsAgainst(lead(*best, rival) + (rival.isMirror ? MIRROR_ODDS : 0));
    }
    double total = 0;
    for (const double odds : against)
        total += odds;
    const auto cause = static_cast<RegistrationRefusal>(
        std::max_element(against.begin(), against.end()) - against.begin());
    return {-std::log(total), total * LEAST_ODDS <= 1 ? REGISTRATION_ACCEPTED : cause,
            best->overlap};
}

} // namespace cv::incidence::registration
