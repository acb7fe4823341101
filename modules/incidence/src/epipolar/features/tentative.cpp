// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/features/nearest.hpp"
#include "epipolar/features/tentative.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::epipolar {
namespace {

// Comparing all descriptors would take quadratic time, so only this many of the first image do.
constexpr size_t MAX_QUERIES = 8192;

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

MatchList tentativeMatches(const std::vector<KeyPoint>& keypoints1,
                           const std::vector<KeyPoint>& keypoints2,
                           const DescriptorPair& descriptors)
{
    const std::vector<int> rows2 = finiteRows(keypoints2);
    if (rows2.size() < 2)
        return {keypoints1, keypoints2, std::vector<DMatch>()};
    const std::vector<DMatch> nearest =
        findNearest(descriptors, strongestRows(keypoints1), rows2, 2);
    // Of several matches into one keypoint only the closest is kept.
    std::vector<float> closest(keypoints2.size(), FLT_MAX);
    for (const DMatch& match : nearest)
        closest[match.trainIdx] = std::min(closest[match.trainIdx], match.distance);

    std::vector<DMatch> matches;
    for (size_t i = 0; i < nearest.size(); i += 2)
        if (const float next = nearest[i + 1].distance;
            nearest[i].distance <= closest[nearest[i].trainIdx])
            matches.emplace_back(nearest[i].queryIdx, nearest[i].trainIdx,
                                 next > 0 ? nearest[i].distance / next : 1);
    std::stable_sort(matches.begin(), matches.end());
    return {keypoints1, keypoints2, matches};
}

} // namespace cv::incidence::epipolar
