// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_FLAT_SHAPES_HPP
#define OPENCV_INCIDENCE_FITTING_FLAT_SHAPES_HPP

#include "fitting/shape.hpp"

namespace cv::incidence::fitting {

// The least distance between two points, or height of a triangle, that fixes a direction.
constexpr double MIN_BASELINE = 4;

// A line in 2D, or a plane in 3D.
template <int Dim>
class Hyperplane
{
public:
    static constexpr ShapeType TYPE = Dim == 2 ? SHAPE_LINE_2D : SHAPE_PLANE;
    static constexpr int DIM = Dim, CODIM = 1, SAMPLE = Dim, FREEDOM = Dim;
    static constexpr bool ROUND = false;
    using Point = Vector<Dim>;
    using Row = Vector<Dim + 1>;

    explicit Hyperplane(const Row& row) : normal(part<Dim>(row)), constant(row[Dim]) {}

    static std::optional<Row> through(const std::array<Point, SAMPLE>& sample)
    {
        const Point a = sample[1] - sample[0];
        Point across;
        double squaredBase = 1;
        if constexpr (Dim == 2)
            across = Point(-a[1], a[0]);
        else
        {
            const Point b = sample[2] - sample[0], c = b - a;
            across = a.cross(b);
            squaredBase = std::max({a.dot(a), b.dot(b), c.dot(c)});
        }
        if (across.dot(across) <= square(MIN_BASELINE) * squaredBase)
            return std::nullopt;
        across /= length(across);
        return join(across, -across.dot(sample[0]));
    }

    double offset(const Point& point) const { return normal.dot(point) + constant; }

    static double volume(double from, double to) { return to - from; }

    double misalignment(const Point&, const Point& n) const { return 1 - square(normal.dot(n)); }

    std::optional<Row> refit(const Points<Dim>& points, const RadiusLimits&) const
    {
        const PrincipalAxes<Dim> axes(points);
        return join(axes.minor, -axes.minor.dot(axes.mean));
    }

    Row row(const Point& origin, double unit) const
    {
        return join(normal, unit * constant - normal.dot(origin));
    }

    double position(const Point& point) const { return along().dot(point); }
    Point pointAt(double position) const { return along() * position - normal * constant; }

private:
    Vec2d along() const { return {normal[1], -normal[0]}; }

    Point normal;
    double constant;
};

class Line3D
{
public:
    static constexpr ShapeType TYPE = SHAPE_LINE_3D;
    static constexpr int DIM = 3, CODIM = 2, SAMPLE = 2, FREEDOM = 4;
    static constexpr bool ROUND = false;
    using Point = Vec3d;
    using Row = Vector<6>;

    explicit Line3D(const Row& row)
        : direction(part<3>(row)), anchor(part<3, 3>(row)), section(direction)
    {}

    static std::optional<Row> through(const std::array<Point, SAMPLE>& sample)
    {
        const Point a = sample[1] - sample[0];
        if (a.dot(a) <= square(MIN_BASELINE))
            return std::nullopt;
        return join(a / length(a), sample[0]);
    }

    Vec2d offset(const Point& point) const
    {
        const Point d = point - anchor;
        return {section.u.dot(d), section.v.dot(d)};
    }

    double misalignment(const Point&, const Point& n) const { return square(direction.dot(n)); }

    static std::optional<Row> refit(const Points<3>& points, const RadiusLimits&)
    {
        const PrincipalAxes<3> axes(points);
        return join(axes.major, axes.mean);
    }

    Row row(const Point& origin, double unit) const
    {
        return join(direction, Point(origin + anchor * unit));
    }

    double position(const Point& point) const { return direction.dot(point - anchor); }
    Point pointAt(double position) const { return anchor + direction * position; }

private:
    Point direction, anchor;
    CrossSection section;
};

} // namespace cv::incidence::fitting

#endif
