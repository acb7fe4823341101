// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/matches.hpp"
#include "input/rows.hpp"

#include <cmath>
#include <tuple>

namespace cv::incidence::epipolar {

Matches readMatches(InputArray points1, InputArray points2)
{
    const Mat_<double> first = readRows(points1, 2, "points1");
    return matchesOf(first, readRows(points2, 2, "points2"));
}

Matches matchesOf(const Mat_<double>& points1, const Mat_<double>& points2)
{
    if (points1.rows != points2.rows)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("points1 and points2 must have the same number of points, not %d and %d",
                   points1.rows, points2.rows));
    Matches matches(points1.rows);
    for (int i = 0; i < points1.rows; i++)
        matches[i] = {Vec2d(points1[i]), Vec2d(points2[i])};
    return matches;
}

std::vector<Vec2d> pointsOf(const Matches& matches, Side side)
{
    std::vector<Vec2d> points;
    points.reserve(matches.size());
    for (const Match& match : matches)
        points.push_back(match.*side);
    return points;
}

double weightOf(const Matches& matches)
{
    double weight = 0;
    for (const Match& match : matches)
        weight += match.weight;
    return weight;
}

void numberRows(Matches& matches)
{
    for (size_t i = 0; i < matches.size(); i++)
        matches[i].row = static_cast<int>(i);
}

bool isFinite(const Match& match)
{
    return std::isfinite(match.first.dot(match.first) + match.second.dot(match.second));
}

bool comesBefore(const Match& a, const Match& b)
{
    return std::tie(a.first[0], a.first[1], a.second[0], a.second[1]) <
           std::tie(b.first[0], b.first[1], b.second[0], b.second[1]);
}

Matches distinctMatches(Matches matches)
{
    matches.erase(std::partition(matches.begin(), matches.end(), isFinite), matches.end());
    const auto order = [](const Match& a, const Match& b) { return comesBefore(a, b); };
    if (!std::is_sorted(matches.begin(), matches.end(), order))
        std::sort(matches.begin(), matches.end(), order);
    Matches distinct;
    distinct.reserve(matches.size());
    for (const Match& match : matches)
        if (distinct.empty() || comesBefore(distinct.back(), match))
            distinct.push_back(match);
        else if (match.weight > distinct.back().weight)
            distinct.back() = match;
    return distinct;
}

int independentCount(const Matches& matches)
{
    size_t count = matches.size();
    for (const Side side : SIDES)
    {
        std::vector<std::pair<double, double>> points;
        points.reserve(matches.size());
        for (const Match& match : matches)
            points.emplace_back((match.*side)[0], (match.*side)[1]);
        std::sort(points.begin(), points.end());
        count = std::min<size_t>(count, std::unique(points.begin(), points.end()) - points.begin());
    }
    return static_cast<int>(count);
}

Matches thinned(const Matches& matches, size_t limit)
{
    if (matches.size() <= limit)
        return matches;
    Matches chosen(limit);
    for (size_t i = 0; i < limit; i++)
        chosen[i] = matches[static_cast<uint64>(i) * matches.size() / limit];
    return chosen;
}

MatchFrame::MatchFrame(const Matches& finiteMatches) : scale(1)
{
    for (const Side side : SIDES)
    {
        const Spread spread = spreadOf(pointsOf(finiteMatches, side));
        centre.*side = spread.centre;
        scale *= std::sqrt(spread.scale);
    }
}

Matches MatchFrame::toFrame(Matches matches) const
{
    for (Match& match : matches)
        for (const Side side : SIDES)
            match.*side = (match.*side - centre.*side) / scale;
    return matches;
}

Matx33d MatchFrame::fromPixels(Side side) const
{
    const Vec2d origin = -(centre.*side) / scale;
    return {1 / scale, 0, origin[0], 0, 1 / scale, origin[1], 0, 0, 1};
}

Matx33d MatchFrame::toPixels(Side side) const
{
    return {scale, 0, (centre.*side)[0], 0, scale, (centre.*side)[1], 0, 0, 1};
}

} // namespace cv::incidence::epipolar
