// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_ROUND_SHAPES_HPP
#define OPENCV_INCIDENCE_FITTING_ROUND_SHAPES_HPP

#include "fitting/shape.hpp"

namespace cv::incidence::fitting {

// A sample that is flatter than this does not tell a round shape from a flat one.
constexpr double MIN_BULGE = 1;

// The centre of the circle through 0, a and b, unless they are nearly on a line.
inline std::optional<Vec3d> circumcentre(const Vec3d& a, const Vec3d& b)
{
    const Vec3d normal = a.cross(b), c = b - a;
    if (normal.dot(normal) <= square(MIN_BULGE) * std::max({a.dot(a), b.dot(b), c.dot(c)}))
        return std::nullopt;
    return Vec3d(b * a.dot(a) - a * b.dot(b)).cross(normal) / (2 * normal.dot(normal));
}

// The centre of the sphere through 0, a, b and c, unless they are nearly in a plane.
inline std::optional<Vec3d> circumcentre(const Vec3d& a, const Vec3d& b, const Vec3d& c)
{
    const Vec3d ab = a.cross(b), bc = b.cross(c), ca = c.cross(a), opposite = ab + bc + ca;
    const double volume = a.dot(bc);
    const double largestFace =
        std::max({ab.dot(ab), bc.dot(bc), ca.dot(ca), opposite.dot(opposite)});
    if (square(volume) <= square(MIN_BULGE / 2) * largestFace)
        return std::nullopt;
    return (bc * a.dot(a) + ca * b.dot(b) + ab * c.dot(c)) / (2 * volume);
}

// Gauss-Newton on the distances. A radius that ends just past a limit is held at that limit while
// the rest is fitted again, so that a known radius can be asked for.
template <class Shape>
std::optional<typename Shape::Row>
refitRound(typename Shape::Row row, const Points<Shape::DIM>& points, const RadiusLimits& radii)
{
    double& radius = row[Shape::Row::rows - 1];
    for (const bool holdRadius : {false, true})
    {
        double moved = 1;
        for (int i = 0; i < 10 && moved > 0.01; i++)
        {
            const typename Shape::Row next = Shape(row).improved(points, holdRadius);
            moved = norm(next - row);
            row = next;
        }
        if (!std::isfinite(moved) || !radii.nearlyAllow(radius))
            return std::nullopt;
        if (radius == radii.nearest(radius))
            break;
        radius = radii.nearest(radius);
    }
    return row;
}

// A circle in 2D, or a sphere in 3D.
template <int Dim>
class Hypersphere
{
public:
    static constexpr ShapeType TYPE = Dim == 2 ? SHAPE_CIRCLE_2D : SHAPE_SPHERE;
    static constexpr int DIM = Dim, CODIM = 1, SAMPLE = Dim + 1, FREEDOM = Dim + 1;
    static constexpr bool ROUND = true;
    using Point = Vector<Dim>;
    using Row = Vector<Dim + 1>;

    explicit Hypersphere(const Row& row) : centre(part<Dim>(row)), radius(row[Dim]) {}

    static std::optional<Row> through(const std::array<Point, SAMPLE>& sample)
    {
        const Point a = sample[1] - sample[0], b = sample[2] - sample[0];
        std::optional<Vec3d> toCentre;
        if constexpr (Dim == 2)
            toCentre = circumcentre(join(a, 0.0), join(b, 0.0));
        else
            toCentre = circumcentre(a, b, sample[3] - sample[0]);
        if (!toCentre)
            return std::nullopt;
        return join(Point(sample[0] + part<Dim>(*toCentre)), length(*toCentre));
    }

    double offset(const Point& point) const { return length(Point(point - centre)) - radius; }

    double volume(double from, double to) const
    {
        const auto ball = [](double r) { return r > 0 ? r * r * (Dim == 3 ? r : 1) : 0; };
        return ball(radius + to) - ball(radius + from);
    }

    double misalignment(const Point& point, const Point& n) const
    {
        const Point spoke = point - centre;
        return 1 - square(spoke.dot(n)) / spoke.dot(spoke);
    }

    std::optional<Row> refit(const Points<Dim>& points, const RadiusLimits& radii) const
    {
        return refitRound<Hypersphere>(join(centre, radius), points, radii);
    }

    Row improved(const Points<Dim>& points, bool holdRadius) const
    {
        LinearisedFit<Dim + 1> fit;
        for (const Point& point : points)
        {
            const Point spoke = point - centre;
            const double distance = length(spoke);
            if (distance > 0)
                fit.add(-join(spoke / distance, 1.0), distance - radius);
        }
        return join(centre, radius) + fit.step(holdRadius);
    }

    Row row(const Point& origin, double unit) const
    {
        return join(Point(origin + centre * unit), radius * unit);
    }

    double position(const Point& point) const
    {
        return radius * std::atan2(point[1] - centre[1], point[0] - centre[0]);
    }

private:
    Point centre;
    double radius;
};

class Circle3D
{
public:
    static constexpr ShapeType TYPE = SHAPE_CIRCLE_3D;
    static constexpr int DIM = 3, CODIM = 2, SAMPLE = 3, FREEDOM = 6;
    static constexpr bool ROUND = true;
    using Point = Vec3d;
    using Row = Vector<7>;

    explicit Circle3D(const Row& row) : centre(part<3>(row)), axis(part<3, 3>(row)), radius(row[6])
    {}

    static std::optional<Row> through(const std::array<Point, SAMPLE>& sample)
    {
        const Point a = sample[1] - sample[0], b = sample[2] - sample[0];
        const std::optional<Point> toCentre = circumcentre(a, b);
        if (!toCentre)
            return std::nullopt;
        return rowOf(sample[0] + *toCentre, a.cross(b), length(*toCentre));
    }

    Vec2d offset(const Point& point) const
    {
        const Point d = point - centre;
        return {length(axis.cross(d)) - radius, axis.dot(d)};
    }

    double misalignment(const Point& point, const Point& n) const
    {
        const Point tangent = axis.cross(point - centre);
        return square(tangent.dot(n)) / tangent.dot(tangent);
    }

    std::optional<Row> refit(const Points<3>& points, const RadiusLimits& radii) const
    {
        return refitRound<Circle3D>(rowOf(centre, axis, radius), points, radii);
    }

    // The unknowns are the centre, the axis's tilt towards u and v, and the radius.
    Row improved(const Points<3>& points, bool holdRadius) const
    {
        const CrossSection section(axis);
        LinearisedFit<6> fit;
        for (const Point& point : points)
        {
            const Point d = point - centre;
            const Vec2d inPlane(section.u.dot(d), section.v.dot(d));
            const double height = axis.dot(d), distance = length(inPlane);
            if (!(distance > 0))
                continue;
            const Point outward = (d - axis * height) / distance;
            fit.add(-join(outward, join(inPlane * (height / distance), 1.0)), distance - radius);
            fit.add(join(Point(-axis), join(inPlane, 0.0)), height);
        }
        const Vector<6> step = fit.step(holdRadius);
        return rowOf(centre + part<3>(step), axis + section.u * step[3] + section.v * step[4],
                     radius + step[5]);
    }

    Row row(const Point& origin, double unit) const
    {
        return rowOf(origin + centre * unit, axis, radius * unit);
    }

private:
    static Row rowOf(const Point& middle, const Point& normal, double size)
    {
        return join(join(middle, withFixedSign(normal / length(normal))), size);
    }

    Point centre, axis;
    double radius;
};

} // namespace cv::incidence::fitting

#endif
