// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/match_list.hpp"
#include "input/rows.hpp"

namespace cv::incidence::epipolar {

MatchList::MatchList(InputArray points1, InputArray points2, InputArray scores)
{
    const Mat_<double> first = readRows(points1, 2, "points1");
    const Mat_<double> second = readRows(points2, 2, "points2");
    if (first.rows != second.rows)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("points1 and points2 must have the same number of points, not %d and %d",
                   first.rows, second.rows));
    matches.resize(first.rows);
    for (int i = 0; i < first.rows; i++)
        matches[i] = {Vec2d(first[i]), Vec2d(second[i])};
    numberRows(matches);
    if (scores.empty())
        return;
    const Mat values = scores.getMat();
    if (values.channels() != 1 || values.dims > 2 || std::min(values.rows, values.cols) > 1 ||
        values.total() != matches.size())
        CV_Error_(Error::StsUnmatchedSizes,
                  ("scores must be one row or column with a number for each of the %d matches",
                   first.rows));
    values.convertTo(costs, CV_64F, -1);
}

MatchList::MatchList(const std::vector<KeyPoint>& keypoints1,
                     const std::vector<KeyPoint>& keypoints2, const std::vector<DMatch>& pairs)
{
    for (const DMatch& pair : pairs)
    {
        if (static_cast<size_t>(pair.queryIdx) >= keypoints1.size() ||
            static_cast<size_t>(pair.trainIdx) >= keypoints2.size())
            CV_Error_(Error::StsOutOfRange,
                      ("matches[%zu] joins keypoints %d and %d, but there are %zu and %zu",
                       matches.size(), pair.queryIdx, pair.trainIdx, keypoints1.size(),
                       keypoints2.size()));
        const KeyPoint &a = keypoints1[pair.queryIdx], &b = keypoints2[pair.trainIdx];
        matches.push_back({{a.pt.x, a.pt.y}, {b.pt.x, b.pt.y}});
        costs.push_back(pair.distance);
        // A detector without angles gives them all as -1, so that they agree.
        const double turn = (b.angle - a.angle) * CV_PI / 180, zoom = 1.0 * b.size / a.size;
        const bool known = std::isfinite(turn + zoom);
        similarities.emplace_back(known ? Vec2d(std::cos(turn), std::sin(turn)) * zoom : Vec2d());
    }
    numberRows(matches);
}

Matches MatchList::ranked(bool bestFirst) const
{
    std::vector<std::pair<double, int>> order(matches.size());
    for (size_t i = 0; i < order.size(); i++)
    {
        const int row = static_cast<int>(i);
        order[i] = {bestFirst                               ? row
                    : costs.empty() || std::isnan(costs[i]) ? HUGE_VAL
                                                            : costs[i],
                    row};
    }
    if (!std::is_sorted(order.begin(), order.end()))
        std::sort(order.begin(), order.end());
    Matches all = matches;
    for (size_t begin = 0, end = 0; begin < order.size(); begin = end)
    {
        while (end < order.size() && order[end].first == order[begin].first)
            end++;
        // Equal costs share their mean rank, but a long list without order is no worse for its
        // length.
        const size_t rank = begin + 1 + std::min(end - begin, RANKING_MATCHES) / 2;
        for (size_t i = begin; i < end; i++)
            all[order[i].second].rank = static_cast<int>(rank);
    }
    return distinctMatches(std::move(all));
}

} // namespace cv::incidence::epipolar
