// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/features/evidence.hpp"
#include "runtime/progress.hpp"

#include <algorithm>

namespace cv::incidence::epipolar {
namespace {

// In eps. The band is wide, to reach the parts of the scene where a matrix is still off, but the
// matches in it must agree with their neighbours this closely.
constexpr double GATHERING_ACCURACY = 1.7;
// In eps. The stretch from a Sampson distance to a band varies a little over the image.
constexpr double FINAL_BAND = 1.1;
// A guided match has passed two more checks than the likeliest tentative one, which weighs about 1.
constexpr double GUIDED_WEIGHT = 2;

} // namespace

std::vector<DMatch> Evidence::bestWithin(const Matx33d& M, double band) const
{
    return model.equations == 1 ? matcher.bestOnLines(model.toPixels(M), band)
                                : matcher.bestAtPoints(model.toPixels(M), band);
}

std::vector<DMatch> Evidence::finalMatches(const Matx33d& M) const
{
    const Matches inliers = model.inliersOf(M, tentative, model.frame.eps);
    const double band = FINAL_BAND * model.inSecondImage(M, model.frame.eps, inliers);
    const std::vector<DMatch> unchecked = bestWithin(M, band);
    std::vector<DMatch> checked = matcher.keepCoherent(unchecked, band);
    if (checked.size() >= inliers.size())
        return checked;

    // The points are too sparse, or the scene too rough, for neighbours to vouch for each other.
    // Having been a tentative match must do instead.
    const Matches positions = model.frame.toFrame(matcher.positionsOf(unchecked));
    const auto byQuery = [](const DMatch& a, const DMatch& b) { return a.queryIdx < b.queryIdx; };
    std::vector<DMatch> matches;
    for (size_t i = 0; i < unchecked.size(); i++)
        if (std::binary_search(checked.begin(), checked.end(), unchecked[i], byQuery) ||
            std::binary_search(inliers.begin(), inliers.end(), positions[i], comesBefore))
            matches.push_back(unchecked[i]);
    return matches;
}

Matches Evidence::gather(const std::vector<Matx33d>& matrices)
{
    for (const Matx33d& M : matrices)
    {
        if (cancelRequested())
            break;
        const double unit =
            model.inSecondImage(M, model.frame.eps, model.inliersOf(M, tentative, model.frame.eps));
        const std::vector<DMatch> guided =
            matcher.keepCoherent(bestWithin(M, MISFIT * unit), GATHERING_ACCURACY * unit);
        gathered.insert(gathered.end(), guided.begin(), guided.end());
    }
    // A keypoint keeps only its closest partner, or repeated texture would vote many times.
    std::stable_sort(gathered.begin(), gathered.end());
    std::vector<bool> taken1(matcher.points1.rows), taken2(matcher.points2.rows);
    std::vector<DMatch> closest;
    for (const DMatch& guided : gathered)
        if (!taken1[guided.queryIdx] && !taken2[guided.trainIdx])
        {
            taken1[guided.queryIdx] = taken2[guided.trainIdx] = true;
            closest.push_back(guided);
        }
    gathered = std::move(closest);

    Matches pool = model.frame.toFrame(matcher.positionsOf(gathered));
    for (Match& guided : pool)
        guided.weight = GUIDED_WEIGHT;
    wall.discountRepeats(pool);
    // The tentative matches owe nothing to any matrix, and some lie where no neighbour can vouch
    // for them.
    pool.insert(pool.end(), tentative.begin(), tentative.end());
    return distinctMatches(std::move(pool));
}

} // namespace cv::incidence::epipolar
