// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/settle/kinds.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// In place of TIE for a freer kind that was not asked for, so that a tapering stem is a cylinder.
constexpr double UNWANTED_TIE = 2;
// A half angle, in radians. Stems and masts have a tenth of it, and traffic cones twice as much.
constexpr double CLEAR_TAPER = 0.1;
// In deviations: a sphere with a smaller radius is a blob, rather than a band of something else.
constexpr double LEAST_BAND = 10;
// The nats that one more freedom gains by chance once in 600 times.
constexpr double BEYOND_CHANCE = 5;
// Among fewer points, one that only the freer kind holds still speaks for it, as a cone's tip does.
constexpr int COUNTED_ALONE = 256;
// A fit to points with strays is repeated this often without those beyond the core of its noise.
constexpr size_t TRIMS = 4;

Noise noiseOf(const Task& task, const ShapeKind& kind, const std::vector<double>& offsets,
              double farthest = 1)
{
    Offsets residuals;
    for (const double offset : offsets)
        residuals.add(std::min(std::abs(offset), farthest), 1);
    return fitNoise(task, residuals, kind.codim(), kind.freedom);
}

// Least squares on all the points, or on those near the start, whichever leaves the least cost.
Component fitFrom(const Task& task, const ShapeKind& kind, const Row& start, const Cloud& points)
{
    const auto fitTo = [&](const Row& row, const Cloud& some) {
        Component shape;
        shape.kind = &kind;
        shape.row = kind.refit(row, some);
        shape.noise = noiseOf(task, kind, offsetsOf(kind, shape.row, points));
        return shape;
    };
    Component best = fitTo(start, points);
    Row row = start;
    for (size_t trim = 0, before = points.size(); trim < TRIMS; trim++)
    {
        const std::vector<double> offsets = offsetsOf(kind, row, points);
        // A minimal sample fits by construction, so the median is that of the others.
        const double share = (1 + 1.0 * kind.sample / static_cast<double>(points.size())) / 2;
        const double middle = geometry::quantile(
            pickEvenly(offsets.size(), INT_MAX,
                       [&](size_t k) { return std::min(DBL_MAX, std::abs(offsets[k])); }),
            share);
        const double limit =
            EPS_PER_NOISE * std::max(task.leastNoise, geometry::SIGMA_PER_MAD * middle);
        Cloud kept;
        for (size_t k = 0; k < points.size(); k++)
            if (std::abs(offsets[k]) <= limit)
                kept.push_back(points[k]);
        if (std::exchange(before, kept.size()) == kept.size() ||
            static_cast<int>(kept.size()) <= kind.sample)
            break;
        Component shape = fitTo(row, kept);
        row = shape.row;
        if (shape.noise.cost < best.noise.cost)
            best = std::move(shape);
    }
    return best;
}

} // namespace

Cloud fittedPoints(const Cloud& points, const Component& component, int limit)
{
    // Beyond its core, Student's t has little pull.
    const double core = EPS_PER_NOISE * component.noise.sigma * std::sqrt(component.kind->codim());
    const auto weightOf = [core](const Membership& member) {
        return std::abs(member.offset) <= core ? member.weight : 0;
    };
    int64 total = 0;
    for (const Membership& member : component.members)
        total += weightOf(member);
    const double step = std::max<double>(WHOLE, static_cast<double>(total) / limit);
    Cloud picked;
    double due = step / 2;
    for (const Membership& member : component.members)
        if ((due -= weightOf(member)) < 0)
        {
            picked.push_back(points[member.point]);
            due += step;
        }
    return picked;
}

Vec2d radiiOf(const Scene& scene, const Component& model)
{
    const ShapeKind& kind = *model.kind;
    if (kind.type != SHAPE_CONE || model.size() == 0)
        return kind.radii(model.row);
    const std::vector<double> heights =
        pickEvenly(model.members.size(), MEASURED_POINTS, [&](size_t k) {
            return kind.position(model.row, scene.points[model.members[k].point]);
        });
    return Vec2d(geometry::median(heights), geometry::quantile(heights, 1)) *
           std::tan(model.row[kind.width - 1]);
}

