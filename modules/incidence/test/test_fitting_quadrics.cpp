// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "fitting/shape_kind.hpp"
#include "geometry/motion.hpp"

namespace opencv_test {
namespace {

using fitting::Cloud;
using fitting::Row;
using fitting::ShapeKind;

double rmsDistance(const ShapeKind& kind, const Row& row, const Cloud& points)
{
    double sum = 0;
    for (const Vec3d& point : points)
        sum += std::pow(kind.offset(row, point), 2);
    return std::sqrt(sum / static_cast<double>(points.size()));
}

Vec3d gaussian(RNG& rng)
{
    Vec3d result;
    rng.fill(result, RNG::NORMAL, 0, 1);
    return result;
}

Vec3d onEllipse(const Row& row, double turn)
{
    const double x = row[2] * std::cos(turn), y = row[3] * std::sin(turn);
    const double c = std::cos(row[4]), s = std::sin(row[4]);
    return {row[0] + c * x - s * y, row[1] + s * x + c * y, 0};
}

TEST(Incidence_EllipseKind, measuresTheEuclideanDistance)
{
    RNG rng(1);
    for (int trial = 0; trial < 200; trial++)
    {
        const double thinness = trial % 7 == 0 ? 1 : std::pow(10, rng.uniform(-2.0, 0.0));
        const Row row(3, -2, 5, 5 * thinness, trial % 2 == 0 ? 0 : rng.uniform(-4.0, 4.0));
        // The centre and the long axis are where the nearest place jumps.
        const Vec3d point =
            Vec3d(3, -2, 0) + gaussian(rng).mul({trial % 3 * 3.0, trial % 4 * 1.0, 0});
        double nearest = DBL_MAX;
        for (int k = 0; k < 4000; k++)
            nearest = std::min(nearest, cv::norm(point - onEllipse(row, k * CV_PI / 2000)));
        const double offset = fitting::ellipseKind().offset(row, point);
        EXPECT_LE(std::abs(offset), nearest + 1e-9) << trial;
        const Vec3d foot = onEllipse(row, fitting::ellipseKind().position(row, point));
        EXPECT_NEAR(cv::norm(point - foot), std::abs(offset), 1e-6) << trial;
    }
}

TEST(Incidence_EllipseKind, passesThroughFivePointsAndFitsHalfARim)
{
    const ShapeKind& kind = fitting::ellipseKind();
    RNG rng(2);
    for (int trial = 0; trial < 50; trial++)
    {
        const double size = std::pow(10, rng.uniform(-3.0, 3.0)), start = rng.uniform(0.0, 7.0);
        const Row truth(1000 * size, -300 * size, size, size * rng.uniform(0.2, 0.9),
                        rng.uniform(0.1, 3.0));
        Cloud five, noisy;
        for (int k = 0; k < 5; k++)
            five.push_back(onEllipse(truth, start + 0.7 * k));
        const Row exact = kind.moved(kind.through(five.data()).value_or(Row()), Vec3d(), 1);
        for (int i = 0; i < 5; i++)
            EXPECT_NEAR(exact[i], truth[i], 1e-6 * (i < 4 ? size : 1)) << trial;

        for (int k = 0; k < 200; k++)
            noisy.push_back(onEllipse(truth, start + k * CV_PI / 200) +
                            gaussian(rng).mul({1, 1, 0}) * (0.005 * size));
        const Row rough(truth[0] + 0.1 * size, truth[1], 1.1 * size, truth[3], truth[4] + 0.1);
        EXPECT_LE(rmsDistance(kind, kind.refit(rough, noisy), noisy),
                  rmsDistance(kind, truth, noisy))
            << trial;
    }
}

// A third of a cylinder or of a cone, of any size and place, from its points alone.
TEST(Incidence_RuledKinds, fitPartialViews)
{
    RNG rng(3);
    for (int trial = 0; trial < 100; trial++)
    {
        const bool cone = trial % 2 == 1;
        const ShapeKind& kind = cone ? fitting::coneKind() : fitting::cylinderKind();
        const double radius = std::pow(10, rng.uniform(-3.0, 3.0)), noise = 0.002 * radius;
        const double slant = cone ? rng.uniform(0.1, 1.2) : 0,
                     length = radius * rng.uniform(1.0, 8.0);
        const Matx33d frame = geometry::frameAround(normalize(gaussian(rng))).t();
        const Vec3d origin = gaussian(rng) * (1000 * radius), axis = frame * Vec3d(0, 0, 1);
        Cloud points, noisy;
        for (int k = 0; k < 300; k++)
        {
            const double turn = rng.uniform(0.0, 2.1), height = rng.uniform(0.0, length);
            const Vec3d spoke = frame * Vec3d(std::cos(turn), std::sin(turn), 0);
            points.push_back(origin + axis * height + spoke * (radius + height * std::tan(slant)));
            noisy.push_back(points.back() + gaussian(rng) * noise);
        }
        const Row exact = kind.refit(kind.guess(points).value_or(Row()), points);
        ASSERT_LT(rmsDistance(kind, exact, points), 1e-6 * radius) << trial;

        const Row rough = kind.guess(noisy).value_or(Row());
        const Row fitted = kind.moved(kind.refit(rough, noisy), Vec3d(), 1);
        EXPECT_LE(rmsDistance(kind, fitted, noisy), rmsDistance(kind, exact, noisy)) << trial;
        EXPECT_GT(std::abs(axis.dot(Vec3d(fitted.val))), 0.999) << trial;
        EXPECT_NEAR(fitted[6], cone ? slant : radius, cone ? 0.02 : 0.01 * radius) << trial;
    }
}

TEST(Incidence_RuledKinds, aCylinderPassesThroughFivePoints)
{
    RNG rng(4);
    int solved = 0, right = 0;
    for (int trial = 0; trial < 200; trial++)
    {
        const Matx33d frame = geometry::frameAround(normalize(gaussian(rng)));
        Cloud five;
        for (int k = 0; k < 5; k++)
        {
            const double turn = rng.uniform(0.0, CV_2PI);
            five.push_back(frame * Vec3d(std::cos(turn), std::sin(turn), rng.uniform(0.0, 8.0)));
        }
        const std::optional<Row> row = fitting::cylinderKind().through(five.data());
        if (!row)
            continue;
        EXPECT_LT(rmsDistance(fitting::cylinderKind(), *row, five), 1e-4 * (*row)[6]) << trial;
        solved++;
        right += std::abs((*row)[6] - 1) < 1e-4;
    }
    EXPECT_GT(solved, 150);
    EXPECT_GT(right, 70); // five points lie on up to six cylinders
}

} // namespace
} // namespace opencv_test
