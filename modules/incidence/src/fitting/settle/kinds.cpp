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
// A fit to points with strays is repeated this often without those beyond the core of its noise.
constexpr size_t TRIMS = 4;

Noise noiseOf(const Task& task, const ShapeKind& kind, const std::vector<double>& offsets)
{
    Offsets residuals;
    for (const double offset : offsets)
        residuals.add(std::min(std::abs(offset), 1.0), 1);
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
        return shape.noise.cost + optimism + priceOf(*shape.kind, shape.noise.sigma, count) / count;
    };
    std::optional<Component> best;
    for (const ShapeKind* kind : task.kinds)
    {
        if (task.kinds.size() == 1 || static_cast<int>(points.size()) <= kind->sample)
            break;
        // Only a tie with the asked kind is left to a shape that has no noise.
        const bool yields = best && best->kind->radius != NONE && best->kind->direction == NONE &&
                            !task.wants(*best->kind) && task.wants(*kind);
        if (best && best->noise.sigma <= task.leastNoise && !best->noise.heavy && !yields)
            continue;
        std::optional<Component> shape =
            kind == holder.kind ? std::nullopt : fitKind(task, *kind, points);
        // A cylinder's axis is a start for a cone, and the other way round.
        if (kind->width == holder.kind->width && kind->direction == holder.kind->direction)
            if (Component near = fitFrom(task, *kind, holder.row, points);
                isResolved(near.row) && (!shape || near.noise.cost < shape->noise.cost))
                shape = std::move(near);
        if (shape && best)
        {
            const double tie = task.wants(*best->kind) && !task.wants(*kind) ? UNWANTED_TIE : TIE;
            const double loss = shape->noise.cost - best->noise.cost;
            if (yields ? loss > std::log(TIE)
                : hopeful && best->kind->flat
                    ? loss > -kind->freedom / static_cast<double>(points.size())
                    : costOf(*shape) + std::log(tie) >= costOf(*best))
                continue;
        }
        best = shape ? shape : best;
    }
    return best && best->kind != holder.kind ? best : std::nullopt;
}

bool isOnlyClumps(const Component& model, const Cloud& points, double count)
{
    // Lloyd's method from the two ends, with medians for means so that strays have no pull.
    const geometry::PrincipalAxes<3> principal = geometry::principalAxes(points);
    const Vec3d reach = principal.direction() * std::sqrt(principal.variances[2]);
    Vec3d centres[] = {principal.mean - reach, principal.mean + reach};
    const int dims = model.kind->dims;
    double cost = 0;
    for (int round = 0; round < 3; round++)
    {
        Cloud clumps[2];
        for (const Vec3d& point : points)
            clumps[norm(point - centres[1]) < norm(point - centres[0])].push_back(point);
        cost = 0;
        for (int k = 0; k < 2; k++)
        {
            const Cloud& clump = clumps[k];
            if (clump.size() < 3)
                return false;
            const auto medianOf = [&](auto value) {
                return geometry::median(pickEvenly(clump.size(), INT_MAX, value));
            };
            for (int axis = 0; axis < dims; axis++)
                centres[k][axis] = medianOf([&](size_t i) { return clump[i][axis]; });
            // The median distance in d dimensions is near sigma sqrt(d - 2 / 3).
            const double sigma = std::max(model.noise.sigma, medianOf([&](size_t i) {
                                                                 return norm(clump[i] - centres[k]);
                                                             }) / std::sqrt(dims - 2. / 3));
            const double own =
                count * static_cast<double>(clump.size()) / static_cast<double>(points.size());
            cost += evenCost(own, dims * std::log(GAUSSIAN_WIDTH * sigma)) -
                    dims * std::log(sigma) + (dims + 1) * std::log(own) / 2;
        }
    }
    return cost < model.cost;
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
