// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "geometry/motion.hpp"

namespace cv::incidence::fitting {
namespace {

class SphereShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_SPHERE;
        traits.width = traits.freedom = traits.sample = 4;
        traits.radius = 3;
        return traits;
    }

    static std::optional<Row> through(const Vec3d* points)
    {
        const Vec3d a = points[1] - points[0], b = points[2] - points[0], c = points[3] - points[0];
        const double volume = 2 * a.dot(b.cross(c));
        if (volume == 0)
            return std::nullopt;
        const Vec3d spoke =
            (b.cross(c) * a.dot(a) + c.cross(a) * b.dot(b) + a.cross(b) * c.dot(c)) / volume;
        return rowOf(points[0] + spoke, lengthOf(spoke));
    }

    explicit SphereShape(const Row& row) : centre(row.val), radius(row[3]) {}

    double offset(const Vec3d& point) const { return lengthOf(point - centre) - radius; }
    Vec3d normal(const Vec3d& point) const { return unitOf(point - centre); }

    auto chart(const Vec3d& middle) const
    {
        // Archimedes' projection, with the middle on the equator.
        const Vec3d pole(geometry::frameAround(normal(middle)).val);
        const Protractor angleOf(pole, middle - centre);
        return [=](const Vec3d& p) {
            return Vec2d(radius * angleOf(p - centre), radius * pole.dot(normal(p)));
        };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        return rowOf(origin + centre * unit, radius * unit);
    }

private:
    static Row rowOf(const Vec3d& c, double r) { return {c[0], c[1], c[2], r}; }

    Vec3d centre;
    double radius;
};

} // namespace

const ShapeKind& sphereKind()
{
    return KindOf<SphereShape>::instance();
}

} // namespace cv::incidence::fitting
