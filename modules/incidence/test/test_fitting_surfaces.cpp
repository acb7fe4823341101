// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_fitting_scenes.hpp"

namespace opencv_test {
namespace fitting_scenes {
namespace {

const Vec3d X(1, 0, 0), Y(0, 1, 0), Z(0, 0, 1), ORIGIN;

// A part of a cone, or of a cylinder if the radii are equal, from `base` to `base + step`.
void addTube(Scene& scene, int count, const Vec3d& base, const Vec3d& step, const Vec2d& radii,
             double turn, double noise)
{
    const Vec3d axis = cv::normalize(step);
    const Vec3d u = cv::normalize(axis.cross(scene.randomDirection())), v = axis.cross(u);
    for (int i = 0; i < count; i++)
    {
        const Vec3d place = scene.randomPoint();
        const double along = (place[0] + 1) / 2, angle = place[1] * CV_PI * turn;
        const Vec3d spoke = u * std::cos(angle) + v * std::sin(angle);
        scene.add(base + step * along + spoke * (radii[0] + (radii[1] - radii[0]) * along) +
                      scene.gaussian(noise),
                  spoke);
    }
}

Scene room(double noise, int seed)
{
    Scene scene(SHAPE_PLANE, noise, seed);
    const Vec3d axes[] = {X, Y, Z};
    for (int k = 0; k < 6; k++)
        scene.addShape(SHAPE_PLANE, 800, axes[k % 3] * (k < 3 ? 1 : -1), axes[(k + 1) % 3],
                       axes[(k + 2) % 3], 1);
    return scene;
}

TEST(Incidence_FitPlanes, findsEveryFaceOfAStaircase)
{
    for (int seed = 1; seed <= 3; seed++)
    {
        const double noise = 0.003 * seed;
        Scene scene(SHAPE_PLANE, noise, seed);
        for (int step = 0; step < 3 * seed; step++)
            scene.addShape(SHAPE_PLANE, 300, (Y + Z) * step, X, Z, 0.5)
                .addShape(SHAPE_PLANE, 300, (Y + Z) * (step + 0.5), X, Y, 0.5);
        for (const double eps : {0.0, 3 * noise})
            EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(eps)), noise)) << seed << " " << eps;
    }
}

TEST(Incidence_FitPlanes, tellsTheSidesOfAThinWallApart)
{
    for (int seed = 1; seed <= 4; seed++)
    {
        const double noise = 0.0005 * seed;
        Scene scene(SHAPE_PLANE, noise, seed);
        for (const double height : {0.0, 14 * noise})
            scene.addShape(SHAPE_PLANE, 400 * seed, Z * height, X, Y, 1);
        EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(0)), noise)) << seed;
        EXPECT_EQ(scene.fit(withEps(20 * noise)).models.rows, 1) << seed;
    }
}

TEST(Incidence_FitSpheres, findsOneThatIsSmallerThanTheSpacingOfTheSites)
{
    for (int seed = 1; seed <= 2; seed++)
    {
        Scene scene(SHAPE_SPHERE, 0.0001 * seed, seed);
        scene.addShape(SHAPE_PLANE, 12000, ORIGIN, X, Y, 1);
        scene.addShape(300 * seed, {0.3, 0.1, 0.2}, 0.015).move(1, Vec3d::all(1000 * seed));
        FitParams params;
        params.maxModels = 1; // and so about 4,000 sites
        const FitResult result = scene.fit(params);
        ASSERT_TRUE(scene.isExplainedBy(result, 0.0001 * seed)) << seed;
        EXPECT_GT(countNonZero(result.labels.rowRange(12000, result.labels.rows) == 0), 280 * seed);
        EXPECT_EQ(countNonZero(result.labels.rowRange(0, 12000) == 0), 0);
    }
}

TEST(Incidence_FitCylinders, aBoreThatWasProbedInRings)
{
    for (int rings = 3; rings <= 6; rings++)
    {
        Scene scene(SHAPE_PLANE, 0.001, rings);
        for (int k = 0; k < rings; k++)
            scene.addShape(SHAPE_CIRCLE_3D, 12 * (rings - 2) * (rings - 2), Z * k, X, Y, 1);
        const Mat_<double> found = fitCylinders(scene.points).models;
        ASSERT_EQ(found.rows, 1) << rings;
        EXPECT_NEAR(found(0, 2), 1, 1e-5);
        EXPECT_NEAR(found(0, 6), 1, 0.001);
    }
}

