// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "test_epipolar_scenes.hpp"

namespace opencv_test {
namespace {

struct FeatureEstimate
{
    explicit FeatureEstimate(const Views& views, FundamentalParams params = FundamentalParams())
    {
        params.maxSamples = 10000;
        F = estimateFundamental(keypointsAt(views.points1), views.descriptors1,
                                keypointsAt(views.points2), views.descriptors2, 1, matches, report,
                                params);
    }

    Mat F;
    std::vector<DMatch> matches = {DMatch()}; // to be replaced
    FundamentalReport report;
};

TEST(Incidence_estimateFundamentalFromFeatures, recovers_known_cameras_and_their_matches)
{
    RNG rng(1);
    for (const Rig& rig : MOVING_RIGS)
        for (const int depth : {CV_32F, CV_8U})
        {
            SCOPED_TRACE(rig);
            Views views = viewsOf(rig, Surface::HILLS, 1200, 800, 0.3, rng);
            views.add({640, 480}, rig.transfer({640, 480}, 5), true); // the epipole, going forward
            views.add({NAN, 0}, {0, INFINITY}, false);
            views.describe(depth, rng);
            const FeatureEstimate estimate(views);
            ASSERT_LT(errorOf(estimate.F, rig, Surface::HILLS), 0.06);
            EXPECT_FALSE(estimate.report.degenerate);
            EXPECT_EQ(estimate.matches.size(), static_cast<size_t>(estimate.report.inliers));
            EXPECT_GT(views.countRight(estimate.matches), 1000);
            EXPECT_GT(views.countRight(estimate.matches), 0.99 * estimate.matches.size());
        }
}

TEST(Incidence_estimateFundamentalFromFeatures, grows_through_repeated_texture)
{
    RNG rng(2);
    Views views = viewsOf(OBLIQUE, Surface::HILLS, 3000, 0, 0.3, rng);
    views.describe(CV_32F, rng, 400); // one nearest descriptor in seven is right
    const FeatureEstimate estimate(views);
    EXPECT_LT(errorOf(estimate.F, OBLIQUE, Surface::HILLS), 0.05);
    EXPECT_GT(views.countRight(estimate.matches), 2800);
    EXPECT_GT(views.countRight(estimate.matches), 0.99 * estimate.matches.size());
}

TEST(Incidence_estimateFundamentalFromFeatures, keeps_matches_that_have_no_neighbors)
{
    RNG rng(7);
    for (const int count : {20, 500})
    {
        Views views = viewsOf(OBLIQUE, Surface::SCATTER, count, count, 0.1, rng);
        views.describe(CV_32F, rng);
        const FeatureEstimate estimate(views);
        EXPECT_EQ(count, views.countRight(estimate.matches));
        EXPECT_LE(estimate.report.inliers, count + count / 200); // chance fits 1 in 500
    }
}

TEST(Incidence_estimateFundamentalFromFeatures, is_more_exact_for_the_incidences)
{
    RNG rng(6);
    FundamentalParams tentativeOnly;
    tentativeOnly.hypotheses = 1;
    tentativeOnly.maxRounds = 0;
    double with = 0, without = 0;
    for (int trial = 0; trial < 4; trial++)
    {
        Views views = viewsOf(OBLIQUE, Surface::HILLS, 2000, 0, 0.4, rng);
        views.describe(CV_32F, rng, 200);
        with += errorOf(FeatureEstimate(views).F, OBLIQUE, Surface::HILLS);
        without += errorOf(FeatureEstimate(views, tentativeOnly).F, OBLIQUE, Surface::HILLS);
    }
    EXPECT_LT(with, 0.5 * without);
    EXPECT_LT(without, 4);
}

TEST(Incidence_estimateFundamentalFromFeatures, flags_a_plane_and_a_pure_rotation)
{
    RNG rng(3);
    for (const auto& [rig, surface] :
         {std::pair(OBLIQUE, Surface::PLANE), std::pair(TURNING, Surface::HILLS)})
    {
        Views views = viewsOf(rig, surface, 1000, 1000, 0.3, rng);
        views.describe(CV_32F, rng);
        const FeatureEstimate estimate(views);
        EXPECT_LT(errorOf(estimate.F, rig, surface), 0.1) << rig;
        EXPECT_TRUE(estimate.report.degenerate) << rig;
        EXPECT_GT(views.countRight(estimate.matches), 950) << rig;
    }
}

TEST(Incidence_estimateFundamentalFromFeatures, gives_no_model_for_identical_unrelated_or_few)
{
    RNG rng(4);
    std::vector<Views> cases = {viewsOf(OBLIQUE, Surface::HILLS, 0, 2000, 0, rng)};
    for (const int count : {1, 6})
        cases.push_back(viewsOf(OBLIQUE, Surface::HILLS, count, 0, 0, rng));
    for (Views& views : cases)
        views.describe(CV_32F, rng);
    Views identical = cases[0];
    identical.points2 = identical.points1;
    identical.descriptors2 = identical.descriptors1;
    cases.push_back(identical);
    cases.emplace_back();
    for (const Views& views : cases)
    {
        const FeatureEstimate estimate(views);
        EXPECT_TRUE(estimate.F.empty()) << views.size();
        EXPECT_TRUE(estimate.matches.empty()) << views.size();
    }
}

TEST(Incidence_estimateFundamentalFromFeatures, matches_all_of_a_large_set_at_any_thread_count)
{
    RNG rng(5);
    Views views = viewsOf(OBLIQUE, Surface::HILLS, 8500, 0, 0.3, rng);
    views.describe(CV_32F, rng);
    const ScopedThreads one(1);
    const FeatureEstimate first(views);
    const ScopedThreads several(3);
    const FeatureEstimate second(views);
    EXPECT_GT(views.countRight(first.matches), 8300);
    EXPECT_EQ(0, cv::norm(first.F, second.F, NORM_INF));
    EXPECT_EQ(first.matches.size(), second.matches.size());
}

} // namespace
} // namespace opencv_test
