// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/ruled.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "geometry/least_squares.hpp"
#include "geometry/motion.hpp"
#include "geometry/pca.hpp"

#include <algorithm>
#include <cfloat>

namespace cv::incidence::fitting {
namespace {

// The best start for a part of a shape may lead to a wrong one.
constexpr int STARTS = 3;

// The linear fit about a given direction, to points whose mean is 0. Returns its sum of squares.
double fitAbout(Ruled& shape, const Cloud& points, bool holdSlant)
{
    // x^2 + y^2 is linear in x, y and 1, and on a cone in z and z^2.
    const Matx33d frame = geometry::frameAround(shape.axis);
    geometry::NormalEquations<5> section;
    for (const Vec3d& point : points)
    {
        const Vec3d p = frame * point;
        section.add({p[0], p[1], 1, p[2], p[2] * p[2]}, p[0] * p[0] + p[1] * p[1]);
    }
    for (int unknown = 3; holdSlant && unknown < 5; unknown++)
        section.hold(unknown);
    const Vec<double, 5> terms = section.step(FLT_EPSILON);
    shape.anchor = frame.t() * Vec3d(-terms[0] / 2, -terms[1] / 2, 0);
    geometry::Moments<2> profile;
    for (const Vec3d& point : points)
        profile.add({shape.axis.dot(point), lengthOf(shape.axis.cross(point - shape.anchor))});
    const Matx22d spread = profile.covariance();
    const double slope = holdSlant ? 0 : spread(0, 1) / (spread(0, 0) + DBL_MIN);
    shape.radius = profile.mean()[1];
    shape.slant = std::atan(slope);
    return (spread(1, 1) - slope * spread(0, 1)) / (1 + slope * slope);
}

} // namespace

// Tries the 13 axes of a cube that is turned to the points. The axis of a whole ring or a long
// strip is among them, and none is more than 28 degrees from one.
Ruled guessRuled(const Cloud& points, bool holdSlant)
{
    const geometry::PrincipalAxes<3> principal = geometry::principalAxes(points);
    Cloud centred = points;
    for (Vec3d& point : centred)
        point -= principal.mean;
    std::vector<std::pair<double, Ruled>> starts;
    for (const int z : {0, 1})
        for (int y = -z; y <= 1; y++)
            for (int x = y == 0 && z == 0 ? 1 : -1; x <= 1; x++)
            {
                Ruled shape{
                    unitOf(principal.axes[0] * x + principal.axes[1] * y + principal.axes[2] * z),
                    {},
                    0,
                    0};
                const double cost = fitAbout(shape, centred, holdSlant);
                starts.emplace_back(std::min(DBL_MAX, cost), shape);
            }
    const auto isBetter = [](const auto& a, const auto& b) { return a.first < b.first; };
    std::stable_sort(starts.begin(), starts.end(), isBetter);
    starts.resize(STARTS);
    // Two rims seem less round along their axis, if that is a little off, than across it.
    for (const Vec3d& axis : {principal.direction(), principal.normal()})
    {
        starts.emplace_back(0, Ruled{axis, {}, 0, 0});
        fitAbout(starts.back().second, centred, holdSlant);
    }
    for (auto& [cost, shape] : starts)
    {
        shape = fitRuled(shape, centred, holdSlant);
        Ruled again = shape;
        cost = std::min(DBL_MAX, fitAbout(again, centred, holdSlant));
    }
    Ruled best = std::min_element(starts.begin(), starts.end(), isBetter)->second;
    best.anchor += principal.mean;
    return best;
}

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
