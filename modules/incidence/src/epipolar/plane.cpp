// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/sampling.hpp"
#include "epipolar/plane.hpp"

namespace cv::incidence {
namespace {

constexpr double DOMINANT_SHARE = 0.6;

// Least squares with H(2, 2) = 1: the frame's origin is among the points, so it has a finite image.
template <class Matches>
std::optional<Matx33d> fitHomography(const Matches& matches)
{
    Matx<double, 8, 8> system;
    Vec<double, 8> h;
    for (const Match& match : matches)
    {
        const Vec2d &p = match.first, &q = match.second;
        const Vec<double, 8> u(p[0], p[1], 1, 0, 0, 0, -q[0] * p[0], -q[0] * p[1]);
        const Vec<double, 8> v(0, 0, 0, p[0], p[1], 1, -q[1] * p[0], -q[1] * p[1]);
        for (int i = 0; i < 8; i++)
        {
            h[i] += u[i] * q[0] + v[i] * q[1];
            for (int j = 0; j <= i; j++)
                system(i, j) += u[i] * u[j] + v[i] * v[j];
        }
    }
    if (!Cholesky(system.val, 8 * sizeof(double), 8, h.val, sizeof(double), 1))
        return std::nullopt;
    return Matx33d(h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7], 1);
}

Plane refit(Plane plane, const std::vector<Match>& matches)
{
    for (int round = 0; round < 2; round++)
        plane.H = fitHomography(plane.onPlane(matches)).value_or(plane.H);
    return plane;
}

struct PlaneProblem
{
    using Model = Plane;

    void sample(RNG& rng, std::vector<Plane>& batch) const
    {
        const auto [a, b, c, d] = drawDistinct<4>(rng, static_cast<int>(matches.size()));
        if (const auto H =
                fitHomography(std::array{matches[a], matches[b], matches[c], matches[d]}))
            batch.push_back({*H, best.tolerance});
    }

    double shareOf(const Plane& plane) const
    {
        const auto held = std::count_if(matches.begin(), matches.end(),
                                        [&](const Match& match) { return plane.holds(match); });
        return static_cast<double>(held) / static_cast<double>(matches.size());
    }

    void score(const std::vector<Plane>& batch, std::vector<double>& scores) const
    {
        for (size_t i = 0; i < batch.size(); i++)
            scores[i] = shareOf(batch[i]);
    }

    bool refine(const Plane& plane, double /*score*/)
    {
        const Plane refitted = refit(plane, matches);
        if (const double share = shareOf(refitted); share > bestShare)
        {
            best = refitted;
            bestShare = share;
        }
        return false;
    }

    double successChance() const
    {
        const double share = std::max(bestShare, DOMINANT_SHARE);
        return share * share * share * share;
    }

    std::vector<Match> matches;
    Plane best;
    double bestShare = 0;
};

} // namespace

Vec2d Plane::transfer(const Vec2d& first) const
{
    const Vec3d image = H * homogeneous(first);
    return Vec2d(image[0], image[1]) / image[2];
}

double Plane::squaredParallax(const Match& match) const
{
    const Vec2d offset = transfer(match.first) - match.second;
    const double depth = Vec3d(H.val + 6).dot(homogeneous(match.first));
    const double magnification = std::abs(determinant(H) / (depth * depth * depth));
    return offset.dot(offset) * 2 / (1 + magnification);
}

std::vector<Match> Plane::onPlane(const std::vector<Match>& matches) const
{
    return matchesWhere(matches, [&](const Match& match) { return holds(match); });
}

std::vector<Match> Plane::offPlane(const std::vector<Match>& matches) const
{
    return matchesWhere(matches, [&](const Match& match) { return !holds(match); });
}

void Plane::solveParallax(const std::array<Match, 2>& sample, std::vector<Matx33d>& models) const
{
    const auto lineOf = [&](const Match& match) {
        return (H * homogeneous(match.first)).cross(homogeneous(match.second));
    };
    const Vec3d e = lineOf(sample[0]).cross(lineOf(sample[1]));
    const Matx33d F = Matx33d(0, -e[2], e[1], e[2], 0, -e[0], -e[1], e[0], 0) * H;
    if (std::isnormal(F.dot(F)))
        models.push_back(withUnitNorm(F));
}

std::optional<Plane> findDominantPlane(const std::vector<Match>& inliers, double eps,
                                       ConsensusOptions options)
{
    if (inliers.size() < 4)
        return std::nullopt;
    // A transfer error sums the noise of both images and both axes.
    PlaneProblem problem{thinned(inliers, 128), {Matx33d(), 3 * eps}};
    options.firstBatch = 16;
    options.maxSamples = 256;
    runConsensus(problem, options);
    if (problem.bestShare < DOMINANT_SHARE)
        return std::nullopt;
    return refit(problem.best, thinned(inliers, 1024));
}

} // namespace cv::incidence
