// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "test_epipolar_scenes.hpp"

namespace opencv_test {
namespace {

double degreesOf(double chord)
{
    return 2 * std::asin(std::min(1.0, chord / 2)) * 180 / CV_PI;
}

struct PoseEstimate
{
    PoseEstimate() = default;
    PoseEstimate(const Views& views, const Rig& rig, const TwoViewParams& params = TwoViewParams())
    {
        E = estimateRelativePose(views.points1, views.points2, Rig::camera(1), noArray(),
                                 Rig::camera(rig.zoom), noArray(), 1, R, t, mask, report, params);
    }

    // In degrees.
    double rotationError(const Rig& rig) const
    {
        return E.empty() ? HUGE_VAL
                         : degreesOf(cv::norm(Matx33d(R) - Affine3d(rig.rotation).rotation()) /
                                     std::sqrt(2.0));
    }
    double error(const Rig& rig) const
    {
        return E.empty() ? HUGE_VAL
                         : std::max(rotationError(rig),
                                    degreesOf(cv::norm(Vec3d(t) - normalize(rig.translation))));
    }

    Mat E, R, t;
    std::vector<uchar> mask;
    TwoViewReport report;
};

// OpenCV's model of a lens, from its documentation.
Point2d distorted(const Point2d& pixel, const Matx33d& K, std::vector<double> d)
{
    d.resize(14);
    const double x = (pixel.x - K(0, 2)) / K(0, 0), y = (pixel.y - K(1, 2)) / K(1, 1);
    const double r2 = x * x + y * y, r4 = r2 * r2, r6 = r4 * r2;
    const double radial =
        (1 + d[0] * r2 + d[1] * r4 + d[4] * r6) / (1 + d[5] * r2 + d[6] * r4 + d[7] * r6);
    const Vec3d bent(
        x * radial + 2 * d[2] * x * y + d[3] * (r2 + 2 * x * x) + d[8] * r2 + d[9] * r4,
        y * radial + d[2] * (r2 + 2 * y * y) + 2 * d[3] * x * y + d[10] * r2 + d[11] * r4, 1);
    const double cx = std::cos(d[12]), sx = std::sin(d[12]), cy = std::cos(d[13]),
                 sy = std::sin(d[13]);
    const Matx33d R(cy, sy * sx, -sy * cx, 0, cx, sx, sy, -cy * sx, cy * cx);
    const Vec3d seen = K * Matx33d(R(2, 2), 0, -R(0, 2), 0, R(2, 2), -R(1, 2), 0, 0, 1) * R * bent;
    return {seen[0] / seen[2], seen[1] / seen[2]};
}

TEST(Incidence_estimateRelativePose, recovers_known_motions_among_outliers)
{
    RNG rng(1);
    for (const Rig& rig : MOVING_RIGS)
        for (const Surface surface : {Surface::HILLS, Surface::SCATTER})
        {
            SCOPED_TRACE(rig);
            const PoseEstimate pose(viewsOf(rig, surface, 300, 300, 0.3, rng), rig);
            ASSERT_LT(pose.error(rig), 0.5);
            EXPECT_FALSE(pose.report.degenerate || pose.report.rotationOnly);
            EXPECT_EQ(REFUSAL_NONE, pose.report.refusal);
            EXPECT_EQ(countNonZero(pose.mask), pose.report.inliers);
            EXPECT_GT(std::count(pose.mask.begin(), pose.mask.begin() + 300, 1), 290);
            EXPECT_LT(pose.report.inliers, 310);

            const Matx33d R = pose.R;
            const Vec3d t = pose.t;
            EXPECT_LT(cv::norm(R * R.t() - Matx33d::eye()), 1e-9);
            EXPECT_NEAR(1, determinant(R), 1e-9);
            EXPECT_NEAR(1, cv::norm(t), 1e-12);
            EXPECT_LT(cv::norm(Matx33d(pose.E) * Vec3d(1, 2, 3) - t.cross(R * Vec3d(1, 2, 3))),
                      1e-9);
        }
}

// With a budget of one sample the minimal solver has to find the answer.
TEST(Incidence_estimateRelativePose, solves_exact_scenes_from_one_sample)
{
    RNG rng(2);
    TwoViewParams one;
    one.maxSamples = 1;
    int solved = 0;
    for (int trial = 0; trial < 400; trial++)
    {
        const Rig rig = trial % 4 == 0 ? MOVING_RIGS[trial % 5] : randomRig(rng);
        const Surface surface = trial % 3 == 0 ? Surface::PLANE : Surface::SCATTER;
        const Views views = viewsOf(rig, surface, 20, 0, 0, rng);
        const PoseEstimate pose(views, rig, one);
        // A plane may have a second pose, which fits as exactly.
        solved += pose.error(rig) < 1e-4 || (surface == Surface::PLANE &&
                                             pose.report.inliers == 20 && pose.report.rmse < 1e-4);
    }
    EXPECT_GE(solved, 397);
}

TEST(Incidence_estimateRelativePose, takes_five_matches_and_solves_a_few_more)
{
    RNG rng(3);
    for (const Rig& rig : MOVING_RIGS)
    {
        SCOPED_TRACE(rig);
        const PoseEstimate none(viewsOf(rig, Surface::SCATTER, 4, 0, 0, rng), rig);
        EXPECT_TRUE(none.E.empty() && none.R.empty() && none.t.empty());
        EXPECT_EQ(REFUSAL_TOO_FEW, none.report.refusal);
        EXPECT_EQ(5,
                  PoseEstimate(viewsOf(rig, Surface::SCATTER, 5, 0, 0, rng), rig).report.inliers);
        EXPECT_LT(PoseEstimate(viewsOf(rig, Surface::SCATTER, 7, 0, 0, rng), rig).error(rig), 1e-4);
        EXPECT_LT(PoseEstimate(viewsOf(rig, Surface::SCATTER, 20, 10, 0.3, rng), rig).error(rig),
                  2);
    }
}

TEST(Incidence_estimateRelativePose, leaves_out_points_behind_the_cameras_but_not_far_ones)
{
    RNG rng(4);
    Views views = viewsOf(OBLIQUE, Surface::SCATTER, 100, 0, 0.2, rng);
    for (int i = 0; i < 40; i++)
    {
        const Point2d point(30.0 * i, 900 - 20.0 * i + 100 * (i % 3));
        views.add(point, OBLIQUE.transfer(point, i < 20 ? 1e9 : -6), i < 20);
    }
    const PoseEstimate pose(views, OBLIQUE);
    EXPECT_LT(pose.error(OBLIQUE), 0.3);
    EXPECT_EQ(20, std::count(pose.mask.begin() + 100, pose.mask.begin() + 120, 1));
    EXPECT_EQ(0, std::count(pose.mask.begin() + 120, pose.mask.end(), 1));
}

TEST(Incidence_estimateRelativePose, says_when_there_is_only_a_rotation)
{
    RNG rng(5);
    for (const Rig& rig : {TURNING, Rig{"still", {}, {}}, Rig{"zooming", {0, 0.1, 0}, {}, 2}})
        for (const double noise : {0.0, 0.4})
            for (const int outliers : {0, 100})
            {
                SCOPED_TRACE(format("%s, noise %g, %d outliers", rig.name, noise, outliers));
                const PoseEstimate pose(viewsOf(rig, Surface::SCATTER, 200, outliers, noise, rng),
                                        rig);
                ASSERT_LT(pose.rotationError(rig), 0.02);
                EXPECT_TRUE(pose.report.rotationOnly && pose.report.degenerate);
                EXPECT_NEAR(1, cv::norm(pose.t), 1e-12);
                EXPECT_GT(pose.report.inliers, 190);
            }
}

TEST(Incidence_estimateRelativePose, solves_a_plane_or_says_that_it_has_two_poses)
{
    RNG rng(6);
    int sure = 0, flagged = 0;
    for (int trial = 0; trial < 40; trial++)
    {
        const Rig rig = randomRig(rng);
        const PoseEstimate pose(viewsOf(rig, Surface::PLANE, 100, 0, 0.3, rng), rig);
        EXPECT_FALSE(pose.report.rotationOnly) << trial;
        EXPECT_TRUE(pose.report.degenerate || pose.error(rig) < 15) << trial;
        flagged += pose.report.degenerate;
        sure += !pose.report.degenerate && pose.error(rig) < 2;
    }
    EXPECT_GE(sure, 20);
    EXPECT_GE(flagged, 1);
}

TEST(Incidence_estimateRelativePose, undoes_two_different_lenses)
{
    RNG rng(7);
    const std::vector<double> full = {-0.25, 0.08,  0.002,  -0.003, -0.01, 0.02, 0.01,
                                      0.003, 0.002, -0.001, 0.003,  0.001, 0.02, -0.03};
    const std::vector<double> other = {0.1, -0.02, -0.001, 0.002};
    for (const int count : {4, 5, 8, 12, 14})
    {
        const std::vector<double> lens(full.begin(), full.begin() + count);
        Views views = viewsOf(ZOOMED_IN, Surface::SCATTER, 100, 0, 0, rng);
        for (int i = 0; i < views.size(); i++)
        {
            views.points1[i] = distorted(views.points1[i], Rig::camera(1), lens);
            views.points2[i] = distorted(views.points2[i], Rig::camera(4), other);
        }
        views.add({100, 100}, {1e6, 1e6}, false); // where the second lens sends no ray
        PoseEstimate pose;
        pose.E = estimateRelativePose(views.points1, views.points2, Matx33f(Rig::camera(1)), lens,
                                      Rig::camera(4), other, 0.01, pose.R, pose.t, pose.mask,
                                      pose.report);
        EXPECT_LT(pose.error(ZOOMED_IN), 1e-5) << count;
        EXPECT_EQ(100, pose.report.inliers) << count;
    }
}

TEST(Incidence_estimateRelativePose, matches_keypoints_through_a_lens_and_repeated_texture)
{
    RNG rng(8);
    const std::vector<double> lens = {-0.1, 0.02, 0, 0};
    const Matx33d K = Rig::camera(1);
    Views views = viewsOf(OBLIQUE, Surface::HILLS, 1500, 0, 0.3, rng);
    views.describe(CV_32F, rng, 300); // one nearest descriptor in five is right
    for (auto* points : {&views.points1, &views.points2})
        for (Point2d& point : *points)
            point = distorted(point, K, lens);
    PoseEstimate pose;
    std::vector<DMatch> matches;
    pose.E = estimateRelativePose(keypointsAt(views.points1), views.descriptors1,
                                  keypointsAt(views.points2), views.descriptors2, K, lens, K, lens,
                                  1, pose.R, pose.t, matches, pose.report);
    EXPECT_LT(pose.error(OBLIQUE), 0.15);
    EXPECT_GT(views.countRight(matches), 1350);
    EXPECT_GT(views.countRight(matches), 0.99 * matches.size());
}

TEST(Incidence_estimateRelativePose, repeats_itself_at_any_thread_count)
{
    RNG rng(9);
    const Views views = viewsOf(OBLIQUE, Surface::SCATTER, 400, 1200, 0.3, rng);
    const ScopedThreads one(1);
    const PoseEstimate first(views, OBLIQUE);
    const ScopedThreads several(3);
    EXPECT_LT(first.error(OBLIQUE), 0.3);
    EXPECT_EQ(0, cv::norm(first.E, PoseEstimate(views, OBLIQUE).E, NORM_INF));
}

TEST(Incidence_estimateRelativePose, names_a_wrong_camera)
{
    RNG rng(10);
    const Views views = viewsOf(OBLIQUE, Surface::SCATTER, 20, 0, 0, rng);
    const Matx33d K = Rig::camera(1);
    const auto refuses = [&](const char* words, InputArray camera, InputArray lens) {
        TwoViewReport report;
        return throwsWith(words, [&] {
            estimateRelativePose(views.points1, views.points2, K, noArray(), camera, lens, 1,
                                 noArray(), noArray(), noArray(), report);
        });
    };
    EXPECT_TRUE(refuses("cameraMatrix2 must be 3 x 3", noArray(), noArray()));
    EXPECT_TRUE(refuses("cameraMatrix2 must be 3 x 3", Matx34d(), noArray()));
    EXPECT_TRUE(refuses("cameraMatrix2 must be (fx", K.t(), noArray()));
    EXPECT_TRUE(refuses("cameraMatrix2 must be (fx", Rig::camera(-1), noArray()));
    EXPECT_TRUE(refuses("cameraMatrix2 has a NaN", Rig::camera(NAN), noArray()));
    EXPECT_TRUE(refuses("distCoeffs2 must have 4, 5, 8", K, std::vector<double>(3)));
    EXPECT_TRUE(refuses("distCoeffs2 has a NaN", K, std::vector<double>(4, INFINITY)));
}

TEST(Incidence_estimateRelativePose, sees_a_parallax_far_below_eps_in_exact_matches)
{
    RNG rng(11);
    const Rig creeping{"creeping", {0.02, 0.1, 0}, {0.003, -0.001, 0.001}};
    for (const double noise : {0.0, 0.002})
    {
        const PoseEstimate pose(viewsOf(creeping, Surface::SCATTER, 60, 20, noise, rng), creeping);
        EXPECT_LT(pose.error(creeping), 2) << noise;
        EXPECT_FALSE(pose.report.degenerate) << noise;
        EXPECT_EQ(1, pose.report.eps);
    }
}

TEST(Incidence_estimateRelativePose, refuses_into_outputs_of_a_fixed_size)
{
    RNG rng(12);
    const Matx33d K = Rig::camera(1);
    Matx33d R;
    Vec3f t;
    TwoViewReport report;
    for (const int count : {20, 3})
    {
        const Views views = viewsOf(OBLIQUE, Surface::SCATTER, count, 0, 0, rng);
        estimateRelativePose(views.points1, views.points2, K, noArray(), K, noArray(), 1, R, t,
                             noArray(), report);
        EXPECT_NEAR(count == 20, determinant(R), 1e-9);
        EXPECT_NEAR(count == 20, cv::norm(t), 1e-6);
    }
    R = Matx33d::eye();
    std::vector<DMatch> matches;
    estimateRelativePose({}, noArray(), {}, noArray(), K, noArray(), K, noArray(), 1, R, t, matches,
                         report);
    EXPECT_EQ(REFUSAL_TOO_FEW, report.refusal);
    EXPECT_EQ(0, cv::norm(R));
}

} // namespace
} // namespace opencv_test
