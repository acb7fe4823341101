// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The promises of cv::incidence::fitLines, each on random scenes.

#include "test_fitting_scenes.hpp"

namespace opencv_test {
namespace fitting_scenes {
namespace {

class Incidence_FitPromise : public testing::TestWithParam<int>
{
protected:
    static double noiseOf(int seed) { return 0.0005 * (1 + seed % 5); }

    // Two to four shapes of different sizes among outliers, with `density` times the points.
    Scene draw(int seed, int density = 1) const
    {
        Scene scene(GetParam(), noiseOf(seed), seed);
        for (int k = 0; k < 2 + seed % 3; k++)
            scene.addShape(density * (240 - 45 * k), scene.randomPoint(0.5), 0.3 + 0.1 * k);
        return scene.addOutliers(density * 100 * (seed % 4));
    }
};

TEST_P(Incidence_FitPromise, oneModelIsTheFullest)
{
    for (int seed = 1; seed <= 4; seed++)
    {
        const Scene scene = draw(seed, 1 + 11 * (seed % 2));
        FitParams params = withEps(seed > 2 ? 3 * noiseOf(seed) : 0);
        params.maxModels = 1;
        const FitResult one = scene.fit(params);
        ASSERT_EQ(one.models.rows, 1) << seed;
        EXPECT_GT(one.support.at<int>(0), 0.95 * 240 * (1 + 11 * (seed % 2))) << seed;
    }
}

TEST_P(Incidence_FitPromise, morePointsOrTheRightEpsLoseNoModel)
{
    for (int seed = 1; seed <= 3; seed++)
        for (const int density : {1, 10})
        {
            const Scene scene = draw(seed, density);
            for (const double eps : {0.0, 3 * noiseOf(seed)})
                EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(eps, 6000)), noiseOf(seed)))
                    << "seed " << seed << ", density " << density << ", eps " << eps;
        }
}

TEST_P(Incidence_FitPromise, noiseBlobsAndRoundedCoordinatesGiveNothing)
{
    for (int seed = 1; seed <= 6; seed++)
    {
        Scene scene(GetParam(), 0, seed);
        for (int blob = 0; blob < 4; blob++)
        {
            const Vec3d middle = Vec3d(blob % 2, blob >> 1, scene.dims == 3 && blob % 3 == 0) +
                                 scene.randomPoint(0.1);
            for (int i = 0; i < 40 * seed; i++)
                scene.add(middle + scene.gaussian(0.05), Vec3d());
        }
        Mat points = scene.addOutliers(100 * (seed % 3)).points;
        if (seed % 2 == 0)
            points.convertTo(points, CV_32S, 40);
        EXPECT_EQ(fitShapes(GetParam(), points, noArray(), withEps(0, 3000)).models.rows, 0)
            << seed;
    }
}

TEST_P(Incidence_FitPromise, whenConfidentItHasMissedNothing)
{
    int confident = 0;
    for (int seed = 1; seed <= 12; seed++)
    {
        const Scene scene = draw(seed);
        FitParams params = withEps(0, 40 << seed % 10);
        params.minInliers = 90;
        const FitResult result = scene.fit(params);
        if (result.stopReason != STOP_CONFIDENT)
            continue;
        confident++;
        EXPECT_TRUE(scene.isExplainedBy(result, noiseOf(seed))) << seed;
    }
    EXPECT_GE(confident, 3);
}

TEST_P(Incidence_FitPromise, errorsAreAsLargeAsSigmasSay)
{
    // The same shape each time, so that the scatter of the rows is their error.
    const Vec3d u = cv::normalize(Vec3d(3, 1, dimensionsOf(GetParam()) - 2));
    const Vec3d v = cv::normalize(u.cross(Vec3d(0.2, 0.3, 0) * u[2] + Vec3d(0, 0, 1)));
    Mat rows, sigmas;
    for (int seed = 1; seed <= 60; seed++)
    {
        Scene scene(GetParam(), 0.01, seed);
        const FitResult result =
            scene.addShape(GetParam(), 80, u * 5 + v * 2, u, v, 1, 0.6).fit(withEps(0, 500));
        ASSERT_EQ(result.models.rows, 1) << seed;
        rows.push_back(result.models);
        sigmas.push_back(result.sigmas);
    }
    // The point in a 3D line's row may be anywhere along it.
    for (int column = 0; column < (GetParam() == SHAPE_LINE_3D ? 3 : rows.cols); column++)
    {
        Scalar middle, scatter;
        meanStdDev(rows.col(column), middle, scatter);
        EXPECT_NEAR(std::log(scatter[0] / mean(sigmas.col(column))[0]), 0, 0.35) << column;
    }
}

INSTANTIATE_TEST_CASE_P(Shapes, Incidence_FitPromise,
                        testing::Range<int>(SHAPE_LINE_2D, SHAPE_CIRCLE_3D + 1));

TEST(Incidence_FitCylinders, twoRimsAreWhatWasAskedFor)
{
    for (int seed = 1; seed <= 4; seed++)
    {
        Scene scene(SHAPE_PLANE, 0.001 * (seed % 2), seed);
        const Vec3d axis = scene.randomDirection(),
                    u = cv::normalize(axis.cross(scene.randomDirection()));
        for (const double height : {1.0, 2.0 + seed})
            scene.addShape(SHAPE_CIRCLE_3D, 40, axis * height, u, axis.cross(u), 1);
        const Mat_<double> cylinders = fitCylinders(scene.points).models;
        ASSERT_EQ(cylinders.rows, 1) << seed;
        EXPECT_NEAR(cylinders(0, 6), 1, 0.001) << seed;
        EXPECT_EQ(fitPlanes(scene.points).models.rows, 2) << seed;
    }
}

TEST(Incidence_FitCircles, coverageIsTheShareOfTheRimWithInliers)
{
    for (const int type : {SHAPE_CIRCLE_2D, SHAPE_CIRCLE_3D})
        for (const double turn : {0.3, 0.6, 1.0})
        {
            Scene scene(type, 0.002);
            const FitResult result = scene.addShape(400, Vec3d(), 1, turn).fit(FitParams());
            ASSERT_EQ(result.models.rows, 1);
            EXPECT_NEAR(result.coverage.at<double>(0), turn, 0.03) << type;
        }
}

TEST(Incidence_FitLines, shortSegmentsAreLeftOut)
{
    Scene scene(SHAPE_LINE_2D, 0.001);
    scene.addShape(SHAPE_LINE_2D, 200, {0, 1, 0}, {1, 0, 0}, {0, 1, 0}, 0.2)
        .addShape(SHAPE_LINE_2D, 200, {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, 1)
        .addShape(SHAPE_LINE_2D, 40, {2, 0, 0}, {1, 0, 0}, {0, 1, 0}, 0.2);
    FitParams params;
    EXPECT_EQ(scene.fit(params).segments.rows, 3);
    params.minLength = 1;
    const FitResult result = scene.fit(params);
    EXPECT_EQ(result.models.rows, 1);
    EXPECT_EQ(result.segments.rows, 1);
}

TEST(Incidence_FitAnything, theSweepFindsWhatNoSampleHits)
{
    for (const int type : {SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_PLANE, SHAPE_LINE_3D})
    {
        Scene scene(type, 0.0001, type + 1);
        scene.addShape(type == SHAPE_LINE_3D ? 100 : 250, Vec3d(), 0.7).addOutliers(10000);
        EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(0, 100)), 0.0002)) << type;
    }
}

} // namespace
} // namespace fitting_scenes
} // namespace opencv_test
