// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/algebra.hpp"
#include "geometry/significance.hpp"
#include "geometry/statistics.hpp"
#include "search/sweep/band.hpp"
#include "search/sweep/tile.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace cv::incidence::sweep {
namespace {

constexpr double FLOAT_TOLERANCE = 2 * FLT_EPSILON; // scores are taken on floats

// The signed Euclidean distance from a shape, in the coordinates of a band's members.
class Distance
{
public:
    Distance(const Family& family, const Shape& shape)
        : p(shape.p), round(family.round), scale(1 / family.obliquity(shape))
    {}

    double operator()(const Vec3d& x) const
    {
        if (round)
            return std::sqrt(geometry::square(x[0] - p[0]) + geometry::square(x[1] - p[1])) - p[2];
        return (x[2] - p[0] * x[0] - p[1] * x[1] - p[2]) * scale;
    }

    // How it falls with each parameter.
    Vec3d descent(const Vec3d& x, double distance) const
    {
        if (round)
        {
            const double inverse = 1 / std::max(distance + p[2], DBL_EPSILON);
            return {(x[0] - p[0]) * inverse, (x[1] - p[1]) * inverse, 1};
        }
        return Vec3d(x[0] + distance * p[0] * scale, x[1] + distance * p[1] * scale, 1) * scale;
    }

private:
    Vec3d p;
    bool round;
    double scale;
};

// Solves the normal equations for the parameters that are not pinned to their value in `step`.
bool solveFree(Matx33d matrix, Vec3d side, const Vec3b& pinned, Vec3d& step)
{
    for (int i = 0; i < 3; i++)
        if (pinned[i])
        {
            for (int j = 0; j < 3; j++)
            {
                side[j] -= matrix(j, i) * step[i];
                matrix(i, j) = matrix(j, i) = 0;
            }
            matrix(i, i) = 1;
            side[i] = step[i];
        }
    step = side;
    return geometry::solveSymmetric(matrix, step);
}

// The weights in a strip.
struct Strip
{
    double count = 0, sum = 0, squares = 0;
    std::vector<double> pieces;
};

} // namespace

Band::Band(const Points& points, const Weights& flattened, const Family& wanted, const Shape& shape,
           double reach)
    : family(wanted), width(reach), leastTolerance(std::max(points.rounding, FLOAT_TOLERANCE))
{
    // A clump that stands out of the band is no longer than the band is wide, and so is a piece.
    // The bounds leave enough pieces to outvote clumps, and enough points in each.
    const bool surface = family.dims == 3;
    const double length = family.round ? 2 * CV_PI * shape.p[2] : 1;
    const int parts = cvRound(surface ? std::clamp(length / width, 6.0, 16.0)
                                      : std::clamp(length / width, 16.0, 128.0));
    const auto partOf = [&](double share) {
        return static_cast<int>(std::clamp(share * parts, 0.0, parts - 1.0));
    };
    pieces = surface ? parts * parts : parts;

    // For each coordinate of a member its axis, or -1.
    const Vec3i axes = family.round ? Vec3i(0, 1, -1)
                                    : Vec3i(family.along(shape, 0),
                                            surface ? family.along(shape, 1) : -1, shape.axis);
    const std::vector<int> near =
        pointsNear(points, family, shape, width * family.obliquity(shape));
    members.reserve(near.size());
    for (const int index : near)
    {
        Member member{{}, {}, points.weight[index], flattened.values[index], 0, index};
        const Vec3d exact = points.exact(index);
        for (int k = 0; k < 3; k++)
            if (axes[k] >= 0)
            {
                member.exact[k] = exact[axes[k]];
                member.dithered[k] = points.axis[axes[k]][index];
            }
        const Vec3f& at = member.dithered;
        const auto partAlong = [&](int k) {
            return partOf(at[k] / std::max(points.sides[axes[k]], width) + 0.5);
        };
        if (family.round)
        {
            const double x = at[0] - shape.p[0], y = at[1] - shape.p[1];
            const double turn = 1 - x / (std::abs(x) + std::abs(y) + DBL_MIN);
            member.piece = partOf(0.5 + std::copysign(turn, y) / 4);
        }
        else
            member.piece = surface ? partAlong(1) * parts + partAlong(0) : partAlong(0);
        members.push_back(member);
    }
}

