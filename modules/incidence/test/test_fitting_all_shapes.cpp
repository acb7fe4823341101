// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_fitting_scenes.hpp"

namespace opencv_test {
namespace fitting_scenes {
namespace {

constexpr double NOISE = 0.003, EPS = 0.01;

class Incidence_Fit : public testing::TestWithParam<int>
{
protected:
    // Three shapes of 400, 300 and 200 points, and as many outliers.
    Scene threeShapes(int seed = 1, double noise = NOISE) const
    {
        Scene scene(GetParam(), noise, seed);
        for (const int count : {400, 300, 200})
            scene.addShape(count, scene.randomPoint(0.4), 0.3 + count / 1500.0);
        return scene.addOutliers(900);
    }

    FitResult fit(InputArray points, const FitParams& params, InputArray normals = noArray()) const
    {
        return fitShapes(GetParam(), points, normals, params);
    }

    const int dims = dimensionsOf(GetParam());
};

TEST_P(Incidence_Fit, findsEveryShapeAndNoOther)
{
    for (int seed = 1; seed <= 3; seed++)
    {
        const Scene scene = threeShapes(seed);
        EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(EPS)), NOISE)) << "seed " << seed;
        EXPECT_TRUE(scene.isExplainedBy(fit(scene.points, withEps(EPS), scene.normals), NOISE))
            << "with normals, seed " << seed;
    }
}

TEST_P(Incidence_Fit, labelsAndSupportMatchTheModels)
{
    const Scene scene = threeShapes();
    const FitResult result = scene.fit(withEps(EPS));
    ASSERT_EQ(result.labels.size(), Size(1, scene.points.rows));
    ASSERT_EQ(result.support.size(), Size(1, 3));
    EXPECT_EQ(result.eps, EPS);
    for (int k = 0; k < 3; k++)
    {
        EXPECT_EQ(result.support.at<int>(k), countNonZero(result.labels == k));
        EXPECT_GE(result.support.at<int>(k), result.support.at<int>(std::min(k + 1, 2)));
        for (int i = 0; i < scene.points.rows; i++)
        {
            const double distance =
                distanceTo(scene.type, result.models.ptr<double>(k), scene.point(i));
            const int label = result.labels.at<int>(i);
            ASSERT_TRUE(distance <= EPS ? label >= 0 : label != k) << "point " << i;
        }
    }
}

TEST_P(Incidence_Fit, exactPointsGiveTheExactShape)
{
    Scene scene(GetParam(), 0);
    scene.addShape(10, scene.randomPoint(), 1);
    const FitResult result = scene.fit(withEps(EPS));
    EXPECT_TRUE(scene.isExplainedBy(result, 1e-9));
    EXPECT_EQ(result.stopReason, STOP_CONFIDENT);
}

TEST_P(Incidence_Fit, noiseGivesNoModel)
{
    for (const int count : {20, 300, 3000})
    {
        Scene uniform(GetParam(), 0, count), blob(GetParam(), 0, count);
        uniform.addOutliers(count);
        for (int i = 0; i < count; i++)
            blob.add(blob.gaussian(0.5), Vec3d());
        for (const double eps : {0.0, EPS, 0.1})
        {
            SCOPED_TRACE(format("%d points, eps %g", count, eps));
            const FitParams params = withEps(eps, 1000);
            EXPECT_EQ(uniform.fit(params).models.rows, 0);
            EXPECT_EQ(fit(uniform.points, params, uniform.normals).models.rows, 0);
            EXPECT_EQ(blob.fit(params).models.rows, 0);
        }
    }
}

TEST_P(Incidence_Fit, worksAtAnyScaleAndPlace)
{
    const double scalesAndShifts[][2] = {{5e-4, 0}, {1, 1000}, {0.1, 5e6}, {1e-30, 0}, {1e30, 0}};
    for (const auto& move : scalesAndShifts)
    {
        Scene scene = threeShapes();
        scene.move(move[0], Vec3d(1, -1, dims - 2) * move[1]);
        EXPECT_TRUE(scene.isExplainedBy(scene.fit(withEps(EPS * move[0])), NOISE * move[0]))
            << "scale " << move[0] << ", shift " << move[1];
    }
}

TEST_P(Incidence_Fit, estimatesEpsFromTheNoise)
{
    for (const double noise : {0.003, 0.009})
    {
        Scene scene = threeShapes(2, noise);
        const FitResult result = scene.move(7, Vec3d()).fit(withEps(0));
        EXPECT_TRUE(scene.isExplainedBy(result, 7 * noise));
        EXPECT_NEAR(result.eps / (7 * noise), 3.5, 1);
    }
}

TEST_P(Incidence_Fit, holesRepeatsAndFarOutliersDoNoHarm)
{
    Scene scene = threeShapes();
    const int first = scene.points.rows;
    for (const double value : {double(NAN), double(INFINITY), 1e300, -1e12})
        scene.add(Vec3d(value, 1, 1), Vec3d());
    for (int i = 0; i < 2000; i++)
        scene.add(Vec3d(3, 3, 3), Vec3d());
    scene.add(scene.point(0), Vec3d());
    const FitResult result = scene.fit(withEps(EPS));
    EXPECT_TRUE(scene.isExplainedBy(result, NOISE));
    EXPECT_EQ(countNonZero(result.labels.rowRange(first, first + 4) != -1), 0);
    EXPECT_EQ(result.labels.at<int>(scene.points.rows - 1), result.labels.at<int>(0));
}

