// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/camera.hpp"
#include "epipolar/estimator.hpp"
#include "epipolar/matrices.hpp"
#include "epipolar/models/constraints.hpp"
#include "epipolar/solvers/cheirality.hpp"
#include "epipolar/solvers/five_point.hpp"
#include "geometry/motion.hpp"
#include "geometry/statistics.hpp"
#include "input/rows.hpp"

namespace cv::incidence {
namespace epipolar {
namespace {

using geometry::crossMatrix;

// What takes the points of the frame to the cameras' rays, and back.
struct Calibration
{
    Calibration(const MatchFrame& frame, const Camera& camera1, const Camera& camera2)
        : K1(frame.fromPixels(&Match::first) * camera1.matrix),
          K2(frame.fromPixels(&Match::second) * camera2.matrix), toRay1(K1.inv()), toRay2(K2.inv())
    {}

    Vec3d ray1(const Match& match) const { return toRay1 * homogeneous(match.first); }
    Vec3d ray2(const Match& match) const { return toRay2 * homogeneous(match.second); }

    Matx33d K1, K2, toRay1, toRay2;
};

// The rotation that takes two pairs of rays onto each other as well as any does.
Matx33d rotationFrom(const Calibration& cameras, const Match& a, const Match& b)
{
    const auto axesOf = [](const Vec3d& p, const Vec3d& q) {
        const Vec3d u = normalize(p), v = normalize(q);
        const Vec3d x = normalize(u + v), y = normalize(u - v), z = x.cross(y);
        return Matx33d(x[0], x[1], x[2], y[0], y[1], y[2], z[0], z[1], z[2]);
    };
    return axesOf(cameras.ray2(a), cameras.ray2(b)).t() * axesOf(cameras.ray1(a), cameras.ray1(b));
}

// The relation between two views from one place, by known cameras: H = K2 R / K1.
class Rotation final : public PointConstraint
{
public:
    Rotation(const MatchFrame& matchFrame, const Calibration& calibration)
        : PointConstraint(matchFrame, 3), cameras(calibration)
    {}

    void solve(const Match* sample, std::vector<Matx33d>& models) const override
    {
        models.push_back(matrixOf(rotationFrom(cameras, sample[0], sample[1])));
    }

    Directions directionsAt(const Matx33d& H) const override
    {
        Directions directions;
        for (int i = 0; i < 3; i++)
            directions[i] =
                cameras.K2 * crossMatrix(Vec3d(i == 0, i == 1, i == 2)) * cameras.toRay2 * H;
        return directions;
    }

    Matx33d project(const Matx33d& H) const override
    {
        return matrixOf(geometry::nearestRotation(cameras.toRay2 * H * cameras.K1));
    }

private:
    Matx33d matrixOf(const Matx33d& R) const
    {
        return withUnitNorm(cameras.K2 * R * cameras.toRay1);
    }

    const Calibration cameras;
};

// The relation between two views by known cameras. Its matrices are the fundamental ones of the
// frame, so that distances are in pixels however the cameras differ.
class Essential final : public LineConstraint
{
public:
    Essential(const MatchFrame& matchFrame, const Camera& camera1, const Camera& camera2)
        : LineConstraint(matchFrame, 5), cameras(matchFrame, camera1, camera2),
          farAngle(MISFIT * frame.eps / std::min(cameras.K1(0, 0), cameras.K2(0, 0)))
    {}

    void solve(const Match* sample, std::vector<Matx33d>& models) const override;
    void dropHidden(const Matx33d& F, Matches& matches) const override;
    Directions directionsAt(const Matx33d& F) const override;
    Matx33d project(const Matx33d& F) const override;

    double unevennessOf(const Matx33d& F, const Matches& inliers) const override;

    double separation(const Matx33d& a, const Matx33d& b) const override
    {
        return sineBetween(essentialOf(a), essentialOf(b));
    }

    std::unique_ptr<Model> withoutParallax() const override
    {
        return std::make_unique<Rotation>(frame, cameras);
    }

    bool knowsCameras() const override { return true; }

    // Writes R and t and returns E, or clears them and returns an empty matrix.
    Mat write(const std::optional<Estimate>& estimate, OutputArray R, OutputArray t) const;

private:
    Matx33d essentialOf(const Matx33d& F) const { return cameras.K2.t() * F * cameras.K1; }
    Matx33d matrixOf(const Matx33d& E) const { return cameras.toRay2.t() * E * cameras.toRay1; }

