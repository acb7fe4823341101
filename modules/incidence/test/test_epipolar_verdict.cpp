// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "test_epipolar_scenes.hpp"

namespace opencv_test {
namespace {

enum class Kind
{
    FUNDAMENTAL,
    POSE,
    HOMOGRAPHY
};
constexpr Kind KINDS[] = {Kind::FUNDAMENTAL, Kind::POSE, Kind::HOMOGRAPHY};

struct Judged
{
    Judged(Kind kind, const Views& views, double eps = 1, int maxSamples = 1000)
    {
        FundamentalParams params;
        params.maxSamples = maxSamples;
        const std::vector<Point2d>&a = views.points1, &b = views.points2;
        const Matx33d K = Rig::camera(1);
        if (kind == Kind::FUNDAMENTAL)
            matrix = estimateFundamental(a, b, eps, noArray(), report, params);
        else if (kind == Kind::HOMOGRAPHY)
            matrix = estimateHomography(a, b, eps, noArray(), report, params);
        else
            matrix = estimateRelativePose(a, b, K, noArray(), K, noArray(), eps, noArray(), t,
                                          noArray(), report, params);
        EXPECT_EQ(matrix.empty(), report.refusal != REFUSAL_NONE);
    }

    bool isSound() const { return !matrix.empty() && !report.degenerate; }

