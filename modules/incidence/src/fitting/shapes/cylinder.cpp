// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/conic.hpp"
#include "fitting/shapes/kind_of.hpp"
#include "fitting/shapes/ruled.hpp"
#include "geometry/motion.hpp"
#include "geometry/pca.hpp"

namespace cv::incidence::fitting {
namespace {

class CylinderShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_CYLINDER;
        traits.width = 7;
        traits.freedom = 5;
        traits.sample = 2;
        traits.needsNormals = true;
        traits.direction = 0;
        traits.radius = 6;
        return traits;
    }

    // Seen along the axis, the normals meet at the centre. They are less sure than the points, so
    // the centre is then moved to where it is equally far from both.
    static std::optional<Row> through(const Vec3d* points, const Vec3d* normals)
    {
        const Vec3d turn = normals[0].cross(normals[1]), along = unitOf(turn);
        const Vec3d step = points[1] - points[0], chord = step - along * along.dot(step);
        if (!(lengthOf(turn) > 0 && lengthOf(chord) > 0))
            return std::nullopt;
        const Vec3d meeting = normals[0] * (chord.cross(normals[1]).dot(along) / lengthOf(turn));
        const Vec3d bisector = unitOf(along.cross(chord)), depth = bisector * bisector.dot(meeting);
        return rowOf(along, points[0] + step / 2 + depth, lengthOf(chord / 2 + depth));
    }

    explicit CylinderShape(const Row& row)
        : axis(unitOf(Vec3d(row.val))), anchor(row.val + 3), radius(row[6])
    {}

    double offset(const Vec3d& point) const { return lengthOf(spoke(point)) - radius; }
    Vec3d normal(const Vec3d& point) const { return unitOf(spoke(point)); }
    double position(const Vec3d& point) const { return axis.dot(point - anchor); }

    Row row(const Vec3d& origin, double unit) const
    {
        return rowOf(withPositiveSign(axis), origin - spoke(Vec3d()) * unit, radius * unit);
    }

    Row refit(const Cloud& points) const
    {
        // On a long strip, a start whose axis is degrees off, or that bends the wrong way, would
        // only flatten.
        const CylinderShape section = throughSection(points);
        const CylinderShape& start = section.costOf(points) < costOf(points) ? section : *this;
        const Ruled fitted = fitRuled({start.axis, start.anchor, start.radius, 0}, points, true);
        return rowOf(fitted.axis, fitted.anchor, fitted.radius);
    }

private:
    static Row rowOf(const Vec3d& v, const Vec3d& p, double r)
    {
        return {v[0], v[1], v[2], p[0], p[1], p[2], r};
    }

    // The linear fit of a circle to the points as they are seen along their length.
    CylinderShape throughSection(const Cloud& points) const
    {
        const Vec3d along = geometry::principalAxes(points).axes[2];
        const Matx33d frame = geometry::frameAround(along);
        ConicFit<3> fit(Point2d{});
        for (const Vec3d& point : points)
        {
            const Vec3d p = frame * (point - points[0]);
            fit.addPoint({p[0], p[1]});
        }
        const std::optional<Row> circle = fit.ellipse();
        if (!circle)
            return *this;
        const Vec3d centre = points[0] + frame.t() * Vec3d((*circle)[0], (*circle)[1], 0);
        return CylinderShape(rowOf(along, centre, (*circle)[2]));
    }

    double costOf(const Cloud& points) const
    {
        double cost = 0;
        for (const Vec3d& point : points)
            cost += offset(point) * offset(point);
        return cost;
    }

    Vec3d spoke(const Vec3d& point) const { return point - anchor - axis * position(point); }

    Vec3d axis, anchor;
    double radius;
};

} // namespace

const ShapeKind& cylinderKind()
{
    return KindOf<CylinderShape>::instance();
}

} // namespace cv::incidence::fitting
