// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "test_epipolar_scenes.hpp"

namespace opencv_test {
namespace {

struct Estimate
{
    explicit Estimate(const Views& views, double eps = 1,
                      const FundamentalParams& params = FundamentalParams())
    {
        F = estimateFundamental(views.points1, views.points2, eps, mask, report, params);
    }

    Mat F;
    std::vector<uchar> mask;
    FundamentalReport report;
};

void expectNoModel(const Views& views, const FundamentalParams& params = FundamentalParams())
{
    const Estimate estimate(views, 1, params);
    EXPECT_TRUE(estimate.F.empty());
    EXPECT_EQ(std::vector<uchar>(views.size()), estimate.mask);
    EXPECT_EQ(0, estimate.report.inliers);
}

TEST(Incidence_estimateFundamental, widens_eps_to_the_noise_only_if_asked)
{
    RNG rng(1);
    FundamentalParams widening;
    widening.widenEps = true;
    for (const double noise : {0.2, 1.0, 2.0, 4.0})
    {
        SCOPED_TRACE(noise);
        const Views views = viewsOf(OBLIQUE, Surface::SCATTER, 300, 100, noise, rng);
        const Estimate fixed(views), widened(views, 1, widening);
        EXPECT_LT(errorOf(fixed.F, OBLIQUE, Surface::SCATTER), 0.3 * noise);
        EXPECT_EQ(1, fixed.report.eps);
        EXPECT_NEAR(std::max(1.0, 2 * noise), widened.report.eps, 0.5 * noise);
        EXPECT_GE(std::count(widened.mask.begin(), widened.mask.begin() + 300, 1), 260);
        EXPECT_LE(std::count(widened.mask.begin() + 300, widened.mask.end(), 1), 6);
        for (const Estimate* estimate : {&fixed, &widened})
            for (int i = 0; i < views.size(); i++)
                EXPECT_EQ(sampsonError(estimate->F, views.points1[i], views.points2[i]) <=
                              estimate->report.eps,
                          estimate->mask[i] == 1);
    }
}

TEST(Incidence_estimateFundamental, recovers_known_cameras_among_outliers)
{
    RNG rng(1);
    for (const Rig& rig : MOVING_RIGS)
        for (const Surface surface : {Surface::HILLS, Surface::SCATTER})
        {
            SCOPED_TRACE(rig);
            const Views views = viewsOf(rig, surface, 300, 300, 0.3, rng);
            const Estimate estimate(views);
            ASSERT_LT(errorOf(estimate.F, rig, surface), 0.1);
            EXPECT_FALSE(estimate.report.degenerate);
            EXPECT_EQ(STOP_CONFIDENT, estimate.report.stopReason);

            Vec3d singular;
            SVD::compute(estimate.F, singular, SVD::NO_UV);
            EXPECT_NEAR(1, cv::norm(singular), 1e-12);
            EXPECT_LT(singular[2], 1e-12 * singular[1]);

            double squares = 0;
            for (int i = 0; i < views.size(); i++)
            {
                const double error = sampsonError(estimate.F, views.points1[i], views.points2[i]);
                EXPECT_EQ(error <= 1, estimate.mask[i] == 1);
                squares += estimate.mask[i] * error * error;
            }
            EXPECT_EQ(countNonZero(estimate.mask), estimate.report.inliers);
            EXPECT_NEAR(std::sqrt(squares / estimate.report.inliers), estimate.report.rmse, 1e-9);
        }
}

TEST(Incidence_estimateFundamental, is_exact_on_few_exact_matches)
{
    RNG rng(2);
    for (const Rig& rig : MOVING_RIGS)
        for (const int count : {7, 8, 9, 12, 40})
        {
            SCOPED_TRACE(format("%s, %d matches", rig.name, count));
            const Estimate estimate(viewsOf(rig, Surface::SCATTER, count, 0, 0, rng));
            EXPECT_EQ(count, estimate.report.inliers);
            if (count > 7) // seven may have three solutions
            {
                EXPECT_LT(errorOf(estimate.F, rig, Surface::SCATTER), 1e-5);
            }
        }
}

TEST(Incidence_estimateFundamental, finds_a_tenth_of_inliers_on_a_surface)
{
    RNG rng(3);
    EXPECT_LT(errorOf(Estimate(viewsOf(OBLIQUE, Surface::HILLS, 400, 3600, 0.3, rng)).F, OBLIQUE,
                      Surface::HILLS),
              0.15);
}

TEST(Incidence_estimateFundamental, is_not_fooled_by_a_dominant_plane)
{
    RNG rng(4);
    for (int trial = 0; trial < 30; trial++)
    {
        const Rig& rig = MOVING_RIGS[trial % 5];
        Views views = viewsOf(rig, Surface::PLANE, trial < 20 ? 500 : 5000, 100, 0.3, rng);
        views.addMatches(rig, Surface::SCATTER, 20, 0.3, rng);
        const Estimate estimate(views);
        EXPECT_LT(errorOf(estimate.F, rig, Surface::SCATTER), 0.4) << rig << trial;
        EXPECT_FALSE(estimate.report.degenerate) << rig << trial;
    }
}

TEST(Incidence_estimateFundamental, flags_a_plane_and_a_pure_rotation)
{
    RNG rng(5);
    for (const Rig& rig : {OBLIQUE, RECTIFIED, FORWARD, ZOOMED_IN, ZOOMED_OUT, TURNING})
        for (const double noise : {0.0, 0.4})
            for (const int outliers : {0, 150})
            {
                SCOPED_TRACE(format("%s, noise %g, %d outliers", rig.name, noise, outliers));
                const Surface surface =
                    rig.translation == Vec3d() ? Surface::SCATTER : Surface::PLANE;
                const Estimate estimate(viewsOf(rig, surface, 200, outliers, noise, rng));
                EXPECT_LT(errorOf(estimate.F, rig, surface), 0.2);
                EXPECT_TRUE(estimate.report.degenerate);
            }
}

TEST(Incidence_estimateFundamental, needs_seven_distinct_matches)
{
    RNG rng(6);
    Views views = viewsOf(OBLIQUE, Surface::SCATTER, 6, 0, 0, rng);
    for (int i = 0; i < 60; i++)
        views.add(Point2d(views.points1[i]), Point2d(views.points2[i]), true);
    views.add({1, NAN}, {2, 3}, false);
    expectNoModel(views);
    expectNoModel(Views());
    EXPECT_EQ(STOP_TOO_FEW_DATA, Estimate(views).report.stopReason);
}

TEST(Incidence_estimateFundamental, gives_no_model_without_motion_or_relation)
{
    RNG rng(7);
    FundamentalParams brief;
    brief.maxSamples = 5000;
    for (const double noise : {0.0, 0.2})
        for (const int outliers : {0, 50})
            expectNoModel(viewsOf({"still", {}, {}}, Surface::HILLS, 200, outliers, noise, rng),
                          brief);
    for (const int count : {12, 20, 50, 300, 3000})
        expectNoModel(viewsOf(OBLIQUE, Surface::HILLS, 0, count, 0, rng), brief);

    Views intoOnePoint = viewsOf(OBLIQUE, Surface::HILLS, 0, 100, 0, rng), onOneLine;
    std::fill_n(intoOnePoint.points2.begin(), 60, Point2d(500, 400));
    expectNoModel(intoOnePoint, brief);
    for (int i = 0; i < 100; i++)
        onOneLine.add({10.0 * i, 3.0 * i}, {50 + 9.0 * i, 700 - 2.0 * i}, true);
    expectNoModel(onOneLine, brief);
}

TEST(Incidence_estimateFundamental, works_in_any_unit_and_skips_holes)
{
    RNG rng(8);
    Views views = viewsOf(OBLIQUE, Surface::HILLS, 200, 100, 0.2, rng);
    views.points1[0].x = NAN;
    views.points2[1].y = INFINITY;
    views.points2[2].x = 1e30;
    const Estimate inPixels(views);
    EXPECT_EQ(0, inPixels.mask[0] + inPixels.mask[1] + inPixels.mask[2]);
    EXPECT_GE(inPixels.report.inliers, 197);
    for (const double unit : {1e-6, 1e6})
    {
        Views scaled = views;
        for (auto* points : {&scaled.points1, &scaled.points2})
            for (Point2d& point : *points)
                point = (point + Point2d(1e5, -1e5)) * unit;
        EXPECT_EQ(inPixels.mask, Estimate(scaled, unit).mask);
    }
}

TEST(Incidence_estimateFundamental, repeats_itself_in_any_order_and_thread_count)
{
    RNG rng(9);
    Views views = viewsOf(OBLIQUE, Surface::SCATTER, 500, 700, 0.3, rng);
    const ScopedThreads one(1);
    const Mat first = estimateFundamental(views.points1, views.points2);
    const ScopedThreads several(3);
    std::reverse(views.points1.begin(), views.points1.end());
    std::reverse(views.points2.begin(), views.points2.end());
    EXPECT_EQ(0, cv::norm(first, Estimate(views).F, NORM_INF));
}

TEST(Incidence_estimateFundamental, keeps_to_its_budget_and_names_a_wrong_argument)
{
    RNG rng(10);
    Views views = viewsOf(OBLIQUE, Surface::SCATTER, 30, 100, 0.3, rng);
    FundamentalParams params;
    params.maxSamples = 300;
    const FundamentalReport report = Estimate(views, 1, params).report;
    EXPECT_EQ(300, report.samples);
    EXPECT_EQ(STOP_BUDGET, report.stopReason);

    EXPECT_TRUE(throwsWith("eps", [&] { return Estimate(views, 0); }));
    params.maxRounds = -1;
    EXPECT_TRUE(throwsWith("maxRounds", [&] { return Estimate(views, 1, params); }));
    params.hypotheses = 0;
    EXPECT_TRUE(throwsWith("hypotheses", [&] { return Estimate(views, 1, params); }));
    params.confidence = 1;
    EXPECT_TRUE(throwsWith("confidence", [&] { return Estimate(Views(), 1, params); }));
    views.points2.pop_back();
    EXPECT_TRUE(throwsWith("same number of points", [&] { return Estimate(views); }));
}

} // namespace
} // namespace opencv_test
