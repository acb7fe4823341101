// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/sampling.hpp"
#include "fitting/runs.hpp"
#include "fitting/task.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"

#include <cfloat>

namespace cv::incidence::fitting {
namespace {

// A given eps is widened to this many times the noise, which leaves too few points for a model, but
// to no more than this many eps.
constexpr double FRINGE_PER_NOISE = 2.3;
constexpr double FRINGE = 3;
// Of the scene's size: well above the rounding of a fit in double.
constexpr double FINEST_TOLERANCE = 1e-9;

Mat rowsOf(const Cloud& points, int dims)
{
    return points.empty()
               ? Mat()
               : Mat(points).reshape(1, static_cast<int>(points.size())).colRange(0, dims);
}

} // namespace

Task::Task(const Scene& fitted, const FitParams& options, Kinds wantedKinds, Kinds rivals)
    : scene(fitted), params(options), wanted(std::move(wantedKinds)), kinds(std::move(rivals)),
      eps(std::min(params.eps / scene.provenance.unit, 1 / DBL_EPSILON)),
      minRadius(params.minRadius / scene.provenance.unit),
      maxRadius(params.maxRadius > 0 ? params.maxRadius / scene.provenance.unit : LARGEST_RADIUS),
      widestTolerance(scene.widths[wanted.front()->codim() - 1] / 4),
      leastCosine(std::cos(params.maxAngle)), greatestSine(std::sin(params.maxAngle))
{
    kinds.insert(kinds.end(), wanted.begin(), wanted.end());
    std::stable_sort(kinds.begin(), kinds.end(), [](const ShapeKind* a, const ShapeKind* b) {
        return a->freedom < b->freedom;
    });
}

bool Task::wants(const ShapeKind& kind) const
{
    return std::find(wanted.begin(), wanted.end(), &kind) != wanted.end();
}

bool Task::allows(const ShapeKind& kind, const Row& row, double tolerance) const
{
    if (!wants(kind))
        return false;
    const Vec2d radii = kind.radii(row);
    const double slack = kind.radius == NONE ? 0 : eps > 0 ? eps : tolerance;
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

bool Task::allows(const Model& model, const Cloud& points) const
{
    const ShapeKind& kind = *model.kind;
    if (!allows(kind, model.row, model.tolerance))
        return false;
    if (kind.flat)
        return true;
    if (scene.holdsEdges())
    {
        Model copy = model;
        return splitIntoRuns(copy, points) >= params.minArc;
    }
    if (kind.type != SHAPE_CONE)
        return true;
    double widest = 0;
    for (const int i : model.inliers)
        widest = std::max(widest, kind.position(model.row, points[i]) * std::tan(model.row[6]));
    return widest >= minRadius - model.tolerance && widest <= maxRadius + model.tolerance;
}

Row Task::refit(const Model& model, const Cloud& points) const
{
    const ShapeKind& kind = *model.kind;
    Row row = kind.refit(model.row, points);
    if (kind.radius == NONE || !allows(kind, row, model.tolerance))
        return row;
    const double radius = std::clamp(row[kind.radius], minRadius, maxRadius);
    return std::exchange(row[kind.radius], radius) == radius ? row : kind.refit(row, points, true);
}

double Task::toleranceFor(double noise) const
{
    return eps > 0 ? std::clamp(FRINGE_PER_NOISE * noise, eps, FRINGE * eps)
                   : std::max(TOLERANCE_PER_NOISE * noise, FINEST_TOLERANCE);
}

double Task::leastTolerance(const Model& model, const Vec3d& place) const
{
    return scene.leastTolerance(normalAt(model, place), place);
}

double Task::thickness(const Model& model, const Cloud& points) const
{
    // From the thinnest on, the axes that the next simpler thing does not span. In 2D the first is
    // z.
    const ShapeKind& kind = *model.kind;
    const double simpler =
        std::sqrt(geometry::principalAxes(points).variances[(kind.flat ? 3 : 2) - kind.span]);
    double own = rootMeanSquare(model, points);
    // Points that share a rounded coordinate are no closer to a shape than the rounding.
    if (kind.flat && kind.codim() == 1)
        own = std::max(own, scene.stepAlong(normalAt(model, points[0]), points[0]) / std::sqrt(12));
    return simpler > FINEST_TOLERANCE ? own / simpler : 1;
}

bool Task::isMostlySimpler(const Model& model, const Cloud& points)
{
    // Enough for a clean sample of three, if just over half of the points are on the shape.
    constexpr int COMPARED_POINTS = 64, TRIALS = 32;
    const ShapeKind& kind = *model.kind;
    if (kind.flat && kind.span == 1)
    {
        Cloud rest = points;
        const double noise =
            geometry::robustScale(offsetsOf(model, spread(points, COMPARED_POINTS)));
        for (int dropped = 0; dropped < 2 && !rest.empty(); dropped++)
        {
            const std::optional<Spot> spot = dominantSpot(rest, noise);
            if (!spot)
                return false;
            const auto isInSpot = [&](const Vec3d& point) { return spot->holds(point); };
            rest.erase(std::remove_if(rest.begin(), rest.end(), isInSpot), rest.end());
        }
        return true;
    }
    Model rival;
    rival.kind = kind.dims == 2                ? &lineKind()
                 : kind.flat || kind.span == 1 ? &line3DKind()
                                               : &planeKind();
    const auto rivalFits = [&](const Cloud& some) {
        const std::optional<Row> row = leastMedianShape(*rival.kind, some, {}, TRIALS);
        if (!row)
            return false;
        rival.row = *row;
        // The median of a distance in two dimensions is about twice that in one.
        return geometry::robustScale(offsetsOf(rival, some)) / rival.kind->codim() <
               2 * geometry::robustScale(offsetsOf(model, some)) / kind.codim();
    };
    Cloud some = spread(points, COMPARED_POINTS);
    if (rivalFits(some))
        return true;
    if (kind.freedom <= 2 * rival.kind->freedom)
        return false;
    // Two of the rival are simpler still, as the sides of a road are than a long ellipse.
    const Vec3d side = normalAt(model, some[0]);
    const auto facesAway = [&](const Vec3d& point) { return normalAt(model, point).dot(side) < 0; };
    const auto middle = std::partition(some.begin(), some.end(), facesAway);
    return std::min(middle - some.begin(), some.end() - middle) > 2 * kind.freedom &&
           rivalFits({some.begin(), middle}) && rivalFits({middle, some.end()});
}

double Task::neededSurprise(double logTests) const
{
    return std::max(0.0, logTests - std::log(params.falseAlarms));
}

bool Task::judge(Model& model, double surprise, double logTests) const
{
    model.score = (surprise - logTests) / std::log(10);
    return surprise - logTests >= -std::log(params.falseAlarms);
}

ConsensusOptions Task::consensusOptions(int samples) const
{
    return {params.seed, params.confidence, samples};
}

std::optional<Spot> dominantSpot(const Cloud& points, double noise)
{
    std::vector<double> values(points.size());
    const auto measure = [&](auto valueOf) {
        std::transform(points.begin(), points.end(), values.begin(), valueOf);
        return geometry::median(values);
    };
    Vec3d middle;
    for (int axis = 0; axis < 3; axis++)
        middle[axis] = measure([axis](const Vec3d& point) { return point[axis]; });
    if (THICKEST * measure([&](const Vec3d& point) { return norm(point - middle); }) >= noise)
        return std::nullopt;
    return Spot{middle, 2 * TOLERANCE_PER_NOISE * noise};
}

std::vector<double> offsetsOf(const Model& model, const Cloud& points)
{
    std::vector<double> offsets(points.size());
    model.kind->measure(model.row, points.data(), nullptr, static_cast<int>(points.size()),
                        offsets.data());
    return offsets;
}

double rootMeanSquare(const Model& model, const Cloud& points)
{
    const std::vector<double> offsets = offsetsOf(model, points);
    return std::sqrt(std::inner_product(offsets.begin(), offsets.end(), offsets.begin(), 0.0) /
                     static_cast<double>(points.size()));
}

Vec3d normalAt(const Model& model, const Vec3d& point)
{
    double offset = 0;
    Vec3d normal;
    model.kind->measure(model.row, &point, nullptr, 1, &offset, &normal);
    return model.kind->codim() == 1 ? normal : Vec3d();
}

std::optional<Row> leastMedianShape(const ShapeKind& kind, const Cloud& points,
                                    const Cloud& normals, int trials)
{
    const auto count = static_cast<int>(points.size());
    RNG rng;
    std::optional<Row> best;
    double least = DBL_MAX;
    std::vector<double> offsets(count);
    std::vector<int> deck(count);
    std::iota(deck.begin(), deck.end(), 0);
    for (int trial = 0; trial < trials && count >= kind.sample; trial++)
    {
        Vec3d sample[LARGEST_SAMPLE], directions[LARGEST_SAMPLE];
        for (int k = 0; k < kind.sample; k++)
        {
            std::swap(deck[k], deck[k + drawIndex(rng, count - k)]);
            sample[k] = points[deck[k]];
            if (kind.needsNormals)
                directions[k] = normals[deck[k]];
        }
        const std::optional<Row> row = kind.through(sample, directions);
        if (!row || !isResolved(*row))
            continue;
        kind.measure(*row, points.data(), nullptr, count, offsets.data());
        // The sample itself fits by construction.
        const int rank = std::min(count - 1, (count + kind.sample) / 2);
        int closer = 0;
        for (double& offset : offsets)
        {
            offset = std::min(DBL_MAX, std::abs(offset));
            closer += offset < least;
        }
        if (closer <= rank)
            continue;
        std::nth_element(offsets.begin(), offsets.begin() + rank, offsets.end());
        least = offsets[rank];
        best = row;
    }
    return best;
}

Counter::Counter(const Task& job, const Cloud& counted, const Cloud& normals, double angle)
    : task(job), points(counted), maxAngle(normals.empty() ? 0 : angle),
      index(normals.empty()
                ? IncidenceIndex(rowsOf(counted, job.scene.dims))
                : IncidenceIndex(rowsOf(counted, job.scene.dims), rowsOf(normals, job.scene.dims)))
{}

std::vector<int> Counter::count(const ShapeKind& kind, const std::vector<Row>& rows,
                                double eps) const
{
    std::vector<int> counts;
    if (rows.empty() || points.empty())
        return std::vector<int>(rows.size());
    if (kind.type == NONE)
    {
        std::vector<double> offsets(points.size());
        for (const Row& row : rows)
        {
            kind.measure(row, points.data(), nullptr, index.size(), offsets.data());
            counts.push_back(static_cast<int>(std::count_if(
                offsets.begin(), offsets.end(), [eps](double d) { return std::abs(d) <= eps; })));
        }
        return counts;
    }
    const Mat shapes = Mat(static_cast<int>(rows.size()), kind.width, CV_64F,
                           const_cast<double*>(rows[0].val), sizeof(Row));
    if (maxAngle > 0)
        index.count(shapes, kind.type, eps, maxAngle, counts, task.params.search);
    else
        index.count(shapes, kind.type, eps, counts, task.params.search);
    return counts;
}

} // namespace cv::incidence::fitting
