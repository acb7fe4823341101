// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/conic.hpp"
#include "fitting/shapes/kind_of.hpp"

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
        traits.type = 6; // SHAPE_ELLIPSE_2D
        traits.dims = 2;
        traits.span = 1;
        traits.width = traits.freedom = traits.sample = 5;
        return traits;
    }

    static std::optional<Row> through(const Vec3d* points, const Vec3d*)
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

    // The nearest place is (a u, b v), where u = ax / (s + a^2 - b^2) and v = by / s for the s > 0
    // that makes |(u, v)| 1. As 1 / |(u, v)| is concave and nearly straight in s, Newton's method
    // climbs to that root in a few steps from where u or v alone is 1. Returns (u, v).
    Point2d nearestTo(const Point2d& p) const
    {
        constexpr int MOST_STEPS = 64;     // only the cusps of the evolute take more than a few
        constexpr double PRECISION = 1e-7; // the distance errs by its square
        const double ax = a * std::abs(p.x), focus = a * a - b * b;
        const double by = b * std::max(std::abs(p.y), DBL_EPSILON * b) + DBL_MIN;
        double s = std::max(by, ax - focus), u = 0, v = 1, length = 1;
        for (int step = 0; step < MOST_STEPS; step++)
        {
            const double outer = 1 / (s + focus), inner = 1 / s;
            u = ax * outer;
            v = by * inner;
            length = std::sqrt(u * u + v * v);
            if (!(length > 1 + PRECISION))
                break;
            s += (length - 1) * length * length / (u * u * outer + v * v * inner);
        }
        return Point2d(std::copysign(u, p.x), std::copysign(v, p.y)) / length;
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