    Rays raysOf(const Match& match) const
    {
        return {normalize(cameras.ray1(match)), normalize(cameras.ray2(match)), match.weight};
    }
    Pose poseOf(const Matx33d& F, const Matches& inliers) const;

    const Calibration cameras;
    const double farAngle; // by which noise can put a far point beyond infinity
};

Pose Essential::poseOf(const Matx33d& F, const Matches& inliers) const
{
    constexpr size_t VOTERS = 32; // enough to tell a majority
    std::vector<Rays> voters;
    voters.reserve(VOTERS);
    for (const Match& match : thinned(inliers, VOTERS))
        voters.push_back(raysOf(match));
    return frontPose(essentialOf(F), voters.data(), voters.size(), farAngle);
}

void Essential::solve(const Match* sample, std::vector<Matx33d>& models) const
{
    Rays rays[5];
    Vec3d first[5], second[5];
    for (int i = 0; i < 5; i++)
    {
        rays[i] = raysOf(sample[i]);
        first[i] = rays[i].first;
        second[i] = rays[i].second;
    }
    Matx33d essentials[MAX_ESSENTIALS];
    const int count = solveFivePoint(first, second, essentials);
    const size_t before = models.size();
    const auto offer = [&](const Matx33d& E) {
        const Pose pose = frontPose(E, rays, 5, farAngle);
        const auto isSeen = [&](const Rays& pair) { return isInFront(pose, pair, farAngle); };
        if (std::all_of(rays, rays + 5, isSeen))
            models.push_back(withUnitNorm(matrixOf(E)));
    };
    std::for_each(essentials, essentials + count, offer);

    // Without parallax every t fits, and the solver has no root to find. A rotation keeps angles.
    const auto keepsAngle = [&](int i) {
        return std::abs(norm(first[i] - first[0]) - norm(second[i] - second[0])) < farAngle;
    };
    if (models.size() == before && keepsAngle(1) && keepsAngle(2))
        offer(crossMatrix({1, 0, 0}) * rotationFrom(cameras, sample[0], sample[1]));
}

void Essential::dropHidden(const Matx33d& F, Matches& matches) const
{
    const Pose pose = poseOf(F, matches);
    const auto isHidden = [&](const Match& match) {
        return !isInFront(pose, {cameras.ray1(match), cameras.ray2(match)}, farAngle);
    };
    matches.erase(std::remove_if(matches.begin(), matches.end(), isHidden), matches.end());
}

// How unevenly deep the scene would be. Of a plane's two poses one sees it from the front, as
// keypoints mostly are, and the other at a grazing angle.
double Essential::unevennessOf(const Matx33d& F, const Matches& inliers) const
{
    const Pose pose = poseOf(F, inliers);
    std::vector<double> nearness{0};
    for (const Match& match : inliers)
    {
        const Vec3d b = cameras.ray2(match), across = b.cross(pose.shift);
        nearness.push_back(pose.turn(cameras.ray1(match)).cross(b).dot(across) /
                           (across.dot(across) + DBL_MIN));
    }
    const double low = geometry::quantile(nearness, 0.25),
                 high = geometry::quantile(nearness, 0.75);
    return (high - low) / (std::abs(high) + std::abs(low));
}

// Either camera may turn. Turning both about the baseline changes nothing.
Directions Essential::directionsAt(const Matx33d& F) const
{
    const Matx33d E = essentialOf(F), axes = geometry::frameAround(normalize(secondEpipole(E.t())));
    Directions directions;
    for (int i = 0; i < 3; i++)
        directions[i] = matrixOf(crossMatrix(Vec3d(i == 0, i == 1, i == 2)) * E);
    for (int i = 0; i < 2; i++)
        directions[3 + i] = matrixOf(E * crossMatrix(Vec3d(axes.val + 3 * i)));
    return directions;
}

Matx33d Essential::project(const Matx33d& F) const
{
    // Without its part along t the matrix has rank 2. Turned by a right angle about both epipoles
    // it has its singular values exchanged, so the sum of the two has equal ones.
    Matx33d E = essentialOf(F);
    const Vec3d t = normalize(secondEpipole(E));
    E -= t * (t.t() * E);
    const Matx33d turned = crossMatrix(t) * E * crossMatrix(normalize(secondEpipole(E.t())));
    return withUnitNorm(matrixOf(turned.dot(E) < 0 ? E - turned : E + turned));
}

Mat Essential::write(const std::optional<Estimate>& estimate, OutputArray R, OutputArray t) const
{
    Mat rotation, shift, E;
    if (estimate)
    {
        const Pose pose = poseOf(estimate->matrix, estimate->inliers);
        rotation = Mat(pose.rotation);
        shift = Mat(pose.shift);
        E = Mat(crossMatrix(pose.shift) * pose.rotation);
    }
    const auto hand = [](const Mat& value, OutputArray output) {
        if (value.empty() && output.fixedSize()) // a Matx cannot be emptied
            output.setTo(0);
        else
            writeRows(value, output);
    };
    hand(rotation, R);
    hand(shift, t);
    return E;
}

Mat estimatePose(MatchList list, InputArray cameraMatrix1, InputArray distCoeffs1,
                 InputArray cameraMatrix2, InputArray distCoeffs2, double eps, OutputArray R,
                 OutputArray t, OutputArray mask, TwoViewReport& report,
                 const TwoViewParams& params)
{
    const Camera camera1(cameraMatrix1, distCoeffs1, 1), camera2(cameraMatrix2, distCoeffs2, 2);
    for (Match& match : list.matches)
    {
        match.first = camera1.undistort(match.first);
        match.second = camera2.undistort(match.second);
    }
    const Estimator estimator(std::move(list), eps, params);
    const Essential model(estimator.frame, camera1, camera2);
    return model.write(estimator.run(model, mask, report), R, t);
}

} // namespace
} // namespace epipolar

Mat estimateRelativePose(InputArray points1, InputArray points2, InputArray cameraMatrix1,
                         InputArray distCoeffs1, InputArray cameraMatrix2, InputArray distCoeffs2,
                         double eps, OutputArray R, OutputArray t, OutputArray mask,
                         TwoViewReport& report, const TwoViewParams& params)
{
    return epipolar::estimatePose({points1, points2, noArray()}, cameraMatrix1, distCoeffs1,
                                  cameraMatrix2, distCoeffs2, eps, R, t, mask, report, params);
}

Mat estimateRelativePose(InputArray points1, InputArray points2, InputArray scores,
                         InputArray cameraMatrix1, InputArray distCoeffs1, InputArray cameraMatrix2,
                         InputArray distCoeffs2, double eps, OutputArray R, OutputArray t,
                         OutputArray mask, TwoViewReport& report, const TwoViewParams& params)
{
    return epipolar::estimatePose({points1, points2, scores}, cameraMatrix1, distCoeffs1,
                                  cameraMatrix2, distCoeffs2, eps, R, t, mask, report, params);
}

Mat estimateRelativePose(const std::vector<KeyPoint>& keypoints1,
                         const std::vector<KeyPoint>& keypoints2,
                         const std::vector<DMatch>& matches, InputArray cameraMatrix1,
                         InputArray distCoeffs1, InputArray cameraMatrix2, InputArray distCoeffs2,
                         double eps, OutputArray R, OutputArray t, OutputArray mask,
                         TwoViewReport& report, const TwoViewParams& params)
{
    return epipolar::estimatePose({keypoints1, keypoints2, matches}, cameraMatrix1, distCoeffs1,
                                  cameraMatrix2, distCoeffs2, eps, R, t, mask, report, params);
}

Mat estimateRelativePose(const std::vector<KeyPoint>& keypoints1, InputArray descriptors1,
                         const std::vector<KeyPoint>& keypoints2, InputArray descriptors2,
                         InputArray cameraMatrix1, InputArray distCoeffs1, InputArray cameraMatrix2,
                         InputArray distCoeffs2, double eps, OutputArray R, OutputArray t,
                         std::vector<DMatch>& matches, TwoViewReport& report,
                         const TwoViewParams& params, const EpipolarMatchParams& matchParams)
{
    using namespace epipolar;
    const Camera camera1(cameraMatrix1, distCoeffs1, 1), camera2(cameraMatrix2, distCoeffs2, 2);
    const std::vector<KeyPoint> first = camera1.undistort(keypoints1),
                                second = camera2.undistort(keypoints2);
    const GuidedMatcher matcher(positionsOf(first), descriptors1, positionsOf(second), descriptors2,
                                matchParams);
    const Estimator estimator(tentativeMatches(first, second, matcher.descriptors), eps, params);
    const Essential model(estimator.frame, camera1, camera2);
    return model.write(estimator.run(model, matcher, matches, report), R, t);
}

} // namespace cv::incidence