    Mat matrix, t;
    FundamentalReport report;
};

// A point of the plane of Surface::PLANE, moved within it by a step along x.
Point2d alongWall(const Point2d& point, double step)
{
    const Vec3d ray((point.x - 640) / 1000, (point.y - 480) / 1000, 1);
    const Vec3d moved = ray * planeDepth(point) + Vec3d(1.08, 0, -0.125) * step;
    return {640 + 1000 * moved[0] / moved[2], 480 + 1000 * moved[1] / moved[2]};
}

// Matches from a point of the wall to one of its repeats.
void addRepeats(Views& views, const Rig& rig, int count, RNG& rng)
{
    for (int i = 0; i < count; i++)
    {
        const Point2d point{rng.uniform(200.0, 1080.0), rng.uniform(0.0, 960.0)};
        const Point2d repeat = alongWall(point, 0.5 * (i % 2 + 1) * (i % 4 < 2 ? 1 : -1));
        views.add(point + Point2d(0, rng.gaussian(0.3)), rig.transfer(repeat, planeDepth(repeat)),
                  false);
    }
}

TEST(Incidence_twoViewVerdict, names_the_cause_of_a_refusal)
{
    RNG rng(1);
    for (const Kind kind : KINDS)
    {
        SCOPED_TRACE(static_cast<int>(kind));
        const Views three = viewsOf(OBLIQUE, Surface::PLANE, 3, 0, 0, rng);
        EXPECT_EQ(REFUSAL_TOO_FEW, Judged(kind, three).report.refusal);
        EXPECT_EQ(REFUSAL_TOO_FEW, Judged(kind, Views()).report.refusal);

        Views repeated, intoThree = viewsOf(OBLIQUE, Surface::PLANE, 30, 0, 0, rng), onLine;
        Views normalised = intoThree;
        for (int i = 0; i < 30; i++)
        {
            repeated.add(three.points1[i % 3], three.points2[i % 3], true);
            intoThree.points2[i] = three.points2[i % 3];
            onLine.add({30.0 * i, 20.0 * i}, {30.0 * i, 20.0 * i + 20}, true);
            normalised.points1[i] /= 1000;
            normalised.points2[i] /= 1000;
        }
        EXPECT_EQ(REFUSAL_DUPLICATES, Judged(kind, repeated).report.refusal);
        EXPECT_EQ(REFUSAL_DUPLICATES, Judged(kind, intoThree).report.refusal);
        EXPECT_EQ(REFUSAL_COLLINEAR, Judged(kind, onLine).report.refusal);
        EXPECT_EQ(REFUSAL_EPS_TOO_LARGE, Judged(kind, normalised).report.refusal);
        for (const int count : {9, 12, 30, 300})
            EXPECT_EQ(
                REFUSAL_CHANCE,
                Judged(kind, viewsOf(OBLIQUE, Surface::PLANE, 0, count, 0, rng)).report.refusal);
    }
    const Views still = viewsOf({"still", {}, {}}, Surface::HILLS, 50, 0, 0.2, rng);
    EXPECT_EQ(REFUSAL_NO_MOTION, Judged(Kind::FUNDAMENTAL, still).report.refusal);
}

TEST(Incidence_twoViewVerdict, finds_nothing_sound_on_a_line_of_any_direction)
{
    RNG rng(2);
    for (int trial = 0; trial < 48; trial++)
    {
        const Point2d along(std::cos(trial * CV_PI / 8), std::sin(trial * CV_PI / 8));
        // The partners are unrelated, or are those of a true line in the scene.
        Views views = viewsOf(OBLIQUE, Surface::PLANE, 0, 60, 0, rng);
        for (int i = 0; i < 58; i++)
        {
            const Point2d point = Point2d(640, 480) + along * rng.uniform(-450.0, 450.0);
            views.points1[i] = point + Point2d{rng.gaussian(0.3), rng.gaussian(0.3)};
            if (trial % 3 == 0)
                views.points2[i] = OBLIQUE.transfer(point, planeDepth(point));
        }
        if (trial % 2 == 1)
            std::swap(views.points1, views.points2);
        for (const Kind kind : KINDS)
            EXPECT_FALSE(Judged(kind, views, 1, 200).isSound()) << trial;
    }
}

TEST(Incidence_twoViewVerdict, keeps_a_model_that_a_line_only_dominates)
{
    RNG rng(3);
    Views views = viewsOf(OBLIQUE, Surface::SCATTER, 40, 0, 0.2, rng);
    for (int i = 0; i < 60; i++)
    {
        const Point2d point(20.0 * i, 500);
        views.add(point, OBLIQUE.transfer(point, planeDepth(point)), true);
    }
    const Judged judged(Kind::FUNDAMENTAL, views);
    EXPECT_TRUE(judged.isSound());
    EXPECT_LT(errorOf(judged.matrix, OBLIQUE, Surface::SCATTER), 0.2);
}

TEST(Incidence_twoViewVerdict, finds_the_pose_beside_repeats_of_a_wallpaper)
{
    RNG rng(4);
    for (const int repeats : {30, 100, 250})
    {
        Views views = viewsOf(OBLIQUE, Surface::PLANE, 300, 30, 0.3, rng);
        addRepeats(views, OBLIQUE, repeats, rng);
        const Judged pose(Kind::POSE, views);
        ASSERT_FALSE(pose.matrix.empty());
        EXPECT_LT(cv::norm(Vec3d(pose.t) - normalize(OBLIQUE.translation)), 0.02) << repeats;
    }
}

TEST(Incidence_twoViewVerdict, prefers_a_second_wall_to_more_numerous_repeats)
{
    RNG rng(5);
    for (int trial = 0; trial < 5; trial++)
    {
        Views views = viewsOf(OBLIQUE, Surface::PLANE, 300, 30, 0.3, rng);
        addRepeats(views, OBLIQUE, 80, rng);
        for (int i = 0; i < 40; i++) // it comes forward from the right edge of the first
        {
            const Point2d point{rng.uniform(1300.0, 1700.0), rng.uniform(0.0, 960.0)};
            views.add(point, OBLIQUE.transfer(point, planeDepth(point) - (point.x - 1280) / 400),
                      true);
        }
        const Judged judged(Kind::FUNDAMENTAL, views);
        EXPECT_TRUE(judged.isSound()) << trial;
        EXPECT_LT(errorOf(judged.matrix, OBLIQUE, Surface::SCATTER), 0.5) << trial;
    }
}

TEST(Incidence_twoViewVerdict, counts_a_crowded_patch_by_its_area)
{
    RNG rng(6);
    for (int trial = 0; trial < 5; trial++)
    {
        Views views = viewsOf(OBLIQUE, Surface::SCATTER, 30, 10, 0.3, rng);
        for (int i = 0; i < 60; i++) // an ornament that is matched to its twin
        {
            const Point2d point{rng.uniform(300.0, 380.0), rng.uniform(300.0, 380.0)};
            views.add(point, point + Point2d(500, 200), false);
        }
        const Judged pose(Kind::POSE, views, 1, 100000);
        ASSERT_FALSE(pose.matrix.empty());
        EXPECT_LT(cv::norm(Vec3d(pose.t) - normalize(OBLIQUE.translation)), 0.03) << trial;
    }
}

TEST(Incidence_twoViewVerdict, solves_short_lists_even_if_they_are_as_noisy_as_eps)
{
    RNG rng(7);
    int thinned = 0, clicked = 0;
    for (int trial = 0; trial < 50; trial++)
    {
        const auto isRight = [&](int count, int outliers, double noise, double tolerance) {
            const Judged judged(Kind::FUNDAMENTAL,
                                viewsOf(OBLIQUE, Surface::SCATTER, count, outliers, noise, rng));
            return judged.isSound() &&
                   errorOf(judged.matrix, OBLIQUE, Surface::SCATTER) < tolerance;
        };
        thinned += isRight(20, 10, 0.3, 1);
        clicked += isRight(15, 0, 1, 3);
    }
    EXPECT_GE(thinned, 46);
    EXPECT_GE(clicked, 42);
}

// With a budget of one sample the minimal solver has to find the answer.
TEST(Incidence_twoViewVerdict, passes_exact_scenes_from_one_sample_of_seven)
{
    RNG rng(8);
    for (int trial = 0; trial < 200; trial++)
    {
        const Rig rig = trial % 4 == 0 ? FORWARD : randomRig(rng);
        const Surface surface = trial % 3 == 0 ? Surface::PLANE : Surface::SCATTER;
        // Matches from a plane fit many matrices, not all with the plane in front of the cameras.
        const Judged judged(Kind::FUNDAMENTAL, viewsOf(rig, surface, 20, 0, 0, rng), 0.1,
                            surface == Surface::PLANE ? 16 : 1);
        EXPECT_LT(errorOf(judged.matrix, rig, surface), 1e-5) << trial;
        EXPECT_EQ(surface == Surface::PLANE, judged.report.degenerate) << trial;
    }
}

} // namespace
} // namespace opencv_test
