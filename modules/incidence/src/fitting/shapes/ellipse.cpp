// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/conic.hpp"
#include "fitting/shapes/kind_of.hpp"
#include "search/ellipse_distance.hpp"

#include <algorithm>
#include <cfloat>

namespace cv::incidence::fitting {
namespace {

class EllipseShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_ELLIPSE_2D;
        traits.dims = 2;
        traits.span = 1;
        traits.width = traits.freedom = traits.sample = 5;
        traits.effort = 4;
        return traits;
    }

    static std::optional<Row> through(const Vec3d* points)
    {
        ConicFit<5> fit({points[0][0], points[0][1]});
        for (int i = 0; i < 5; i++)
            fit.addPoint({points[i][0], points[i][1]});
        return fit.ellipse();
    }

    explicit EllipseShape(const Row& row)
        : centre(row[0], row[1]), a(std::max(std::abs(row[2]), std::abs(row[3]))),
          b(std::min(std::abs(row[2]), std::abs(row[3]))),
          angle(row[4] + (std::abs(row[2]) < std::abs(row[3]) ? CV_PI / 2 : 0)),
          major(std::cos(angle), std::sin(angle))
    {}

    double offset(const Vec3d& point) const
    {
        const Point2d p = local(point), turn = nearestTo(p);
        return normalAt(turn).dot(p - Point2d(a * turn.x, b * turn.y));
    }

    Vec3d normal(const Vec3d& point) const
    {
        const Point2d n = rotated(normalAt(nearestTo(local(point))));
        return {n.x, n.y, 0};
    }

    double position(const Vec3d& point) const
    {
        const Point2d turn = nearestTo(local(point));
        return std::atan2(turn.y, turn.x);
    }

    Vec2d radii() const { return {b, a}; }

    auto chart(const Vec3d& middle) const
    {
        // The speed along the rim swings between a and b, about as a cosine does. Its mean is by
        // Ramanujan's formula.
        const double speed = (3 * (a + b) - std::sqrt((3 * a + b) * (a + 3 * b))) / 2;
        const double swing = speed * (a - b) / (a + b) / 2;
        const auto lengthTo = [=](const Vec3d& p) {
            const Point2d turn = nearestTo(local(p));
            return speed * std::atan2(turn.y, turn.x) - 2 * swing * turn.x * turn.y;
        };
        return [=, start = lengthTo(middle)](const Vec3d& p) {
            return Vec2d(std::remainder(lengthTo(p) - start, 2 * CV_PI * speed), 0);
        };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        return {origin[0] + centre.x * unit, origin[1] + centre.y * unit, a * unit, b * unit,
                angle - CV_PI * std::floor(angle / CV_PI)};
    }

    // Moving the curve by d at a point's nearest place changes its distance by -normal . d.
    Row refit(const Cloud& points) const
    {
        const auto linearize = [&](const EllipseShape& shape) {
            geometry::NormalEquations<5> equations;
            for (const Vec3d& point : points)
            {
                const Point2d p = shape.local(point), turn = shape.nearestTo(p);
                const Point2d n = shape.normalAt(turn), foot(shape.a * turn.x, shape.b * turn.y);
                const double gap = n.dot(p - foot);
                equations.add({-n.x, -n.y, -n.x * turn.x, -n.y * turn.y, n.cross(foot)}, gap);
                equations.cost += gap * gap;
            }
            return equations;
        };
        const auto move = [](const EllipseShape& shape, const Vec<double, 5>& step) {
            const Point2d to = shape.centre + shape.rotated({step[0], step[1]});
            return EllipseShape(
                {to.x, to.y, shape.a + step[2], shape.b + step[3], shape.angle + step[4]});
        };
        constexpr int MOST_STEPS = 30;
        constexpr double SETTLED = 1e-4; // of the cost: far within the noise of the fit
        return geometry::levenbergMarquardt(*this, linearize, move, MOST_STEPS, SETTLED)
            .row(Vec3d(), 1);
    }

private:
    Point2d rotated(const Point2d& p) const
    {
        return {major.x * p.x - major.y * p.y, major.y * p.x + major.x * p.y};
    }

    Point2d local(const Vec3d& point) const
    {
        const Point2d p = Point2d(point[0], point[1]) - centre;
        return {major.dot(p), major.cross(p)};
    }

    Point2d normalAt(const Point2d& turn) const
    {
        const Point2d n(b * turn.x, a * turn.y);
        return n / (norm(n) + DBL_MIN);
    }

    // The (u, v) of unit length for which (a u, b v) is the nearest place.
    Point2d nearestTo(const Point2d& p) const
    {
        const Vec2d n = footInQuadrant(std::abs(p.x), std::abs(p.y), a, b).normal;
        const Point2d turn(std::copysign(a * n[0], p.x), std::copysign(b * n[1], p.y));
        const double length = norm(turn);
        return length > 0 ? turn / length : Point2d(0, 1);
    }

    Point2d centre;
    double a, b, angle;
    Point2d major;
};

} // namespace

const ShapeKind& ellipseKind()
{
    return KindOf<EllipseShape>::instance();
}

} // namespace cv::incidence::fitting
