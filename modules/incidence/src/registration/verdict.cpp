// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/verdict.hpp"

#include <numeric>

namespace cv::incidence::registration {
namespace {

constexpr size_t MAX_CANDIDATES = 16;
// A wrong pose does more harm than none, so the leader must be twice as likely right as wrong.
constexpr double LEAST_ODDS = 2;
constexpr double FLAW_ODDS = 4; // the log odds against a mirror image, or a slightly wrong unit

bool shareSupport(const Candidate& first, const Candidate& second)
{
    std::vector<int> shared;
    std::set_intersection(first.support.begin(), first.support.end(), second.support.begin(),
                          second.support.end(), std::back_inserter(shared));
    return 2 * shared.size() >= std::min(first.support.size(), second.support.size());
}

} // namespace

void Verdict::oppose(RegistrationRefusal cause, double lead)
{
    constexpr double CERTAIN = 40; // keeps the sums finite
    against[cause] += std::exp(-std::clamp(lead, -CERTAIN, CERTAIN));
    const double total = std::accumulate(against.begin(), against.end(), 0.);
    logOdds = -std::log(total);
    refusal = total * LEAST_ODDS <= 1
                  ? REGISTRATION_ACCEPTED
                  : static_cast<RegistrationRefusal>(
                        std::max_element(against.begin(), against.end()) - against.begin());
}

RegistrationRefusal causeOf(double rivalEvidence)
{
    // Accidents rival a weak leader, and are no sign of a symmetry.
    return rivalEvidence < std::log(MAX_CANDIDATES) ? REGISTRATION_NO_OVERLAP
                                                    : REGISTRATION_SYMMETRIC;
}

void Ranking::add(Candidate candidate)
{
    const auto isTwin = [&](const Candidate& other) {
        return isSame(other.motion, candidate.motion) && other.flaw == candidate.flaw;
    };
    // Of two fits of one pose the one with more evidence stays, unless the other clearly leads.
    // Near a guess any lead decides.
    const double margin = candidate.prior ? 0 : 1;
    if (std::any_of(candidates.begin(), candidates.end(), [&](const Candidate& other) {
            return isTwin(other) && lead(other, candidate) >=
                                        (other.evidence >= candidate.evidence ? -margin : margin);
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
        if (candidate.flaw == REGISTRATION_ACCEPTED && (!best || lead(candidate, *best) > 0))
            best = &candidate;
    return best;
}

Verdict Ranking::judge(bool mayHaveCopies) const
{
    const Candidate* best = leader();
    if (!best)
        return {-HUGE_VAL, REGISTRATION_NO_OVERLAP};
    Verdict verdict;
    verdict.evidence = best->evidence;
    verdict.overlap = best->overlap;
    verdict.oppose(REGISTRATION_NO_OVERLAP, best->evidence);
    for (const Candidate& rival : candidates)
    {
        if (&rival == best)
            continue;
        const RegistrationRefusal cause = causeOf(rival.evidence);
        if (mayHaveCopies && !shareSupport(*best, rival)) // it shows only what chance can do
            verdict.oppose(REGISTRATION_NO_OVERLAP, best->evidence - std::min(0., rival.evidence));
        else if (rival.flaw == REGISTRATION_ACCEPTED)
            verdict.oppose(cause, lead(*best, rival));
        else
            verdict.oppose(cause == REGISTRATION_SYMMETRIC ? rival.flaw : cause,
                           lead(*best, rival) + FLAW_ODDS);
        if (rival.flaw == REGISTRATION_OTHER_UNIT && verdict.otherScale == 0)
            verdict.otherScale = rival.motion.scale;
    }
    return verdict;
}

} // namespace cv::incidence::registration
