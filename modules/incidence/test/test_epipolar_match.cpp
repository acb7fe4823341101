// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "test_epipolar_scenes.hpp"

namespace opencv_test {
namespace {

std::vector<DMatch> match(InputArray F, const Views& views, double eps,
                          const EpipolarMatchParams& params = EpipolarMatchParams())
{
    std::vector<DMatch> matches;
    matchEpipolar(F, views.points1, views.descriptors1, views.points2, views.descriptors2, eps,
                  matches, params);
    return matches;
}

std::vector<Vec3f> rowsOf(const std::vector<DMatch>& matches)
{
    std::vector<Vec3f> rows;
    rows.reserve(matches.size());
    for (const DMatch& m : matches)
        rows.emplace_back(Vec3d(m.queryIdx, m.trainIdx, m.distance));
    return rows;
}

// Without the check of neighbours.
std::vector<DMatch> matchByPlainLoop(const Matx33d& F, const Views& views, double eps,
                                     const EpipolarMatchParams& params)
{
    std::vector<std::vector<DMatch>> ofFirst(views.size()), ofSecond(views.size());
    for (int i = 0; i < views.size(); i++)
        for (int j = 0; j < views.size(); j++)
            if (lineDistance(F, views.points1[i], views.points2[j]) <= eps)
            {
                const double distance =
                    cv::norm(views.descriptors1.row(i), views.descriptors2.row(j), params.normType);
                ofFirst[i].emplace_back(i, j, static_cast<float>(distance));
                ofSecond[j].push_back(ofFirst[i].back());
            }
    std::vector<DMatch> matches;
    for (std::vector<DMatch>& band : ofFirst)
    {
        if (band.empty())
            continue;
        std::stable_sort(band.begin(), band.end());
        const DMatch best = band[0];
        const std::vector<DMatch>& rivals = ofSecond[best.trainIdx];
        if ((params.ratio == 1 || band.size() == 1 ||
             best.distance < params.ratio * band[1].distance) &&
            (!params.mutual ||
             std::min_element(rivals.begin(), rivals.end())->queryIdx == best.queryIdx) &&
            best.distance <= params.maxDistance)
            matches.push_back(best);
    }
    return matches;
}

TEST(Incidence_matchEpipolar, matches_as_a_plain_loop_does)
{
    RNG rng(1);
    const int norms[] = {NORM_L2, NORM_L2, NORM_HAMMING, NORM_HAMMING2};
    for (int trial = 0; trial < 60; trial++)
    {
        SCOPED_TRACE(trial);
        const Rig& rig = MOVING_RIGS[trial % 5];
        Views views = viewsOf(rig, Surface::SCATTER, 100, 100, 0.5, rng);
        views.describe(trial % 4 == 0 ? CV_32F : CV_8U, rng);
        const Range columns(0, rng.uniform(20, 33)); // rows of any length, with gaps between them
        views.descriptors1 = views.descriptors1.colRange(columns);
        views.descriptors2 = views.descriptors2.colRange(columns);
        views.points1[1].x = views.points2[0].y = NAN;
        Matx33d F = rig.F();
        if (trial % 3 == 0)
            F(0, 0) += 1e-8; // of rank 3, so its lines are no pencil

        EpipolarMatchParams params;
        params.minNeighbors = 0;
        params.normType = norms[trial % 4];
        params.ratio = rng.uniform(0, 2) ? 1 : 0.9;
        params.mutual = rng.uniform(0, 2) == 1;
        params.maxDistance = rng.uniform(0, 2) ? HUGE_VAL : 110;
        const double eps = rng.uniform(0.5, 30.0);
        const std::vector<DMatch> expected = matchByPlainLoop(F, views, eps, params);
        EXPECT_EQ(rowsOf(expected), rowsOf(match(F, views, eps, params)));
    }
}

TEST(Incidence_matchEpipolar, finds_the_true_matches_for_every_rig)
{
    RNG rng(2);
    for (const Rig& rig : MOVING_RIGS)
        for (const int depth : {CV_32F, CV_8U})
        {
            Views views = viewsOf(rig, Surface::HILLS, 2000, 2000, 0.3, rng);
            views.describe(depth, rng);
            const std::vector<DMatch> matches =
                match(rig.F(), views, 1.5 * std::max(1.0, rig.zoom));
            EXPECT_GT(views.countRight(matches), 1850) << rig;
            EXPECT_GT(views.countRight(matches), 0.99 * matches.size()) << rig;
        }
}

TEST(Incidence_matchEpipolar, matches_a_keypoint_on_the_epipole)
{
    RNG rng(3);
    Views views = viewsOf(FORWARD, Surface::HILLS, 1500, 0, 0.2, rng);
    views.add({640, 480}, {640, 480}, true);
    views.describe(CV_32F, rng);
    const std::vector<DMatch> matches = match(FORWARD.F(), views, 1.5);
    EXPECT_EQ(1500, matches.back().queryIdx);
    EXPECT_EQ(views.partners[1500], matches.back().trainIdx);
}

TEST(Incidence_matchEpipolar, lets_neighbors_settle_repeated_texture)
{
    RNG rng(4);
    Views views = viewsOf(RECTIFIED, Surface::HILLS, 4000, 0, 0.3, rng);
    views.describe(CV_32F, rng, 20);
    EpipolarMatchParams alone;
    alone.minNeighbors = 0;
    const std::vector<DMatch> unchecked = match(RECTIFIED.F(), views, 1.5, alone);
    const std::vector<DMatch> checked = match(RECTIFIED.F(), views, 1.5);
    EXPECT_LT(views.countRight(unchecked), 0.9 * unchecked.size());
    EXPECT_GT(views.countRight(checked), 0.99 * checked.size());
    EXPECT_GT(views.countRight(checked), 2000);
}

TEST(Incidence_matchEpipolar, gives_one_result_for_any_scale_input_form_and_thread_count)
{
    RNG rng(5);
    Views views = viewsOf(OBLIQUE, Surface::HILLS, 4000, 3000, 0.3, rng);
    views.describe(CV_32F, rng);
    for (auto* points : {&views.points1, &views.points2})
        for (Point2d& point : *points)
            point = Point2f(point);
    const ScopedThreads one(1);
    const std::vector<Vec3f> expected = rowsOf(match(OBLIQUE.F(), views, 1.5));
    ASSERT_GT(expected.size(), 3800U);

    const ScopedThreads several(3);
    for (const double scale : {1.0, -1e-200, 1e200})
        EXPECT_EQ(expected, rowsOf(match(OBLIQUE.F() * scale, views, 1.5)));
    std::vector<DMatch> matches;
    matchEpipolar(OBLIQUE.F(), keypointsAt(views.points1), views.descriptors1,
                  keypointsAt(views.points2), views.descriptors2, 1.5, matches);
    EXPECT_EQ(expected, rowsOf(matches));
    matchEpipolar(OBLIQUE.F(), Mat(views.points1), views.descriptors1, Mat(views.points2),
                  views.descriptors2, 1.5, matches);
    EXPECT_EQ(expected, rowsOf(matches));
}

TEST(Incidence_matchEpipolar, measures_small_fractional_descriptors)
{
    RNG rng(6);
    Views views = viewsOf(OBLIQUE, Surface::HILLS, 1000, 0, 0.3, rng);
    views.describe(CV_32F, rng);
    for (Mat* descriptors : {&views.descriptors1, &views.descriptors2})
        descriptors->convertTo(*descriptors, CV_32F, 1e-7 / 3, -1e-7 * 50);
    const std::vector<DMatch> matches = match(OBLIQUE.F(), views, 1.5);
    EXPECT_GT(views.countRight(matches), 900);
    for (const DMatch& m : matches)
        ASSERT_NEAR(
            cv::norm(views.descriptors1.row(m.queryIdx), views.descriptors2.row(m.trainIdx)),
            m.distance, 0.003 * m.distance);
}

TEST(Incidence_matchEpipolar, takes_empty_images_and_names_a_wrong_argument)
{
    RNG rng(7);
    Views good = viewsOf(OBLIQUE, Surface::HILLS, 10, 0, 0.3, rng);
    good.describe(CV_32F, rng);
    const Matx33d F = OBLIQUE.F();
    Views half = good;
    half.points2.clear();
    half.descriptors2.release();
    EXPECT_TRUE(match(F, half, 1).empty());
    EXPECT_TRUE(match(F, Views(), 1).empty());

    EXPECT_TRUE(throwsWith("eps", [&] { match(F, good, 0); }));
    EXPECT_TRUE(throwsWith("F must be one", [&] { match(Mat(), good, 1); }));
    EXPECT_TRUE(throwsWith("F must not be all zeros", [&] { match(Matx33d(), good, 1); }));
    const auto refuses = [&](const char* words, const Mat& descriptors2) {
        Views views = good;
        views.descriptors2 = descriptors2;
        return throwsWith(words, [&] { match(F, views, 1); });
    };
    EXPECT_TRUE(refuses("descriptors2 must have one row for each", Mat::zeros(9, 40, CV_32F)));
    EXPECT_TRUE(refuses("descriptors2 must have type", Mat::zeros(10, 40, CV_64F)));
    EXPECT_TRUE(refuses("must be alike", Mat::zeros(10, 40, CV_8U)));
    EXPECT_TRUE(refuses("must be alike", Mat::zeros(10, 41, CV_32F)));
    EXPECT_TRUE(refuses("descriptors2 has a NaN", Mat(10, 40, CV_32F, Scalar(NAN))));

    std::vector<EpipolarMatchParams> params(5);
    params[0].ratio = 1.5;
    params[1].minNeighbors = 9;
    params[2].maxDistance = -1;
    params[3].normType = NORM_HAMMING;
    params[4].normType = NORM_L1;
    const char* names[] = {"ratio", "minNeighbors", "maxDistance", "normType", "normType"};
    for (size_t i = 0; i < params.size(); i++)
        EXPECT_TRUE(throwsWith(names[i], [&] { match(F, good, 1, params[i]); }));
}

} // namespace
} // namespace opencv_test
