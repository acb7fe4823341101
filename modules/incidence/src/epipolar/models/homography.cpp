// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/estimator.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/models/homography.hpp"

namespace cv::incidence {
namespace epipolar {
namespace {

// Twice the signed areas of the four triangles that leave out one point each.
Vec4d areasOf(const Match* sample, Side side)
{
    Vec4d areas;
    for (int i = 0; i < 4; i++)
    {
        const Vec2d& corner = sample[(i + 1) % 4].*side;
        const Vec2d u = sample[(i + 2) % 4].*side - corner, v = sample[(i + 3) % 4].*side - corner;
        areas[i] = u[0] * v[1] - u[1] * v[0];
    }
    return areas;
}

} // namespace

void Homography::solve(const Match* sample, std::vector<Matx33d>& models) const
{
    // With the four points on one side of the horizon, all triangles keep their sense of turning,
    // or in a mirror all change it.
    const Vec4d areas1 = areasOf(sample, &Match::first), areas2 = areasOf(sample, &Match::second);
    const Vec4d senses = areas1.mul(areas2);
    if (!std::all_of(senses.val, senses.val + 4,
                     [&](double sense) { return sense * senses[0] > 0; }))
        return;
    // Each term takes one of three points to its partner and the other two to zero. The areas are
    // the fourth point's barycentric coordinates, so their ratios take it to its partner too.
    Matx33d H;
    for (int i = 0; i < 3; i++)
    {
        const Vec3d others =
            homogeneous(sample[(i + 1) % 3].first).cross(homogeneous(sample[(i + 2) % 3].first));
        H += homogeneous(sample[i].second) * others.t() * (areas2[i] / areas1[i]);
    }
    if (std::isnormal(H.dot(H)))
        models.push_back(withUnitNorm(H));
}

// Every entry but the largest, which fixes the scale.
Directions Homography::directionsAt(const Matx33d& H) const
{
    Directions directions;
    const int fixed = largestEntry(H);
    for (int i = 0; i < freedom; i++)
        directions[i].val[i + (i >= fixed)] = 1;
    return directions;
}

Matx33d Homography::project(const Matx33d& H) const
{
    return withUnitNorm(H);
}

} // namespace epipolar

Mat estimateHomography(InputArray points1, InputArray points2, InputArray scores, double eps,
                       OutputArray mask, TwoViewReport& report, const TwoViewParams& params)
{
    return epipolar::estimateMatrix<epipolar::Homography>({points1, points2, scores}, eps, params,
                                                          mask, report);
}

Mat estimateHomography(const std::vector<KeyPoint>& keypoints1,
                       const std::vector<KeyPoint>& keypoints2, const std::vector<DMatch>& matches,
                       double eps, OutputArray mask, TwoViewReport& report,
                       const TwoViewParams& params)
{
    return epipolar::estimateMatrix<epipolar::Homography>({keypoints1, keypoints2, matches}, eps,
                                                          params, mask, report);
}

Mat estimateHomography(InputArray points1, InputArray points2, double eps, OutputArray mask,
                       TwoViewReport& report, const TwoViewParams& params)
{
    return estimateHomography(points1, points2, noArray(), eps, mask, report, params);
}

Mat estimateHomography(InputArray points1, InputArray points2, double eps, OutputArray mask,
                       const TwoViewParams& params)
{
    TwoViewReport report;
    return estimateHomography(points1, points2, eps, mask, report, params);
}

Mat estimateHomography(const std::vector<KeyPoint>& keypoints1, InputArray descriptors1,
                       const std::vector<KeyPoint>& keypoints2, InputArray descriptors2, double eps,
                       std::vector<DMatch>& matches, TwoViewReport& report,
                       const TwoViewParams& params, const EpipolarMatchParams& matchParams)
{
    using namespace epipolar;
    const GuidedMatcher matcher(positionsOf(keypoints1), descriptors1, positionsOf(keypoints2),
                                descriptors2, matchParams);
    return estimateMatrix<Homography>(tentativeMatches(keypoints1, keypoints2, matcher.descriptors),
                                      eps, params, matcher, matches, report);
}

} // namespace cv::incidence
