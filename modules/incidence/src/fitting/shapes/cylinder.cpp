// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "fitting/shapes/ruled.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

using geometry::square;

// A start that takes more steps to turn by less than this many radians is wandering.
constexpr int NEWTON_STEPS = 10;
constexpr double NEWTON_SETTLED = 1e-6;

class CylinderShape
{
public:
    static ShapeTraits traits()
    {
        ShapeTraits traits;
        traits.type = SHAPE_CYLINDER;
        traits.width = 7;
        traits.freedom = 5;
        traits.sample = 5;
        traits.effort = 2;
        traits.direction = 0;
        traits.radius = 6;
        return traits;
    }

    // Seen along a direction d, the chord q from the first point has the squared length
    // h = q.q - (d.q)^2, and the centre c of a circle through both has 2 c.q = h. Three chords give
    // c. Newton's method turns d until c is across it and suits the fourth chord too. Of up to six
    // solutions it finds one near the longest chord, as the axis of a long pipe is.
    static std::optional<Row> through(const Vec3d* points)
    {
        Vec3d chords[4], along;
        for (int i = 0; i < 4; i++)
        {
            chords[i] = points[i + 1] - points[0];
            along = chords[i].dot(chords[i]) > along.dot(along) ? chords[i] : along;
        }
        const double volume = chords[0].dot(chords[1].cross(chords[2]));
        Vec3d duals[3];
        for (int i = 0; i < 3; i++)
            duals[i] = chords[(i + 1) % 3].cross(chords[(i + 2) % 3]) * (1 / (2 * volume));
        for (int step = 0; step < NEWTON_STEPS; step++)
        {
            along = unitOf(along);
            const auto lengthSeen = [&](const Vec3d& q) { return q.dot(q) - square(along.dot(q)); };
            const auto slopeSeen = [&](const Vec3d& q) { return q * (-2 * along.dot(q)); };
            Vec3d centre, tiltSlope, missSlope = -slopeSeen(chords[3]);
            for (int i = 0; i < 3; i++)
            {
                centre += duals[i] * lengthSeen(chords[i]);
                tiltSlope += slopeSeen(chords[i]) * duals[i].dot(along);
                missSlope += slopeSeen(chords[i]) * (2 * duals[i].dot(chords[3]));
            }
            tiltSlope += centre;
            const double miss = 2 * centre.dot(chords[3]) - lengthSeen(chords[3]);
            const Vec3d turn =
                Vec3d(tiltSlope * miss - missSlope * centre.dot(along)).cross(along) *
                (1 / along.dot(tiltSlope.cross(missSlope)));
            if (turn.dot(turn) < square(NEWTON_SETTLED))
                return rowOf(along, points[0] + centre, lengthOf(centre));
            along += turn;
        }
        return std::nullopt;
    }

    static std::optional<Row> guess(const Cloud& points) { return rowOf(guessRuled(points, true)); }

    explicit CylinderShape(const Row& row)
        : axis(unitOf(Vec3d(row.val))), anchor(row.val + 3), radius(row[6])
    {}

    double offset(const Vec3d& point) const { return lengthOf(spoke(point)) - radius; }
    Vec3d normal(const Vec3d& point) const { return unitOf(spoke(point)); }
    double position(const Vec3d& point) const { return axis.dot(point - anchor); }

    auto chart(const Vec3d& middle) const
    {
        const Protractor angleOf(axis, middle - anchor);
        return [=](const Vec3d& p) {
            return Vec2d(radius * angleOf(p - anchor), axis.dot(p - middle));
        };
    }

    Row row(const Vec3d& origin, double unit) const
    {
        return rowOf(withPositiveSign(axis), origin - spoke(Vec3d()) * unit, radius * unit);
    }

    Row refit(const Cloud& points) const
    {
        return rowOf(fitRuled({axis, anchor, radius, 0}, points, true));
    }

private:
    static Row rowOf(const Vec3d& v, const Vec3d& p, double r)
    {
        return {v[0], v[1], v[2], p[0], p[1], p[2], r};
    }

    static Row rowOf(const Ruled& shape) { return rowOf(shape.axis, shape.anchor, shape.radius); }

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
