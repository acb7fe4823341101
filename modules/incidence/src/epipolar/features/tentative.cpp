// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/features/nearest.hpp"
#include "epipolar/features/tentative.hpp"
#include "epipolar/neighbors.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::epipolar {
namespace {

// Comparing all descriptors would take quadratic time, so only this many of the first image do.
constexpr size_t MAX_QUERIES = 8192;
// Lowe's ratio of the nearest descriptor's distance to the next one's.
constexpr double DISTINCTIVE_RATIO = 0.8;
// Moving with its neighbours says more for a match than passing that test, which is worth 1.
constexpr double COHERENT_WEIGHT = 3;
// In eps. Across a wide baseline only a few matches in a hundred are right, so neighbours are
// sought far, and half of them will do.
constexpr double NEIGHBOR_ACCURACY = 3;
constexpr int NEIGHBOR_WINDOW = 150;

std::vector<int> finiteRows(const std::vector<KeyPoint>& keypoints)
{
    std::vector<int> rows;
    for (size_t i = 0; i < keypoints.size(); i++)
        if (std::isfinite(keypoints[i].pt.x) && std::isfinite(keypoints[i].pt.y))
            rows.push_back(static_cast<int>(i));
    return rows;
}

std::vector<int> strongestRows(const std::vector<KeyPoint>& keypoints)
{
    std::vector<int> rows = finiteRows(keypoints);
    if (rows.size() <= MAX_QUERIES)
        return rows;
    // Equal responses are taken in a scrambled order, since keypoints often come sorted by
    // position.
    const auto rankOf = [&](int row) {
        const float response = keypoints[row].response;
        return std::pair(std::isnan(response) ? 0 : response,
                         static_cast<unsigned>(row) * 0x9E3779B1U);
    };
    std::sort(rows.begin(), rows.end(), [&](int a, int b) { return rankOf(a) > rankOf(b); });
    rows.resize(MAX_QUERIES);
    return rows;
}

} // namespace

Matches tentativeMatches(const std::vector<KeyPoint>& keypoints1,
                         const std::vector<KeyPoint>& keypoints2, const DescriptorPair& descriptors,
                         double eps)
{
    const std::vector<int> rows2 = finiteRows(keypoints2);
    if (rows2.size() < 2)
        return {};
    const std::vector<DMatch> nearest =
        findNearest(descriptors, strongestRows(keypoints1), rows2, 2);
    // Of several matches into one keypoint only the closest is kept.
    std::vector<float> closest(keypoints2.size(), FLT_MAX);
    for (const DMatch& match : nearest)
        closest[match.trainIdx] = std::min(closest[match.trainIdx], match.distance);

    Matches candidates;
    std::vector<bool> distinctive;
    for (size_t i = 0; i < nearest.size(); i += 2)
        if (nearest[i].distance <= closest[nearest[i].trainIdx])
        {
            const Point2d p = keypoints1[nearest[i].queryIdx].pt,
                          q = keypoints2[nearest[i].trainIdx].pt;
            candidates.push_back({{p.x, p.y}, {q.x, q.y}});
            distinctive.push_back(nearest[i].distance <
                                  DISTINCTIVE_RATIO * nearest[i + 1].distance);
        }

    const std::vector<bool> coherent =
        movesWithNeighbors(candidates, {NEIGHBOR_ACCURACY * eps, NEIGHBORS / 2, NEIGHBOR_WINDOW});
    Matches matches;
    for (size_t i = 0; i < candidates.size(); i++)
        if (const double weight = COHERENT_WEIGHT * coherent[i] + distinctive[i]; weight > 0)
            matches.push_back({candidates[i].first, candidates[i].second, weight, coherent[i]});
    return distinctMatches(std::move(matches));
}

} // namespace cv::incidence::epipolar
