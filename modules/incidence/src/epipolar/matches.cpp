// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/matches.hpp"

#include <cmath>
#include <tuple>

namespace cv::incidence::epipolar {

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
        else if (const Match& kept = distinct.back(); std::tie(kept.weight, match.rank, match.row) <
                                                      std::tie(match.weight, kept.rank, kept.row))
            distinct.back() = match;
    return distinct;
}

std::vector<int> pointNumbers(const Matches& matches, Side side)
{
    std::vector<std::tuple<double, double, int>> points(matches.size());
    for (size_t i = 0; i < matches.size(); i++)
        points[i] = {(matches[i].*side)[0], (matches[i].*side)[1], static_cast<int>(i)};
    if (!std::is_sorted(points.begin(), points.end()))
        std::sort(points.begin(), points.end());
    std::vector<int> numbers(matches.size());
    int number = -1;
    for (const auto& [x, y, index] : points)
    {
        if (number < 0 || matches[number].*side != Vec2d(x, y))
            number = index;
        numbers[index] = number;
    }
    return numbers;
}

int independentCount(const Matches& matches)
{
    int counts[2] = {};
    for (int view = 0; view < 2; view++)
    {
        int index = 0;
        for (const int number : pointNumbers(matches, SIDES[view]))
            counts[view] += number == index++;
    }
    return std::min(counts[0], counts[1]);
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

MatchFrame::MatchFrame(const Matches& finiteMatches, double givenEps)
{
    // In eps. A view of a smaller radius is taken to be in other units, such as metres.
    constexpr double LEAST_RADIUS = 8;
    for (const Side side : SIDES)
    {
        const Spread spread = spreadOf(pointsOf(finiteMatches, side));
        centre.*side = spread.centre;
        radii[side == &Match::second] = spread.scale;
    }
    const auto [smaller, larger] = std::minmax(radii[0], radii[1]);
    const bool otherUnits = smaller < LEAST_RADIUS * givenEps;
    const double zoom = otherUnits ? 1 : std::min(larger / smaller, MAX_ZOOM);
    unit = otherUnits ? larger : smaller * std::sqrt(zoom);
    eps = givenEps / unit;
    const Vec2d given = radii;
    for (int i = 0; i < 2; i++)
    {
        radii[i] = std::pow(zoom, given[i] < given[1 - i] ? -0.5 : 0.5);
        scales[i] = given[i] / radii[i];
    }
}

Matches MatchFrame::toFrame(Matches matches) const
{
    for (Match& match : matches)
    {
        match.first = (match.first - centre.first) / scales[0];
        match.second = (match.second - centre.second) / scales[1];
    }
    return matches;
}

Matx33d MatchFrame::fromPixels(Side side) const
{
    const double scale = scales[side == &Match::second];
    const Vec2d origin = -(centre.*side) / scale;
    return {1 / scale, 0, origin[0], 0, 1 / scale, origin[1], 0, 0, 1};
}

Matx33d MatchFrame::toPixels(Side side) const
{
    const double scale = scales[side == &Match::second];
    return {scale, 0, (centre.*side)[0], 0, scale, (centre.*side)[1], 0, 0, 1};
}

} // namespace cv::incidence::epipolar
