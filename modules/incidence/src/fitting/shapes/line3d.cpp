// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "geometry/pca.hpp"

namespace cv::incidence::fitting {
namespace {

class Line3DShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_LINE_3D;
        traits.span = 1;
        traits.width = 6;
        traits.freedom = 4;
        traits.sample = 2;
        traits.flat = true;
        traits.direction = 0;
        return traits;
    }

    static std::optional<Row> through(const Vec3d* points)
    {
        if (points[0] == points[1])
            return std::nullopt;
        return rowOf(unitOf(points[1] - points[0]), points[0]);
    }

    explicit Line3DShape(const Row& row) : direction(unitOf(Vec3d(row.val))), anchor(row.val + 3) {}

    Vec3d offset(const Vec3d& point) const { return direction.cross(point - anchor); }
    Vec3d normal(const Vec3d&) const { return direction; }
    double position(const Vec3d& point) const { return direction.dot(point - anchor); }

    auto chart(const Vec3d& middle) const
    {
        return [this, middle](const Vec3d& p) { return Vec2d(position(p - middle + anchor), 0); };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        return rowOf(direction, origin + anchor * unit);
    }

    static Row refit(const Cloud& points)
    {
        const geometry::PrincipalAxes<3> axes = geometry::principalAxes(points);
        return rowOf(withPositiveSign(axes.direction()), axes.mean);
    }

private:
    static Row rowOf(const Vec3d& v, const Vec3d& p)
    {
        return {v[0], v[1], v[2], p[0], p[1], p[2]};
    }

    Vec3d direction, anchor;
};

} // namespace

const ShapeKind& line3DKind()
{
    return KindOf<Line3DShape>::instance();
}

} // namespace cv::incidence::fitting
