// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "test_epipolar_scenes.hpp"

namespace opencv_test {
namespace {

// 40 right matches, too scattered to vouch for each other, and then 2,000 wrong ones.
Views crowdedViews(RNG& rng)
{
    return viewsOf(OBLIQUE, Surface::SCATTER, 40, 2000, 0.3, rng);
}

double errorOfShift(const Mat& t)
{
    return t.empty() ? HUGE_VAL : cv::norm(Vec3d(t) - normalize(OBLIQUE.translation));
}

TEST(Incidence_twoViewPriors, takes_an_order_as_rows_scores_or_distances)
{
    RNG rng(1);
    const Views views = crowdedViews(rng);
    const Matx33d K = Rig::camera(1);
    TwoViewParams params;
    params.maxSamples = 5000;
    TwoViewReport report;
    Mat R, t, mask, sorted;
    estimateRelativePose(views.points1, views.points2, K, noArray(), K, noArray(), 1, R, t, mask,
                         report, params);
    EXPECT_GT(errorOfShift(t), 0.1);

    params.bestFirst = true;
    estimateRelativePose(views.points1, views.points2, K, noArray(), K, noArray(), 1, R, sorted,
                         mask, report, params);
    EXPECT_LT(errorOfShift(sorted), 0.02);

    // The same list backwards, with its order in the scores.
    params.bestFirst = false;
    const Mat first = Mat(std::vector<Point2d>(views.points1.rbegin(), views.points1.rend()), true);
    const Mat second =
        Mat(std::vector<Point2d>(views.points2.rbegin(), views.points2.rend()), true);
    Mat_<float> scores(1, views.size());
    std::iota(scores.begin(), scores.end(), -7.f);
    estimateRelativePose(first, second, scores, K, noArray(), K, noArray(), 1, R, t, mask, report,
                         params);
    EXPECT_EQ(0, cv::norm(sorted, t));
    EXPECT_GE(countNonZero(mask.rowRange(2000, 2040)), 38);

    std::vector<DMatch> pairs;
    for (int i = views.size() - 1; i >= 0; i--)
        pairs.emplace_back(i, i, static_cast<float>(i));
    estimateRelativePose(keypointsAt(views.points1), keypointsAt(views.points2), pairs, K,
                         noArray(), K, noArray(), 1, R, t, mask, report, params);
    EXPECT_LT(errorOfShift(t), 0.02);
    EXPECT_GE(countNonZero(mask.rowRange(2000, 2040)), 38);
}

TEST(Incidence_twoViewPriors, survives_scores_that_are_equal_missing_or_backwards)
{
    RNG rng(2);
    const Views views = viewsOf(OBLIQUE, Surface::HILLS, 300, 300, 0.3, rng);
    const Mat plain = estimateFundamental(views.points1, views.points2);
    TwoViewReport report;
    const auto estimate = [&](const std::vector<double>& scores) {
        return estimateFundamental(views.points1, views.points2, scores, 1, noArray(), report);
    };
    std::vector<double> backwards(600);
    std::iota(backwards.begin(), backwards.end(), 0);
    EXPECT_LT(errorOf(estimate(backwards), OBLIQUE, Surface::HILLS), 0.1);
    EXPECT_EQ(0, cv::norm(plain, estimate(std::vector<double>(600, 3))));
    EXPECT_EQ(0, cv::norm(plain, estimate(std::vector<double>(600, NAN))));
    EXPECT_EQ(0, cv::norm(plain, estimate({})));
    EXPECT_TRUE(throwsWith("scores must", [&] { return estimate({1, 2}); }));
}

TEST(Incidence_twoViewPriors, prefers_matches_whose_keypoints_turn_and_grow_alike)
{
    RNG rng(3);
    Views views = viewsOf(OBLIQUE, Surface::PLANE, 100, 0, 0.3, rng);
    views.addMatches({"decoy", {0, -0.2, 1}, {1, 0, 0}}, Surface::PLANE, 150, 0.3, rng);
    std::vector<KeyPoint> first = keypointsAt(views.points1), second = keypointsAt(views.points2);
    std::vector<DMatch> pairs(views.size());
    for (int i = 0; i < views.size(); i++)
        pairs[i] = DMatch(i, i, 0);
    const auto inliers = [&] {
        TwoViewReport report;
        estimateHomography(first, second, pairs, 1.5, noArray(), report);
        return report.inliers;
    };
    EXPECT_EQ(150, inliers());
    for (int i = 0; i < views.size(); i++)
    {
        first[i].angle = rng.uniform(0.f, 360.f);
        second[i].angle = i < 100 ? first[i].angle + 11 : rng.uniform(0.f, 360.f);
        second[i].size *= i < 100 ? 1 : std::exp(rng.uniform(-2.f, 2.f));
    }
    EXPECT_EQ(100, inliers());
}

TEST(Incidence_twoViewPriors, counts_a_point_once_however_often_it_is_matched)
{
    RNG rng(4);
    Views views = viewsOf(OBLIQUE, Surface::SCATTER, 40, 0, 0.3, rng);
    for (int i = 0; i < 12; i++) // each is matched all along its line under another motion
    {
        const Point2d point{rng.uniform(0.0, 1280.0), rng.uniform(0.0, 960.0)};
        for (int k = 0; k < 15; k++)
            views.add(point, RECTIFIED.transfer(point, 1 + 0.3 * k), false);
    }
    EXPECT_LT(errorOf(estimateFundamental(views.points1, views.points2), OBLIQUE, Surface::SCATTER),
              0.4);
}

TEST(Incidence_twoViewPriors, names_a_match_without_a_keypoint)
{
    const std::vector<KeyPoint> keypoints(3);
    TwoViewReport report;
    for (const DMatch& wrong : {DMatch(3, 0, 0), DMatch(0, -1, 0)})
        EXPECT_TRUE(throwsWith("matches[1] joins", [&] {
            return estimateFundamental(keypoints, keypoints, {DMatch(0, 0, 0), wrong}, 1, noArray(),
                                       report);
        }));
}

} // namespace
} // namespace opencv_test
