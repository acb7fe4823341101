// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_registration.hpp"

namespace opencv_test {
namespace {

// The parameter is the number of dimensions.
class Incidence_RegisterPatterns : public testing::TestWithParam<int>
{
protected:
    Points markers(int count) { return scatter(rng, count, {1, 1, GetParam() - 2.}); }

    Registered run(const Points& source, const Points& target,
                   const RegistrationParams& params = RegistrationParams(),
                   double degrees = 130) const
    {
        return GetParam() == 2 ? Registered(source, target, degrees, params)
                               : Registered(source, target, params, motionOf({1, 2, -1}, degrees));
    }

    RNG rng{4};
};

TEST_P(Incidence_RegisterPatterns, findsFiftyMarkersAmongFiveHundred)
{
    for (const double degrees : {0., 45., 180., 260.})
    {
        const Points shared = markers(50), all = joined(markers(450), shared);
        const Registered result =
            run(withNoise(rng, shared, 3e-4), all, RegistrationParams(), degrees);
        EXPECT_LT(result.error(), 5e-4);
        EXPECT_EQ(result.report.mode, REGISTRATION_PATTERN);
        EXPECT_EQ(result.report.stopReason, STOP_CONFIDENT);
        EXPECT_GE(result.pairs.size(), 48U);
        for (const Vec2i& pair : result.pairs)
            EXPECT_EQ(pair[1], 450 + pair[0]);
    }
}

TEST_P(Incidence_RegisterPatterns, theBoundaryOfAFilledBoxIsNoSurface)
{
    const Points points = markers(8000);
    EXPECT_EQ(run(points, points, budgetOf(1)).report.mode, REGISTRATION_PATTERN);
}

TEST_P(Incidence_RegisterPatterns, theSourceMayBeTheLargerSet)
{
    const Points shared = markers(50);
    const Registered result = run(joined(markers(450), shared), shared);
    EXPECT_LT(result.error(), 1e-12);
    EXPECT_DOUBLE_EQ(result.report.overlap, 0.1);
}

TEST_P(Incidence_RegisterPatterns, bothSetsMayHaveClutter)
{
    const Points shared = markers(40), source = joined(withNoise(rng, shared, 1e-3), markers(120));
    EXPECT_LT(run(source, joined(markers(120), shared)).error(), 3e-3);
}

TEST_P(Incidence_RegisterPatterns, withstandsNoiseOfATenthOfTheSpacing)
{
    const Points all = markers(300);
    const double sigma = GetParam() == 2 ? 0.003 : 0.008;
    EXPECT_LT(run(withNoise(rng, Points(all.begin(), all.begin() + 100), sigma), all).error(),
              sigma);
}

TEST_P(Incidence_RegisterPatterns, threePointsAreEnough)
{
    const Points three = {{0, 0, 0}, {4, 0, 0}, {1, 2, 0}};
    EXPECT_LT(run(three, three).error(), 1e-12);
}

TEST_P(Incidence_RegisterPatterns, worksOnAPlaneFarFromTheOriginAndWithHoles)
{
    Points points = moved(scatter(rng, 400, {1, 1, 0}), motionOf({0, 0, 1}, 0, {5e6, 5e6, 0}));
    points[7].x = NAN;
    const Registered result = run(points, points);
    EXPECT_LT(result.error(), 1e-7);
    EXPECT_EQ(result.pairs.size(), 399U);
}

TEST_P(Incidence_RegisterPatterns, endsOnExtremeEps)
{
    const Points points = markers(200);
    RegistrationParams params = budgetOf(200);
    params.eps = 1e-300;
    EXPECT_TRUE(run(withNoise(rng, points, 1e-3), points, params).foundNothing());
    params.eps = 1e300;
    EXPECT_LT(run(points, points, params).error(), 1e-12);
}

TEST_P(Incidence_RegisterPatterns, findsNothingInUnrelatedOrMirroredSets)
{
    for (const int count : {5, 20, 150})
    {
        const Points points = markers(count);
        const Registered unrelated = run(points, markers(count), budgetOf(500));
        EXPECT_TRUE(unrelated.foundNothing());
        EXPECT_EQ(unrelated.report.stopReason, STOP_BUDGET);
        EXPECT_TRUE(
            run(points, moved(points, Matx44d::diag({-1, 1, 1, 1})), budgetOf(500)).foundNothing())
            << count;
    }
}

TEST_P(Incidence_RegisterPatterns, aLatticeIsAmbiguous)
{
    for (const int width : {6, 20, 50})
    {
        Points lattice;
        for (int y = 0; y < width; y++)
            for (int x = 0; x < width + 3; x++)
                lattice.emplace_back(x, y, 0);
        const Registered result = run(lattice, lattice);
        EXPECT_TRUE(result.foundNothing());
        EXPECT_TRUE(result.report.ambiguous);
    }
}

TEST_P(Incidence_RegisterPatterns, oneMarkerBreaksASymmetry)
{
    const Points keyed = {{0, 0, 0}, {6, 0, 0}, {6, 4, 0}, {0, 4, 0}, {1.5, 1, 0}};
    EXPECT_LT(run(withNoise(rng, keyed, 1e-3), keyed).error(), 5e-3);
}

TEST_P(Incidence_RegisterPatterns, saysWhenThereIsTooLittleData)
{
    const Points many = markers(100);
    for (const Points& few :
         {markers(1), markers(2), Points(500, {1, 2, 0}), Points(500, {NAN, 0, 0})})
        for (const Registered& result : {run(few, few), run(few, many), run(many, few)})
        {
            EXPECT_TRUE(result.foundNothing());
            EXPECT_EQ(result.report.stopReason, STOP_TOO_FEW_DATA);
        }
}

TEST_P(Incidence_RegisterPatterns, dependsOnNeitherThreadsNorSearchMethod)
{
    const Points shared = markers(40), source = joined(withNoise(rng, shared, 1e-3), markers(40));
    const Points target = joined(shared, markers(100));
    const auto with = [&](int threads, int method) {
        const ScopedThreads scope(threads);
        RegistrationParams params;
        params.search.method = method;
        return run(source, target, params);
    };
    const Registered first = with(1, SEARCH_AUTO), other = with(4, SEARCH_PRIMAL_DUAL);
    EXPECT_EQ(cv::norm(first.motion, other.motion), 0);
    EXPECT_EQ(first.report.samples, other.report.samples);
}

INSTANTIATE_TEST_CASE_P(Dimensions, Incidence_RegisterPatterns, testing::Values(2, 3));

TEST(Incidence_RegisterLarge, patternsHaveNoLimitOnTheirSize)
{
    RNG rng(7);
    const Points all = scatter(rng, 100001, {1, 1, 0});
    Points corner;
    std::copy_if(all.begin(), all.end(), std::back_inserter(corner),
                 [](const Point3d& p) { return p.x < 0.1 && p.y < 0.1; });
    EXPECT_LT(Registered(corner, all, 50., budgetOf(1)).error(), 1e-12);
}

TEST(Incidence_RegisterDegenerate, aLineFixesAMotionInThePlaneOnly)
{
    RNG rng(5);
    const Points line = scatter(rng, 200, {1, 0, 0});
    const Registered inSpace(line, line);
    EXPECT_TRUE(inSpace.foundNothing());
    EXPECT_EQ(inSpace.report.stopReason, STOP_TOO_FEW_DATA);
    EXPECT_LT(Registered(line, line, 100.).error(), 1e-12);
}

TEST(Incidence_RegisterDegenerate, emptyInputIsNoError)
{
    EXPECT_TRUE(registerRigid3D(Mat(), Points(5)).empty());
    EXPECT_TRUE(registerRigid2D(std::vector<Point>(5), Mat()).empty());
}

TEST(Incidence_RegisterArguments, takesIntegerAndFloatPoints)
{
    const std::vector<Point> source = {{0, 0}, {40, 0}, {10, 20}, {70, 90}};
    const std::vector<Point2f> target = {{5, 0}, {5, 40}, {-15, 10}, {-85, 70}};
    const Mat motion = registerRigid2D(source, target);
    ASSERT_FALSE(motion.empty());
    EXPECT_LT(cv::norm(motion, Mat(Matx33d(0, -1, 5, 1, 0, 0, 0, 0, 1))), 1e-12);
}

TEST(Incidence_RegisterArguments, errorsNameTheCause)
{
    RNG rng(6);
    const Points points = scatter(rng, 10);
    const auto with = [&](auto member, auto value) {
        return [=] {
            RegistrationParams params;
            params.*member = value;
            registerRigid3D(points, points, params);
        };
    };
    EXPECT_TRUE(throwsWith("mode", with(&RegistrationParams::mode, 3)));
    EXPECT_TRUE(throwsWith("eps", with(&RegistrationParams::eps, -1)));
    EXPECT_TRUE(throwsWith("voxelSize", with(&RegistrationParams::voxelSize, NAN)));
    EXPECT_TRUE(throwsWith("baseLength", with(&RegistrationParams::baseLength, HUGE_VAL)));
    EXPECT_TRUE(throwsWith("confidence", with(&RegistrationParams::confidence, 1)));
    EXPECT_TRUE(throwsWith("maxSamples", with(&RegistrationParams::maxSamples, -1)));
    SearchParams search;
    search.slack = 0;
    EXPECT_TRUE(throwsWith("slack", with(&RegistrationParams::search, search)));
    EXPECT_TRUE(throwsWith("target", [&] { registerRigid3D(points, flat(points)); }));
    EXPECT_TRUE(throwsWith("source", [&] { registerRigid2D(points, flat(points)); }));

    RegistrationReport report;
    RegistrationParams params;
    EXPECT_TRUE(throwsWith("targetNormals", [&] {
        registerRigid3D(points, points, noArray(), report, params, noArray(), Points(9));
    }));
    EXPECT_TRUE(throwsWith("up", with(&RegistrationParams::up, Vec3d(0, NAN, 1))));
}

} // namespace
} // namespace opencv_test