TEST_P(Incidence_Fit, tooFewOrEqualPointsGiveNoModel)
{
    const int fewest[] = {2, 3, 3, 4, 2, 3};
    Scene few(GetParam(), 0);
    const Mat inputs[] = {Mat(),
                          Mat(0, dims, CV_32F),
                          few.addOutliers(1).points.clone(),
                          few.addOutliers(fewest[GetParam()] - 2).points,
                          Mat(500, dims, CV_32S, Scalar(7)),
                          Mat(500, dims, CV_64F, Scalar(NAN))};
    for (const Mat& points : inputs)
        for (const double eps : {0.0, EPS})
        {
            const FitResult result = fit(points, withEps(eps));
            EXPECT_EQ(result.models.rows, 0);
            EXPECT_EQ(result.stopReason, STOP_TOO_FEW_DATA);
            EXPECT_EQ(std::count(result.labels.begin<int>(), result.labels.end<int>(), -1),
                      points.rows);
        }
}

TEST_P(Incidence_Fit, epsBeyondTheExtentGivesNoModel)
{
    for (const double eps : {10.0, 1e300})
        EXPECT_EQ(threeShapes().fit(withEps(eps)).models.rows, 0);
}

TEST_P(Incidence_Fit, theSeedAloneFixesTheResult)
{
    const Scene scene = threeShapes();
    for (const Mat& normals : {Mat(), scene.normals})
    {
        FitParams params = withEps(EPS);
        const FitResult expected = fit(scene.points, params, normals);
        for (const int threads : {1, 3})
        {
            const ScopedThreads scope(threads);
            params.search.method = threads == 1 ? SEARCH_BRUTE_FORCE : SEARCH_PRIMAL_DUAL;
            EXPECT_TRUE(identical(fit(scene.points, params, normals), expected));
        }
    }
}

TEST_P(Incidence_Fit, obeysItsLimits)
{
    const Scene scene = threeShapes();
    FitParams params = withEps(EPS, 100000);
    params.maxModels = 1;
    FitResult result = scene.fit(params);
    ASSERT_EQ(result.models.rows, 1);
    EXPECT_GT(result.support.at<int>(0), 380);
    EXPECT_EQ(result.stopReason, STOP_CONFIDENT);
    EXPECT_LT(result.samples, 100000);

    params = withEps(EPS);
    params.minInliers = 260;
    EXPECT_EQ(scene.fit(params).models.rows, 2);

    result = scene.fit(withEps(EPS, 300));
    EXPECT_NEAR(result.samples, 295, 5);
    EXPECT_EQ(result.stopReason, STOP_BUDGET);
}

TEST_P(Incidence_Fit, withoutTheSignificanceTestNoiseGivesModels)
{
    FitParams params = withEps(0.05, 500);
    params.falseAlarms = INFINITY;
    params.maxModels = 2;
    EXPECT_EQ(Scene(GetParam(), 0).addOutliers(2000).fit(params).models.rows, 2);
}

TEST_P(Incidence_Fit, wrongArgumentsAreNamed)
{
    const Mat points = threeShapes().points;
    const auto refuses = [&](const char* name, void (*spoil)(FitParams&)) {
        FitParams params;
        spoil(params);
        EXPECT_TRUE(throwsWith(name, [&] { fit(points, params); }));
        EXPECT_TRUE(throwsWith(name, [&] { fit(Mat(), params); }));
    };
    refuses("eps", [](FitParams& p) { p.eps = -1; });
    refuses("eps", [](FitParams& p) { p.eps = NAN; });
    refuses("maxModels", [](FitParams& p) { p.maxModels = 0; });
    refuses("minInliers", [](FitParams& p) { p.minInliers = -1; });
    refuses("minRadius", [](FitParams& p) { p.minRadius = -1; });
    refuses("maxRadius", [](FitParams& p) { p.minRadius = 2 + (p.maxRadius = 1); });
    refuses("maxAngle", [](FitParams& p) { p.maxAngle = 15; });
    refuses("minArc", [](FitParams& p) { p.minArc = 90; });
    refuses("falseAlarms", [](FitParams& p) { p.falseAlarms = 0; });
    refuses("confidence", [](FitParams& p) { p.confidence = 1; });
    refuses("maxSamples", [](FitParams& p) { p.maxSamples = 0; });
    refuses("slack", [](FitParams& p) { p.search.slack = 0; });
    EXPECT_TRUE(throwsWith("eps", [&] { fit(points, withEps(1e-20)); }));
    EXPECT_TRUE(throwsWith("points", [&] { fit(Mat::ones(9, 5 - dims, CV_32F), FitParams()); }));
    EXPECT_TRUE(throwsWith("points", [&] { fit(Mat::ones(9, dims, CV_8U), FitParams()); }));
    EXPECT_TRUE(throwsWith("normals", [&] { fit(points, FitParams(), points.rowRange(0, 9)); }));
}

INSTANTIATE_TEST_CASE_P(Shapes, Incidence_Fit,
                        testing::Range<int>(SHAPE_LINE_2D, SHAPE_CIRCLE_3D + 1));

} // namespace
} // namespace fitting_scenes
} // namespace opencv_test
