// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

// Equal numbers of noisy points on a floor, a ball, a pipe and a funnel, and of outliers.
std::vector<Vec3d> workbench(int count)
{
    RNG rng(1);
    std::vector<Vec3d> points;
    points.reserve(count);
    for (int i = 0; i < count / 5; i++)
    {
        const double angle = rng.uniform(0., 2 * CV_PI), t = rng.uniform(-1., 1.);
        const Vec3d around(std::cos(angle), std::sin(angle), 0), up(0, 0, t);
        Vec3d anywhere;
        rng.fill(anywhere, RNG::UNIFORM, -1, 1);
        points.emplace_back(t, angle / CV_PI - 1, -1);
        points.push_back(Vec3d(0, 0.6, 0) + 0.3 * (std::sqrt(1 - t * t) * around + up));
        points.push_back(Vec3d(-0.6, -0.4, 0) + 0.2 * around + 0.6 * up);
        points.push_back(Vec3d(0.5, -0.4, 0) + (0.25 + 0.15 * t) * around + 0.4 * up);
        points.push_back(anywhere);
    }
    for (Vec3d& point : points)
        for (double& coordinate : point.val)
            coordinate += rng.gaussian(0.002);
    return points;
}

using Incidence_Workbench = TestBaseWithParam<int>;

PERF_TEST_P(Incidence_Workbench, fitCylinders, testing::Values(10000, 200000))
{
    const std::vector<Vec3d> points = workbench(GetParam());
    FitResult found;
    TEST_CYCLE() found = fitCylinders(points);
    ASSERT_EQ(1, found.models.rows);
    EXPECT_NEAR(0.2, found.models.at<double>(0, 6), 0.002);
    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(Incidence_Workbench, fitCones, testing::Values(10000, 200000))
{
    const std::vector<Vec3d> points = workbench(GetParam());
    FitResult found;
    TEST_CYCLE() found = fitCones(points);
    ASSERT_EQ(1, found.models.rows);
    EXPECT_NEAR(std::atan(0.15 / 0.4), found.models.at<double>(0, 6), 0.005);
    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(Incidence_Workbench, fitSurfaces, testing::Values(10000, 200000))
{
    const std::vector<Vec3d> points = workbench(GetParam());
    FitResult found;
    TEST_CYCLE() found = fitSurfaces(points);
    ASSERT_EQ(4, found.models.rows);
    for (const int shape : {SHAPE_PLANE, SHAPE_SPHERE, SHAPE_CYLINDER, SHAPE_CONE})
        EXPECT_EQ(1, countNonZero(found.shapes == shape)) << shape;
    SANITY_CHECK_NOTHING();
}

} // namespace
} // namespace opencv_test
