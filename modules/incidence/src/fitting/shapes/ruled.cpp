// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/ruled.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "geometry/least_squares.hpp"
#include "geometry/motion.hpp"

#include <cfloat>

namespace cv::incidence::fitting {

// The unknowns: two shifts of the anchor and two tilts of the axis, across it; radius; slant.
Ruled fitRuled(Ruled start, const Cloud& points, bool holdSlant)
{
    double middle = 0;
    for (const Vec3d& point : points)
        middle += start.axis.dot(point - start.anchor) / static_cast<double>(points.size());
    start.anchor += start.axis * middle;
    start.radius += std::tan(start.slant) * middle;

    const auto linearize = [&](const Ruled& shape) {
        const Matx33d frame = geometry::frameAround(shape.axis);
        const double cosine = std::cos(shape.slant), sine = std::sin(shape.slant);
        geometry::NormalEquations<6> equations;
        for (const Vec3d& point : points)
        {
            const Vec3d p = frame * (point - shape.anchor);
            const double spoke = std::sqrt(p[0] * p[0] + p[1] * p[1]) + DBL_MIN;
            const double x = p[0] / spoke, y = p[1] / spoke, beyond = spoke - shape.radius;
            const double offset = beyond * cosine - p[2] * sine;
            const double lever = p[2] * cosine + spoke * sine;
            equations.add({-x * cosine, -y * cosine, -x * lever, -y * lever, -cosine,
                           -beyond * sine - p[2] * cosine},
                          offset);
            equations.cost += offset * offset;
        }
        if (holdSlant)
            equations.hold(5);
        return equations;
    };
    const auto move = [](const Ruled& shape, const Vec6d& step) {
        const Matx33d back = geometry::frameAround(shape.axis).t();
        return Ruled{unitOf(back * Vec3d(step[2], step[3], 1)),
                     shape.anchor + back * Vec3d(step[0], step[1], 0), shape.radius + step[4],
                     shape.slant + step[5]};
    };
    return geometry::levenbergMarquardt(start, linearize, move);
}

} // namespace cv::incidence::fitting
