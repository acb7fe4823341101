// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_registration.hpp"

namespace opencv_test {
namespace {

class Incidence_RegisterSurfaces : public testing::Test
{
protected:
    RNG rng{1};
    // They share 70% of their area, and no point.
    Points source = terrain(rng, 6000), target = terrain(rng, 6000, 0.3);
};

TEST_F(Incidence_RegisterSurfaces, findsAnyRotationAndStopsEarly)
{
    for (const Matx44d& away : {Matx44d::eye(), motionOf({1, 0, 0}, 180), motionOf({0, 0, 1}, 180),
                                motionOf({1, 1, 1}, 180), motionOf({3, -1, 2}, 75)})
    {
        const Registered result(source, target, RegistrationParams(), away);
        EXPECT_LT(result.error(), 1e-3);
        EXPECT_NEAR(result.report.overlap, 0.7, 0.03);
        EXPECT_EQ(result.report.mode, REGISTRATION_SURFACE);
        EXPECT_EQ(result.report.stopReason, STOP_CONFIDENT);
        EXPECT_LE(result.report.samples, 100);
    }
}

TEST_F(Incidence_RegisterSurfaces, samplesLongerOnASmallOverlap)
{
    const Registered result(source, terrain(rng, 6000, 0.8));
    EXPECT_LT(result.error(), 5e-3);
    EXPECT_GT(result.report.samples, 200);
}

TEST_F(Incidence_RegisterSurfaces, findsGentleSlopesWhereEveryBaseIsCommon)
{
    const Matx44d flatten = Matx44d::diag({1, 1, 0.5, 1});
    EXPECT_LT(Registered(moved(source, flatten), moved(target, flatten)).error(), 2e-3);
}

TEST_F(Incidence_RegisterSurfaces, worksInAnyUnitAndFarFromTheOrigin)
{
    for (const double unit : {1e-30, 1e3, 1e30})
    {
        const Matx44d scale = Matx44d::diag({unit, unit, unit, 1});
        const Registered result(moved(source, scale), moved(target, scale), RegistrationParams(),
                                motionOf({1, 2, 3}, 100, {unit, 0, 0}));
        EXPECT_LT(result.error(), 1e-3 * unit);
    }
    const Matx44d far = motionOf({0, 0, 1}, 0, {5e6, -5e6, 5e6});
    EXPECT_LT(Registered(moved(source, far), moved(target, far)).error(), 1e-3);
}

TEST_F(Incidence_RegisterSurfaces, densitiesMayDiffer)
{
    const Points dense = terrain(rng, 20000), sparse = terrain(rng, 2000, 0.3);
    EXPECT_LT(Registered(dense, sparse).error(), 1e-3);
    EXPECT_LT(Registered(sparse, dense).error(), 1e-3);
}

TEST_F(Incidence_RegisterSurfaces, seesASparsePartBesideADenseOne)
{
    // Most points are in a corner that the target lacks.
    EXPECT_LT(Registered(joined(terrain(rng, 2500), terrain(rng, 7000, 0, 0.2)), target).error(),
              2e-3);
}

TEST_F(Incidence_RegisterSurfaces, withstandsNoiseAndOutliers)
{
    const auto spoil = [&](double left) {
        const Points outliers =
            moved(scatter(rng, 6000, {1, 1, 0.5}), motionOf({0, 0, 1}, 0, {left, 0, -0.25}));
        return joined(withNoise(rng, terrain(rng, 14000, left), 0.004), outliers);
    };
    const Points spoiltSource = spoil(0);
    EXPECT_LT(Registered(spoiltSource, spoil(0.3)).error(), 6e-3);
}

TEST_F(Incidence_RegisterSurfaces, findsASmallPartOfALargeSceneEitherWay)
{
    const Points part = terrain(rng, 1500, 0.4, 0.45), scene = terrain(rng, 30000, 0, 1.4);
    EXPECT_LT(Registered(part, scene).error(), 1e-3);
    EXPECT_LT(Registered(scene, part).error(), 3e-3);
}

TEST_F(Incidence_RegisterSurfaces, reportsWhatAPlainLoopFinds)
{
    source.resize(2500);
    target.resize(2500);
    source[3] = source[4];
    source[10].x = target[0].y = NAN;
    source[11].z = target[1].x = HUGE_VAL;
    RegistrationParams params;
    params.eps = 0.012;
    const Registered result(source, target, params);
    ASSERT_FALSE(result.motion.empty());

    const Points placed = moved(result.source, result.motion);
    std::vector<Vec2i> pairs;
    double sum = 0;
    for (int i = 0; i < 2500; i++)
    {
        std::pair<double, int> nearest(params.eps, -1);
        for (int j = 0; j < 2500; j++)
            if (const double distance = cv::norm(placed[i] - target[j]); distance < nearest.first)
                nearest = {distance, j};
        if (nearest.second < 0)
            continue;
        pairs.emplace_back(i, nearest.second);
        sum += nearest.first * nearest.first;
    }
    EXPECT_GT(pairs.size(), 1000U);
    EXPECT_EQ(result.pairs, pairs);
    EXPECT_DOUBLE_EQ(result.report.overlap, pairs.size() / 2498.);
    EXPECT_NEAR(result.report.rmse, std::sqrt(sum / pairs.size()), 1e-12);
    EXPECT_EQ(result.report.eps, params.eps);
}

TEST_F(Incidence_RegisterSurfaces, ignoresHolesAtOnePointAndFarOutliers)
{
    const Points holes(20000, Point3d(0, 0, 2));
    Registered result(joined(source, holes), joined(joined(holes, target), {{1e30, 0, 0}}));
    EXPECT_LT(result.error(), 3e-3);
}

TEST_F(Incidence_RegisterSurfaces, usesTheNormalsThatAreGiven)
{
    const auto normalsOf = [&](const Points& points) {
        Points normals;
        for (const Point3d& p : points)
        {
            const Point3d normal(p.z - terrainHeight(p.x + 1e-6, p.y),
                                 p.z - terrainHeight(p.x, p.y + 1e-6), 1e-6);
            normals.push_back(normal * rng.uniform(-3., 3.));
        }
        normals[0].x = NAN;
        normals[1] = {};
        return normals;
    };
    const Points normals = normalsOf(source);
    RegistrationReport report;
    const Mat motion = registerRigid3D(source, target, noArray(), report, budgetOf(100), normals,
                                       normalsOf(target));
    ASSERT_FALSE(motion.empty());
    EXPECT_LT(cv::norm(motion, Mat::eye(4, 4, CV_64F), NORM_INF), 1e-3);
    EXPECT_TRUE(registerRigid3D(source, target, noArray(), report, budgetOf(100), normals,
                                Points(6000, {1, 0, 0}))
                    .empty());
}

TEST_F(Incidence_RegisterSurfaces, takesTheLengthsThatAreGiven)
{
    RegistrationParams params;
    params.voxelSize = 0.06;
    params.baseLength = 0.4;
    const Registered result(source, target, params);
    EXPECT_LT(result.error(), 2e-3);
    EXPECT_NEAR(result.report.voxelSize, 0.06, 1e-6);
    params.baseLength = 5;
    params.mode = REGISTRATION_SURFACE;
    EXPECT_TRUE(Registered(source, target, params).foundNothing());
}

TEST_F(Incidence_RegisterSurfaces, endsOnExtremeLengths)
{
    RegistrationParams params;
    params.eps = 1e-300;
    EXPECT_TRUE(Registered(source, target, params).foundNothing());
    params.eps = 1e300;
    EXPECT_EQ(Registered(source, target, params).report.overlap, 1);
    params.voxelSize = 1e-300;
    EXPECT_LT(Registered(source, target, params).error(), 1e-3);
}

TEST_F(Incidence_RegisterSurfaces, dependsOnNeitherThreadsNorSearchMethod)
{
    const auto run = [&](int threads, int method) {
        const ScopedThreads scope(threads);
        RegistrationParams params;
        params.seed = 7;
        params.search.method = method;
        return Registered(source, target, params);
    };
    const Registered first = run(1, SEARCH_AUTO);
    for (const Registered& other : {run(4, SEARCH_AUTO), run(3, SEARCH_BRUTE_FORCE)})
    {
        EXPECT_EQ(cv::norm(first.motion, other.motion), 0);
        EXPECT_EQ(first.pairs, other.pairs);
        EXPECT_EQ(first.report.samples, other.report.samples);
    }
}

TEST_F(Incidence_RegisterSurfaces, findsNothingInAMirrorImage)
{
    EXPECT_TRUE(Registered(moved(source, Matx44d::diag({1, -1, 1, 1})), source, budgetOf(500))
                    .foundNothing());
}

TEST_F(Incidence_RegisterSurfaces, findsNothingInUnrelatedClouds)
{
    for (int variant = 1; variant <= 3; variant++)
    {
        const Registered result(source, terrain(rng, 6000, 0, 1, variant), budgetOf(500));
        EXPECT_TRUE(result.foundNothing());
        EXPECT_EQ(result.report.stopReason, STOP_BUDGET);
        EXPECT_EQ(result.report.samples, 500);
    }
}

TEST_F(Incidence_RegisterSurfaces, findsNothingWhereSurfacesCanSlide)
{
    const auto plane = [&] { return scatter(rng, 6000, {1, 1, 0}); };
    const auto corrugated = [&] {
        Points points = plane();
        for (Point3d& p : points)
            p.z = terrainHeight(p.x, 0);
        return points;
    };
    EXPECT_TRUE(Registered(plane(), plane(), budgetOf(100)).foundNothing());
    const Registered result(corrugated(), corrugated(), budgetOf(100));
    EXPECT_TRUE(result.foundNothing());
    EXPECT_TRUE(result.report.ambiguous);
}

TEST_F(Incidence_RegisterSurfaces, returnsOnePoseOfASymmetricPartOnlyIfAllowed)
{
    for (Points* box : {&source, &target})
        for (Point3d& p : *box)
        {
            Vec3d v{rng.uniform(0., 1.), rng.uniform(0., 1.), rng.uniform(0., 1.)};
            v[rng.uniform(0, 3)] = rng.uniform(0, 2);
            p = Point3d(v.mul({2, 3, 4}));
        }
    const Registered refused(source, target);
    EXPECT_TRUE(refused.foundNothing());
    EXPECT_TRUE(refused.report.ambiguous);

    RegistrationParams params;
    params.allowAmbiguous = true;
    const Registered allowed(source, target, params);
    EXPECT_TRUE(allowed.report.ambiguous);
    EXPECT_GT(allowed.report.overlap, 0.95);
}

Points outline(RNG& rng, int count, double from, double to, int lobes = 3)
{
    Points points(count);
    for (Point3d& p : points)
    {
        const double t = rng.uniform(from, to);
        const double radius = 1 + 0.25 * std::sin(lobes * t) + 0.15 * std::sin(5 * t + 1) +
                              0.05 * std::sin(11 * t) + rng.gaussian(0.002);
        p = {radius * std::cos(t), radius * std::sin(t), 0};
    }
    return points;
}

TEST(Incidence_RegisterCurves, findsAnyRotation)
{
    RNG rng(2);
    const Points source = outline(rng, 1500, 0, 4.5), target = outline(rng, 2500, 1.5, 6.2);
    for (const double degrees : {0., 77., 180., 290.})
    {
        const Registered result(source, target, degrees);
        EXPECT_LT(result.error(), 3e-3);
        EXPECT_EQ(result.report.mode, REGISTRATION_SURFACE);
    }
}

TEST(Incidence_RegisterCurves, findsNothingInAnotherCurveOrAMirrorImage)
{
    RNG rng(3);
    const Points source = outline(rng, 1500, 0, 6.28);
    EXPECT_TRUE(
        Registered(source, outline(rng, 1500, 0, 6.28, 4), 50., budgetOf(500)).foundNothing());
    EXPECT_TRUE(Registered(source, moved(source, Matx44d::diag({1, -1, 1, 1})), 50., budgetOf(500))
                    .foundNothing());
}

} // namespace
} // namespace opencv_test
