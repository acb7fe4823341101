// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/task.hpp"

#include <cfloat>

namespace cv::incidence::fitting {
namespace {

// Of the scene's size: no point is taken to be more precise than a float.
constexpr double FINEST_NOISE = FLT_EPSILON;

// Of a surface's spread. Shallow roofs must split, and a depth camera bends walls by more than
// that.
constexpr double WARP_IN_CLOUD = 0.02, WARP_IN_MAP = 0.05;

Kinds withRivals(Kinds kinds)
{
    const ShapeKind& first = *kinds.front();
    const Kinds rivals = first.flat        ? Kinds()
                         : first.dims == 2 ? Kinds{&lineKind()}
                         : first.span == 1
                             ? Kinds{&line3DKind()}
                             : Kinds{&planeKind(), &sphereKind(), &cylinderKind(), &coneKind()};
    for (const ShapeKind* rival : rivals)
        if (std::find(kinds.begin(), kinds.end(), rival) == kinds.end())
            kinds.push_back(rival);
    std::stable_sort(kinds.begin(), kinds.end(), [](const ShapeKind* a, const ShapeKind* b) {
        return a->freedom < b->freedom;
    });
    return kinds;
}

} // namespace

Task::Task(const Scene& scene, const FitParams& options, Kinds wantedKinds)
    : params(options), wanted(std::move(wantedKinds)), kinds(withRivals(wanted)),
      eps(std::min(params.eps / scene.provenance.unit, LARGEST_RADIUS)),
      leastNoise(std::max({FINEST_NOISE, scene.noise, eps / EPS_PER_NOISE})),
      mostNoise(eps > 0 ? std::max(eps, leastNoise) : 1),
      warpPerSpread(scene.map.empty() ? WARP_IN_CLOUD : WARP_IN_MAP),
      minRadius(params.minRadius / scene.provenance.unit),
      maxRadius(params.maxRadius > 0 ? params.maxRadius / scene.provenance.unit : LARGEST_RADIUS),
      minLength(params.minLength / scene.provenance.unit), leastCosine(std::cos(params.maxAngle)),
      greatestSine(std::sin(params.maxAngle))
{}

bool Task::wants(const ShapeKind& kind) const
{
    return std::find(wanted.begin(), wanted.end(), &kind) != wanted.end();
}

bool Task::allows(const ShapeKind& kind, const Row& row, double slack) const
{
    if (!wants(kind))
        return false;
    const Vec2d radii = kind.radii(row);
    slack *= kind.radius != NONE;
    if (radii[1] != 0 &&
        !(radii[0] >= std::max(2 * eps, minRadius - slack) && radii[1] <= maxRadius + slack))
        return false;
    if (params.axis == Vec3d() || kind.direction == NONE)
        return true;
    Vec3d direction;
    std::copy_n(row.val + kind.direction, kind.dims, direction.val);
    const double along = std::abs(direction.dot(params.axis));
    const double across = norm(direction.cross(params.axis));
    return (params.acrossAxis ? std::atan2(along, across) : std::atan2(across, along)) <=
           params.axisAngle;
}

Row Task::refit(const ShapeKind& kind, const Row& start, const Cloud& points, double slack) const
{
    Row row = kind.refit(start, points);
    if (kind.radius == NONE || !allows(kind, row, slack))
        return row;
    const double radius = std::clamp(row[kind.radius], minRadius, maxRadius);
    return std::exchange(row[kind.radius], radius) == radius ? row : kind.refit(row, points, true);
}

double Task::chanceToAgree(const ShapeKind& kind) const
{
    return kind.dims == 2   ? params.maxAngle / (CV_PI / 2)
           : kind.span == 2 ? 1 - leastCosine
                            : greatestSine;
}

Mat shapesOf(const std::vector<Row>& rows, const ShapeKind& kind)
{
    return {static_cast<int>(rows.size()), kind.width, CV_64F, const_cast<double*>(rows[0].val),
            sizeof(Row)};
}

std::vector<double> offsetsOf(const ShapeKind& kind, const Row& row, const Cloud& points)
{
    std::vector<double> offsets(points.size());
    kind.measure(row, points.data(), nullptr, static_cast<int>(points.size()), offsets.data());
    return offsets;
}

} // namespace cv::incidence::fitting