std::optional<Component> fitKind(const Task& task, const ShapeKind& kind, const Cloud& points)
{
    const std::optional<Row> start =
        static_cast<int>(points.size()) >= kind.sample ? kind.guess(points) : std::nullopt;
    if (!start || !isResolved(*start))
        return std::nullopt;
    Component shape = fitFrom(task, kind, *start, points);
    return isResolved(shape.row) ? std::optional(shape) : std::nullopt;
}

std::optional<Component> betterKind(const Task& task, const Component& holder, const Cloud& points,
                                    double count, bool hopeful)
{
    const auto costOf = [&](const Component& shape) {
        // A fit flatters the points that it was made to.
        const double optimism = shape.kind->freedom / static_cast<double>(points.size());
        return shape.noise.cost + optimism +
               priceOf(task, *shape.kind, shape.noise.sigma, count) / count;
    };
    if (task.kinds.size() == 1 || points.empty())
        return std::nullopt;
    const Vec3d variances = geometry::principalAxes(points).variances;
    const double spread = std::sqrt(variances[1] + variances[2]);
    std::optional<Component> best;
    for (const ShapeKind* kind : task.kinds)
    {
        if (static_cast<int>(points.size()) <= kind->sample)
            break;
        // Only a tie with the asked kind is left to a shape that has no noise.
        const bool yields = best && best->kind->radius != NONE && best->kind->direction == NONE &&
                            !task.wants(*best->kind) && task.wants(*kind) &&
                            (best->kind->radii(best->row)[0] > LEAST_BAND * best->noise.sigma);
        if (best && best->noise.sigma <= task.leastNoise && !best->noise.heavy && !yields)
            continue;
        std::optional<Component> shape =
            kind == holder.kind ? std::nullopt : fitKind(task, *kind, points);
        // A cylinder's axis is a start for a cone, and the other way round.
        if (kind->width == holder.kind->width && kind->direction == holder.kind->direction)
            if (Component near = fitFrom(task, *kind, holder.row, points);
                isResolved(near.row) && (!shape || near.noise.cost < shape->noise.cost))
                shape = std::move(near);
        // A point that a shape misses costs ln(spread / sigma) in the background, however far off.
        // Student's t charges 4 ln(z / sqrt(3)).
        if (shape && shape->noise.heavy && count > COUNTED_ALONE)
        {
            const double sigma = std::max(shape->noise.sigma, holder.noise.sigma);
            shape->noise = noiseOf(task, *kind, offsetsOf(*kind, shape->row, points),
                                   sigma * std::sqrt(3 * std::sqrt(spread / sigma) + 9));
        }
        if (shape && best)
        {
            const double tie = task.wants(*best->kind) && !task.wants(*kind) ? UNWANTED_TIE : TIE;
            // A cone that tapers clearly is no flawed cylinder, and need only beat chance.
            const bool tapers = kind->type == SHAPE_CONE && best->kind->type == SHAPE_CYLINDER &&
                                shape->row[kind->width - 1] > CLEAR_TAPER;
            const double margin =
                tapers ? BEYOND_CHANCE * (1. / static_cast<double>(points.size()) - 1 / count)
                       : std::log(tie);
            const double loss = shape->noise.cost - best->noise.cost;
            if (yields ? loss > std::log(TIE)
                : hopeful && best->kind->flat
                    ? loss > -kind->freedom / static_cast<double>(points.size())
                    : costOf(*shape) + margin >= costOf(*best))
                continue;
        }
        best = shape ? shape : best;
    }
    return best && best->kind != holder.kind ? best : std::nullopt;
}

bool isOnlyLines(const Task& task, const Component& model, const Cloud& points)
{
    if (model.kind->span == 2)
    {
        const std::optional<Component> line = fitKind(task, line3DKind(), points);
        return !line ||
               line->noise.cost < model.noise.cost + std::log(LEAST_CELL * model.noise.sigma);
    }
    if (model.kind->type != SHAPE_ELLIPSE_2D)
        return false;
    Cloud sides[2];
    for (const Vec3d& point : points)
        sides[model.kind->position(model.row, point) > 0].push_back(point);
    return std::all_of(sides, sides + 2, [&](const Cloud& side) {
        const std::optional<Component> line = fitKind(task, lineKind(), side);
        return !line || line->noise.cost < model.noise.cost + std::log(TIE);
    });
}

} // namespace cv::incidence::fitting
