// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Outdoor laser scans.

#include "test_fitting_scanners.hpp"
#include "test_precomp.hpp"

#include "fitting/judge/rays.hpp"

namespace opencv_test {
namespace fitting_scenes {
namespace {

typedef testing::TestWithParam<int> Incidence_FitScan;

// About one draw in ten has a fault, such as a flat piece of a bush, so a few are allowed.
TEST_P(Incidence_FitScan, findsTheThingsAndNoRings)
{
    const int type = GetParam();
    const auto fit = type == SHAPE_PLANE ? fitPlanes : type == SHAPE_CONE ? fitCones : fitCylinders;
    FitParams params;
    params.maxSamples = 20000;
    int wrong = 0, models = 0;
    std::string faults;
    for (int seed = 0; seed < 10; seed++)
    {
        const Scan scan(seed, 30000);
        const FitResult result = fit(scan.points, noArray(), params);
        const std::vector<std::string> found = scan.faultsOf(result, type);
        models += result.models.rows;
        wrong += !found.empty();
        for (const std::string& fault : found)
            faults += cv::format("seed %d: %s\n", seed, fault.c_str());
    }
    EXPECT_LE(wrong, 3) << faults;
    EXPECT_GE(models, 5);
}

INSTANTIATE_TEST_CASE_P(Shapes, Incidence_FitScan,
                        testing::Values<int>(SHAPE_PLANE, SHAPE_CYLINDER, SHAPE_CONE));

TEST(Incidence_FitScans, theScannerAndItsNoiseAreFoundInAnyPose)
{
    for (int seed = 0; seed < 20; seed++)
    {
        const Scan scan(seed);
        const Mat rows = Mat(scan.points).reshape(1, static_cast<int>(scan.points.size()));
        fitting::Scene scene(rows, Mat_<double>(), Size());
        fitting::findScanner(scene);
        ASSERT_TRUE(scene.scanner.has_value()) << seed;
        const fitting::Provenance& frame = scene.provenance;
        const Vec3d place =
            (frame.origin + scene.scanner.value_or(Vec3d()) * frame.unit) / scan.unit;
        EXPECT_LT(cv::norm(place - scan.shift), 0.15) << seed;
        EXPECT_NEAR(scene.noise * frame.unit / scan.unit / scan.noise, 0.75, 0.4) << seed;
    }
}

TEST(Incidence_FitScans, evenlySampledShapesShowNoScanner)
{
    RNG rng(1);
    for (const double noise : {0.0, 0.001})
        for (int shape = 0; shape < 3; shape++)
        {
            Mat_<double> rows(6400, 3);
            for (int k = 0; k < rows.rows; k++)
            {
                const double turn = k % 80 * CV_2PI / 80, level = k / 3200. - 1;
                const double radius = shape == 0   ? std::sqrt(1 - level * level)
                                      : shape == 1 ? 1
                                                   : level + 2;
                rows(k, 0) = radius * std::cos(turn) + rng.gaussian(noise);
                rows(k, 1) = radius * std::sin(turn) + rng.gaussian(noise);
                rows(k, 2) = shape == 2 ? 0 : level + rng.gaussian(noise);
            }
            fitting::Scene scene(rows, Mat_<double>(), Size());
            fitting::findScanner(scene);
            EXPECT_FALSE(scene.scanner.has_value()) << shape << " " << noise;
        }
}

TEST(Incidence_FitScans, marksForNoReturnAreHolesEvenOnAModel)
{
    Mat_<double> points(3000, 3, 0.0);
    RNG(1).fill(points.colRange(0, 2), RNG::UNIFORM, 0, 1);
    points.rowRange(2000, 3000).colRange(0, 2) = 0.5;
    const FitResult result = fitPlanes(points);
    ASSERT_EQ(result.models.rows, 1);
    EXPECT_EQ(result.support.at<int>(0), 2000);
    EXPECT_EQ(countNonZero(result.labels.rowRange(2000, 3000) != -1), 0);
}

TEST(Incidence_FitScans, anAxisAndOneModelGiveTheGround)
{
    for (int seed = 0; seed < 5; seed++)
    {
        const Scan scan(seed, 30000);
        FitParams params;
        params.maxModels = 1;
        params.axis = scan.turn * Vec3d(0, 0, 1);
        const Mat_<double> found = fitPlanes(scan.points, noArray(), params).models;
        ASSERT_EQ(found.rows, 1) << seed;
        const double above = Vec3d(found[0]).dot(scan.shift) + found(0, 3) / scan.unit;
        EXPECT_NEAR(std::abs(above), scan.height, 0.01) << seed;
    }
}

TEST(Incidence_FitScans, fullerWallsDoNotPushOutTheGround)
{
    Mat_<double> points(21000, 3);
    RNG(1).fill(points, RNG::UNIFORM, 0, 1);
    for (int k = 0; k < points.rows; k++)
        points(k, k / 9000) *= 0.001;
    FitParams params;
    params.maxModels = 1;
    params.axis = Vec3d(0, 0, 1);
    const FitResult result = fitPlanes(points, noArray(), params);
    ASSERT_EQ(result.models.rows, 1);
    EXPECT_NEAR(result.support.at<int>(0), 3000, 60);
}

} // namespace
} // namespace fitting_scenes
} // namespace opencv_test
