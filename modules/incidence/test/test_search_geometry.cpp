// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The distances and angles that define an incidence, against other ways to get them.

#include "test_search_scenes.hpp"

namespace opencv_test {
namespace {

// Narrows in on the nearest place of the point's quadrant, which holds one minimum.
double distanceBySearch(double x, double y, double a, double b)
{
    const auto at = [&](double t) {
        return std::hypot(std::abs(x) - a * std::cos(t), std::abs(y) - b * std::sin(t));
    };
    double low = 0, high = CV_PI / 2;
    for (int step = 0; step < 100; step++)
    {
        const double third = (high - low) / 3;
        if (at(low + third) < at(high - third))
            high -= third;
        else
            low += third;
    }
    return at(low);
}

TEST(Incidence_SearchGeometry, the_distance_to_an_ellipse_is_euclidean)
{
    RNG rng(1);
    for (int trial = 0; trial < 5000; trial++)
    {
        const double a = std::pow(10, rng.uniform(-3.0, 3.0));
        const double b = trial % 7 == 0 ? a : a * std::pow(10, rng.uniform(-3.0, 3.0));
        const double size = std::max(a, b), angle = trial % 2 ? rng.uniform(-7.0, 7.0) : 0;
        const double shares[] = {0, 1e-200, 1e-12, 0.3, 1, 1, 1, 30};
        const double x = a * rng.gaussian(1) * shares[rng.uniform(0, 8)],
                     y = b * rng.gaussian(1) * shares[rng.uniform(0, 8)];
        const double row[] = {0, 0, a, b, angle};
        const Vec2d point(x * std::cos(angle) - y * std::sin(angle),
                          x * std::sin(angle) + y * std::cos(angle));
        ASSERT_NEAR(distanceBySearch(x, y, a, b), distanceToShape(SHAPE_ELLIPSE_2D, point.val, row),
                    1e-11 * size)
            << "trial " << trial;
    }
}

TEST(Incidence_SearchGeometry, known_distances)
{
    const auto distance = [](ShapeType type, const Vec3d& point, const std::vector<double>& row) {
        return distanceToShape(type, point.val, row.data());
    };
    EXPECT_DOUBLE_EQ(3, distance(SHAPE_ELLIPSE_2D, {1, 2}, {1, 2, 3, 5, 0.7}));
    EXPECT_DOUBLE_EQ(2, distance(SHAPE_ELLIPSE_2D, {0, 7}, {0, 0, 3, 5, 0}));
    EXPECT_DOUBLE_EQ(2, distance(SHAPE_CYLINDER, {1, 1, 50}, {0, 0, 4, 1, 1, 0, 2}));
    EXPECT_DOUBLE_EQ(3, distance(SHAPE_CYLINDER, {4, 5, -9}, {0, 0, 4, 1, 1, 0, 2}));
    const std::vector<double> cone{0, 0, 2, 0, 0, 1, CV_PI / 6};
    EXPECT_DOUBLE_EQ(2, distance(SHAPE_CONE, {0, 0, 5}, cone));
    EXPECT_DOUBLE_EQ(5, distance(SHAPE_CONE, {3, 0, -3}, cone)) << "behind the apex";
    EXPECT_DOUBLE_EQ(std::sqrt(3.0), distance(SHAPE_CONE, {0, 2, 1}, cone));
}

// The gradient of the distance is the normal at the nearest place.
TEST(Incidence_SearchGeometry, the_normal_is_the_gradient_of_the_distance)
{
    RNG rng(2);
    for (const ShapeKind& kind : allShapeKinds())
        for (int trial = 0; trial < 200; trial++)
        {
            const auto type = static_cast<ShapeType>(kind.type);
            const auto draw = [&] {
                return Vec3d(rng.gaussian(1), rng.gaussian(1),
                             dimsOf(type) == 3 ? rng.gaussian(1) : 0);
            };
            const Vec3d anchor = draw(), direction = draw(), point = draw();
            const Mat_<double> shape = shapeThrough(type, anchor, direction, 1, rng);
            Vec3d gradient;
            for (int axis = 0; axis < dimsOf(type); axis++)
            {
                Vec3d step;
                step[axis] = 1e-7;
                gradient[axis] = plainDistance(type, (point + step).val, shape[0]) -
                                 plainDistance(type, (point - step).val, shape[0]);
            }
            ASSERT_LT(angleToShape(type, point.val, gradient, shape[0]), 1e-4) << kind;
        }
}

} // namespace
} // namespace opencv_test