TEST(Incidence_FitCylinders, longThinOnesAreNeitherStripsNorCones)
{
    for (int seed = 1; seed <= 3; seed++)
    {
        Scene scene(SHAPE_PLANE, 0, seed);
        for (int k = 0; k < 5; k++)
            addTube(scene, 1500, X * k, Z * 4 + scene.gaussian(0.1), {0.15, 0.15}, 0.6,
                    0.002 * seed);
        const Mat found = fitCylinders(scene.points).models;
        ASSERT_EQ(found.rows, 5) << seed;
        EXPECT_LT(cv::norm(found.col(6) - 0.15, NORM_INF), 0.002);
    }
}

TEST(Incidence_FitCones, longThinOnesAreNoCylinders)
{
    for (const double turn : {0.6, 1.0})
    {
        Scene scene(SHAPE_PLANE, 0);
        for (int k = 0; k < 4; k++)
            addTube(scene, 2000, X * k, Z * 3, {0.12, 0.04}, turn, 0.001);
        const Mat found = fitCones(scene.points).models;
        ASSERT_EQ(found.rows, 4) << turn;
        EXPECT_LT(cv::norm(found.col(6) - std::atan(0.08 / 3), NORM_INF), 0.001);
    }
}

TEST(Incidence_FitCylinders, aRackOfPipesIsNoPlaneAlongTheirTops)
{
    for (int seed = 1; seed <= 4; seed++)
    {
        Scene scene(SHAPE_PLANE, 0, seed);
        for (int k = 0; k < 8; k++)
            addTube(scene, 1500, X * k, Z * 12, {0.2, 0.2}, 0.33, 0.004);
        const Mat found = fitCylinders(scene.points).models;
        ASSERT_EQ(found.rows, 8) << seed;
        EXPECT_LT(cv::norm(found.col(6) - 0.2, NORM_INF), 0.01);
    }
}

TEST(Incidence_FitCylinders, aNarrowRimIsNotLeftToASphere)
{
    for (int seed = 1; seed <= 4; seed++)
    {
        Scene scene(SHAPE_PLANE, 0.001, seed);
        addTube(scene, 2000, ORIGIN, Z * (0.06 + 0.01 * seed), {1, 1}, 1, 0.001);
        if (seed % 2 == 0)
            scene.addShape(SHAPE_PLANE, 5000, ORIGIN, X, Y, 0.7);
        const Mat_<double> found = fitCylinders(scene.points).models;
        ASSERT_EQ(found.rows, 1) << seed;
        EXPECT_NEAR(found(0, 2), 1, 1e-4);
        EXPECT_NEAR(found(0, 6), 1, 0.001);
    }
}

TEST(Incidence_FitPlanes, aClumpAndSentinelsHideNoWall)
{
    for (int seed = 1; seed <= 2; seed++)
    {
        Scene scene = room(0.004 * seed, seed);
        for (int i = 0; i < 3000 * seed; i++)
            scene.add(scene.gaussian(0.01), Z);
        for (int i = 0; i < 300; i++)
            scene.add(scene.randomPoint(1e30), Z);
        EXPECT_TRUE(scene.isExplainedBy(scene.fit(FitParams()), 0.004)) << seed;
    }
}

TEST(Incidence_FitPlanes, findsWallsAndFloorInTheRingsOfAScanner)
{
    Scene scene(SHAPE_PLANE, 0);
    for (int tilt = -15; tilt <= 15; tilt += 2)
        for (int step = 0; step < 600; step++)
        {
            const double up = tilt * CV_PI / 180, turn = step * CV_PI / 300;
            const Vec3d ray =
                (X * std::cos(turn) + Y * std::sin(turn)) * std::cos(up) + Z * std::sin(up);
            const double range = std::min(6 / std::abs(ray[1]), tilt < 0 ? -1.5 / ray[2] : 99);
            if (range < 30)
                scene.add(ray * (range + scene.gaussian(0.02)[0]), Z);
        }
    const Mat_<double> planes = scene.fit(FitParams()).models;
    ASSERT_EQ(planes.rows, 3);
    for (int k = 0; k < 3; k++)
        EXPECT_LT(
            cv::norm(Mat(abs(planes.row(k))), k < 2 ? Matx14d(0, 1, 0, 6) : Matx14d(0, 0, 1, 1.5)),
            0.01);
}

