// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "geometry/pca.hpp"

namespace cv::incidence::fitting {
namespace {

class LineShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_LINE_2D;
        traits.dims = traits.freedom = traits.sample = 2;
        traits.span = 1;
        traits.width = 3;
        traits.flat = true;
        traits.direction = 0;
        return traits;
    }

    static std::optional<Row> through(const Vec3d* points)
    {
        if (points[0] == points[1])
            return std::nullopt;
        return along(points[1] - points[0], points[0]);
    }

    explicit LineShape(const Row& row)
    {
        const double scale = 1 / std::sqrt(row[0] * row[0] + row[1] * row[1]);
        across = Vec3d(row[0] * scale, row[1] * scale, 0);
        constant = row[2] * scale;
    }

    double offset(const Vec3d& p) const { return across[0] * p[0] + across[1] * p[1] + constant; }
    Vec3d normal(const Vec3d&) const { return across; }
    double position(const Vec3d& p) const { return across[1] * p[0] - across[0] * p[1]; }

    auto chart(const Vec3d& middle) const
    {
        return [this, middle](const Vec3d& p) { return Vec2d(position(p - middle), 0); };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        return {across[0], across[1], unit * constant - across.dot(origin)};
    }

    static Row refit(const Cloud& points)
    {
        geometry::Moments<2> moments;
        for (const Vec3d& point : points)
            moments.add({point[0] - points[0][0], point[1] - points[0][1]});
        const geometry::PrincipalAxes<2> axes = moments.principalAxes();
        return along({axes.direction()[0], axes.direction()[1], 0},
                     points[0] + Vec3d(axes.mean[0], axes.mean[1], 0));
    }

private:
    static Row along(const Vec3d& direction, const Vec3d& point)
    {
        const Vec3d n = withPositiveSign(unitOf({-direction[1], direction[0], 0}));
        return {n[0], n[1], -n.dot(point)};
    }

    Vec3d across;
    double constant;
};

} // namespace

const ShapeKind& lineKind()
{
    return KindOf<LineShape>::instance();
}

} // namespace cv::incidence::fitting
