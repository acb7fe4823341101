// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/estimator.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/models/homography.hpp"
#include "epipolar/solvers/null_space.hpp"
#include "epipolar/solvers/polynomial.hpp"
#include "geometry/motion.hpp"

namespace cv::incidence {
namespace epipolar {
namespace {

// The focal length, in the frame's units, by which the directions of epipoles are compared: that of
// a lens of about 50 degrees, when the matches fill the middle of its view.
constexpr double TYPICAL_FOCAL_LENGTH = 3;

// For points in front of both cameras, e2 x x2 and F x1 are the same line with the same sign.
double orientationOf(const Matx33d& F, const Vec3d& epipole, const Match& match)
{
    return epipole.cross(homogeneous(match.second)).dot(F * homogeneous(match.first));
}

// The relation between two views by unknown cameras.
class Fundamental final : public LineConstraint
{
public:
    explicit Fundamental(const MatchFrame& matchFrame) : LineConstraint(matchFrame, 7) {}

    void solve(const Match* sample, std::vector<Matx33d>& models) const override;
    Directions directionsAt(const Matx33d& F) const override;
    Matx33d project(const Matx33d& F) const override;

    void dropHidden(const Matx33d& F, Matches& matches) const override
    {
        const Vec3d epipole = secondEpipole(F);
        keepMajority(matches, [&](const Match& match) { return orientationOf(F, epipole, match); });
    }

    double separation(const Matx33d& a, const Matx33d& b) const override
    {
        const auto cameraOf = [&](Side side) {
            const double focal = TYPICAL_FOCAL_LENGTH * frame.radiusOf(side);
            return Matx33d::diag({focal, focal, 1});
        };
        const Matx33d K1 = cameraOf(&Match::first), K2 = cameraOf(&Match::second);
        return sineBetween(K2 * a * K1, K2 * b * K1);
    }

    std::unique_ptr<Model> withoutParallax() const override
    {
        return std::make_unique<Homography>(frame);
    }
};

// Up to three matrices. Matches from one plane give some of the many that fit.
void Fundamental::solve(const Match* sample, std::vector<Matx33d>& models) const
{
    constexpr double SINGULAR = 1e-12; // a determinant, of entries of about 1

    Vec3d first[7], second[7];
    for (int i = 0; i < 7; i++)
    {
        first[i] = homogeneous(sample[i].first);
        second[i] = homogeneous(sample[i].second);
    }
    auto [A, B] = nullSpace<7>(first, second);
    Matx33d cofactorsA = cofactors(A), cofactorsB = cofactors(B);
    if (std::abs(cofactorsA.dot(A)) < std::abs(cofactorsB.dot(B)))
    {
        std::swap(A, B);
        std::swap(cofactorsA, cofactorsB);
    }

    // det(x A + B) = 0. If A is singular then so is B, and both are answers as they stand.
    const Polynomial<4> determinant(cofactorsB.dot(B) / 3, cofactorsB.dot(A), cofactorsA.dot(B),
                                    cofactorsA.dot(A) / 3);
    const bool singular = std::abs(determinant[3]) < SINGULAR;
    double roots[3] = {};
    const int count = singular ? 2 : findRoots(determinant, roots);
    for (int i = 0; i < count; i++)
    {
        const Matx33d F = singular && i == 1 ? A : A * roots[i] + B;
        const Vec3d epipole = secondEpipole(F);
        int positive = 0, negative = 0;
        for (int k = 0; k < 7; k++)
        {
            const double orientation = orientationOf(F, epipole, sample[k]);
            positive += orientation > 0;
            negative += orientation < 0;
        }
        if ((positive == 0) != (negative == 0))
            models.push_back(withUnitNorm(F));
    }
}

// In frames around the epipoles the last entry would change the rank, and the largest the scale.
Directions Fundamental::directionsAt(const Matx33d& F) const
{
    const Matx33d U = geometry::frameAround(normalize(secondEpipole(F)));
    const Matx33d V = geometry::frameAround(normalize(secondEpipole(F.t())));
    const int fixed = largestEntry(U * F * V.t());
    Directions directions;
    for (int i = 0; i < freedom; i++)
    {
        const int entry = i + (i >= fixed);
        directions[i] = U.row(entry / 3).t() * V.row(entry % 3);
    }
    return directions;
}

// Newton's method on the determinant, which each step squares.
Matx33d Fundamental::project(const Matx33d& F) const
{
    constexpr int MAX_STEPS = 8;
    Matx33d result = withUnitNorm(F);
    for (int step = 0; step < MAX_STEPS; step++)
    {
        const Matx33d gradient = cofactors(result);
        const double determinant = gradient.dot(result) / 3;
        if (!(std::abs(determinant) > DBL_EPSILON / 16))
            break;
        result -= gradient * (determinant / gradient.dot(gradient));
    }
    return withUnitNorm(result);
}

} // namespace
} // namespace epipolar

Mat estimateFundamental(InputArray points1, InputArray points2, InputArray scores, double eps,
                        OutputArray mask, TwoViewReport& report, const TwoViewParams& params)
{
    return epipolar::estimateMatrix<epipolar::Fundamental>({points1, points2, scores}, eps, params,
                                                           mask, report);
}

Mat estimateFundamental(const std::vector<KeyPoint>& keypoints1,
                        const std::vector<KeyPoint>& keypoints2, const std::vector<DMatch>& matches,
                        double eps, OutputArray mask, TwoViewReport& report,
                        const TwoViewParams& params)
{
    return epipolar::estimateMatrix<epipolar::Fundamental>({keypoints1, keypoints2, matches}, eps,
                                                           params, mask, report);
}

Mat estimateFundamental(InputArray points1, InputArray points2, double eps, OutputArray mask,
                        TwoViewReport& report, const TwoViewParams& params)
{
    return estimateFundamental(points1, points2, noArray(), eps, mask, report, params);
}

Mat estimateFundamental(InputArray points1, InputArray points2, double eps, OutputArray mask,
                        const TwoViewParams& params)
{
    TwoViewReport report;
    return estimateFundamental(points1, points2, eps, mask, report, params);
}

Mat estimateFundamental(const std::vector<KeyPoint>& keypoints1, InputArray descriptors1,
                        const std::vector<KeyPoint>& keypoints2, InputArray descriptors2,
                        double eps, std::vector<DMatch>& matches, TwoViewReport& report,
                        const TwoViewParams& params, const EpipolarMatchParams& matchParams)
{
    using namespace epipolar;
    const GuidedMatcher matcher(positionsOf(keypoints1), descriptors1, positionsOf(keypoints2),
                                descriptors2, matchParams);
    return estimateMatrix<Fundamental>(
        tentativeMatches(keypoints1, keypoints2, matcher.descriptors), eps, params, matcher,
        matches, report);
}

} // namespace cv::incidence