TEST(Incidence_FitPlanes, twoPartsOfAPlaneAreOneModelAndTwoPatches)
{
    Scene scene(SHAPE_PLANE, 0.002);
    scene.addShape(SHAPE_PLANE, 900, X, X, Y, 0.5).addShape(SHAPE_PLANE, 900, -X, X, Y, 0.5);
    const FitResult result = scene.addShape(SHAPE_PLANE, 900, Z, X, Y, 0.5).fit(FitParams());
    ASSERT_EQ(result.models.rows, 2);
    EXPECT_EQ(std::vector<int>(result.patchLabels), (std::vector<int>{0, 0, 1}));
    for (int part = 0; part < 3; part++)
    {
        const Mat patches = result.patches.rowRange(900 * part, 900 * part + 900);
        const int own = cv::countNonZero(patches == patches.at<int>(0));
        EXPECT_GT(own, 890);
        EXPECT_EQ(cv::countNonZero(result.patches == patches.at<int>(0)), own);
    }
}

TEST(Incidence_FitPlanes, anAxisPicksTheFloorOrTheWalls)
{
    const Scene scene = room(0.003, 1);
    FitParams params;
    params.axis = Vec3d(0.1, 0, -3);
    for (const bool across : {false, true})
    {
        params.acrossAxis = across;
        const Mat_<double> planes = scene.fit(params).models;
        ASSERT_EQ(planes.rows, across ? 4 : 2);
        for (int k = 0; k < planes.rows; k++)
            EXPECT_NEAR(planes(k, 2), across ? 0 : 1, 0.002);
    }
    params.axisAngle = 10;
    EXPECT_TRUE(throwsWith("axisAngle", [&] { scene.fit(params); }));
    params.axis[0] = NAN;
    EXPECT_TRUE(throwsWith("axis", [&] { scene.fit(params); }));
}

// A board before a slanted wall, with depths rounded as a camera rounds disparities.
TEST(Incidence_FitPlanes, aThinGrooveInAMapPartsPatchesAndAThinWireDoesNot)
{
    for (const auto& [step, patches] : {std::pair(0.01, 2), std::pair(-0.01, 1)})
    {
        Mat_<Vec3f> map(200, 200);
        RNG rng(1);
        for (int y = 0; y < map.rows; y++)
            for (int x = 0; x < map.cols; x++)
                map(y, x) = Vec3d(x / 200.0 - 0.5, y / 200.0 - 0.5, 1) *
                            (2 + (x == 101 ? step : 0) + rng.gaussian(0.0005));
        const FitResult result = fitPlanes(map);
        ASSERT_EQ(result.models.rows, 1) << step;
        EXPECT_EQ(result.patchLabels.rows, patches) << step;
    }
}

TEST(Incidence_FitPlanes, allowsForDepthThatGetsCoarserWithDistance)
{
    for (const int width : {120, 400})
    {
        Mat_<Vec3f> map(width * 3 / 4, width);
        const Rect board(width / 8, width / 8, width / 4, width / 4);
        RNG rng(width);
        for (int y = 0; y < map.rows; y++)
            for (int x = 0; x < map.cols; x++)
            {
                const Vec3d ray(1.0 * x / width - 0.5, 1.0 * y / width - 0.375, 1);
                const double depth =
                    board.contains(Point(x, y)) ? 1 / (1 + 0.2 * ray[1]) : 3 / (1 - 0.8 * ray[0]);
                map(y, x) = ray * (350 / std::round(350 / depth + rng.gaussian(0.2)));
            }
        map.row(1) = Vec3f();
        const FitResult result = fitPlanes(map);
        ASSERT_EQ(result.models.rows, 2);
        const Mat labels = result.labels.reshape(1, map.rows);
        EXPECT_GT(cv::countNonZero(labels(board) == 1), 0.98 * board.area());
        EXPECT_GT(result.support.at<int>(0), 0.96 * (map.total() - board.area()));
        EXPECT_EQ(cv::countNonZero(labels.row(1) != -1), 0);
        EXPECT_LT(result.tolerances.at<double>(1), result.tolerances.at<double>(0) / 3);
    }
}

