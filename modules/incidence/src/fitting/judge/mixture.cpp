// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/judge/mixture.hpp"
#include "geometry/statistics.hpp"

namespace cv::incidence::fitting {
namespace {

// Against a model the background has no cell under this many times the model's noise. That costs it
// a quarter of a nat for each of the model's points. With enough points it would otherwise follow
// any departure from the law of the noise, and beat the true shape.
constexpr double LEAST_BACKGROUND_CELL = 2.8;
// Of the scene's size: cells as large are always allowed, so that a thick slab earns nothing by it.
constexpr double ALWAYS_A_CELL = 1. / 16;
// A model that holds this share of the points is what the scene is. Its background is only a few
// strays, and has cells of half the least of an extent.
constexpr double NEARLY_ALL = 0.9;
// The share of its price that the normals of edge points must pay. At a half, blurred noise has
// lines.
constexpr double EDGE_PRICE = 0.75;
// Given normals come from overlapping windows, so this many are one piece of evidence.
constexpr int POINTS_PER_NORMAL = 3;

// w ln w + (1 - w) ln(1 - w): a point that is shared need not be told to be either's.
double sharingCost(int weight)
{
    const double w = 1.0 * weight / WHOLE;
    return weight == WHOLE ? 0 : w * std::log(w) + (1 - w) * std::log(1 - w);
}

// Cells a quarter as wide save 1.2 nats a point for each direction in which the points are clumps.
// A shape with a clump on it also has a part that is far sparser.
bool areClumps(Extent& extent, double cost, double points, int span, double sigma)
{
    const auto densityFor = [points](double nats) { return std::exp(1 - nats / points); };
    if (points / densityFor(cost) > std::pow(LEAST_CELL * LEAST_CELL * sigma, span))
        return false;
    const double finer = extent.describe(span, sigma / 4);
    double sparse = 0;
    for (const Extent::Cell& cell : extent.cells)
        if (const double own = static_cast<double>(cell.weight) / WHOLE;
            own * 4 < densityFor(finer) * cell.size)
            sparse += own;
    return sparse < 2 * (1 - NEARLY_ALL) * points &&
           cost - finer > points * (span == 1 ? 0.4 : 1.5) * std::log(LEAST_CELL / GAUSSIAN_WIDTH);
}

} // namespace

double Component::weight() const
{
    int64 sum = 0;
    for (const Membership& member : members)
        sum += member.weight;
    return static_cast<double>(sum) / WHOLE;
}

Component Component::shape() const
{
    Component copy;
    copy.kind = kind;
    copy.row = row;
    copy.noise = noise;
    copy.scale = scale;
    return copy;
}

std::vector<int> pointsOf(const std::vector<Membership>& members)
{
    return pickEvenly(members.size(), INT_MAX, [&](size_t k) { return members[k].point; });
}

Offsets residualsOf(const Scene& scene, const ShapeKind& kind, const Row& row,
                    const std::vector<Membership>& members)
{
    const std::vector<int> indices = pointsOf(members);
    std::vector<double> offsets(members.size());
    kind.measure(row, scene.points.data(), indices.data(), static_cast<int>(indices.size()),
                 offsets.data());
    Offsets residuals;
    for (size_t k = 0; k < members.size(); k++)
        residuals.add(offsets[k] / scene.scaleAt(indices[k]), 1.0 * members[k].weight / WHOLE);
    return residuals;
}

void appraise(const Task& task, const Scene& scene, Component& component, Extent& extent)
{
    const ShapeKind& kind = *component.kind;
    std::vector<Membership>& members = component.members;
    const int count = component.size();
    Offsets residuals;
    for (const Membership& member : members)
        residuals.add(member.offset, 1.0 * member.weight / WHOLE);
    const std::vector<int> indices = pointsOf(members);
    Noise& noise = component.noise = fitNoise(task, residuals, kind.codim(), kind.freedom);
    std::vector<Vec2f> places(count);
    kind.unroll(component.row, scene.points[indices[count / 2]], scene.points.data(),
                indices.data(), count, places.data());
    if (kind.span == 2 || (kind.codim() == 1 && task.eps > 0))
        measureWarp(noise, residuals, places);
    extent.entries.resize(count);
    for (int k = 0; k < count; k++)
        extent.entries[k] = {places[k], members[k].weight, k};
    const double extentCost = component.cost = extent.describe(kind.span, component.width());

    const double perPoint =
        residualCost(task, noise) +
        (scene.oriented() ? std::log(task.chanceToAgree(kind)) / POINTS_PER_NORMAL : 0);
    double sharing[WHOLE + 1] = {}, points = 0;
    for (int weight = 1; weight <= WHOLE; weight++)
        sharing[weight] = sharingCost(weight);
    for (const Extent::Cell& cell : extent.cells)
    {
        const double logDensity = std::log(static_cast<double>(cell.weight) / WHOLE / cell.size);
        for (int k = cell.begin; k < cell.end; k++)
        {
            Membership& member = members[extent.entries[k].index];
            const double weight = 1.0 * member.weight / WHOLE;
            const double logScale = scene.scales.empty() ? 0 : std::log(scene.scales[member.point]);
            const double cost = weight * (perPoint + logScale) + sharing[member.weight];
            // A point far out in the tails is no loss.
            const double typical =
                (1 - geometry::square(member.offset / noise.sigma) / kind.codim()) / 2;
            member.saving =
                static_cast<float>(weight * (logDensity + (noise.heavy ? 0 : typical)) - cost);
            component.cost += cost;
            points += weight;
        }
    }
    component.cost += priceOf(task, kind, noise.sigma, points);
    component.isClumps = areClumps(extent, extentCost, points, kind.span, component.width());
}

std::vector<Reweighing> Mixture::changesFor(const Component& component) const
{
    std::vector<Reweighing> changes;
    changes.reserve(component.members.size());
    for (const Membership& member : component.members)
        changes.push_back({member.point, WHOLE - member.weight});
    for (const int model : component.replaces)
    {
        const auto before = static_cast<ptrdiff_t>(changes.size());
        for (const Membership& member : models[model].members)
            changes.push_back({member.point, WHOLE});
        std::inplace_merge(changes.begin(), changes.begin() + before, changes.end());
    }
    const auto same = [](const Reweighing& a, const Reweighing& b) { return a.point == b.point; };
    changes.erase(std::unique(changes.begin(), changes.end(), same), changes.end());
    return changes;
}

double Mixture::length() const
{
    double nats = background.cost();
    for (const Component& model : models)
        nats += model.size() > 0 ? model.cost : 0;
    return nats;
}

bool Mixture::isWhole(const Component& component) const
{
    return expectsWhole && component.size() >= std::floor(NEARLY_ALL * scene.size());
}

// Adds to the saving what the length of the description leaves open.
double Mixture::evidenceFor(const Component& component) const
{
    const ShapeKind& kind = *component.kind;
    const double price = priceOf(task, kind, component.noise.sigma, component.size());
    // The least noise keeps models from splitting. The background gets no such allowance.
    double free = 0, points = 0;
    for (const Membership& member : component.members)
    {
        points += 1.0 * member.weight / WHOLE;
        free += labels.owners[member.point] == NONE ? 1.0 * member.weight / WHOLE : 0;
    }
    double evidence = component.saving + free * component.noise.forgone;
    // Where it shares points with the background, a tie goes to that, or the dense end of a
    // gradient would be a model. An eps asks for such slices.
    if (task.eps == 0)
        evidence -= std::log(TIE) * (component.size() - points);
    // A tie goes to the kind that was asked for: two rims are a cylinder as well as two planes.
    const auto ties = [&](int model) {
        return !task.wants(*models[model].kind) &&
               component.noise.sigma < TIE * TIE * models[model].noise.sigma;
    };
    if (kind.span == 2 && task.wants(kind) && !component.replaces.empty() &&
        std::all_of(component.replaces.begin(), component.replaces.end(), ties))
        evidence += price + component.size();

    // Edge points lie on some smooth curve in any texture. Only their normals tell a shape.
    if (scene.dims == 2 && scene.oriented() && 2 * points < scene.size())
        evidence =
            std::min(evidence, -points * std::log(task.chanceToAgree(kind)) / POINTS_PER_NORMAL -
                                   EDGE_PRICE * price);

    // The background gets its box for nothing, and so does a model that is all of it.
    if (isWhole(component))
        return evidence + price / 2;
    // Any other must also beat an even layer as thick as that box, however thin it is.
    const double layer = std::log(scene.thickness / (GAUSSIAN_WIDTH * component.noise.sigma)) +
                         component.noise.forgone;
    return kind.codim() == 1 && 2 * points <= scene.size() && points * layer < price
               ? std::min(evidence, 0.0)
               : evidence;
}

double Mixture::savingWith(const Component& component) const
{
    const double leastSide =
        isWhole(component) ? LEAST_CELL / 2 * component.width()
                           : std::min(LEAST_BACKGROUND_CELL * component.width(), ALWAYS_A_CELL);
    double saving = background.savingBy(changesFor(component), leastSide) - component.cost;
    std::vector<uchar> replaced(models.size());
    for (const int model : component.replaces)
    {
        saving += models[model].cost;
        replaced[model] = 1;
    }
    for (const Membership& member : component.members)
        if (const int owner = labels.owners[member.point]; owner != NONE && !replaced[owner])
            saving -= labels.places[member.point].saving;
    return saving;
}

int Mixture::freeCount() const
{
    int free = scene.size();
    for (const Component& model : models)
        free -= model.size();
    return free;
}

std::vector<int> Mixture::freePoints() const
{
    std::vector<int> points;
    for (int point = 0; point < scene.size(); point++)
        if (labels.owners[point] == NONE)
            points.push_back(point);
    return points;
}

int Mixture::add(Component component)
{
    background.change(changesFor(component));
    for (const int model : std::exchange(component.replaces, {}))
        for (const Membership& member : std::exchange(models[model].members, {}))
            labels.owners[member.point] = NONE;
    const auto number = static_cast<int>(models.size());
    std::vector<uchar> robbed(number);
    for (const Membership& member : component.members)
    {
        if (const int owner = std::exchange(labels.owners[member.point], number); owner != NONE)
        {
            models[owner].cost += labels.places[member.point].saving;
            robbed[owner] = 1;
        }
        labels.places[member.point] = member;
    }
    const auto isTaken = [&](const Membership& m) { return labels.owners[m.point] == number; };
    for (int model = 0; model < number; model++)
        if (std::vector<Membership>& members = models[model].members; robbed[model])
            members.erase(std::remove_if(members.begin(), members.end(), isTaken), members.end());
    models.push_back(std::move(component));
    return number;
}

void Mixture::restore(int model, Component component)
{
    background.change(changesFor(component));
    for (const Membership& member : component.members)
        labels.owners[member.point] = model;
    models[model] = std::move(component);
}

Component Mixture::remove(int model)
{
    Component nothing;
    nothing.replaces = {model};
    background.change(changesFor(nothing));
    for (const Membership& member : models[model].members)
        labels.owners[member.point] = NONE;
    Component removed = std::move(models[model]);
    models[model].members.clear();
    return removed;
}

} // namespace cv::incidence::fitting
