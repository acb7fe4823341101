// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_fitting_scenes.hpp"

namespace opencv_test {
namespace fitting_scenes {
namespace {

const Vec3d X(1, 0, 0), Y(0, 1, 0), Z(0, 0, 1), ORIGIN;
const int FEWEST[] = {2, 3, 3, 4, 2, 3};

TEST(Incidence_FitAnything, aHandfulOfPointsIsOneShape)
{
    for (int type = SHAPE_LINE_2D; type <= SHAPE_CIRCLE_3D; type++)
        for (int count = FEWEST[type]; count <= 12; count++)
        {
            const double scale = std::pow(10, count - 7), noise = count < 9 ? 0 : 0.001;
            Scene scene(type, noise, count);
            scene.addShape(count, scene.randomPoint(), 1)
                .move(scale, scene.randomPoint(50 * scale));
            EXPECT_TRUE(scene.isExplainedBy(scene.fit(FitParams()), scale * (4 * noise + 1e-6)))
                << "type " << type << ", " << count << " points";
        }
}

TEST(Incidence_FitAnything, oneStrayDoesNotSpoilAHandful)
{
    for (int type = SHAPE_LINE_2D; type <= SHAPE_CIRCLE_3D; type++)
    {
        Scene scene(type, 0.001, type + 1);
        const FitResult result = scene.addShape(10, ORIGIN, 0.7).addOutliers(1).fit(FitParams());
        EXPECT_TRUE(scene.isExplainedBy(result, 0.004)) << type;
        EXPECT_EQ(result.labels.at<int>(10), -1) << type;
    }
}

TEST(Incidence_FitAnything, oneNoisyShapeNeedsNoBackground)
{
    for (int type = SHAPE_LINE_2D; type <= SHAPE_CIRCLE_3D; type++)
        for (const int count : {60, 400, 3000})
            for (const double noise : {0.02, 0.08})
            {
                Scene scene(type, noise, count);
                const FitResult result = scene.addShape(count, ORIGIN, 1).fit(withEps(0, 3000));
                SCOPED_TRACE(format("type %d, %d points, noise %g", type, count, noise));
                ASSERT_TRUE(scene.isExplainedBy(result, noise));
                EXPECT_GT(result.support.at<int>(0), 0.95 * count);
            }
}

TEST(Incidence_FitAnything, aClumpOnANoisyShapeDoesNotHideIt)
{
    for (const int type : {SHAPE_CIRCLE_2D, SHAPE_SPHERE, SHAPE_CIRCLE_3D})
        for (const int count : {80, 400})
            for (const double noise : {0.02, 0.04})
            {
                Scene scene(type, noise, count);
                scene.addShape(type, count, ORIGIN, X, Y, 1);
                for (int i = 0; i < 3 * count; i++)
                    scene.add(cv::normalize(X + Y * scene.randomPoint(0.15)[0]) +
                                  scene.gaussian(noise),
                              X);
                EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(0, 2000)), noise))
                    << "type " << type << ", " << count << " points, noise " << noise;
            }
}

TEST(Incidence_FitAnything, noisyFlatShapesThatMeetAreAllFound)
{
    for (int seed = 1; seed <= 3; seed++)
    {
        const double noise = 0.05 + 0.005 * seed;
        Scene corner(SHAPE_LINE_2D, noise, seed), room(SHAPE_PLANE, noise, seed);
        corner.addShape(SHAPE_LINE_2D, 150 * seed, Y, X, Y, 1)
            .addShape(SHAPE_LINE_2D, 150 * seed, X, Y, X, 1);
        EXPECT_TRUE(corner.isExplainedBy(corner.fit(FitParams()), noise)) << seed;
        room.addShape(SHAPE_PLANE, 1500 * seed, Z, X, Y, 1)
            .addShape(SHAPE_PLANE, 1500 * seed, X, Y, Z, 1)
            .addShape(SHAPE_PLANE, 1500 * seed, Y, Z, X, 1);
        EXPECT_TRUE(room.isExplainedBy(room.fit(FitParams()), noise)) << seed;
    }
}

TEST(Incidence_FitPlanes, aShallowHingeIsTwoPlanes)
{
    for (int seed = 1; seed <= 30; seed++)
    {
        Scene roof(SHAPE_PLANE, 0, seed);
        for (int i = 0; i < 800; i++)
        {
            const Vec3d place = roof.randomPoint();
            roof.add(Vec3d(place[0], place[1], 0.1 * std::abs(place[0])) + roof.gaussian(0.008), Z);
        }
        const FitResult result = roof.fit(FitParams());
        ASSERT_EQ(result.models.rows, 2) << seed;
        for (int k = 0; k < 2; k++)
            EXPECT_NEAR(std::abs(result.models.at<double>(k, 0)), 0.1, 0.015) << seed;
    }
}

