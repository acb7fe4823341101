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

// Each centring moves a model less than the last, and most stop after a few.
constexpr size_t CENTRINGS = 8;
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

void sortBySize(const Task& task, std::vector<Component>& models)
{
    std::vector<std::pair<int, size_t>> order;
    for (size_t k = 0; k < models.size(); k++)
        order.emplace_back(-inliersOf(task, models[k]), k);
    std::sort(order.begin(), order.end());
    models = pickEvenly(order.size(), INT_MAX,
                        [&](size_t k) { return std::move(models[order[k].second]); });
}

// Where the noise is more than a given eps allows, moves a model to where that holds most of it.
void centreOnInliers(const Task& task, const Cloud& points, Model& model)
{
    for (size_t round = 0, held = 0; round < CENTRINGS; round++)
    {
        const std::vector<double> offsets = offsetsOf(*model.kind, model.row, points);
        Cloud inliers;
        for (size_t k = 0; k < points.size(); k++)
            if (std::abs(offsets[k]) <= task.eps)
                inliers.push_back(points[k]);
        if (std::exchange(held, inliers.size()) >= inliers.size() ||
            inliers.size() == points.size() || static_cast<int>(held) < model.kind->sample)
            return;
        model.row = task.refit(*model.kind, model.row, inliers, task.eps);
    }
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
    const Balls balls(scene.exact(), scene.scales);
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
    std::vector<int> indices(component.size());
    std::transform(component.members.begin(), component.members.end(), indices.begin(),
                   std::mem_fn(&Membership::point));
    std::vector<double> offsets(indices.size());
    model.kind->measure(model.row, scene.exact().data(), indices.data(), component.size(),
                        offsets.data());
    for (size_t k = 0; k < indices.size(); k++)
        if (std::abs(offsets[k]) <= model.tolerance * scene.scaleAt(indices[k]))
            model.inliers.push_back(indices[k]);
}

} // namespace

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
        kind.radii(component.row)[0] > SLIGHT_BEND * noise.spread)
        return false;
    if (kind.type != SHAPE_CONE)
        return true;
    double height = 0;
    for (const Vec3d& point : fittedPoints(scene.points, component, MEASURED_POINTS))
        height = std::max(height, kind.position(component.row, point));
    const double widest = height * std::tan(component.row[kind.width - 1]);
    return widest >= task.minRadius - tolerance && widest <= task.maxRadius + tolerance;
}

std::vector<Component> spreadOver(const Task& task, const Scene& scene,
                                  std::vector<Component> models)
{
    sortBySize(task, models);
    Labels labels(scene.size());
    const std::vector<Component> none;
    Band band(task, scene, labels, none);
    std::vector<Component> kept;
    for (Component& model : models)
    {
        if (model.size() == 0 || !task.wants(*model.kind) ||
            static_cast<int>(kept.size()) > task.params.maxModels)
            continue;
        const int before = model.size();
        band.gather(model, {});
        model.evidence *= 1.0 * model.size() / before;
        kept.push_back(std::move(model));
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
                               std::vector<Component> components)
{
    sortBySize(task, components);
    std::vector<Model> models;
    std::vector<int> owners(scene.size(), NONE);
    for (const Component& component : components)
    {
        const ShapeKind& kind = *component.kind;
        if (component.size() == 0 || static_cast<int>(models.size()) == task.params.maxModels)
            break;
        if (!isReported(task, scene, component))
            continue;
        Model model = modelOf(task, component);
        const Cloud fitted = fittedPoints(scene.exact(), component, FITTED_POINTS);
        if (static_cast<int>(fitted.size()) < kind.sample)
            continue;
        model.row = task.refit(kind, model.row, fitted, model.tolerance);
        if (task.eps > 0 && component.noise.white * TIE < component.noise.sigma)
            centreOnInliers(task, spread(fitted, 2 * MEASURED_POINTS), model);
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
