// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/area.hpp"
#include "geometry/statistics.hpp"

#include <numeric>

namespace cv::incidence::epipolar {
namespace {

using geometry::square;

// Of the matches' extent, which is about half the width of the view. On real pairs half of it lets
// more wrong matrices through, and twice as much makes F worse and sampling longer.
constexpr double PATCH_RADIUS = 0.14;
// The extent leaves out a tenth of the matches. The frame's own scale is a median, which one crowd
// can shrink to its own size.
constexpr double EXTENT_SHARE = 0.9;
// Crowds are counted among this many matches, which bounds how far a weight can fall.
constexpr int VOTERS = 256;

// The distance from the frame's origin, in both images together, that most matches are within.
double extentOf(const Matches& matches)
{
    std::vector<double> squares{DBL_MIN};
    for (const Match& match : matches)
        squares.push_back(match.first.dot(match.first) + match.second.dot(match.second));
    return std::sqrt(geometry::quantile(std::move(squares), EXTENT_SHARE));
}

} // namespace

Matches representativesOf(const Matches& matches)
{
    if (matches.size() <= RANKING_MATCHES)
        return matches;
    const Matches others =
        matchesWhere(matches, [](const Match& match) { return !match.coherent; });
    Matches chosen =
        thinned(favoured(matches), RANKING_MATCHES - std::min(others.size(), RANKING_MATCHES / 2));
    for (const Match& match : thinned(others, RANKING_MATCHES - chosen.size()))
        chosen.push_back(match);
    return chosen;
}

Matches weighedByArea(Matches matches)
{
    // By coordinate and in lanes, so that the loop runs in vector registers in one order of sums.
    constexpr int LANES = 8;
    const Matches some = thinned(matches, VOTERS), voters = favoured(some);
    const size_t size = alignSize(voters.size(), LANES);
    const double unit = 1 / (PATCH_RADIUS * extentOf(some));
    const auto placeOf = [&](const Match& m) {
        return Vec4f(Vec4d(m.first[0], m.first[1], m.second[0], m.second[1]) * unit);
    };
    std::vector<float> columns(4 * size, FLT_MAX);
    for (size_t i = 0; i < voters.size(); i++)
        for (int k = 0; k < 4; k++)
            columns[k * size + i] = placeOf(voters[i])[k];

    const float *x1 = columns.data(), *y1 = x1 + size, *x2 = y1 + size, *y2 = x2 + size;
    std::vector<float> shares(size);
    for (Match& match : matches)
    {
        const Vec4f p = placeOf(match);
        for (size_t i = 0; i < size; i++)
        {
            const float gap = square(x1[i] - p[0]) + square(y1[i] - p[1]) + square(x2[i] - p[2]) +
                              square(y2[i] - p[3]);
            const float share = 1 - gap;
            shares[i] = ((gap > 0) & (gap < 1)) ? share : 0; // 0 is the match itself
        }
        Vec<float, LANES> sums;
        for (size_t i = 0; i < size; i += LANES)
            sums += Vec<float, LANES>(&shares[i]);
        match.weight /= std::accumulate(sums.val, sums.val + LANES, 1.0);
    }
    return matches;
}

} // namespace cv::incidence::epipolar