TEST(Incidence_FitPlanes, plantsAreNoSecondPlaneOverTheGround)
{
    for (int seed = 1; seed <= 3; seed++)
    {
        Scene field(SHAPE_PLANE, 0.0015, seed);
        field.addShape(SHAPE_PLANE, 3000, ORIGIN, X, Y, 1);
        RNG rng(seed);
        for (int i = 0; i < 6000; i++)
            field.add(field.point(i / 2).mul({1, 1, 0}) + field.gaussian(0.01).mul({1, 1, 0}) -
                          Z * (0.03 * std::log(rng.uniform(1e-6, 1.0))),
                      Z);
        EXPECT_TRUE(field.isExplainedBy(field.fit(withEps(0)), 0.004)) << seed;
    }
}

// A scanner's points are densest, and noisiest across the floor, right below it.
TEST(Incidence_FitPlanes, theFloorBelowAScannerIsNoPlaneOfItsOwn)
{
    for (int seed = 1; seed <= 6; seed++)
    {
        RNG rng(seed);
        std::vector<Vec3d> points;
        for (int ring = 0; ring < 200; ring++)
            for (int step = 0; step < 500; step++)
            {
                const double tilt = (ring * 0.75 - 60) * CV_PI / 180, turn = step * CV_2PI / 500;
                const Vec3d ray(std::cos(tilt) * std::cos(turn), std::cos(tilt) * std::sin(turn),
                                std::sin(tilt));
                const double range = 1 / std::max({ray[0] / 9, -ray[0] / 3, ray[1] / 5, -ray[1] / 4,
                                                   std::abs(ray[2]) / 1.5});
                points.push_back(ray * (range + rng.gaussian(0.003)));
            }
        EXPECT_EQ(fitPlanes(points).models.rows, 6) << seed;
    }
}

TEST(Incidence_FitCylinders, aPoleThinnerThanTheSitesOfAWideGround)
{
    for (int seed = 1; seed <= 3; seed++)
    {
        RNG rng(seed);
        Mat_<double> points(81500, 3);
        rng.fill(points, RNG::NORMAL, 0, 0.005);
        for (int i = 0; i < points.rows; i++)
        {
            const double a = rng.uniform(0.0, 1.0), b = rng.uniform(0.0, 1.0);
            *points.ptr<Vec3d>(i) +=
                i < 1500 ? Vec3d(0.1 * std::cos(CV_PI * a), 0.1 * std::sin(CV_PI * a), 5 * b)
                         : Vec3d(20 * a - 10, 20 * b - 10, 0);
        }
        const FitResult result = fitCylinders(points);
        ASSERT_EQ(result.models.rows, 1) << seed;
        EXPECT_NEAR(result.models.at<double>(0, 6), 0.1, 0.003) << seed;
    }
}

TEST(Incidence_FitAnything, eachModelHasItsOwnToleranceAndRmse)
{
    for (const int outliers : {0, 1000})
    {
        Scene fine(SHAPE_LINE_2D, 0.001), rough(SHAPE_LINE_2D, 0.01);
        fine.addShape(SHAPE_LINE_2D, 600, Y * 0.5, X, Y, 1).addOutliers(outliers);
        fine.points.push_back(rough.addShape(SHAPE_LINE_2D, 400, Y * -0.5, X, Y, 1).points);
        const FitResult result = fine.fit(withEps(0));
        ASSERT_EQ(result.models.rows, 2);
        for (int k = 0; k < 2; k++)
        {
            const double noise = k == 0 ? 0.001 : 0.01;
            EXPECT_NEAR(result.rmse.at<double>(k) / noise, 1, 0.25);
            EXPECT_NEAR(result.tolerances.at<double>(k) / noise, 3.5, 1);
            EXPECT_GT(result.scores.at<double>(k), 2);
        }
        EXPECT_EQ(result.eps, result.tolerances.at<double>(1));
    }
}

TEST(Incidence_FitAnything, theOrderOfRowsAndRepeatsChangeNothing)
{
    for (const int outliers : {0, 900})
    {
        Scene scene(SHAPE_PLANE, 0.003);
        scene.addShape(900, X, 0.5).addShape(700, -X, 0.5).addOutliers(outliers);
        Mat other;
        flip(scene.points, other, 0);
        other = repeat(other, 3, 1);
        const FitResult once = scene.fit(withEps(0)),
                        thrice = fitPlanes(other, noArray(), withEps(0));
        ASSERT_EQ(once.models.rows, 2);
        EXPECT_TRUE(identical(once.models, thrice.models));
        EXPECT_TRUE(identical(Mat(once.support * 3), thrice.support));
    }
}

