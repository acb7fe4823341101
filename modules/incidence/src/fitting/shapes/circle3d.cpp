// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/conic.hpp"
#include "fitting/shapes/kind_of.hpp"
#include "geometry/motion.hpp"
#include "geometry/pca.hpp"

namespace cv::incidence::fitting {
namespace {

class Circle3DShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_CIRCLE_3D;
        traits.span = 1;
        traits.width = 7;
        traits.freedom = traits.radius = 6;
        traits.sample = traits.direction = 3;
        return traits;
    }

    static std::optional<Row> through(const Vec3d* points)
    {
        const Vec3d a = points[1] - points[0], b = points[2] - points[0], n = a.cross(b);
        if (!(n.dot(n) > 0))
            return std::nullopt;
        const Vec3d spoke = Vec3d(b * a.dot(a) - a * b.dot(b)).cross(n) / (2 * n.dot(n));
        return rowOf(points[0] + spoke, unitOf(n), lengthOf(spoke));
    }

    // The linear fit in the plane of the points. A descent is slow to turn a shallow arc there.
    static std::optional<Row> guess(const Cloud& points)
    {
        const geometry::PrincipalAxes<3> plane = geometry::principalAxes(points);
        ConicFit<3> fit(Point2d{});
        for (const Vec3d& point : points)
            fit.addPoint(
                {plane.axes[1].dot(point - plane.mean), plane.axes[2].dot(point - plane.mean)});
        const std::optional<Row> circle = fit.ellipse();
        if (!circle)
            return std::nullopt;
        return rowOf(plane.mean + plane.axes[1] * (*circle)[0] + plane.axes[2] * (*circle)[1],
                     plane.normal(), (*circle)[2]);
    }

    explicit Circle3DShape(const Row& row)
        : centre(row.val), axis(unitOf(Vec3d(row.val + 3))), radius(row[6])
    {}

    Vec2d offset(const Vec3d& point) const
    {
        const Vec3d spoke = point - centre;
        return {lengthOf(axis.cross(spoke)) - radius, axis.dot(spoke)};
    }

    Vec3d normal(const Vec3d& point) const { return unitOf(axis.cross(point - centre)); }

    double position(const Vec3d& point) const
    {
        const Vec3d local = geometry::frameAround(axis) * Vec3d(point - centre);
        return std::atan2(local[1], local[0]);
    }

    auto chart(const Vec3d& middle) const
    {
        const Protractor angleOf(axis, middle - centre);
        return [=](const Vec3d& p) { return Vec2d(radius * angleOf(p - centre), 0); };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        return rowOf(origin + centre * unit, withPositiveSign(axis), radius * unit);
    }

private:
    static Row rowOf(const Vec3d& c, const Vec3d& n, double r)
    {
        return {c[0], c[1], c[2], n[0], n[1], n[2], r};
    }

    Vec3d centre, axis;
    double radius;
};

} // namespace

const ShapeKind& circle3DKind()
{
    return KindOf<Circle3DShape>::instance();
}

} // namespace cv::incidence::fitting
