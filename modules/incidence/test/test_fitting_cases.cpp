// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_fitting_scenes.hpp"

namespace opencv_test {
namespace fitting_scenes {
namespace {

const Vec3d X(1, 0, 0), Y(0, 1, 0), Z(0, 0, 1), ORIGIN;
const int ROUND_TYPES[] = {SHAPE_CIRCLE_2D, SHAPE_SPHERE, SHAPE_CIRCLE_3D};

TEST(Incidence_FitLines, prefersStepsToTheDiagonalThroughThem)
{
    Scene scene(SHAPE_LINE_2D, 0.015);
    for (const double step : {-0.75, -0.25, 0.25, 0.75})
        scene.addShape(SHAPE_LINE_2D, 50, Vec3d(step, 0.8 * step, 0), X, Y, 0.25);
    EXPECT_TRUE(scene.isExplainedBy(scene.addOutliers(300).fit(withEps(0.04)), 0.02));
}

TEST(Incidence_FitLines, findsOnePercentOfThePoints)
{
    Scene scene(SHAPE_LINE_2D, 0.001);
    FitParams params = withEps(0.004, 100000);
    params.maxModels = 1;
    EXPECT_TRUE(
        scene.isExplainedBy(scene.addShape(200, ORIGIN, 1).addOutliers(19800).fit(params), 0.001));
}

TEST(Incidence_FitLines, aTightEpsGivesNoDuplicates)
{
    for (const int type : {SHAPE_LINE_2D, SHAPE_PLANE})
    {
        Scene scene(type, 0.01);
        EXPECT_TRUE(scene.isExplainedBy(scene.addShape(5000, ORIGIN, 1).fit(withEps(0.01)), 0.005));
    }
}

TEST(Incidence_FitLines, separatesCloseParallels)
{
    Scene scene(SHAPE_LINE_2D, 0.002);
    scene.addShape(SHAPE_LINE_2D, 600, ORIGIN, Y, X, 1)
        .addShape(SHAPE_LINE_2D, 300, X * 0.04, Y, X, 1);
    EXPECT_TRUE(scene.isExplainedBy(scene.addOutliers(300).fit(withEps(0.01)), 0.002));
}

TEST(Incidence_FitLines, rowsOfRandomPixelsAreNoLines)
{
    Mat pixels(4000, 2, CV_32S);
    RNG(1).fill(pixels, RNG::UNIFORM, 0, 100);
    for (const double eps : {0.5, 1.0})
        EXPECT_EQ(fitLines(pixels, noArray(), withEps(eps)).models.rows, 0) << eps;
}

TEST(Incidence_FitLines, segmentsEndWhereThePointsDo)
{
    for (const int type : {SHAPE_LINE_2D, SHAPE_LINE_3D})
    {
        Scene scene(type, 0);
        for (int i = 0; i <= 100; i++)
            if (i <= 30 || i >= 60)
                scene.add(Vec3d(i, 5, 0), Y);
        const FitResult result = scene.fit(withEps(0.5));
        ASSERT_EQ(result.segments.size(), Size(2 * scene.dims, 2));
        EXPECT_EQ(std::vector<int>(result.segmentLabels), std::vector<int>(2, 0));
        const Mat ends = result.segments.reshape(1, 4);
        EXPECT_LT(cv::norm(ends.col(0), Vec4d(0, 30, 60, 100)), 1e-9);
        EXPECT_LT(cv::norm(ends.col(1), Vec4d::all(5)), 1e-9);
    }
}

TEST(Incidence_FitLines, normalsThatDisagreeAreNoInliers)
{
    Scene scene(SHAPE_LINE_2D, 0);
    for (int i = 0; i < 300; i++)
        scene.add(Vec3d(i, 0, 0), i % 3 == 0 ? X : i == 1 ? ORIGIN : Y);
    const FitResult result = fitLines(scene.points, scene.normals, withEps(1));
    ASSERT_EQ(result.models.rows, 1);
    for (int i = 0; i < 300; i++)
        ASSERT_EQ(result.labels.at<int>(i), i % 3 == 0 || i == 1 ? -1 : 0) << i;
}

TEST(Incidence_FitCircles, separatesConcentricOnes)
{
    for (const int type : ROUND_TYPES)
    {
        Scene scene(type, 0.003);
        for (const double radius : {0.3, 0.6, 0.66})
            scene.addShape(type, 400, ORIGIN, X, Y, radius);
        EXPECT_TRUE(scene.isExplainedBy(scene.addOutliers(500).fit(withEps(0.01)), 0.003)) << type;
    }
}

TEST(Incidence_FitCircles, findsAQuarterArc)
{
    for (const int type : {SHAPE_CIRCLE_2D, SHAPE_CIRCLE_3D})
    {
        Scene scene(type, 0.003);
        scene.addShape(200, ORIGIN, 0.8, 0.25).addOutliers(400);
        for (const Mat& normals : {Mat(), scene.normals})
        {
            const FitResult result = fitShapes(type, scene.points, normals, withEps(0.01));
            ASSERT_TRUE(scene.isExplainedBy(result, 0.003));
            EXPECT_NEAR(result.models.at<double>(0, result.models.cols - 1), 0.8, 0.01);
        }
    }
}

// An algebraic fit to so noisy an arc is too small.
TEST(Incidence_FitCircles, minimisesEuclideanDistances)
{
    Scene scene(SHAPE_CIRCLE_2D, 0.015);
    const FitResult result = scene.addShape(8000, ORIGIN, 1, 0.25).fit(withEps(0.05));
    ASSERT_EQ(result.models.rows, 1);
    EXPECT_NEAR(result.models.at<double>(0, 2), 1, 0.007);
}

TEST(Incidence_FitCircles, theRefittedRadiusObeysTheLimits)
{
    for (const int type : ROUND_TYPES)
    {
        Scene scene(type, 0.003);
        scene.addShape(400, ORIGIN, 0.5).addOutliers(200);
        const auto radiusWithin = [&scene](double low, double high) {
            FitParams params = withEps(0.01);
            params.minRadius = low;
            params.maxRadius = high;
            const Mat models = scene.fit(params).models;
            EXPECT_LE(models.rows, 1);
            return models.empty() ? 0 : models.at<double>(0, models.cols - 1);
        };
        EXPECT_EQ(radiusWithin(0.5, 0.5), 0.5);
        EXPECT_DOUBLE_EQ(radiusWithin(0.1, 0.497), 0.497);
        EXPECT_DOUBLE_EQ(radiusWithin(0.503, 0.9), 0.503);
        EXPECT_EQ(radiusWithin(0.1, 0.3), 0);
        EXPECT_EQ(radiusWithin(0.8, 0.9), 0);
        EXPECT_EQ(radiusWithin(0, 0.015), 0);
    }
}

TEST(Incidence_FitCircles, flatShapesAreNotRound)
{
    for (const int type : ROUND_TYPES)
    {
        Scene scene(type, 0.003);
        scene.addShape(type == SHAPE_CIRCLE_2D ? SHAPE_LINE_2D : SHAPE_PLANE, 3000, ORIGIN, X, Y,
                       1);
        EXPECT_EQ(scene.addOutliers(300).fit(withEps(0.01)).models.rows, 0) << type;
    }
}

TEST(Incidence_FitPlanes, aLineIsNoPlane)
{
    Scene scene(SHAPE_PLANE, 0.003);
    scene.addShape(SHAPE_LINE_3D, 1000, ORIGIN, X, Y, 1).addOutliers(300);
    EXPECT_EQ(scene.fit(withEps(0.01)).models.rows, 0);
}

TEST(Incidence_FitPlanes, readsAnOrganisedDepthMapWithHoles)
{
    Mat_<Vec3f> frame(70, 90, Vec3f::all(NAN));
    Mat_<Vec3f> map = frame(Rect(5, 5, 80, 60));
    Mat_<int> expected(map.size(), -1);
    RNG rng(1);
    for (int y = 0; y < map.rows; y++)
        for (int x = 0; x < map.cols; x++)
            if (rng.uniform(0, 5) > 0)
            {
                expected(y, x) = x >= 50;
                map(y, x) = Vec3f((x - 40) / 80.F, (y - 30) / 80.F, 1) * (x >= 50 ? 1.5F : 2.F);
            }
    const FitResult result = fitPlanes(map, noArray(), withEps(0.005));
    EXPECT_LT(cv::norm(result.models, Matx<double, 2, 4>(0, 0, 1, -2, 0, 0, 1, -1.5)), 1e-6);
    EXPECT_TRUE(identical(result.labels.reshape(1, map.rows), expected));
}

TEST(Incidence_FitPlanes, labelsAllPointsOfACloudThatIsSearchedThinned)
{
    Mat_<double> points(270000, 3);
    RNG(1).fill(points, RNG::UNIFORM, 0, 1);
    points.col(2).rowRange(0, 50000) = 2;
    points.col(0).rowRange(50000, 70000) = 3;
    const FitResult result = fitPlanes(points, noArray(), withEps(0.002, 3000));
    ASSERT_EQ(std::vector<int>(result.support), (std::vector<int>{50000, 20000}));
    EXPECT_LT(cv::norm(result.models, Matx<double, 2, 4>(0, 0, 1, -2, 1, 0, 0, -3)), 1e-9);
}

// Shapes that only touch the table hold many times more points than the ones sought.
TEST(Incidence_FitSpheres, aSmallShapeStandsOutFromATable)
{
    for (const int type : {SHAPE_SPHERE, SHAPE_LINE_3D, SHAPE_CIRCLE_3D})
    {
        Scene scene(type, 0.001);
        scene.addShape(SHAPE_PLANE, 12000, ORIGIN, X, Y, 1);
        scene.addShape(type == SHAPE_LINE_3D ? 100 : 400, Z * 0.15, 0.1);
        EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(0.004)), 0.001)) << type;
    }
}

} // namespace
} // namespace fitting_scenes
} // namespace opencv_test