TEST(Incidence_FitAnything, noiseGivesFewFalseAlarms)
{
    // 4 are allowed on average, and more than 9 would be met once in a hundred.
    int alarms = 0;
    for (int seed = 1; seed <= 400; seed++)
    {
        Scene scene(seed % 4, 0, seed);
        scene.addOutliers(5 + seed / 4 * 2).points = repeat(scene.points, 2, 1);
        alarms += scene.fit(withEps(seed % 8 < 4 ? 0 : 0.02, 500)).models.rows;
    }
    EXPECT_LE(alarms, 9);
}

TEST(Incidence_FitAnything, isConfidentOnlyWhenItIsRight)
{
    Scene scene(SHAPE_LINE_2D, 0.0005);
    scene.addShape(SHAPE_LINE_2D, 150, ORIGIN, Y, X, 1).addOutliers(4000);
    for (const double y : {-0.8, -0.4, 0.0, 0.4, 0.8})
        scene.addShape(SHAPE_LINE_2D, 100, Y * y, X, Y, 1);
    for (int seed = 0; seed < 12; seed++)
    {
        FitParams params = withEps(0.002, seed < 10 ? 500 : 50000);
        params.maxModels = 1;
        params.seed = seed;
        const FitResult result = scene.fit(params);
        ASSERT_EQ(result.stopReason, seed < 10 ? STOP_BUDGET : STOP_CONFIDENT);
        EXPECT_TRUE(seed < 10 || result.models.at<double>(0, 0) > 0.999);
    }
}

TEST(Incidence_FitLines, pixelsOfAStrokeAreOneLine)
{
    for (const int width : {1, 4, 9})
        for (const int rise : {0, 3, 70})
        {
            Mat mask = Mat::zeros(120, 240, CV_8U), pixels;
            line(mask, {20, 20}, {220, 20 + rise}, 255, width);
            findNonZero(mask, pixels);
            const Mat_<double> lines = fitLines(pixels, noArray(), withEps(0)).models;
            ASSERT_EQ(lines.rows, 1) << width << " wide, rising by " << rise;
            EXPECT_LT(distanceTo(SHAPE_LINE_2D, lines[0], {20, 20, 0}), 0.7);
            EXPECT_LT(distanceTo(SHAPE_LINE_2D, lines[0], Vec3d(220, 20 + rise, 0)), 0.7);
        }
}

TEST(Incidence_FitCircles, theCornersOfASquareAreNone)
{
    for (int seed = 1; seed <= 4; seed++)
    {
        Scene scene(SHAPE_CIRCLE_2D, 0.002 * seed, seed);
        for (const Vec3d& side : {X, Y, -X, -Y})
            scene.addShape(SHAPE_LINE_2D, 200, side, side.cross(Z), side, 1);
        EXPECT_EQ(scene.fit(withEps(0)).models.rows, 0) << seed;
        EXPECT_TRUE(scene.isExplainedBy(scene.addShape(150, X * 0.2, 0.3).fit(withEps(0)), 0.005));
    }
}

TEST(Incidence_FitCircles, findsManySmallOnesInALargeScene)
{
    for (int seed = 1; seed <= 3; seed++)
    {
        Scene scene(SHAPE_CIRCLE_2D, 0.002 * seed, seed);
        for (int k = 0; k < 20; k++)
            scene.addShape(120, X * (k % 5 * 6) + Y * cvFloor(k / 5.0) * 6 + scene.randomPoint(2),
                           0.1 + 0.01 * k);
        EXPECT_TRUE(scene.isExplainedBy(scene.fit(FitParams()), 0.002 * seed)) << seed;
    }
}

TEST(Incidence_FitLines, pixelsOfStrokesThatCrossNearlyLevelAndUpright)
{
    for (const int width : {1, 3, 13})
        for (const int rise : {2, 3, 7})
        {
            Mat mask(320, 320, CV_8U, Scalar(0));
            cv::line(mask, {10, 150}, {310, 150 + rise}, 255, width);
            cv::line(mask, {140, 10}, {140 + 3 * rise, 310}, 255, width);
            std::vector<Point> pixels;
            findNonZero(mask, pixels);
            EXPECT_EQ(fitLines(pixels, noArray(), withEps(0)).models.rows, 2)
                << width << " " << rise;
        }
}

TEST(Incidence_FitLines, aClumpIsNoLineAndHidesNone)
{
    for (int seed = 1; seed <= 4; seed++)
        for (const double height : {0.0, 0.6})
        {
            Scene scene(SHAPE_LINE_2D, 0.002 * seed, seed);
            scene.addShape(SHAPE_LINE_2D, 200, ORIGIN, {1, 0, 0}, {0, 1, 0}, 1);
            for (int i = 0; i < 150 * seed; i++)
                scene.add(Vec3d(0.3, height, 0) + scene.gaussian(0.004), {0, 1, 0});
            EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(0)), 0.002 * seed))
                << seed << " " << height;
        }
}

