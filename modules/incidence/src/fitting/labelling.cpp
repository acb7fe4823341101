// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/labelling.hpp"
#include "fitting/map_patches.hpp"
#include "fitting/patches.hpp"
#include "fitting/settle/band.hpp"
#include "fitting/settle/kinds.hpp"

namespace cv::incidence::fitting {
namespace {

// A fit to this many points is off by a sixtieth of their noise at most.
constexpr int FITTED_POINTS = 1 << 14;

// Counts among this many points tell models apart that differ by a few percent.
constexpr int COUNTED_POINTS = 8192;
// The samples that seek the fullest fit to a warped surface, among the points within this many eps.
constexpr int RESAMPLES = 256;
constexpr double RESAMPLED_BAND = 3;
// That fit is less precise, so it must hold this share more.
constexpr double CLEAR_GAIN = 0.02;
// A radius of this many times the spread of the points is an arc of about 45 degrees.
constexpr double SLIGHT_BEND = 4;

Model modelOf(const Task& task, const Component& component)
{
    Model model;
    model.kind = component.kind;
    model.row = component.row;
    // Student's t has a variance of 3 sigma^2, but a narrower core.
    model.tolerance = task.toleranceFor(component.noise.sigma * (component.noise.heavy ? TIE : 1));
    model.score = component.evidence / std::log(10);
    return model;
}

int inliersOf(const Task& task, const Component& model)
{
    const auto isInlier = [&](const Membership& member) {
        return task.eps == 0 || std::abs(member.offset) <= task.eps;
    };
    return static_cast<int>(std::count_if(model.members.begin(), model.members.end(), isInlier));
}

bool isReported(const Task& task, const Scene& scene, const Component& component)
{
    const ShapeKind& kind = *component.kind;
    const double tolerance = task.toleranceFor(component.noise.sigma);
    if (!task.allows(kind, component.row, tolerance))
        return false;
    // A slight bend that leaves the residuals smooth is a part of a plane's warp.
    const Noise& noise = component.noise;
    if (TIE * noise.white < noise.sigma && kind.span == 2 &&
        radiiOf(scene, component)[0] > SLIGHT_BEND * noise.spread)
        return false;
    if (kind.type != SHAPE_CONE)
        return true;
    const double widest = radiiOf(scene, component)[1];
    return widest >= task.minRadius - tolerance && widest <= task.maxRadius + tolerance;
}

// The models that may be reported, the fullest first.
std::vector<const Component*> candidatesOf(const Task& task, const Scene& scene,
                                           const std::vector<Component>& models)
{
    std::vector<std::pair<int, const Component*>> order;
    for (const Component& model : models)
        if (model.size() > 0 && isReported(task, scene, model))
            order.emplace_back(-inliersOf(task, model), &model);
    std::sort(order.begin(), order.end());
    return pickEvenly(order.size(), INT_MAX, [&](size_t k) { return order[k].second; });
}

// With an eps, a model also gets the points of those that are left out. So where there is no room
// for all, each place goes to the one that holds most of the points that are left.
void preferFullest(const Task& task, const Scene& scene, std::vector<const Component*>& models)
{
    const size_t room = task.params.maxModels;
    if (task.eps == 0 || models.size() <= room || scene.oriented())
        return;
    const Cloud points = spread(scene.points, COUNTED_POINTS);
    std::vector<Mat> held;
    held.reserve(models.size());
    for (const Component* model : models)
        held.push_back(abs(Mat(offsetsOf(*model->kind, model->row, points))) <= task.eps);
    for (size_t place = 0; place < room; place++)
    {
        const std::vector<int> counts = pickEvenly(
            held.size() - place, INT_MAX, [&](size_t k) { return countNonZero(held[place + k]); });
        const size_t best =
            place + (std::max_element(counts.begin(), counts.end()) - counts.begin());
        std::swap(models[place], models[best]);
        std::swap(held[place], held[best]);
        for (size_t k = place + 1; k < held.size(); k++)
            held[k].setTo(0, held[place]);
    }
}

// A line or a plane that is warped by more than a given eps has many fits. Returns the one that
// holds most of these points.
Row fullestNear(const Task& task, const Cloud& points, const ShapeKind& kind, const Row& start)
{
    const auto within = [&](const Row& row, double reach) {
        const std::vector<double> offsets = offsetsOf(kind, row, points);
        Cloud near;
        for (size_t k = 0; k < points.size(); k++)
            if (std::abs(offsets[k]) <= reach)
                near.push_back(points[k]);
        return near;
    };
    const Cloud near = within(start, RESAMPLED_BAND * task.eps);
    RNG rng;
    std::vector<Row> rows{start};
    for (int trial = 0; trial < RESAMPLES && !near.empty(); trial++)
    {
        const auto any = [&](size_t) { return near[rng(near.size())]; };
        if (const auto row = kind.through(pickEvenly(kind.sample, INT_MAX, any).data()))
            rows.push_back(*row);
    }
    std::vector<int> counts;
    countIncidences(rowsOf(points, kind.dims), shapesOf(rows, kind), kind.type, task.eps, counts,
                    task.params.search);
    const auto most = std::max_element(counts.begin(), counts.end());
    if (*most <= (1 + CLEAR_GAIN) * counts[0] + kind.sample)
        return start;
    const Row& best = rows[most - counts.begin()];
    const Row refitted = kind.refit(best, within(best, task.eps));
    return static_cast<int>(within(refitted, task.eps).size()) >= *most ? refitted : best;
}

// With a given eps, a point that its own model does not hold goes to the nearest one that does,
// however far from the other inliers.
void addDistantInliers(const Task& task, const Scene& scene, const std::vector<Model>& models,
                       std::vector<int>& owners)
{
    const auto agrees = [&](const Model& model, int point) {
        double offset = 0;
        Vec3d normal;
        if (scene.oriented())
            model.kind->measure(model.row, scene.exact().data(), &point, 1, &offset, &normal);
        return !scene.oriented() || task.agrees(*model.kind, scene.normals[point], normal);
    };
    const Balls balls(scene.exact(), scene.scales, scene.allPoints());
    std::vector<float> distances(scene.size());
    for (int point = 0; point < scene.size(); point++)
        distances[point] = owners[point] == NONE ? FLT_MAX : 0;
    std::vector<int> nearby;
    std::vector<double> offsets;
    for (int k = 0; k < static_cast<int>(models.size()); k++)
    {
        const Model& model = models[k];
        balls.findNear(*model.kind, model.row, task.eps, Ball(), 1, nearby, offsets);
        for (size_t i = 0; i < nearby.size(); i++)
            if (const int point = nearby[i];
                std::abs(offsets[i]) < distances[point] && agrees(model, point))
            {
                owners[point] = k;
                distances[point] = static_cast<float>(std::abs(offsets[i]));
            }
    }
}

// Its members within the tolerance. In a map that grows with depth.
void takeInliers(const Scene& scene, const Component& component, Model& model)
{
    const std::vector<int> indices = pointsOf(component.members);
    std::vector<double> offsets(indices.size());
    model.kind->measure(model.row, scene.exact().data(), indices.data(), component.size(),
                        offsets.data());
    for (size_t k = 0; k < indices.size(); k++)
        if (std::abs(offsets[k]) <= model.tolerance * scene.scaleAt(indices[k]))
            model.inliers.push_back(indices[k]);
}

} // namespace

bool fillsResult(const Mixture& mixture)
{
    // Lengths and arcs are measured last, and may leave out any model.
    const Task& task = mixture.task;
    return task.minLength == 0 && !(mixture.scene.dims == 2 && mixture.scene.oriented()) &&
           static_cast<int>(mixture.models.size()) >= task.params.maxModels &&
           static_cast<int>(candidatesOf(task, mixture.scene, mixture.models).size()) >=
               task.params.maxModels;
}

double pointsToEnter(const Mixture& mixture)
{
    const Task& task = mixture.task;
    const double least = 1.0 * task.params.minInliers / mixture.scene.thinning;
    if (!fillsResult(mixture))
        return least;
    const Component& last =
        *candidatesOf(task, mixture.scene, mixture.models)[task.params.maxModels - 1];
    return std::max<double>(least, inliersOf(task, last));
}

std::vector<Component> spreadOver(const Scene& scene, const Mixture& thinned)
{
    const Task& task = thinned.task;
    std::vector<const Component*> models = candidatesOf(task, thinned.scene, thinned.models);
    preferFullest(task, scene, models);
    models.resize(task.params.maxModels);
    Labels labels(scene.size());
    const std::vector<Component> none;
    Band band(task, scene, labels, none);
    std::vector<Component> kept;
    for (const Component* model : models)
    {
        Component& full = kept.emplace_back(*model);
        band.gather(full, {});
        full.evidence *= 1.0 * full.size() / model->size();
    }
    // A point goes to its densest model.
    for (int k = 0; k < static_cast<int>(kept.size()); k++)
        for (const Membership& member : kept[k].members)
            if (member.density > labels.places[member.point].density)
            {
                labels.places[member.point] = member;
                labels.owners[member.point] = k;
            }
    for (int k = 0; k < static_cast<int>(kept.size()); k++)
    {
        std::vector<Membership>& members = kept[k].members;
        const auto isLost = [&](const Membership& member) {
            return labels.owners[member.point] != k;
        };
        members.erase(std::remove_if(members.begin(), members.end(), isLost), members.end());
    }
    return kept;
}

std::vector<Model> labelPoints(const Task& task, const Scene& scene,
                               const std::vector<Component>& components)
{
    std::vector<const Component*> candidates = candidatesOf(task, scene, components);
    preferFullest(task, scene, candidates);
    std::vector<Model> models;
    std::vector<int> owners(scene.size(), NONE);
    for (const Component* candidate : candidates)
    {
        const Component& component = *candidate;
        const ShapeKind& kind = *component.kind;
        if (static_cast<int>(models.size()) == task.params.maxModels)
            break;
        Model model = modelOf(task, component);
        const Cloud fitted = fittedPoints(scene.exact(), component, FITTED_POINTS);
        if (static_cast<int>(fitted.size()) < kind.sample)
            continue;
        model.row = task.refit(kind, model.row, fitted, model.tolerance);
        // A lone model may also have the points of those that are left out.
        if (task.eps > 0 && kind.flat && TIE * component.noise.white < component.noise.sigma)
            model.row = fullestNear(
                task, spread(task.params.maxModels == 1 ? scene.exact() : fitted, COUNTED_POINTS),
                kind, model.row);
        const double radius = kind.radii(model.row)[1];
        const bool held = kind.radius != NONE && (radius <= task.minRadius * (1 + FLT_EPSILON) ||
                                                  radius >= task.maxRadius * (1 - FLT_EPSILON));
        const Cloud some = spread(fitted, MEASURED_POINTS);
        model.sigmas =
            kind.errors(model.row, some, held, scene.provenance.origin, scene.provenance.unit) *
            std::sqrt(static_cast<double>(some.size()) /
                      (fitted.size() < FITTED_POINTS ? fitted.size() : FITTED_POINTS));
        takeInliers(scene, component, model);
        if (!measureLength(task, scene, model) || !task.allows(kind, model.row, model.tolerance))
            continue;
        for (const int point : model.inliers)
            owners[point] = static_cast<int>(models.size());
        models.push_back(std::move(model));
    }
    if (!scene.map.empty())
        findPatchesInMap(scene, owners, models);
    else if (task.wanted.front()->span == 2)
        findPatchesInCloud(scene, models);
    if (task.eps > 0 && !(scene.dims == 2 && scene.oriented()))
    {
        const std::vector<int> before = owners;
        addDistantInliers(task, scene, models, owners);
        for (int point = 0; point < scene.size(); point++)
            if (owners[point] != before[point])
            {
                models[owners[point]].inliers.push_back(point);
                models[owners[point]].patches.push_back(NONE);
            }
    }
    const auto isTooSmall = [&](const Model& model) {
        return static_cast<int>(model.inliers.size()) <
               std::max(task.params.minInliers, model.kind->sample);
    };
    models.erase(std::remove_if(models.begin(), models.end(), isTooSmall), models.end());
    return models;
}

} // namespace cv::incidence::fitting
