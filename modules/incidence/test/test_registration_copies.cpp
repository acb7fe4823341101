// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Several copies of the source, and copies of another size.

#include "test_registration.hpp"

namespace opencv_test {
namespace {

const std::vector<Box> BRACKET = {
    {{0, 0, 0}, {80, 40, 8}}, {{0, 0, 0}, {8, 40, 50}}, {{50, 5, 4}, {15, 12, 16}}};

Matx44d scaling(double factor)
{
    return Matx44d::diag({factor, factor, factor, 1});
}

RegistrationParams scalesOf(double low, double high)
{
    RegistrationParams params;
    params.minScale = low;
    params.maxScale = high;
    return params;
}

// The furthest that two motions, of which the first may be planar, put a point apart.
double apart(const Mat_<double>& found, const Matx44d& truth, const Points& points)
{
    if (found.empty())
        return HUGE_VAL;
    const Mat_<double>& m = found;
    const Matx44d motion = m.rows == 4 ? Matx44d(m.ptr<double>())
                                       : Matx44d(m(0, 0), m(0, 1), 0, m(0, 2), m(1, 0), m(1, 1), 0,
                                                 m(1, 2), 0, 0, 0, truth(2, 3), 0, 0, 0, 1);
    return cv::norm(moved(points, motion), moved(points, truth), NORM_INF);
}

void expectCopies(const std::vector<RegistrationInstance>& copies,
                  const std::vector<Matx44d>& truths, const Points& part, double tolerance)
{
    EXPECT_EQ(copies.size(), truths.size());
    for (const Matx44d& truth : truths)
    {
        const auto isThere = [&](const RegistrationInstance& copy) {
            return apart(copy.motion, truth, part) < tolerance && copy.report.confidence > 0.9 &&
                   !copy.correspondences.empty();
        };
        EXPECT_EQ(std::count_if(copies.begin(), copies.end(), isThere), 1);
    }
}

TEST(Incidence_RegisterInstances, findsEachCopyOfAPartOnce)
{
    RNG rng(1);
    const Points part = solid(rng, BRACKET, 4000);
    const std::vector<Matx44d> truths = {motionOf({1, 2, 3}, 40, {0, 0, 0}),
                                         motionOf({3, -1, 0}, 150, {200, 0, 0}),
                                         motionOf({0, 1, 1}, -80, {0, 200, 30})};
    Points scene;
    for (const Matx44d& truth : truths)
        scene = joined(scene, moved(withNoise(rng, solid(rng, BRACKET, 3000), 0.1), truth));
    RegistrationReport report;
    expectCopies(registerInstances(part, scene, 10, report, budgetOf(100)), truths, part, 0.5);
    EXPECT_NE(report.refusal, REGISTRATION_ACCEPTED);
    EXPECT_EQ(registerInstances(part, scene, 1, report, budgetOf(100)).size(), 1U);
    EXPECT_EQ(report.refusal, REGISTRATION_ACCEPTED);
    EXPECT_THROW(registerInstances(part, scene, 0, report), Exception);
}

TEST(Incidence_RegisterInstances, findsCopiesOfAPatternAmongStrays)
{
    RNG rng(2);
    const Points part = scatter(rng, 15, {1, 1, 0});
    const std::vector<Matx44d> truths = {motionOf({0, 0, 1}, 40, {1, 0, 0}),
                                         motionOf({0, 0, 1}, 200, {3, 3, 0})};
    Points scene = scatter(rng, 60, {4, 4, 0});
    for (const Matx44d& truth : truths)
        scene = joined(scene, moved(withNoise(rng, part, 1e-3), truth));
    RegistrationReport report;
    expectCopies(registerInstances(flat(part), flat(scene), 5, report, budgetOf(500)), truths, part,
                 0.01);
}

TEST(Incidence_RegisterInstances, aSymmetricPartStaysAmbiguous)
{
    RNG rng(3);
    const std::vector<Box> block = {{{0, 0, 0}, {60, 40, 25}}};
    const Points part = solid(rng, block, 3000);
    const Points scene =
        joined(solid(rng, block, 3000),
               moved(solid(rng, block, 3000), motionOf({1, 1, 0}, 70, {150, 0, 0})));
    RegistrationParams params = budgetOf(100);
    RegistrationReport report;
    EXPECT_TRUE(registerInstances(part, scene, 5, report, params).empty());
    EXPECT_EQ(report.refusal, REGISTRATION_SYMMETRIC);
    params.allowAmbiguous = true;
    EXPECT_EQ(registerInstances(part, scene, 5, report, params).size(), 2U);
}

TEST(Incidence_RegisterScaled, findsTheFactorOfASurface)
{
    RNG rng(4);
    const Points source = terrain(rng, 5000);
    for (const double factor : {0.5, 1.7})
    {
        const Matx44d truth = motionOf({1, 2, -1}, 130) * scaling(factor);
        const Points target = moved(terrain(rng, 5000, 0.2), truth);
        RegistrationReport report;
        EXPECT_LT(apart(registerRigid3D(source, target, noArray(), report, scalesOf(0.5, 2)), truth,
                        source),
                  0.003 * factor);
        EXPECT_NEAR(report.scale, factor, 0.003 * factor);
        EXPECT_GE(report.scale, 0.5);
        EXPECT_NEAR(report.overlap, 0.8, 0.05);
        EXPECT_LT(apart(refineRigid3D(source, target, truth * scaling(1.04), scalesOf(0.5, 2)),
                        truth, source),
                  0.003 * factor);
        EXPECT_LT(apart(registerRigid3D(source, target, scalesOf(factor, factor)), truth, source),
                  0.003 * factor);
    }
}

TEST(Incidence_RegisterScaled, findsTheFactorOfAPattern)
{
    RNG rng(5);
    for (const int dims : {2, 3})
    {
        const Points stars = scatter(rng, 150, {1, 1, dims - 2.});
        const Points source = withNoise(rng, Points(stars.begin(), stars.end() - 30), 3e-4);
        const Matx44d truth = motionOf({dims - 2., 0, 1}, 63) * scaling(2.6);
        const Points target = moved(Points(stars.begin() + 30, stars.end()), truth);
        const Mat motion = dims == 2
                               ? registerRigid2D(flat(source), flat(target), scalesOf(0.25, 4))
                               : registerRigid3D(source, target, scalesOf(0.25, 4));
        EXPECT_LT(apart(motion, truth, stars), 1e-3) << dims;
    }
}

TEST(Incidence_RegisterScaled, namesAnotherUnit)
{
    RNG rng(6);
    const Points source = terrain(rng, 5000), target = terrain(rng, 5000, 0.2);
    for (const double factor : {1.1, 1 / 0.3048, 0.001})
    {
        RegistrationReport report;
        EXPECT_TRUE(registerRigid3D(moved(source, scaling(factor)), target, noArray(), report,
                                    budgetOf(256))
                        .empty());
        EXPECT_EQ(report.refusal, REGISTRATION_OTHER_UNIT) << factor;
        EXPECT_NEAR(report.suggestedScale * factor, 1, 0.01);
    }
}

// Such a target is searched in parts.
TEST(Incidence_RegisterScaled, findsAPatternInALargeTarget)
{
    RNG rng(8);
    const Points stars = scatter(rng, 20000, {1, 1, 0});
    const Matx44d truth = motionOf({0, 0, 1}, 63) * scaling(1.5);
    Points source;
    std::copy_if(stars.begin(), stars.end(), std::back_inserter(source),
                 [](const Point3d& p) { return std::abs(p.y - 0.6) < 0.02; });
    RegistrationParams params = scalesOf(1.49, 1.51);
    params.mode = REGISTRATION_PATTERN;
    EXPECT_LT(
        apart(registerRigid2D(flat(source), flat(moved(stars, truth)), params), truth, source),
        1e-6);
}

TEST(Incidence_RegisterScaled, checksTheRange)
{
    RNG rng(7);
    const Points points = scatter(rng, 10);
    for (const RegistrationParams& params :
         {scalesOf(0, 1), scalesOf(2, 1), scalesOf(1, NAN), scalesOf(1, 1001)})
        EXPECT_THROW(registerRigid3D(points, points, params), Exception);
    EXPECT_THROW(refineRigid3D(points, points, scaling(3), scalesOf(0.5, 2)), Exception);
}

} // namespace
} // namespace opencv_test