TEST(Incidence_FitAnything, aClumpAmongOutliersIsNoShapeAndHidesNone)
{
    for (const int type : {SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_LINE_3D})
        for (int seed = 1; seed <= 6; seed++)
        {
            Scene scene(type, 0.01, seed);
            const bool hasShape = seed > 3;
            if (hasShape)
                scene.addShape(100, ORIGIN, 0.8);
            const Vec3d place = seed == 6 ? scene.point(0) : scene.randomPoint(0.7);
            for (int i = 0; i < 400; i++)
                scene.add(place + scene.gaussian(hasShape ? 0.01 : 0.015 * seed), X);
            EXPECT_TRUE(scene.isExplainedBy(scene.addOutliers(200).fit(withEps(0, 4000)), 0.03))
                << "type " << type << ", seed " << seed;
        }
}

TEST(Incidence_FitCircles, pixelsOfAThickRingAreOneCircle)
{
    for (const int width : {7, 11, 17})
    {
        Mat mask(180, 180, CV_8U, Scalar(0));
        cv::circle(mask, {90, 90}, 45 + 2 * width, 255, width);
        std::vector<Point> pixels;
        findNonZero(mask, pixels);
        const Mat found = fitCircles(pixels, noArray(), withEps(0, 3000)).models;
        ASSERT_EQ(found.rows, 1) << width;
        EXPECT_LT(cv::norm(found, Matx13d(90, 90, 45 + 2 * width), NORM_INF), 0.7);
    }
}

TEST(Incidence_FitCircles, tenPrecisePointsMakeAHole)
{
    for (int holes = 3; holes <= 5; holes++)
    {
        Scene scene(SHAPE_CIRCLE_2D, 0.0001, holes);
        for (int k = 0; k < holes; k++)
            scene.addShape(10, {0.6 * k, 0, 0}, 0.1);
        EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(0)), 0.0005)) << holes;
    }
}

TEST(Incidence_FitLines3D, theRimOfASurfaceIsNone)
{
    for (int seed = 1; seed <= 2; seed++)
    {
        Scene scene(SHAPE_LINE_3D, 0.001, seed);
        scene.addShape(SHAPE_PLANE, 3000 * seed, ORIGIN, {1, 0, 0}, {0, 0.4, 0}, 1);
        scene.addShape(SHAPE_LINE_3D, 150, {0, 0, 0.3}, {1, 0, 0}, {0, 1, 0}, 1);
        EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(0, 4000)), 0.001)) << seed;
    }
}

TEST(Incidence_FitCircles, ringsThatCrossAreNotLeftToLines)
{
    for (int seed = 1; seed <= 3; seed++)
    {
        Scene scene(SHAPE_CIRCLE_2D, 0.002 * seed, seed);
        for (int k = 0; k < 5; k++)
            scene.addShape(350, {0.36 * k - 0.72, 0.3 * (k % 2), 0}, 0.3);
        EXPECT_TRUE(scene.isExplainedBy(scene.addOutliers(900).fit(FitParams()), 0.002 * seed));
    }
}

TEST(Incidence_FitEllipses, findsThemAmongOutliersAndAlone)
{
    for (const int outliers : {0, 300})
    {
        Scene scene(SHAPE_CIRCLE_2D, 0.002);
        scene.addShape(300, ORIGIN, 0.4).points.col(0) *= 2;
        const Mat_<double> found =
            fitEllipses(scene.addOutliers(outliers).points, noArray(), withEps(0, 3000)).models;
        ASSERT_EQ(found.size(), Size(5, 1));
        EXPECT_LT(cv::norm(found.colRange(0, 4), Matx14d(0, 0, 0.8, 0.4), NORM_INF), 0.002);
        EXPECT_NEAR(std::sin(found(0, 4)), 0, 0.005);
    }
}

TEST(Incidence_FitEllipses, oppositeSidesOfARectangleAreNone)
{
    for (int seed = 1; seed <= 4; seed++)
    {
        Scene scene(SHAPE_LINE_2D, 0.002 * seed, seed);
        for (const double side : {-1, 1})
            scene.addShape(SHAPE_LINE_2D, 150, Y * (side / seed), X, Y, 1)
                .addShape(SHAPE_LINE_2D, 150, X * side, Y, X, 1.0 / seed);
        EXPECT_EQ(fitEllipses(scene.points, noArray(), withEps(0, 30000)).models.rows, 0) << seed;
    }
}

} // namespace
} // namespace fitting_scenes
} // namespace opencv_test
