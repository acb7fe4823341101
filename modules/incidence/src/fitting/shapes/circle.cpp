// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/kind_of.hpp"

namespace cv::incidence::fitting {
namespace {

class CircleShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_CIRCLE_2D;
        traits.dims = traits.radius = 2;
        traits.span = 1;
        traits.width = traits.freedom = traits.sample = 3;
        return traits;
    }

    static std::optional<Row> through(const Vec3d* points)
    {
        const Vec3d a = points[1] - points[0], b = points[2] - points[0];
        const double area = 2 * (a[0] * b[1] - a[1] * b[0]);
        if (area == 0)
            return std::nullopt;
        const Vec3d turned = (b * a.dot(a) - a * b.dot(b)) / area;
        return Row(points[0][0] + turned[1], points[0][1] - turned[0], lengthOf(turned));
    }

    explicit CircleShape(const Row& row) : x(row[0]), y(row[1]), radius(row[2]) {}

    double offset(const Vec3d& p) const
    {
        return std::sqrt((p[0] - x) * (p[0] - x) + (p[1] - y) * (p[1] - y)) - radius;
    }

    Vec3d normal(const Vec3d& p) const { return unitOf({p[0] - x, p[1] - y, 0}); }
    double position(const Vec3d& p) const { return std::atan2(p[1] - y, p[0] - x); }

    auto chart(const Vec3d& middle) const
    {
        const Vec3d centre(x, y, 0);
        const Protractor angleOf({0, 0, 1}, middle - centre);
        return [=](const Vec3d& p) { return Vec2d(radius * angleOf(p - centre), 0); };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        return {origin[0] + x * unit, origin[1] + y * unit, radius * unit};
    }

private:
    double x, y, radius;
};

} // namespace

const ShapeKind& circleKind()
{
    return KindOf<CircleShape>::instance();
}

} // namespace cv::incidence::fitting
