// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "geometry/motion.hpp"
#include "geometry/pca.hpp"

namespace cv::incidence::fitting {
namespace {

class PlaneShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_PLANE;
        traits.width = 4;
        traits.freedom = traits.sample = 3;
        traits.flat = true;
        traits.direction = 0;
        return traits;
    }

    static std::optional<Row> through(const Vec3d* points)
    {
        const Vec3d n = unitOf((points[1] - points[0]).cross(points[2] - points[0]));
        if (n == Vec3d())
            return std::nullopt;
        return rowOf(n, points[0]);
    }

    explicit PlaneShape(const Row& row)
    {
        const double scale = 1 / lengthOf(Vec3d(row.val));
        across = Vec3d(row.val) * scale;
        constant = row[3] * scale;
    }

    double offset(const Vec3d& point) const { return across.dot(point) + constant; }
    Vec3d normal(const Vec3d&) const { return across; }

    auto chart(const Vec3d& middle) const
    {
        const Matx23d frame(geometry::frameAround(across).val);
        return [=](const Vec3d& p) { return frame * Vec3d(p - middle); };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        return {across[0], across[1], across[2], unit * constant - across.dot(origin)};
    }

    static Row refit(const Cloud& points)
    {
        const geometry::PrincipalAxes<3> axes = geometry::principalAxes(points);
        return rowOf(withPositiveSign(axes.normal()), axes.mean);
    }

private:
    static Row rowOf(const Vec3d& n, const Vec3d& point)
    {
        return {n[0], n[1], n[2], -n.dot(point)};
    }

    Vec3d across;
    double constant;
};

} // namespace

const ShapeKind& planeKind()
{
    return KindOf<PlaneShape>::instance();
}

} // namespace cv::incidence::fitting
