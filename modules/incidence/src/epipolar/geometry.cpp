// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace cv::incidence {
namespace {

double largestEntry(const Matx33d& F)
{
    return *std::max_element(F.val, F.val + 9,
                             [](double a, double b) { return std::abs(a) < std::abs(b); });
}

} // namespace

std::vector<Match> inliersOf(const Matx33d& F, const std::vector<Match>& matches, double eps)
{
    return matchesWhere(matches,
                        [&](const Match& match) { return squaredSampson(F, match) <= eps * eps; });
}

Matx33d cofactors(const Matx33d& F)
{
    const Vec3d a(F.val), b(F.val + 3), c(F.val + 6);
    const Vec3d x = b.cross(c), y = c.cross(a), z = a.cross(b);
    return {x[0], x[1], x[2], y[0], y[1], y[2], z[0], z[1], z[2]};
}

Vec3d secondEpipole(const Matx33d& F)
{
    const Matx33d multiples = cofactors(F);
    Vec3d longest;
    for (int i = 0; i < 3; i++)
    {
        const Vec3d column(multiples(0, i), multiples(1, i), multiples(2, i));
        if (column.dot(column) > longest.dot(longest))
            longest = column;
    }
    return longest;
}

Matx33d withUnitNorm(const Matx33d& F)
{
    return F * (1 / std::sqrt(F.dot(F)));
}

Matx33d withRankTwo(const Matx33d& F)
{
    // Newton's method on the determinant, which each step squares.
    Matx33d result = withUnitNorm(F);
    for (int step = 0; step < 8; step++)
    {
        const Matx33d gradient = cofactors(result);
        const double determinant = gradient.dot(result) / 3;
        if (!(std::abs(determinant) > 1e-17))
            break;
        result -= gradient * (determinant / gradient.dot(gradient));
    }
    return withUnitNorm(result);
}

void epipolarLines(const Matx33d& F, const Mat_<double>& points, std::vector<Vec3d>& lines)
{
    // A power of two keeps squares in range and changes no digit.
    int exponent = 0;
    std::frexp(largestEntry(F), &exponent);
    Matx33d G;
    for (int i = 0; i < 9; i++)
        G.val[i] = std::ldexp(F.val[i], -exponent);

    lines.resize(points.rows);
    for (int i = 0; i < points.rows; i++)
    {
        const double x = points(i, 0), y = points(i, 1);
        Vec3d& line = lines[i];
        for (int k = 0; k < 3; k++)
            line[k] = G(k, 0) * x + G(k, 1) * y + G(k, 2);
        // The epipole's own line is zero, or rounding noise. It gets that of a point beside it,
        // which passes through its match, the other epipole.
        const double terms = std::abs(G(0, 0) * x) + std::abs(G(0, 1) * y) + std::abs(G(1, 0) * x) +
                             std::abs(G(1, 1) * y);
        if (std::abs(line[0]) + std::abs(line[1]) <= 1e-12 * terms && std::isfinite(terms))
            line = Vec3d(G(0, 0), G(1, 0), G(2, 0));
    }
}

std::pair<Spread, Spread> spreadsOf(const std::vector<Match>& finiteMatches)
{
    std::vector<Vec2d> points1, points2;
    for (const Match& match : finiteMatches)
    {
        points1.push_back(match.first);
        points2.push_back(match.second);
    }
    return {spreadOf(points1), spreadOf(points2)};
}

MatchFrame::MatchFrame(const std::vector<Match>& finiteMatches)
{
    const auto [spread1, spread2] = spreadsOf(finiteMatches);
    centre1 = spread1.centre;
    centre2 = spread2.centre;
    scale = std::sqrt(spread1.scale) * std::sqrt(spread2.scale);
}

Match MatchFrame::toFrame(const Match& match) const
{
    return {(match.first - centre1) / scale, (match.second - centre2) / scale, match.weight};
}

std::vector<Match> MatchFrame::toFrame(std::vector<Match> matches) const
{
    for (Match& match : matches)
        match = toFrame(match);
    return matches;
}

Matx33d MatchFrame::toPixels(const Matx33d& F) const
{
    const Matx33d first(1, 0, -centre1[0], 0, 1, -centre1[1], 0, 0, scale);
    const Matx33d second(1, 0, -centre2[0], 0, 1, -centre2[1], 0, 0, scale);
    const Matx33d inPixels = second.t() * F * first;
    return withUnitNorm(inPixels * (1 / largestEntry(inPixels)));
}

bool comesBefore(const Match& a, const Match& b)
{
    return std::tie(a.first[0], a.first[1], a.second[0], a.second[1]) <
           std::tie(b.first[0], b.first[1], b.second[0], b.second[1]);
}

std::vector<Match> distinctMatches(std::vector<Match> matches)
{
    const auto hasHole = [](const Match& match) {
        return !std::isfinite(match.first.dot(match.first) + match.second.dot(match.second));
    };
    matches.erase(std::remove_if(matches.begin(), matches.end(), hasHole), matches.end());
    std::sort(matches.begin(), matches.end(), comesBefore);
    std::vector<Match> distinct;
    distinct.reserve(matches.size());
    for (const Match& match : matches)
        if (distinct.empty() || comesBefore(distinct.back(), match))
            distinct.push_back(match);
        else
            distinct.back().weight = std::max(distinct.back().weight, match.weight);
    return distinct;
}

std::vector<Match> thinned(const std::vector<Match>& matches, size_t limit)
{
    const size_t count = std::min(limit, matches.size());
    std::vector<Match> chosen(count);
    for (size_t i = 0; i < count; i++)
        chosen[i] = matches[static_cast<uint64>(i) * matches.size() / count];
    return chosen;
}

} // namespace cv::incidence
