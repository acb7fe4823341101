// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "test_epipolar_scenes.hpp"

namespace opencv_test {
namespace {

// The mean distance from fresh matches on the plane, in the first image's pixels.
double transferError(const Mat& H, const Rig& rig)
{
    if (H.empty())
        return HUGE_VAL;
    RNG rng(77);
    const Views truth = viewsOf(rig, Surface::PLANE, 100, 0, 0, rng);
    std::vector<Point2d> moved;
    perspectiveTransform(truth.points1, moved, H);
    double sum = 0;
    for (int i = 0; i < truth.size(); i++)
        sum += cv::norm(moved[i] - truth.points2[i]);
    return sum / truth.size() / rig.zoom;
}

TEST(Incidence_estimateHomography, recovers_a_plane_among_outliers_and_other_surfaces)
{
    RNG rng(1);
    for (const Rig& rig : {OBLIQUE, RECTIFIED, FORWARD, ZOOMED_IN, TURNING, Rig{"still", {}, {}}})
    {
        SCOPED_TRACE(rig);
        Views views = viewsOf(rig, Surface::PLANE, 200, 600, 0.4, rng);
        views.addMatches(rig, Surface::SCATTER, 100, 0.4, rng);
        std::vector<uchar> mask;
        TwoViewReport report;
        const Mat H = estimateHomography(views.points1, views.points2, 2, mask, report);
        ASSERT_LT(transferError(H, rig), 0.25);
        EXPECT_EQ(1, H.at<double>(2, 2));
        EXPECT_EQ(200, std::count(mask.begin(), mask.begin() + 200, 1));
        EXPECT_LE(std::count(mask.begin() + 200, mask.begin() + 800, 1), 1);
        EXPECT_EQ(countNonZero(mask), report.inliers);
        EXPECT_NEAR(0.4 * std::sqrt(2.0), report.rmse, 0.12);
        EXPECT_FALSE(report.degenerate);
    }
}

TEST(Incidence_estimateHomography, widens_eps_to_the_noise)
{
    RNG rng(1);
    TwoViewParams params;
    params.widenEps = true;
    for (const double noise : {1.0, 3.0, 6.0})
    {
        SCOPED_TRACE(noise);
        const Views views = viewsOf(OBLIQUE, Surface::PLANE, 200, 200, noise, rng);
        std::vector<uchar> mask;
        TwoViewReport report;
        const Mat H = estimateHomography(views.points1, views.points2, 1.5, mask, report, params);
        EXPECT_LT(transferError(H, OBLIQUE), 0.6 * noise);
        EXPECT_NEAR(2.4 * noise, report.eps, 0.6 * noise);
        EXPECT_GE(std::count(mask.begin(), mask.begin() + 200, 1), 170);
        EXPECT_LE(std::count(mask.begin() + 200, mask.end(), 1), 2);
    }
}

TEST(Incidence_estimateHomography, solves_exact_scenes_from_four_matches)
{
    RNG rng(2);
    for (int trial = 0; trial < 200; trial++)
    {
        const Rig rig = trial < 5 ? MOVING_RIGS[trial] : randomRig(rng);
        const Views views = viewsOf(rig, Surface::PLANE, 4, 0, 0, rng);
        EXPECT_LT(transferError(estimateHomography(views.points1, views.points2, 0.01), rig), 1e-5)
            << trial;
    }
}

TEST(Incidence_estimateHomography, takes_a_mirror_and_a_last_entry_of_zero)
{
    RNG rng(3);
    for (const Matx33d& truth :
         {Matx33d(-1, 0, 1280, 0, 1, 0, 0, 0, 1), Matx33d(0, 0, 1e6, 0, 1e3, 0, 1, 0, 0)})
    {
        std::vector<Point2d> points(30), moved, found;
        for (Point2d& point : points)
            point = {rng.uniform(500.0, 1500.0), rng.uniform(0.0, 1000.0)};
        perspectiveTransform(points, moved, truth);
        const Mat H = estimateHomography(points, moved);
        ASSERT_FALSE(H.empty());
        perspectiveTransform(points, found, H);
        EXPECT_LT(cv::norm(moved, found, NORM_INF), 1e-6);
    }
}

TEST(Incidence_estimateHomography, measures_the_sampson_distance)
{
    RNG rng(4);
    Views views = viewsOf({"still", {}, {}}, Surface::PLANE, 2000, 0, 0, rng);
    views.add({300, 300}, {300 + 2.75, 300}, true); // each point moves half of the way
    views.add({600, 600}, {600, 600 + 2.9}, false);
    std::vector<uchar> mask;
    estimateHomography(views.points1, views.points2, 2, mask);
    EXPECT_EQ(1, mask[2000]);
    EXPECT_EQ(0, mask[2001]);
}

TEST(Incidence_estimateHomography, grows_matches_through_repeated_texture)
{
    RNG rng(5);
    for (const int depth : {CV_32F, CV_8U})
    {
        Views views = viewsOf(OBLIQUE, Surface::PLANE, 1500, 0, 0.3, rng);
        views.add({NAN, 0}, {0, INFINITY}, false);
        views.describe(depth, rng, 300); // one nearest descriptor in five is right
        std::vector<DMatch> matches;
        TwoViewReport report;
        const Mat H =
            estimateHomography(keypointsAt(views.points1), views.descriptors1,
                               keypointsAt(views.points2), views.descriptors2, 2, matches, report);
        EXPECT_LT(transferError(H, OBLIQUE), 0.06);
        EXPECT_GT(views.countRight(matches), 1450);
        EXPECT_EQ(views.countRight(matches), report.inliers);
    }
}

TEST(Incidence_estimateHomography, takes_any_units_in_either_view)
{
    RNG rng(6);
    for (const double unit : {1e-9, 1e-3, 1e-2, 1e7})
        for (const int count : {4, 50})
        {
            SCOPED_TRACE(format("unit %g, %d matches", unit, count));
            Views views = viewsOf(OBLIQUE, Surface::PLANE, count, count / 10, 0, rng);
            for (Point2d& point : views.points2)
                point = (point + Point2d(5000, 0)) * unit;
            const Matx33d back(1 / unit, 0, -5000, 0, 1 / unit, 0, 0, 0, 1);
            std::vector<uchar> mask;
            const Mat H = estimateHomography(views.points1, views.points2, 1.5, mask);
            const Mat inverse = estimateHomography(views.points2, views.points1);
            ASSERT_FALSE(H.empty() || inverse.empty());
            EXPECT_EQ(count, countNonZero(mask));
            EXPECT_LT(transferError(Mat(back) * H, OBLIQUE), 1e-4);
            EXPECT_LT(transferError(Mat((Matx33d(inverse) * back.inv()).inv()), OBLIQUE), 1e-4);
        }
}

TEST(Incidence_estimateHomography, says_that_three_of_four_are_on_a_line)
{
    const std::vector<Point2d> corners = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    const std::vector<Point2d> seen = {{100, 100}, {300, 200}, {500, 300}, {100, 600}};
    TwoViewReport report;
    EXPECT_TRUE(estimateHomography(seen, corners, 1.5, noArray(), report).empty());
    EXPECT_EQ(REFUSAL_COLLINEAR, report.refusal);
}

TEST(Incidence_estimateHomography, fits_all_of_a_few_clicked_matches)
{
    RNG rng(7);
    int right = 0;
    for (int trial = 0; trial < 30; trial++)
    {
        const Views views = viewsOf(OBLIQUE, Surface::PLANE, 10, trial % 2, 6, rng);
        right += transferError(estimateHomography(views.points1, views.points2), OBLIQUE) < 25;
    }
    EXPECT_GE(right, 27);
}

} // namespace
} // namespace opencv_test