// One Gauss-Newton step with Tukey's weights.
double Band::refit(Shape& shape, double tolerance) const
{
    const double limit = 2 * tolerance; // where the weights have about the strip's width
    const Distance distanceOf(family, shape);
    Matx33d matrix;
    Vec3d side;
    double total = 0, squares = 0;
    for (const Member& member : members)
    {
        const double distance = distanceOf(member.exact);
        if (std::abs(distance) >= limit)
            continue;
        const double weight = member.flattened * geometry::tukeyWeight(distance, limit);
        const Vec3d descent = distanceOf.descent(member.exact, distance);
        matrix += descent * weight * descent.t();
        side += descent * (weight * distance);
        total += std::abs(weight);
        squares += std::abs(weight) * distance * distance;
    }

    Vec3b pinned(0, family.tilts() < 2, 0);
    Vec3d step;
    if (solveFree(matrix, side, pinned, step))
    {
        // What the family's limits change is pinned there, and the rest follows.
        const Shape free{shape.axis, shape.p + step}, allowed = family.nearestAllowed(free);
        if (allowed.p != free.p)
        {
            pinned = family.round ? Vec3b(0, 0, 1) : Vec3b(1, 1, 0);
            step = allowed.p - shape.p;
            solveFree(matrix, side, pinned, step);
        }
        if (checkRange(step))
            shape.p += step;
    }
    shape = family.nearestAllowed(shape);
    return total > 0 ? std::sqrt(squares / total) : 0;
}

double Band::score(const Shape& shape, double tolerance) const
{
    tolerance = std::max(tolerance, leastTolerance);
    const Distance distanceOf(family, shape);
    Strip strips[3]; // below, own and above
    for (Strip& strip : strips)
        strip.pieces.resize(pieces);
    for (const Member& member : members)
    {
        const double distance = distanceOf(member.dithered);
        if (std::abs(distance) > width)
            continue;
        Strip& strip = strips[(distance >= -tolerance) + (distance > tolerance)];
        strip.count++;
        strip.sum += member.weight;
        strip.squares += member.weight * member.weight;
        strip.pieces[member.piece] += member.weight;
    }

    // The lesser of the surprises against the two sides.
    const Strip& own = strips[1];
    double surprise = DBL_MAX;
    for (const int sign : {-1, 1})
    {
        const Strip& side = strips[1 + sign];
        const double radius = shape.p[2];
        const double reach = family.round && sign < 0 ? std::min(width, radius) : width;
        double area = reach - tolerance;
        if (family.round)
            area *= 1 + sign * (reach + tolerance) / (2 * radius);
        const double count = own.count + side.count, squares = own.squares + side.squares;
        if (!(area > 0 && squares > 0))
            return -family.logCount(tolerance);
        const double ratio = 2 * tolerance / area * (1 + unevenness(width));

        // A shape can be laid through as many clumps as it has parameters, and each may straddle
        // two pieces. So those pieces count no more than the next.
        std::vector<double> excesses(pieces);
        for (int piece = 0; piece < pieces; piece++)
            excesses[piece] = own.pieces[piece] - ratio * side.pieces[piece];
        const auto next = excesses.begin() + 2 * family.freedom();
        std::nth_element(excesses.begin(), next, excesses.end(), std::greater<>());
        double cut = 0;
        for (auto piece = excesses.begin(); piece != next; ++piece)
            cut += *piece - std::max(*next, std::min(*piece, 0.0));

        // Weights are taken as so many points of their root mean square.
        const double unit = std::sqrt(squares / count), chance = ratio / (1 + ratio);
        const double excess = (own.sum - cut - ratio * side.sum) / unit;
        const double trials = std::max(count - cut / unit, 1.0);
        surprise = std::min(
            surprise, binomialSurprise(trials * chance + excess * (1 - chance), trials, chance));
    }
    return surprise - family.logCount(tolerance);
}

Finding Band::refine(Shape shape, double tolerance) const
{
    constexpr double SHRINK = 1.4142135623730951; // a score changes little within this factor
    constexpr int PATIENCE = 3;                   // tolerances without a gain
    constexpr int FIRST_STEPS = 3, STEPS = 2;     // later tolerances start from a good fit
    constexpr double NOISE_WIDTHS = 4;            // no wider strip holds more of a shape
    tolerance = std::max(tolerance, leastTolerance);
    Finding best{shape, tolerance, -DBL_MAX};
    for (int idle = 0, steps = FIRST_STEPS; idle < PATIENCE; steps = STEPS)
    {
        double noise = 0;
        for (int step = 0; step < steps; step++)
            noise = refit(shape, tolerance);
        const double found = score(shape, tolerance);
        idle = found > best.score ? 0 : idle + 1;
        if (idle == 0)
            best = {shape, tolerance, found};
        if (tolerance == leastTolerance)
            break;
        tolerance = std::max(std::min(tolerance / SHRINK, NOISE_WIDTHS * noise), leastTolerance);
    }
    return best;
}

std::vector<int> Band::inliers(const Shape& shape, double tolerance) const
{
    const Distance distanceOf(family, shape);
    std::vector<int> indices;
    for (const Member& member : members)
        if (std::abs(distanceOf(member.exact)) <= tolerance)
            indices.push_back(member.index);
    return indices;
}

} // namespace cv::incidence::sweep
