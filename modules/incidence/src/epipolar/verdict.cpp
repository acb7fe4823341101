// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/significance.hpp"
#include "epipolar/plane.hpp"
#include "epipolar/seven_point.hpp"
#include "epipolar/verdict.hpp"

namespace cv::incidence {
namespace {

using Side = Vec2d Match::*;
constexpr Side SIDES[] = {&Match::first, &Match::second};

// Any number of matches into one point fit a matrix with its epipole there, so they count as one.
double independentCount(const std::vector<Match>& matches)
{
    size_t count = matches.size();
    for (const Side side : SIDES)
    {
        std::vector<std::pair<double, double>> points;
        for (const Match& match : thinned(matches, 256))
            points.emplace_back((match.*side)[0], (match.*side)[1]);
        std::sort(points.begin(), points.end());
        const size_t distinct = std::unique(points.begin(), points.end()) - points.begin();
        count = std::min(count, distinct * matches.size() / std::max<size_t>(points.size(), 1));
    }
    return static_cast<double>(count);
}

// Whether chance is unlikely to give this many hits to any of all the samples there are.
bool isSignificant(double hits, double trials, int sampleSize, double chance)
{
    double lnSamples = 0;
    for (int i = 0; i < sampleSize && i < trials; i++)
        lnSamples += std::log((trials - i) / (i + 1));
    return binomialSurprise(hits - sampleSize, trials - sampleSize, chance) > lnSamples + 1;
}

// The chance that a wrong match is an inlier, from the points paired anew. A band four times as
// wide gives more hits to count, and points spread evenly over the frame give the least chance.
double chanceOfInlier(const Matx33d& F, const std::vector<Match>& matches, double eps)
{
    const std::vector<Match> some = thinned(matches, 48);
    double hits = 0, trials = 0;
    for (const Match& a : some)
        for (const Match& b : some)
            if (&a != &b)
            {
                hits += squaredSampson(F, {a.first, b.second}) <= 16 * eps * eps;
                trials++;
            }
    return std::max(hits / trials / 4, std::min(eps, 0.5));
}

bool beatsChance(const Matx33d& F, const std::vector<Match>& matches, double eps)
{
    return matches.size() > MINIMAL_MATCHES &&
           isSignificant(independentCount(inliersOf(F, matches, eps)),
                         static_cast<double>(matches.size()), MINIMAL_MATCHES,
                         chanceOfInlier(F, matches, eps));
}

// Whether the parallaxes point at the epipole more often than those of random direction would.
bool showsParallax(const Matx33d& F, const std::vector<Match>& offPlane, const Plane& plane,
                   double eps)
{
    double expected = 0;
    for (const Match& match : offPlane)
        expected += eps / std::sqrt(plane.squaredParallax(match));
    const auto trials = static_cast<double>(offPlane.size());
    return isSignificant(independentCount(inliersOf(F, offPlane, eps)), trials, 2,
                         expected / trials);
}

// Whether all but two points of one image are within eps of a line. Two more fit any matrix.
bool isCollinear(const std::vector<Match>& inliers, Side side, double eps)
{
    const size_t size = inliers.size();
    // They are sorted along x, so these pairs are far apart, and one has no stray in it.
    for (size_t i = 0; i < 3; i++)
    {
        const Vec2d origin = inliers[i].*side, along = inliers[size - 1 - i].*side - origin;
        const double limit = 3 * eps * norm(along);
        int strays = 0;
        for (size_t k = 0; k < size && strays <= 2; k++)
        {
            const Vec2d offset = inliers[k].*side - origin;
            strays += !(std::abs(offset[0] * along[1] - offset[1] * along[0]) < limit);
        }
        if (strays <= 2)
            return true;
    }
    return false;
}

std::vector<Match> favoured(const std::vector<Match>& matches)
{
    return matchesWhere(matches, [](const Match& match) { return match.weight > 1; });
}

} // namespace

Verdict judgeFundamental(const Matx33d& F, const std::vector<Match>& matches, double eps,
                         const MatchFrame& frame, const ConsensusOptions& options)
{
    const std::vector<Match> inliers = inliersOf(F, matches, eps);
    // Seven matches cannot be checked, but they do determine a matrix.
    const bool minimal =
        matches.size() == MINIMAL_MATCHES && independentCount(inliers) == MINIMAL_MATCHES;
    if (!minimal && !beatsChance(F, matches, eps) && !beatsChance(F, favoured(matches), eps))
        return Verdict::NO_MODEL;
    if (isCollinear(inliers, &Match::first, eps) || isCollinear(inliers, &Match::second, eps))
        return Verdict::NO_MODEL;

    const auto plane = findDominantPlane(inliers, eps, options);
    if (!plane)
        return Verdict::GENERAL;
    const std::vector<Match> offPlane = plane->offPlane(matches);
    if (showsParallax(F, offPlane, *plane, eps) ||
        showsParallax(F, favoured(offPlane), *plane, eps))
        return Verdict::GENERAL;
    const size_t still = std::count_if(inliers.begin(), inliers.end(), [&](const Match& match) {
        return frame.displacementOf(match) <= eps;
    });
    return 2 * still > inliers.size() ? Verdict::NO_MODEL : Verdict::DEGENERATE;
}

std::vector<uchar> markInliers(const Matx33d& F, const std::vector<Match>& matches, double eps,
                               const MatchFrame& frame, FundamentalReport& report)
{
    std::vector<uchar> marks(matches.size());
    double sum = 0;
    report.inliers = 0;
    for (size_t i = 0; i < matches.size(); i++)
        if (const double squared = squaredSampson(F, frame.toFrame(matches[i]));
            squared <= eps * eps)
        {
            marks[i] = 1;
            sum += squared;
            report.inliers++;
        }
    report.rmse = frame.toPixels(std::sqrt(sum / std::max(report.inliers, 1)));
    return marks;
}

} // namespace cv::incidence