TEST(Incidence_FitCylinders, findsThemAtAnySizeCoverageAndPlace)
{
    for (int seed = 1; seed <= 24; seed++)
    {
        RNG rng(seed * 7919ULL);
        const double radius = std::pow(10, rng.uniform(-2.0, 2.0));
        const double length = radius * rng.uniform(1.0, 10.0),
                     noise = radius * rng.uniform(0.0, 0.02);
        Scene scene(SHAPE_PLANE, 0, seed);
        const Vec3d base = scene.randomPoint(std::pow(10, seed % 6)),
                    axis = scene.randomDirection();
        addTube(scene, 200 + 60 * seed, base, axis * length, Vec2d::all(radius),
                1.0 / (1 + seed % 3), noise);
        const FitResult result = fitCylinders(scene.points);
        ASSERT_EQ(result.models.size(), Size(7, 1)) << seed;
        const auto* row = result.models.ptr<double>();
        EXPECT_NEAR(row[6], radius, 1.5 * noise + 1e-6 * radius) << seed;
        EXPECT_LT(distanceTo(SHAPE_LINE_3D, row, base), 2 * noise + 1e-6 * radius) << seed;
        EXPECT_NEAR(result.extents.at<double>(1) - result.extents.at<double>(0), length,
                    0.05 * length);
    }
}

TEST(Incidence_FitCones, findsThemAtAnySizeCoverageAndPlace)
{
    for (int seed = 1; seed <= 24; seed++)
    {
        RNG rng(seed * 7919ULL);
        const double radius = std::pow(10, rng.uniform(-2.0, 2.0)), angle = rng.uniform(0.15, 0.9);
        Scene scene(SHAPE_PLANE, 0, seed);
        const Vec3d apex = scene.randomPoint(std::pow(10, seed % 6)),
                    axis = scene.randomDirection();
        const Vec3d step = axis * (radius / std::tan(angle));
        addTube(scene, 400 + 60 * seed, apex + step * 0.3, step * 0.7, {0.3 * radius, radius},
                1.0 / (1 + seed % 3), radius * rng.uniform(0.0, 0.005));
        FitParams params;
        const FitResult result = fitCones(scene.points);
        ASSERT_EQ(result.models.size(), Size(7, 1)) << seed;
        const auto* row = result.models.ptr<double>();
        EXPECT_NEAR(row[6], angle, 0.02) << seed;
        EXPECT_GT(Vec3d(row).dot(axis), 0.999) << seed;
        EXPECT_LT(cv::norm(Vec3d(row + 3) - apex), 0.03 * cv::norm(step)) << seed;
        params.maxRadius = 0.8 * radius;
        EXPECT_TRUE(seed > 3 || fitCones(scene.points, noArray(), params).models.empty());
    }
}

TEST(Incidence_FitCylinders, noiseAndPlanesHaveNoneAndNoCones)
{
    for (int seed = 1; seed <= 3; seed++)
        for (const Mat& points : {room(0.004 * seed, seed).points,
                                  Scene(SHAPE_PLANE, 0.01 * seed, seed).addShape(999, X, 1).points,
                                  Scene(SHAPE_PLANE, 0, seed).addOutliers(300 * seed).points})
        {
            EXPECT_EQ(fitCylinders(points, noArray(), withEps(0, 3000)).models.rows, 0) << seed;
            EXPECT_EQ(fitCones(points, noArray(), withEps(0, 3000)).models.rows, 0) << seed;
        }
}

