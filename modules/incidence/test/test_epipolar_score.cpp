// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "test_epipolar_scenes.hpp"

namespace opencv_test {
namespace {

struct Scores
{
    std::vector<int> supported;
    std::vector<double> expected, incidences;
};

Scores scoreBare(InputArray F, const Views& views, double eps, int minIncidences = 1)
{
    EpipolarScoreParams params;
    params.minIncidences = minIncidences;
    Scores scores;
    scoreFundamental(F, views.points1, views.points2, eps, scores.supported, scores.expected,
                     scores.incidences, params);
    return scores;
}

void expectPlainLoopsCounts(const Matx33d& F, const Views& views, double eps)
{
    std::vector<int> counts;
    counts.reserve(views.points1.size());
    for (const Point2d& p : views.points1)
        counts.push_back(static_cast<int>(
            std::count_if(views.points2.begin(), views.points2.end(),
                          [&](const Point2d& q) { return lineDistance(F, p, q) <= eps; })));
    for (const int needed : {1, 3})
    {
        const Scores scores = scoreBare(F, views, eps, needed);
        const auto supported =
            std::count_if(counts.begin(), counts.end(), [&](int count) { return count >= needed; });
        EXPECT_EQ(supported, scores.supported[0]);
        EXPECT_EQ(std::accumulate(counts.begin(), counts.end(), 0.0), scores.incidences[0]);
    }
}

// Of rank 2, with the epipole anywhere from the middle of the image to infinity.
Matx33d randomMatrix(RNG& rng)
{
    Rig rig{"random", {}, {}};
    rng.fill(rig.rotation, RNG::UNIFORM, -0.3, 0.3);
    rng.fill(rig.translation, RNG::UNIFORM, -1, 1);
    const double forwards[] = {0, 1e-9, 0.1, 1, 10, 1e4};
    rig.translation[2] = forwards[rng.uniform(0, 6)];
    return rig.F();
}

TEST(Incidence_scoreFundamental, counts_as_a_plain_loop_does)
{
    RNG rng(1);
    for (int trial = 0; trial < 300; trial++)
    {
        SCOPED_TRACE(trial);
        Views views = viewsOf(OBLIQUE, Surface::HILLS, rng.uniform(1, 250), 0, 0.3, rng);
        if (trial % 3 == 0) // a tight cluster
            for (int i = 0; i < views.size(); i += 2)
                views.points2[i] = Point2d(640, 480) + 0.002 * views.points2[i];
        if (trial % 7 == 0)
            views.points2[0] *= std::pow(10, rng.uniform(1, 12));
        Matx33d F = randomMatrix(rng);
        if (trial % 4 == 1)
            F = Matx33f(F); // no longer quite a pencil
        if (trial % 4 == 2)
            F(2, 2) *= 1 + std::pow(10, rng.uniform(-7.0, 0.0)); // up to no pencil at all
        expectPlainLoopsCounts(F, views, std::pow(10, rng.uniform(-2.0, 3.5)));
    }
}

TEST(Incidence_scoreFundamental, keeps_ties_on_a_lattice)
{
    Views views;
    for (int y = -10; y <= 10; y++)
        for (int x = -10; x <= 10; x++)
            views.add(Point2d(x + 0.5 * (x == 0 && y == 0), y), Point2d(x, y), true);
    const Matx33d sideways(0, 0, 0, 0, 0, -1, 0, 1, 0), upwards(0, 0, 1, 0, 0, 0, -1, 0, 0);
    const Matx33d forwards(0, -1, 0, 1, 0, 0, 0, 0, 0), oneLine(0, 0, 3, 0, 0, 4, 0, 0, 0);
    for (const Matx33d& F : {sideways, upwards, forwards, oneLine})
        for (const double eps : {0.0, 1e-13, 1.0, 2.0, 5.0, 1e200})
            expectPlainLoopsCounts(F, views, eps);
}

TEST(Incidence_scoreFundamental, copes_with_far_origins_holes_and_no_points)
{
    RNG rng(2);
    Views views = viewsOf(RECTIFIED, Surface::HILLS, 300, 0, 0.3, rng);
    for (auto* points : {&views.points1, &views.points2})
        for (Point2d& point : *points)
            point += Point2d(3e7, -5e8);
    views.points1[3].y = views.points2[5].x = NAN;
    views.points1[8].x = views.points2[9].y = INFINITY;
    const Matx33d F(0, 0, 0, 0, 0, -1, 0, 1, 0);
    expectPlainLoopsCounts(F, views, 1);
    EXPECT_EQ(0, scoreBare(Matx33d::zeros(), views, 1).incidences[0]);
    views.points2.clear();
    expectPlainLoopsCounts(F, views, 1);
    expectPlainLoopsCounts(F, Views(), 1);
}

TEST(Incidence_scoreFundamental, reads_batches_in_every_layout_and_at_any_scale)
{
    RNG rng(3);
    const Views views = viewsOf(OBLIQUE, Surface::HILLS, 400, 0, 0.3, rng);
    const std::vector<Matx33d> batch = {OBLIQUE.F(), FORWARD.F(), RECTIFIED.F()};
    const double scales[] = {1e-250, -3.0, 1e250};
    std::vector<double> singly(3);
    std::vector<Mat> scaled(3);
    for (int i = 0; i < 3; i++)
    {
        singly[i] = scoreBare(batch[i], views, 1).incidences[0];
        scaled[i] = Mat(batch[i] * scales[i]);
    }
    EXPECT_EQ(singly, scoreBare(batch, views, 1).incidences);
    EXPECT_EQ(singly, scoreBare(scaled, views, 1).incidences);
    EXPECT_EQ(singly, scoreBare(Mat(batch).reshape(1, 3), views, 1).incidences);
    EXPECT_EQ(singly, scoreBare(Mat(batch).reshape(1, 9), views, 1).incidences);
    EXPECT_TRUE(scoreBare(std::vector<Matx33d>(), views, 1).supported.empty());
}

TEST(Incidence_scoreFundamental, expects_what_chance_gives)
{
    RNG rng(4);
    for (const int size : {2000, 8000})
        for (const int needed : {1, 2})
        {
            const Views unrelated = viewsOf(OBLIQUE, Surface::HILLS, 0, size, 0, rng);
            const Scores scores = scoreBare(std::vector<Matx33d>{OBLIQUE.F(), FORWARD.F()},
                                            unrelated, 500.0 / size, needed);
            for (int i = 0; i < 2; i++)
                EXPECT_NEAR(scores.expected[i], scores.supported[i], 0.04 * size);
        }
    const Scores related =
        scoreBare(OBLIQUE.F(), viewsOf(OBLIQUE, Surface::HILLS, 300, 0, 0.1, rng), 0.5);
    EXPECT_GT(related.supported[0], 295);
    EXPECT_LT(related.expected[0], 110);
}

TEST(Incidence_scoreFundamental, tells_matrices_apart_by_descriptors)
{
    for (const int depth : {CV_32F, CV_8U})
    {
        const Views views = describedViews(2000, depth);
        const std::vector<Matx33d> batch = {OBLIQUE.F(), ZOOMED_OUT.F()};
        Scores scores;
        scoreFundamental(batch, views.points1, views.descriptors1, views.points2,
                         views.descriptors2, 2, scores.supported, scores.expected);
        EXPECT_NEAR(1000 + scores.expected[0], scores.supported[0], 15);
        EXPECT_NEAR(scores.expected[1], scores.supported[1], 20);
        EXPECT_LT(scores.expected[1], 25);
    }
}

TEST(Incidence_scoreFundamental, takes_the_nearest_descriptors_as_candidates)
{
    for (const int depth : {CV_32F, CV_8U})
    {
        const Views views = describedViews(203, depth);
        std::vector<DMatch> candidates;
        for (int i = 0; i < views.size(); i++)
        {
            std::vector<DMatch> all;
            all.reserve(views.size());
            for (int j = 0; j < views.size(); j++)
                all.emplace_back(i, j,
                                 static_cast<float>(
                                     cv::norm(views.descriptors1.row(i), views.descriptors2.row(j),
                                              depth == CV_8U ? NORM_HAMMING : NORM_L2SQR)));
            std::stable_sort(all.begin(), all.end());
            candidates.insert(candidates.end(), all.begin(), all.begin() + 5);
        }
        const double eps = 150;
        const auto incident =
            std::count_if(candidates.begin(), candidates.end(), [&](const DMatch& m) {
                return lineDistance(OBLIQUE.F(), views.points1[m.queryIdx],
                                    views.points2[m.trainIdx]) <= eps;
            });
        candidates.push_back(candidates[0]); // a pair counts once

        EpipolarScoreParams params;
        params.lookAlikes = 5;
        Scores given, found;
        scoreFundamental(OBLIQUE.F(), views.points1, views.points2, candidates, eps,
                         given.supported, given.expected, given.incidences);
        scoreFundamental(OBLIQUE.F(), views.points1, views.descriptors1, views.points2,
                         views.descriptors2, eps, found.supported, found.expected, found.incidences,
                         params);
        EXPECT_EQ(incident, given.incidences[0]);
        EXPECT_EQ(given.incidences, found.incidences);
        EXPECT_EQ(given.supported, found.supported);
        EXPECT_EQ(given.expected, found.expected);
    }
}

TEST(Incidence_scoreFundamental, names_a_wrong_argument)
{
    Views views;
    views.add({1, 2}, {3, 4}, true);
    const Matx33d F = OBLIQUE.F();
    EXPECT_TRUE(throwsWith("eps", [&] { scoreBare(F, views, -1); }));
    EXPECT_TRUE(throwsWith("minIncidences", [&] { scoreBare(F, views, 1, 0); }));
    EXPECT_TRUE(throwsWith("F must have 3 rows", [&] { scoreBare(Matx43d(), views, 1); }));
    EXPECT_TRUE(throwsWith("F must have width 3", [&] { scoreBare(Matx34d(), views, 1); }));
    EXPECT_TRUE(throwsWith("F has a NaN", [&] { scoreBare(F * NAN, views, 1); }));
    EXPECT_TRUE(throwsWith("F[1]", [&] { scoreBare(std::vector<Mat>{Mat(F), Mat()}, views, 1); }));
    EXPECT_TRUE(throwsWith("candidates has the pair (0, 1)", [&] {
        scoreFundamental(F, views.points1, views.points2, std::vector<DMatch>{{0, 1, 0.f}}, 1,
                         noArray(), noArray());
    }));
}

} // namespace
} // namespace opencv_test
