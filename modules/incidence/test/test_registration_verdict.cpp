// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_registration.hpp"

namespace opencv_test {
namespace {

class Incidence_RegisterVerdict : public testing::Test
{
protected:
    RNG rng{12};
    Points source = terrain(rng, 4000), target = terrain(rng, 4000, 0.3);
    const std::vector<Box> box = {{{0, 0, 0}, {2, 3, 4}}};
};

TEST_F(Incidence_RegisterVerdict, aClearMotionIsConfident)
{
    const Registered result(source, target);
    EXPECT_GT(result.report.confidence, 0.99);
    EXPECT_EQ(result.report.refusal, REGISTRATION_ACCEPTED);
}

TEST_F(Incidence_RegisterVerdict, bestEffortReturnsWhatIsRefusedAndSaysSo)
{
    const Points other = terrain(rng, 4000, 0, 1, 2);
    RegistrationParams params = budgetOf(100);
    const Registered refused(source, other, params);
    EXPECT_TRUE(refused.foundNothing());
    EXPECT_EQ(refused.report.refusal, REGISTRATION_NO_OVERLAP);
    EXPECT_FALSE(refused.report.ambiguous);

    params.bestEffort = true;
    const Registered forced(source, other, params);
    EXPECT_FALSE(forced.motion.empty());
    EXPECT_EQ(forced.report.refusal, REGISTRATION_NO_OVERLAP);
    EXPECT_EQ(forced.report.confidence, refused.report.confidence);
    EXPECT_LT(forced.report.confidence, 0.5);

    const Points markers = scatter(rng, 60);
    EXPECT_FALSE(Registered(markers, scatter(rng, 60), params).motion.empty());
}

TEST_F(Incidence_RegisterVerdict, theFourPosesOfABoxShareTheConfidence)
{
    const Points first = solid(rng, box, 5000);
    const Registered result(first, solid(rng, box, 6000), budgetOf(200));
    EXPECT_EQ(result.report.refusal, REGISTRATION_SYMMETRIC);
    EXPECT_NEAR(result.report.confidence, 0.3, 0.2);
}

TEST_F(Incidence_RegisterVerdict, namesASlide)
{
    const auto groove = [&] {
        Points points = scatter(rng, 6000, {1, 1, 0});
        for (Point3d& p : points)
            p.z = terrainHeight(p.x, 0);
        return points;
    };
    EXPECT_EQ(Registered(groove(), groove(), budgetOf(100)).report.refusal, REGISTRATION_SLIDING);
    const Matx44d narrow = Matx44d::diag({2, 0.4, 1, 1});
    EXPECT_EQ(
        Registered(moved(groove(), narrow), moved(groove(), narrow), budgetOf(100)).report.refusal,
        REGISTRATION_SLIDING);
    const auto plane = [&] { return scatter(rng, 2000, {1, 1, 0}); };
    EXPECT_EQ(Registered(plane(), plane(), budgetOf(6)).report.refusal, REGISTRATION_SLIDING);
}

TEST_F(Incidence_RegisterVerdict, namesAMirrorImage)
{
    const Registered result(moved(source, Matx44d::diag({1, -1, 1, 1})), target, budgetOf(200));
    EXPECT_TRUE(result.foundNothing());
    EXPECT_EQ(result.report.refusal, REGISTRATION_MIRRORED);
}

TEST_F(Incidence_RegisterVerdict, namesAnotherUnit)
{
    const Points millimetres = moved(target, Matx44d::diag({1e3, 1e3, 1e3, 1}));
    for (const Registered& result :
         {Registered(source, millimetres), Registered(millimetres, source)})
    {
        EXPECT_TRUE(result.foundNothing());
        EXPECT_EQ(result.report.refusal, REGISTRATION_OTHER_UNIT);
        EXPECT_NEAR(std::abs(std::log10(result.report.sizeRatio)), 3, 0.05);
    }
}

TEST_F(Incidence_RegisterVerdict, aCancelledSearchSaysSo)
{
    const ProgressObserver observer(
        [](const char* stage, double) { return std::string(stage) != "sampling"; });
    const Registered result(source, terrain(rng, 4000, 0, 1, 2));
    EXPECT_EQ(result.report.stopReason, STOP_CANCELLED);
    EXPECT_LE(result.report.samples, 32);
}

using Incidence_RegisterKnowing = Incidence_RegisterVerdict;

TEST_F(Incidence_RegisterKnowing, aGuessIsRefinedWithoutASearch)
{
    const Matx44d guess = motionOf({1, 2, 3}, 8, {0.05, -0.05, 0.04});
    RegistrationReport report;
    for (const Mat& initial : {Mat(guess), Mat(Matx34f(guess.get_minor<3, 4>(0, 0)))})
    {
        const Mat motion = refineRigid3D(source, target, initial, noArray(), report);
        ASSERT_FALSE(motion.empty());
        EXPECT_LT(cv::norm(motion, Mat(Matx44d::eye()), NORM_INF), 2e-3);
        EXPECT_EQ(report.samples, 0);
        EXPECT_NEAR(report.overlap, 0.7, 0.03);
    }
}

TEST_F(Incidence_RegisterKnowing, aGuessChoosesAmongSymmetricPoses)
{
    const Points first = solid(rng, box, 3000), second = solid(rng, box, 4000);
    for (const Matx44d& pose : {Matx44d::eye(), motionOf({0, 0, 1}, 180, {2, 3, 0})})
        for (const Mat& motion :
             {refineRigid3D(first, second, motionOf({1, 1, 0}, 10, {0.2, 0, 0}) * pose),
              refineRigid3D(second, first, motionOf({1, 1, 0}, 10, {0.2, 0, 0}) * pose)})
        {
            ASSERT_FALSE(motion.empty());
            EXPECT_LT(cv::norm(motion, Mat(pose), NORM_INF), 0.02);
        }
}

TEST_F(Incidence_RegisterKnowing, aGuessFarFromTheTruthFindsNothing)
{
    for (const Matx44d& guess :
         {motionOf({0, 0, 1}, 170, {1.3, 1, 0}), motionOf({0, 0, 1}, 0, {1e300, 0, 0})})
        EXPECT_TRUE(refineRigid3D(source, target, guess, budgetOf(100)).empty());
}

TEST_F(Incidence_RegisterKnowing, aGuessInThePlane)
{
    const Matx33d guess(std::cos(0.1), -std::sin(0.1), 0.05, std::sin(0.1), std::cos(0.1), -0.06, 0,
                        0, 1);
    const std::vector<Box> room = {{{-4, -3, 0}, {10, 7, 3}}, {{3, 2, 0}, {3, 2, 2}}};
    const Mat markers = flat(scatter(rng, 300));
    const std::pair<Mat, Mat> pairs[] = {
        {flat(scan(rng, room, {0, 0, 1}, 360)), flat(scan(rng, room, {0, 0, 1}, 500))},
        {markers.rowRange(0, 100), markers}};
    for (const auto& [from, to] : pairs)
    {
        const Mat motion = refineRigid2D(from, to, guess);
        ASSERT_FALSE(motion.empty());
        EXPECT_LT(cv::norm(motion, Mat(Matx33d::eye()), NORM_INF), 0.01);
    }
}

TEST_F(Incidence_RegisterKnowing, aGuessMustBeRigid)
{
    const auto from = [&](const auto& guess) {
        return [this, guess] { refineRigid3D(source, target, guess); };
    };
    EXPECT_TRUE(throwsWith("4 x 4", from(Matx33d::eye())));
    EXPECT_TRUE(throwsWith("4 x 4", from(Mat())));
    EXPECT_TRUE(throwsWith("NaN", from(Matx44d::all(NAN))));
    EXPECT_TRUE(throwsWith("transposed", from(motionOf({1, 0, 0}, 5).t())));
    EXPECT_TRUE(throwsWith("rigid", from(Matx44d::diag({2, 2, 2, 1}))));
    EXPECT_TRUE(throwsWith("rigid", from(Matx44d::diag({1, 1, -1, 1}))));
}

TEST_F(Incidence_RegisterKnowing, upServesSurfacesAndPatternsThoughItIsALittleOff)
{
    RegistrationParams params;
    params.up = {0, -30, 1};
    const Matx44d away = motionOf({0, 1, 0}, 115), upright = motionOf({1, 0, 0}, 90);
    EXPECT_LT(Registered(moved(source, upright), moved(target, upright), params, away).error(),
              2e-3);
    const Points markers = scatter(rng, 50);
    EXPECT_LT(Registered(markers, joined(markers, scatter(rng, 400)), params, away).error(), 1e-9);
}

TEST_F(Incidence_RegisterKnowing, upRulesOutAPoseThatIsUpsideDown)
{
    // A half turn about x maps it onto itself.
    const std::vector<Box> part = {{{0, -1, -1.5}, {3, 2, 3}}, {{2, -0.5, -0.7}, {2.5, 1, 1.4}}};
    const Points first = solid(rng, part, 5000), second = solid(rng, part, 6000);
    RegistrationParams params = budgetOf(200);
    const Matx44d away = motionOf({0, 0, 1}, 60);
    EXPECT_EQ(Registered(first, second, params, away).report.refusal, REGISTRATION_SYMMETRIC);
    params.up = {0, 0, 1};
    EXPECT_LT(Registered(first, second, params, away).error(), 0.02);
}

} // namespace
} // namespace opencv_test
