// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SHAPES_CONIC_HPP
#define OPENCV_INCIDENCE_FITTING_SHAPES_CONIC_HPP

#include "fitting/shape_kind.hpp"
#include "geometry/least_squares.hpp"

#include <cmath>
#include <optional>

namespace cv::incidence::fitting {

// Linear least squares for x^2 + y^2 + Dx + Ey + F + G(x^2 - y^2) + Hxy = 0: a circle with 3
// unknowns, and with 5 any ellipse, whatever the origin and the direction of the axes.
template <int Unknowns>
class ConicFit
{
public:
    // Digits are lost unless `somePoint` is near the points.
    explicit ConicFit(const Point2d& somePoint) : origin(somePoint) {}

    void addPoint(const Point2d& point)
    {
        const double x = point.x - origin.x, y = point.y - origin.y;
        const double terms[] = {x, y, 1, x * x - y * y, x * y};
        equations.add(Vec<double, Unknowns>(terms), x * x + y * y);
    }

    // Asks for a unit normal at a point. An error of one radian weighs as a distance of `lever`.
    void addNormal(const Point2d& point, const Point2d& normal, double lever)
    {
        const double x = point.x - origin.x, y = point.y - origin.y;
        const double u = -normal.y * lever, v = normal.x * lever;
        const double terms[] = {u, v, 0, 2 * (x * u - y * v), x * v + y * u};
        equations.add(Vec<double, Unknowns>(terms), 2 * (x * u + y * v));
    }

    // As `cx cy a b angle`, with a >= b. Nothing for any other conic.
    std::optional<Row> ellipse() const
    {
        const Vec<double, Unknowns> solution = equations.step();
        double terms[5] = {};
        std::copy_n(solution.val, Unknowns, terms);
        const auto [d, e, f, g, h] = terms;
        const double oval = std::sqrt(g * g + h * h / 4), determinant = 1 - oval * oval;
        const double x = (h * e / 2 - (1 - g) * d) / (2 * determinant);
        const double y = (h * d / 2 - (1 + g) * e) / (2 * determinant);
        const double size = -(f + (d * x + e * y) / 2);
        if (!(determinant > 0 && size > 0 && std::isfinite(size)))
            return std::nullopt;
        return Row(origin.x + x, origin.y + y, std::sqrt(size / (1 - oval)),
                   std::sqrt(size / (1 + oval)), oval > 0 ? std::atan2(-h, -2 * g) / 2 : 0);
    }

private:
    Point2d origin;
    geometry::NormalEquations<Unknowns> equations;
};

} // namespace cv::incidence::fitting

#endif