TEST(Incidence_FitCylinders, findsAPipeAmongOutliers)
{
    Scene scene(SHAPE_PLANE, 0);
    addTube(scene, 1500, -Z, Z * 2, Vec2d::all(0.2), 1, 0.002);
    const Mat_<double> found = fitCylinders(scene.addOutliers(3000).points).models;
    ASSERT_EQ(found.rows, 1);
    EXPECT_NEAR(found(0, 6), 0.2, 0.001);
}

TEST(Incidence_FitSurfaces, eachPatchGoesToTheSimplestShape)
{
    for (int seed = 0; seed <= 3; seed++)
    {
        const double noise = 0.001 * seed;
        Scene scene(SHAPE_PLANE, noise, seed + 1);
        scene.addShape(SHAPE_PLANE, 4000, ORIGIN, X, Y, 1);
        addTube(scene, 1600, X * 0.5, Z * 0.8, Vec2d::all(0.2), 1, noise);
        addTube(scene, 1200, X * -0.5, Z * 0.6, {0.35, 0.1}, 1, noise);
        scene.addShape(SHAPE_SPHERE, 800, Y * 0.6 + Z * 0.25, X, Y, 0.25);
        const FitResult result = fitSurfaces(scene.points);
        ASSERT_EQ(std::vector<int>(result.shapes),
                  (std::vector<int>{SHAPE_PLANE, SHAPE_CYLINDER, SHAPE_CONE, SHAPE_SPHERE}))
            << seed;
        EXPECT_LT(cv::norm(result.support, Vec4i(4000, 1600, 1200, 800), NORM_INF), 30);
        EXPECT_NEAR(result.models.at<double>(1, 6), 0.2, 0.001);
        EXPECT_NEAR(result.models.at<double>(3, 3), 0.25, 0.001);
        EXPECT_EQ(fitCylinders(scene.points).models.rows, 1) << seed;
        const ScopedThreads threads(1);
        EXPECT_TRUE(identical(fitSurfaces(scene.points), result));
    }
}

TEST(Incidence_EstimateNormals, faceTheOriginOnCirclesAndSpheres)
{
    for (const int type : {SHAPE_CIRCLE_2D, SHAPE_SPHERE})
    {
        Scene scene(type, 0);
        scene.addShape(2000, ORIGIN, 5).add(scene.point(0), X);
        scene.add(Vec3d::all(NAN), X);
        Mat_<float> normals;
        estimateNormals(scene.points, normals);
        ASSERT_EQ(normals.size(), scene.points.size());
        for (int i = 0; i <= 2000; i++)
            ASSERT_NEAR(Mat_<double>(normals.row(i)).dot(scene.points.row(i)), -5, 0.05) << i;
        EXPECT_TRUE(std::isnan(normals(2001, 0)));
        EXPECT_TRUE(throwsWith("neighbors", [&] { estimateNormals(scene.points, normals, 1); }));
    }
}

TEST(Incidence_EstimateNormals, ofAMapAreAMap)
{
    Mat_<Vec3f> map(20, 30);
    for (int y = 0; y < map.rows; y++)
        for (int x = 0; x < map.cols; x++)
            map(y, x) = Vec3i(4 * x, 4 * y, 100 + 3 * x);
    map(5, 5) = Vec3f();
    Mat normals;
    estimateNormals(map, normals);
    ASSERT_EQ(normals.type(), CV_32FC3);
    ASSERT_EQ(normals.size(), map.size());
    EXPECT_TRUE(std::isnan(normals.at<Vec3f>(5, 5)[0]));
    normals.at<Vec3f>(5, 5) = Vec3f(0.6F, 0, -0.8F);
    EXPECT_LT(cv::norm(normals - Scalar(0.6, 0, -0.8), NORM_INF), 1e-6);
}

TEST(Incidence_EstimateNormals, pointsInARowHaveNone)
{
    Mat_<float> normals;
    estimateNormals(Scene(SHAPE_LINE_3D, 0).addShape(30, X, 1).points, normals);
    const auto isMissing = [](float x) { return std::isnan(x); };
    EXPECT_EQ(std::count_if(normals.begin(), normals.end(), isMissing), 90);
    estimateNormals(Mat(), normals);
    EXPECT_TRUE(normals.empty());
}

} // namespace
} // namespace fitting_scenes
} // namespace opencv_test
