// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The manual's example of a new shape.

#include "test_fitting_scenes.hpp"

#include "fitting/fit_shapes.hpp"
#include "fitting/shapes/kind_of.hpp"

namespace opencv_test {
namespace {

using namespace cv::incidence::fitting;

// cx cy cz nx ny nz R r: the points at a distance r from a circle in space.
class Torus
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.width = 8;
        traits.freedom = traits.radius = 7;
        traits.sample = 8;
        traits.effort = 64;
        traits.direction = 3;
        return traits;
    }

    // A rough one will do, here and from more points.
    static std::optional<Row> through(const Vec3d* points) { return guess({points, points + 8}); }

    static std::optional<Row> guess(const Cloud& points)
    {
        std::optional<Row> row = circle3DKind().guess(points);
        if (row)
            for (const Vec3d& point : points)
                (*row)[7] +=
                    circle3DKind().offset(*row, point) / static_cast<double>(points.size());
        return row;
    }

    explicit Torus(const Row& row)
        : centre(row.val), axis(unitOf(Vec3d(row.val + 3))), major(row[6]), minor(row[7])
    {}

    double offset(const Vec3d& point) const { return lengthOf(fromCircle(point)) - minor; }
    Vec3d normal(const Vec3d& point) const { return unitOf(fromCircle(point)); }

    // Along the ring, and round the tube, where the outer side has more area.
    auto chart(const Vec3d& middle) const
    {
        const Protractor angleOf(axis, middle - centre);
        return [=](const Vec3d& p) {
            const Vec3d n = normal(p), outward = unitOf(p - centre - fromCircle(p));
            const double round = std::atan2(n.dot(axis), n.dot(outward));
            return Vec2d(major * angleOf(p - centre),
                         minor * (round + minor / major * std::sin(round)));
        };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        const Vec3d c = origin + centre * unit;
        return {c[0], c[1], c[2], axis[0], axis[1], axis[2], major * unit, minor * unit};
    }

private:
    Vec3d fromCircle(const Vec3d& point) const
    {
        const Vec3d spoke = point - centre;
        return spoke - unitOf(spoke - axis * axis.dot(spoke)) * major;
    }

    Vec3d centre, axis;
    double major, minor;
};

TEST(Incidence_NewShape, aTorusOnATableIsFound)
{
    fitting_scenes::Scene scene(SHAPE_PLANE, 0.001);
    scene.addShape(SHAPE_PLANE, 2000, Vec3d(0, 0, -0.3), Vec3d(1, 0, 0), Vec3d(0, 1, 0), 1.5);
    for (int i = 0; i < 2000; i++)
    {
        const Vec3d angles = scene.randomPoint(CV_PI);
        const double away = 1 + 0.3 * std::cos(angles[1]);
        scene.add(Vec3d(away * std::cos(angles[0]), away * std::sin(angles[0]),
                        0.3 * std::sin(angles[1])) +
                      scene.gaussian(0.001),
                  Vec3d());
    }
    const FitResult result =
        fitShapes({&KindOf<Torus>::instance()}, scene.points, noArray(), FitParams());
    ASSERT_EQ(result.models.size(), Size(8, 1));
    EXPECT_LT(cv::norm(Mat(abs(result.models)), Matx<double, 1, 8>(0, 0, 0, 0, 0, 1, 1, 0.3)),
              0.001);
    EXPECT_NEAR(result.support.at<int>(0), 2000, 60);
}

} // namespace
} // namespace opencv_test
