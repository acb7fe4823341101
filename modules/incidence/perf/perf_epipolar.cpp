// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "perf_precomp.hpp"

#include "../test/test_epipolar_scenes.hpp"

namespace opencv_test {
namespace {

using Epipolar = TestBaseWithParam<int>;

PERF_TEST_P(Epipolar, scoreFundamental, testing::Values(2000, 20000))
{
    const Views views = describedViews(GetParam(), CV_8U);
    std::vector<Matx33d> batch(100);
    for (size_t i = 0; i < batch.size(); i++)
        batch[i] = MOVING_RIGS[i % MOVING_RIGS.size()].F();
    Mat supported, expected;

    TEST_CYCLE() scoreFundamental(batch, views.points1, views.points2, 1, supported, expected);

    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(Epipolar, estimateFundamental, testing::Values(200, 2000, 20000))
{
    RNG rng(1);
    const Views views = viewsOf(OBLIQUE, Surface::HILLS, GetParam() / 2, GetParam() / 2, 0.3, rng);
    Mat mask;

    TEST_CYCLE() estimateFundamental(views.points1, views.points2, 1, mask);

    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(Epipolar, estimateRelativePose, testing::Values(200, 2000, 20000))
{
    RNG rng(1);
    const Views views = viewsOf(OBLIQUE, Surface::HILLS, GetParam() / 2, GetParam() / 2, 0.3, rng);
    const Matx33d K = Rig::camera(1);
    Mat R, t, mask;
    TwoViewReport report;

    TEST_CYCLE()
    estimateRelativePose(views.points1, views.points2, K, noArray(), K, noArray(), 1, R, t, mask,
                         report);

    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(Epipolar, estimateHomography, testing::Values(200, 2000, 20000))
{
    RNG rng(1);
    const Views views = viewsOf(OBLIQUE, Surface::PLANE, GetParam() / 2, GetParam() / 2, 0.3, rng);
    Mat mask;

    TEST_CYCLE() estimateHomography(views.points1, views.points2, 2, mask);

    SANITY_CHECK_NOTHING();
}

using EpipolarFeatures = TestBaseWithParam<tuple<int, MatDepth>>;

PERF_TEST_P(EpipolarFeatures, matchEpipolar,
            testing::Combine(testing::Values(2000, 20000), testing::Values(CV_8U, CV_32F)))
{
    const Views views = describedViews(get<0>(GetParam()), get<1>(GetParam()));
    std::vector<DMatch> matches;

    TEST_CYCLE()
    matchEpipolar(OBLIQUE.F(), views.points1, views.descriptors1, views.points2, views.descriptors2,
                  1.5, matches);

    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(EpipolarFeatures, estimateFundamental,
            testing::Combine(testing::Values(4000), testing::Values(CV_8U, CV_32F)))
{
    const Views views = describedViews(get<0>(GetParam()), get<1>(GetParam()));
    const std::vector<KeyPoint> first = keypointsAt(views.points1),
                                second = keypointsAt(views.points2);
    std::vector<DMatch> matches;
    FundamentalReport report;

    TEST_CYCLE()
    estimateFundamental(first, views.descriptors1, second, views.descriptors2, 1, matches, report);

    SANITY_CHECK_NOTHING();
}

} // namespace
} // namespace opencv_test
