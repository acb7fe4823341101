// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "fitting/shapes/ruled.hpp"

#include <algorithm>
#include <cfloat>

namespace cv::incidence::fitting {
namespace {

// A cone stays this many radians from a cylinder and from a plane, so that it keeps an apex.
constexpr double LEAST_ANGLE = 1e-6;

class ConeShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_CONE;
        traits.width = 7;
        traits.freedom = 6;
        traits.sample = 7;
        traits.effort = 256;
        traits.direction = 0;
        return traits;
    }

    // Six points lie on up to twelve cones, and a seventh picks one.
    static std::optional<Row> through(const Vec3d* points)
    {
        return guess({points, points + traits().sample});
    }

    static std::optional<Row> guess(const Cloud& points)
    {
        return rowOf(guessRuled(points, false));
    }

    // An angle past a right one opens the other way.
    explicit ConeShape(const Row& row)
        : axis(unitOf(Vec3d(row.val)) * (std::cos(row[6]) < 0 ? -1 : 1)), apex(row.val + 3),
          angle(std::clamp(std::abs(std::remainder(row[6], CV_PI)), LEAST_ANGLE,
                           CV_PI / 2 - LEAST_ANGLE)),
          cosine(std::cos(angle)), sine(std::sin(angle))
    {}

    double offset(const Vec3d& point) const
    {
        const double height = position(point), away = lengthOf(spoke(point));
        return behindApex(height, away) ? lengthOf(point - apex) : away * cosine - height * sine;
    }

    Vec3d normal(const Vec3d& point) const { return unitOf(spoke(point)) * cosine - axis * sine; }
    double position(const Vec3d& point) const { return axis.dot(point - apex); }

    auto chart(const Vec3d& middle) const
    {
        // Turns are as long as at the middle, and the slant is stretched to make up for that.
        const auto slantOf = [this](const Vec3d& p) { return lengthOf(p - apex); };
        const double start = slantOf(middle) + DBL_MIN;
        const Protractor angleOf(axis, middle - apex);
        return [=](const Vec3d& p) {
            const double slant = slantOf(p);
            return Vec2d(start * sine * angleOf(p - apex),
                         (slant - start) * (slant + start) / (2 * start));
        };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        return rowOf(axis, origin + apex * unit, angle);
    }

    Row refit(const Cloud& points) const
    {
        return rowOf(fitRuled({axis, apex, 0, angle}, points, false));
    }

private:
    static Row rowOf(const Ruled& fitted)
    {
        const double widening = std::tan(fitted.slant);
        const Vec3d along = widening < 0 ? -fitted.axis : fitted.axis;
        const double opening =
            std::clamp(std::atan(std::abs(widening)), LEAST_ANGLE, CV_PI / 2 - LEAST_ANGLE);
        return rowOf(along, fitted.anchor - along * (fitted.radius / std::tan(opening)), opening);
    }

    static Row rowOf(const Vec3d& v, const Vec3d& p, double halfAngle)
    {
        return {v[0], v[1], v[2], p[0], p[1], p[2], halfAngle};
    }

    Vec3d spoke(const Vec3d& point) const { return point - apex - axis * position(point); }
    bool behindApex(double height, double away) const { return height * cosine + away * sine < 0; }

    Vec3d axis, apex;
    double angle, cosine, sine;
};

} // namespace

const ShapeKind& coneKind()
{
    return KindOf<ConeShape>::instance();
}

} // namespace cv::incidence::fitting
