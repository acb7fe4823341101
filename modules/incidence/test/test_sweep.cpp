// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"
#include "test_sweep_scenes.hpp"

namespace opencv_test {
namespace {

using namespace needles;

const int TYPES[] = {SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_PLANE};

SweepParams withEps(double eps)
{
    SweepParams params;
    params.eps = eps;
    return params;
}

// Faint, yet well within the contract at the default resolution.
Needle smallNeedle(RNG& rng, int type, bool uneven = false)
{
    return {rng, type, 5000, type == SHAPE_LINE_2D ? 70 : 200, 1e-3, uneven};
}

Mat_<double> blob(RNG& rng, int type, int count, double sigma)
{
    Mat_<double> points = repeat(strays(rng, type, 1) * 0.8 + 0.1, count, 1);
    for (double& value : points)
        value += rng.gaussian(sigma);
    return points;
}

bool same(const Mat& a, const Mat& b)
{
    return a.size() == b.size() && (a.empty() || cv::norm(a, b, NORM_INF) == 0);
}

typedef testing::TestWithParam<int> Incidence_SweepOf;

TEST_P(Incidence_SweepOf, FindsANeedleOnceWithItsExactCount)
{
    const int type = GetParam();
    RNG rng(1);
    for (int draw = 0; draw < 4; draw++)
    {
        const Needle needle = smallNeedle(rng, type, draw >= 2);
        const double eps = draw % 2 * needle.eps;
        const SweepResult found = sweepShapes(needle.points, type, noArray(), withEps(eps));
        ASSERT_EQ(1, found.shapes.rows) << draw;
        EXPECT_TRUE(needle.isRow(found.shapes, 0)) << draw;
        EXPECT_EQ(STOP_CONFIDENT, found.stopReason);
        const double tolerance = found.tolerances.at<double>(0);
        EXPECT_EQ(countWithin(type, found.shapes.ptr<double>(), needle.points, tolerance),
                  found.counts.at<int>(0));
        if (eps > 0)
            EXPECT_EQ(eps, tolerance);
        else
            EXPECT_NEAR(2.5, tolerance / (needle.eps / 3), 1.5);
    }
}

// The contract, wherever the shape lies among the tiles and the cells.
TEST_P(Incidence_SweepOf, FindsWhatHoldsEightRootsOfItsBackground)
{
    const int type = GetParam();
    RNG rng(2);
    SweepParams params = withEps(1e-3);
    params.resolution = type == SHAPE_LINE_2D ? 128 : 32;
    params.maxShapes = 1;
    int misses = 0;
    for (int draw = 0; draw < 40; draw++)
    {
        Mat_<double> points = strays(rng, type, 3000);
        const Vec4d shape = randomShape(rng, type, 0.1);
        const int chance = countWithin(type, shape.val, points, 1.0 / params.resolution);
        const Mat_<double> own = pointsOn(rng, type, shape, cvCeil(8 * std::sqrt(chance)), 3e-4);
        points.push_back(own);
        const SweepResult found = sweepShapes(points, type, noArray(), params);
        misses += found.shapes.empty() ||
                  countWithin(type, found.shapes.ptr<double>(), own, 1e-3) < 0.8 * own.rows;
    }
    EXPECT_LE(misses, 2);
}

// Every shape through a minimal set of the points, counted in double.
int mostByExhaustion(int type, const Mat_<double>& points, double eps)
{
    int most = 0;
    const auto at = [&](int i) {
        return Vec3d(points(i, 0), points(i, 1), points.cols == 3 ? points(i, 2) : 0);
    };
    for (int i = 0; i < points.rows; i++)
        for (int j = 0; j < i; j++)
            for (int k = 0; k < (type == SHAPE_LINE_2D ? 1 : j); k++)
            {
                const Vec3d a = at(j) - at(i);
                const Vec3d b = type == SHAPE_LINE_2D ? Vec3d(0, 0, 1) : at(k) - at(i);
                const Vec3d cross = a.cross(b), normal = normalize(cross);
                Vec4d shape(normal[0], normal[1], normal[2], 0);
                shape[points.cols] = -normal.dot(at(i));
                if (type == SHAPE_CIRCLE_2D)
                {
                    const Vec3d centre =
                        (b * a.dot(a) - a * b.dot(b)).cross(cross) * (0.5 / cross.dot(cross));
                    shape = {centre[0] + points(i, 0), centre[1] + points(i, 1), cv::norm(centre)};
                }
                most = std::max(most, countWithin(type, shape.val, points, eps));
            }
    return most;
}

TEST_P(Incidence_SweepOf, CountsAsManyAsAnExhaustiveLoop)
{
    const int type = GetParam();
    RNG rng(3);
    for (int draw = 0; draw < 3; draw++)
    {
        const Needle needle(rng, type, type == SHAPE_LINE_2D ? 150 : 50, 30, 1e-3);
        const double eps = 1.5 * needle.eps;
        const SweepResult found = sweepShapes(needle.points, type, noArray(), withEps(eps));
        ASSERT_EQ(1, found.shapes.rows);
        const int most = mostByExhaustion(type, needle.points, eps);
        EXPECT_GE(most, 30);
        EXPECT_NEAR(most, found.counts.at<int>(0), 2); // the loop's best also leans to strays
    }
}

TEST_P(Incidence_SweepOf, FindsAFaintShapeBesideStrongOnes)
{
    const int type = GetParam();
    RNG rng(4);
    Needle needle = smallNeedle(rng, type);
    for (int strong = 0; strong < 3; strong++)
        needle.points.push_back(pointsOn(rng, type, randomShape(rng, type, 0.1), 2000, 1e-3));
    const SweepResult found = sweepShapes(needle.points, type);
    ASSERT_EQ(4, found.shapes.rows);
    EXPECT_TRUE(needle.isRow(found.shapes, 3));

    SweepParams params;
    params.maxShapes = 2;
    const SweepResult two = sweepShapes(needle.points, type, noArray(), params);
    ASSERT_EQ(2, two.shapes.rows);
    EXPECT_GE(two.counts.at<int>(1), 1500);
    EXPECT_EQ(STOP_BUDGET, two.stopReason);
}

TEST_P(Incidence_SweepOf, FindsShapesOfAnyThicknessWithoutATolerance)
{
    const int type = GetParam();
    RNG rng(5);
    for (const double eps : {1e-9, 1e-4, 3e-2})
    {
        const Needle needle(rng, type, 4000, 2000, eps);
        const SweepResult found = sweepShapes(needle.points, type);
        ASSERT_EQ(1, found.shapes.rows) << eps;
        EXPECT_TRUE(needle.isRow(found.shapes, 0)) << eps;
    }
}

TEST_P(Incidence_SweepOf, BackgroundsMakeNoShapeAndHideNone)
{
    const int type = GetParam();
    RNG rng(6);
    std::vector<std::pair<const char*, Mat_<double>>> backgrounds;
    const auto add = [&](const char* name, int count) -> Mat_<double>& {
        return backgrounds.emplace_back(name, strays(rng, type, count)).second;
    };
    add("even", 10000);
    add("denser part", 5000).push_back(Mat(strays(rng, type, 3000) * 0.5));
    add("wide blob", 3000).push_back(blob(rng, type, 4000, 0.08));
    add("one clump", 5000).push_back(blob(rng, type, 5000, 1e-3));
    Mat_<double>& clumps = add("clumps", 5000);
    for (const double sigma : {0.0, 1e-4, 1e-3, 3e-3, 1e-2, 2e-2})
        clumps.push_back(blob(rng, type, 300, sigma));
    Mat_<double>& ball = add("ball", 8000);
    for (int i = 0; i < ball.rows; i++)
        while (cv::norm(ball.row(i) - 0.5) > 0.5)
            strays(rng, type, 1).copyTo(ball.row(i));

    for (auto& [name, points] : backgrounds)
    {
        EXPECT_EQ(0, sweepShapes(points, type).shapes.rows) << name;
        const Needle needle(rng, type, 600, 600, 1e-3);
        points.push_back(needle.own);
        const SweepResult found = sweepShapes(points, type);
        EXPECT_EQ(1, found.shapes.rows) << name;
        EXPECT_TRUE(needle.isRow(found.shapes, 0)) << name;
    }
}

TEST_P(Incidence_SweepOf, RoundedCoordinatesMakeNoShapeAndHideNone)
{
    const int type = GetParam();
    RNG rng(7);
    for (const double steps : {30.0, 200.0, 1000.0})
    {
        Mat rounded;
        strays(rng, type, 20000).convertTo(rounded, CV_32S, steps);
        EXPECT_EQ(0, sweepShapes(rounded, type).shapes.rows) << steps;
        rounded.convertTo(rounded, CV_32F, 0.1);
        EXPECT_EQ(0, sweepShapes(rounded, type, noArray(), withEps(0.01)).shapes.rows) << steps;
    }
    Needle needle(rng, type, 5000, 400, 1);
    needle.own = pointsOn(rng, type, needle.shape, 400, 0) * 500;
    Mat rounded;
    vconcat(needle.own, strays(rng, type, 5000) * 500, rounded);
    rounded.convertTo(rounded, CV_32S);
    needle.eps = 0.2;
    const SweepResult found = sweepShapes(rounded, type);
    EXPECT_EQ(1, found.shapes.rows);
    EXPECT_TRUE(needle.isRow(found.shapes, 0));
}

TEST_P(Incidence_SweepOf, SentinelsHolesAndOffsetsCostNothing)
{
    const int type = GetParam();
    RNG rng(8);
    Needle needle = smallNeedle(rng, type);
    const double cell = sweepShapes(needle.points, type).cellSize;
    needle.points += 5e6;
    needle.own += 5e6;
    for (const double value : {0.0, -9999.0, 1e300, -DBL_MAX, double(NAN), double(INFINITY)})
        needle.points.push_back(Mat_<double>(value == 0 ? 6000 : 3, dimsOf(type), value));
    const SweepResult found = sweepShapes(needle.points, type);
    ASSERT_EQ(1, found.shapes.rows);
    EXPECT_TRUE(needle.isRow(found.shapes, 0));
    EXPECT_NEAR(cell, found.cellSize, 1e-6);
}

TEST_P(Incidence_SweepOf, WeightsShowWhatCountsDoNot)
{
    const int type = GetParam();
    RNG rng(9);
    Needle needle(rng, type, 20000, 0, 1e-2);
    Mat_<float> weights(needle.points.rows, 1);
    rng.fill(weights, RNG::NORMAL, 0, 1);
    for (int i = 0; i < weights.rows; i++)
        if (std::abs(distance(type, needle.shape.val, needle.points[i])) < 5e-3)
        {
            weights(i) += 1.5f;
            needle.own.push_back(needle.points.row(i));
        }
    EXPECT_EQ(0, sweepShapes(needle.points, type).shapes.rows);
    EXPECT_EQ(0, sweepShapes(needle.points, type, -weights).shapes.rows);
    for (const double scale : {1.0, 1e-30})
    {
        const SweepResult found = sweepShapes(needle.points, type, weights * scale);
        EXPECT_EQ(1, found.shapes.rows);
        EXPECT_TRUE(needle.isRow(found.shapes, 0));
    }
}

TEST_P(Incidence_SweepOf, ThreadsAndInstructionSetsChangeNothing)
{
    const int type = GetParam();
    RNG rng(10);
    const Needle needle(rng, type, 20000, 600, 1e-3);
    SweepParams params;
    params.minScore = -20; // what chance makes is the most sensitive
    const auto run = [&](int threads, bool optimised) {
        const ScopedThreads scope(threads);
        const bool before = useOptimized();
        setUseOptimized(optimised);
        SweepResult result = sweepShapes(needle.points, type, noArray(), params);
        setUseOptimized(before);
        return result;
    };
    const SweepResult first = run(1, true);
    EXPECT_GT(first.shapes.rows, 1);
    for (const SweepResult& other : {run(3, true), run(1, false)})
    {
        EXPECT_TRUE(same(first.shapes, other.shapes));
        EXPECT_TRUE(same(first.scores, other.scores));
    }
}

TEST_P(Incidence_SweepOf, SurvivesDegenerateInput)
{
    const int type = GetParam(), dims = dimsOf(type);
    RNG rng(11);
    for (const Mat& points : {Mat(), Mat(strays(rng, type, 2)), Mat(Mat_<double>(50, dims, 7.0)),
                              Mat(Mat_<double>(50, dims, NAN))})
    {
        const SweepResult found = sweepShapes(points, type);
        EXPECT_EQ(0, found.shapes.rows);
        EXPECT_EQ(STOP_TOO_FEW_DATA, found.stopReason);
    }
    for (int draw = 0; draw < 60; draw++)
    {
        Mat_<double> points = strays(rng, type, rng.uniform(4, 40));
        for (int k = 0; k < dims; k++)
            points.col(k) *= draw % 3 == k ? 0 : std::pow(10.0, rng.uniform(-2, 2) * 50);
        SweepParams params = withEps(draw % 2 * std::pow(10.0, rng.uniform(-200, 200)));
        params.minScore = -INFINITY;
        params.minRadius = draw % 5 == 0 ? std::pow(10.0, rng.uniform(-200, 200)) : 0;
        const SweepResult found = sweepShapes(points, type, noArray(), params);
        EXPECT_TRUE(checkRange(found.shapes) && checkRange(found.scores)) << draw;
    }
}

INSTANTIATE_TEST_CASE_P(Shapes, Incidence_SweepOf, testing::ValuesIn(TYPES));

TEST(Incidence_Sweep, KeepsToTheRangeOfDirections)
{
    RNG rng(12);
    const Vec4d floor(0, 0.05, std::sqrt(1 - 0.05 * 0.05), -0.4), wall(0.6, 0.8, 0, -0.7);
    Mat_<double> points = strays(rng, SHAPE_PLANE, 3000);
    for (const Vec4d& plane : {floor, wall, Vec4d(0.6, 0, 0.8, -0.7)})
        points.push_back(pointsOn(rng, SHAPE_PLANE, plane, 400, 1e-3));
    SweepParams params;
    params.axis = {0, 0, -3};
    for (const bool across : {false, true})
    {
        params.acrossAxis = across;
        const SweepResult found = sweepShapes(points, SHAPE_PLANE, noArray(), params);
        ASSERT_EQ(1, found.shapes.rows);
        const Vec4d plane = found.shapes.row(0), truth = across ? wall : floor;
        EXPECT_LT(std::min(cv::norm(plane - truth), cv::norm(plane + truth)), 2e-3);
    }
    params.axisAngle = 0;
    const SweepResult upright = sweepShapes(points, SHAPE_PLANE, noArray(), params);
    ASSERT_EQ(1, upright.shapes.rows);
    EXPECT_NEAR(0, upright.shapes.at<double>(2), 1e-12);
}

TEST(Incidence_Sweep, FindsSmallCirclesOfAKnownRadius)
{
    RNG rng(13);
    Mat_<double> points = strays(rng, SHAPE_CIRCLE_2D, 10000);
    for (const Vec4d& circle : {Vec4d(0.2, 0.3, 0.02), Vec4d(0.7, 0.9, 0.02), Vec4d(0.5, 0.5, 0.3)})
        points.push_back(pointsOn(rng, SHAPE_CIRCLE_2D, circle, 100, 1e-4));
    SweepParams params;
    params.minRadius = params.maxRadius = 0.02;
    const SweepResult found = sweepShapes(points, SHAPE_CIRCLE_2D, noArray(), params);
    ASSERT_EQ(2, found.shapes.rows);
    EXPECT_NEAR(0.9, sum(found.shapes.col(0))[0], 1e-4);
    for (int i = 0; i < 2; i++)
        EXPECT_NEAR(0.02, found.shapes.at<double>(i, 2), 1e-15);
}

TEST(Incidence_Sweep, FindsAStreakBelowTheNoiseOfAnImage)
{
    RNG rng(14);
    Mat_<float> image(200, 300);
    rng.fill(image, RNG::NORMAL, 0, 1);
    std::vector<Point> pixels;
    for (int y = 0; y < image.rows; y++)
        for (int x = 0; x < image.cols; x++)
        {
            pixels.emplace_back(x, y);
            image(y, x) += 0.6f * std::exp(-std::pow(0.28f * x + 0.96f * y - 130, 2.f) / 2);
        }
    image(40, 50) = image(150, 220) = 300; // stars
    const SweepResult found = sweepShapes(pixels, SHAPE_LINE_2D, image);
    ASSERT_EQ(1, found.shapes.rows);
    for (const Vec2d& end : {Vec2d(0, 130 / 0.96), Vec2d(300, 46 / 0.96)})
        EXPECT_NEAR(0, distance(SHAPE_LINE_2D, found.shapes.ptr<double>(), end.val), 1);
}

TEST(Incidence_Sweep, ReportsProgressAndCanBeCancelled)
{
    RNG rng(15);
    const Needle needle = smallNeedle(rng, SHAPE_PLANE);
    int calls = 0, allowed = INT_MAX;
    const ProgressObserver observer([&](const char*, double) { return ++calls <= allowed; });
    EXPECT_EQ(1, sweepShapes(needle.points, SHAPE_PLANE).shapes.rows);
    EXPECT_GT(calls, 2);
    calls = allowed = 0;
    const SweepResult cancelled = sweepShapes(needle.points, SHAPE_PLANE);
    EXPECT_EQ(1, calls);
    EXPECT_EQ(0, cancelled.shapes.rows);
    EXPECT_EQ(STOP_CANCELLED, cancelled.stopReason);
}

TEST(Incidence_Sweep, NamesWhatIsWrongWithItsArguments)
{
    RNG rng(16);
    const Mat points = strays(rng, SHAPE_LINE_2D, 100);
    EXPECT_TRUE(throwsWith("shapeType", [&] { sweepShapes(points, SHAPE_SPHERE); }));
    EXPECT_TRUE(throwsWith("points", [&] { sweepShapes(points, SHAPE_PLANE); }));
    EXPECT_TRUE(throwsWith("weights", [&] { sweepShapes(points, SHAPE_LINE_2D, points); }));
    const auto refuses = [&](const char* words, void (*spoil)(SweepParams&)) {
        SweepParams params;
        spoil(params);
        return throwsWith(words, [&] { sweepShapes(points, SHAPE_LINE_2D, noArray(), params); });
    };
    EXPECT_TRUE(refuses("eps", [](SweepParams& p) { p.eps = -1; }));
    EXPECT_TRUE(refuses("maxShapes", [](SweepParams& p) { p.maxShapes = 0; }));
    EXPECT_TRUE(refuses("minScore", [](SweepParams& p) { p.minScore = NAN; }));
    EXPECT_TRUE(refuses("16 to 8192", [](SweepParams& p) { p.resolution = 9000; }));
    EXPECT_TRUE(refuses("minRadius", [](SweepParams& p) { p.minRadius = NAN; }));
    EXPECT_TRUE(refuses("maxRadius", [](SweepParams& p) { p.maxRadius = -1; }));
    EXPECT_TRUE(refuses("z of axis", [](SweepParams& p) { p.axis[2] = 1; }));
    EXPECT_TRUE(refuses("axisAngle", [](SweepParams& p) { p.axisAngle = 2; }));
    EXPECT_TRUE(refuses("maxMegabytes must be at least", [](SweepParams& p) {
        p.maxMegabytes = 1;
        p.resolution = 4096;
    }));
}

} // namespace
} // namespace opencv_test
