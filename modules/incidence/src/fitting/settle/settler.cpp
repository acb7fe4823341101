// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/judge/rays.hpp"
#include "fitting/settle/kinds.hpp"
#include "fitting/settle/settler.hpp"
#include "geometry/pca.hpp"
#include "geometry/significance.hpp"
#include "geometry/statistics.hpp"
#include "runtime/progress.hpp"

#include <map>

namespace cv::incidence::fitting {
namespace {

// A shape grows on about this many of its points, and is fitted to a part of them, which leaves it
// off by a sixth of its noise. Kinds are compared on fewer.
constexpr int GROWN_POINTS = 256, FITTED_POINTS = 128, COMPARED_POINTS = 48;
// Growth ends when a step changes the points and the noise by less than this share.
constexpr double SETTLED = 0.08;
// Enough to grow a thousand times as wide, and then to settle.
constexpr int MOST_STEPS = 16;
// A shape whose points spread by fewer deviations fills half a cell, and is not worth judging.
constexpr double LEAST_SPREAD = 2;
// A shape whose noise grows this many times has nothing to do with what was proposed.
constexpr double MOST_CREEP = 6;
// In deviations: with a smaller radius, the two sides of a round shape are the halves of one band.
constexpr double LEAST_RADIUS = 5;
// The nats a point that a merge can save in labels, where two models are slices of one.
constexpr double LABEL_SAVING = 1;
// A model is a crumb beside one with this many times its points.
constexpr int CRUMBS = 32;
// How often each point may be weighed for refused shapes before coarse ones are left out.
constexpr double PATIENCE = 6;
// Models are tried as one if the smaller is within this many deviations of the larger's shape.
constexpr double MERGE_REACH = 16;

Offsets residualsOf(const Scene& scene, const ShapeKind& kind, const Row& row,
                    const std::vector<Membership>& members)
{
    std::vector<int> indices(members.size());
    std::transform(members.begin(), members.end(), indices.begin(),
                   std::mem_fn(&Membership::point));
    std::vector<double> offsets(members.size());
    kind.measure(row, scene.points.data(), indices.data(), static_cast<int>(indices.size()),
                 offsets.data());
    Offsets residuals;
    for (size_t k = 0; k < members.size(); k++)
        residuals.add(offsets[k] / scene.scaleAt(indices[k]), 1.0 * members[k].weight / WHOLE);
    return residuals;
}

Component shapeOf(const Component& component)
{
    Component shape;
    shape.kind = component.kind;
    shape.row = component.row;
    shape.noise = component.noise;
    return shape;
}

double weightOf(const Component& component)
{
    double weight = 0;
    for (const Membership& member : component.members)
        weight += member.weight;
    return weight / WHOLE;
}

std::vector<Membership> someOf(const Component& model, int limit)
{
    return pickEvenly(model.members.size(), limit, [&](size_t k) { return model.members[k]; });
}

// Whether residuals follow those before them along the Z curve, as they do where a shape is bent.
bool areSmooth(const Offsets& residuals)
{
    double sums = 0, differences = 0;
    for (size_t k = 1; k < residuals.offsets.size(); k++)
    {
        sums += std::abs(residuals.offsets[k] + residuals.offsets[k - 1]);
        differences += std::abs(residuals.offsets[k] - residuals.offsets[k - 1]);
    }
    return sums > differences * (TIE + 2 / std::sqrt(residuals.offsets.size()));
}

} // namespace

Settler::Settler(Mixture& settled)
    : mixture(settled), task(settled.task), scene(settled.scene),
      band(task, scene, settled.labels, settled.models), failedNoise(scene.size())
{}

// Coarse shapes take the longest to refuse. Once that has cost much, they must be like the others.
double Settler::coarsestWorthTrying() const
{
    if (wasted <= PATIENCE * (scene.size() + GROWN_POINTS * GROWN_POINTS))
        return DBL_MAX;
    std::vector<double> sigmas;
    for (const Component& model : mixture.models)
        if (model.size() > 0)
            sigmas.push_back(model.noise.sigma);
    return sigmas.empty() ? DBL_MAX : 3 * geometry::median(sigmas);
}

// Relabels and refits in turn, in a region that doubles while the shape fills it.
bool Settler::grow(Component& component, Band::Scope& scope, double points, bool mayChangeKind)
{
    double challenged = 0, inBand = 0, mostSigma = MOST_CREEP * component.noise.sigma;
    if (mayChangeKind)
        mostSigma = std::min(mostSigma, coarsestWorthTrying());
    bool doubled = false;
    for (int step = 0; step < MOST_STEPS; step++)
    {
        if (component.noise.sigma > mostSigma)
            return false;

        const ShapeKind& kind = *component.kind;
        // It takes fewer of its points where its band holds many others.
        const double few = std::min(inBand / (4 * GROWN_POINTS), points / COMPARED_POINTS);
        scope.stride =
            std::max(1, cvFloor(std::max(few, points * (doubled ? 2 : 1) / GROWN_POINTS)));
        band.gather(component, scope);
        inBand = band.inBand * scope.stride;
        const Cloud fitted = fittedPoints(scene.points, component, FITTED_POINTS);
        if (static_cast<int>(fitted.size()) < kind.sample)
            return false;
        const double sigma = component.noise.sigma;
        component.row = task.refit(kind, component.row, fitted, task.toleranceFor(sigma));
        if (!isResolved(component.row))
            return false;
        const Offsets residuals = residualsOf(scene, kind, component.row, component.members);
        component.noise = fitNoise(task, residuals, kind.codim(), kind.freedom);
        const double before = std::exchange(points, weightOf(component) * scope.stride);
        if (mayChangeKind && points > 2 * challenged && areSmooth(residuals))
        {
            challenged = points;
            if (std::optional<Component> rival =
                    betterKind(task, component, spread(fitted, COMPARED_POINTS), points, true))
            {
                component = std::move(*rival);
                continue;
            }
        }
        doubled = !scope.region.isEverywhere() && (step == 0 || points > TIE * before);
        if (doubled)
            scope.region.radius =
                2 * scope.region.radius < scene.side ? 2 * scope.region.radius : DBL_MAX;
        else if (geometry::principalAxes(fitted).variances[3 - kind.span] <
                 geometry::square(LEAST_SPREAD * component.noise.sigma))
            return false;
        else if (std::abs(points - before) <= SETTLED * before &&
                 std::abs(component.noise.sigma - sigma) <= SETTLED * sigma)
            break;
    }
    return true;
}

// Labels all the points in the region, and asks the judge.
bool Settler::complete(Component& component, Band::Scope scope)
{
    scope.stride = 1;
    scope.isFinal = true;
    band.gather(component, scope);
    // Halving codes a surface, or the border of the points, as thicker than it is. Only the strips
    // show that a shape is a mere band of one.
    const double all = 2 * (band.inCore + band.byChance);
    const bool standsOut = band.byChance <= 1 || task.leastSaving() < 0 ||
                           binomialSurprise(band.inCore, all, band.byChance / all) >
                               priceOf(*component.kind, component.noise.sigma, band.inCore) /
                                   (4 - component.kind->codim());
    const bool alone = pays(component) && standsOut;
    if (isSplitting || !band.metFiner() || 3 * component.saving < -component.size())
        return alone;
    // Those may be mere slices of it.
    Component over = shapeOf(component);
    scope.overFiner = true;
    band.gather(over, scope);
    if (!pays(over) || (alone && over.saving <= component.saving))
        return alone;
    component = std::move(over);
    return true;
}

// A shape that pays where it was found is also tried everywhere. It may have other parts, or only
// cut through other things.
bool Settler::growAndJudge(Component& component, Band::Scope scope, double points,
                           bool mayChangeKind)
{
    if (!grow(component, scope, points, mayChangeKind))
        return false;
    const auto isTheSame = [&](int model) {
        const Component& known = mixture.models[model];
        return known.kind == component.kind &&
               TIE * known.size() > component.size() * scope.stride && !isCoarser(known, component);
    };
    const double sigma = component.noise.sigma;
    const auto hasFailed = [&](const Membership& member) {
        const double other = failedNoise[member.point];
        return std::max(other, sigma) < TIE * TIE * std::min(other, sigma);
    };
    // Judging a large shape takes long. It is not done for one that is known, nor for one among
    // points on which as coarse a shape has failed badly.
    if (std::any_of(component.replaces.begin(), component.replaces.end(), isTheSame) ||
        (mayChangeKind && !scope.withoutClumps && task.leastSaving() >= 0 &&
         !mixture.expectsWhole &&
         3 * std::count_if(component.members.begin(), component.members.end(), hasFailed) >
             2 * static_cast<ptrdiff_t>(component.size())))
        return false;
    if (!complete(component, scope))
    {
        for (int k = 0;
             scope.stride > 1 && 3 * component.saving < -component.size() && k < component.size();
             k++)
            failedNoise[component.members[k].point] = static_cast<float>(sigma);
        return false;
    }
    if (scope.region.isEverywhere())
        return true;
    Component wider = shapeOf(component);
    scope.region = {};
    points = weightOf(component);
    if (grow(wider, scope, points, false) &&
        weightOf(wider) * scope.stride > (1 + SETTLED) * points && !isCoarser(wider, component) &&
        complete(wider, scope) && wider.saving > component.saving)
        component = std::move(wider);
    return true;
}

// The judge takes a model that loses points to stay as it is. One that loses many may fit the rest
// far better, as when one of two layers is taken.
double Settler::savingOfRemainders(const Component& component)
{
    std::map<int, std::vector<Membership>> losses;
    for (const Membership& member : component.members)
        if (const int owner = mixture.labels.owners[member.point]; owner != NONE)
            losses[owner].push_back(mixture.labels.places[member.point]);
    for (const int model : component.replaces)
        losses.erase(model);
    double saving = 0;
    for (const auto& [model, lost] : losses)
    {
        const Component& whole = mixture.models[model];
        if (TIE * static_cast<double>(whole.members.size() - lost.size()) > whole.size() ||
            !isCoarser(whole, component))
            continue;
        Component rest = shapeOf(whole);
        std::set_difference(
            whole.members.begin(), whole.members.end(), lost.begin(), lost.end(),
            std::back_inserter(rest.members),
            [](const Membership& a, const Membership& b) { return a.point < b.point; });
        const Cloud fitted = fittedPoints(scene.points, rest, FITTED_POINTS);
        if (static_cast<int>(fitted.size()) <= rest.kind->sample)
            continue;
        rest.row = rest.kind->refit(rest.row, fitted);
        const Offsets residuals = residualsOf(scene, *rest.kind, rest.row, rest.members);
        for (int k = 0; k < rest.size(); k++)
            rest.members[k].offset = residuals.offsets[k];
        appraise(task, scene, rest, band.extent);
        double assumed = whole.cost;
        for (const Membership& member : lost)
            assumed += member.saving;
        // A large part that saves less than a tie would only be merged back.
        saving += std::max(0.0, assumed - rest.cost -
                                    (lost.size() > MEASURED_POINTS
                                         ? std::log(TIE) * static_cast<double>(lost.size())
                                         : 0));
    }
    return saving;
}

bool Settler::pays(Component& component)
{
    const double radius = component.kind->radii(component.row)[0];
    if (component.size() < component.kind->sample ||
        (radius > 0 && radius < LEAST_RADIUS * component.noise.sigma) ||
        isSeenEdgeOn(scene, component))
        return false;
    appraise(task, scene, component, band.extent);
    component.saving = mixture.savingWith(component);
    if (component.saving < task.leastSaving() && component.saving > -2 * component.size())
        component.saving += savingOfRemainders(component);
    component.evidence = mixture.evidenceFor(component);
    if (!(component.evidence >
          (task.wants(*component.kind) ? task.leastSaving() : std::max(0.0, task.leastSaving()))))
        return false;
    // Halving is a poor code for small clumps, so it must also beat a better one.
    const Cloud compared = fittedPoints(scene.points, component, COMPARED_POINTS);
    return compared.empty() || task.leastSaving() < 0 ||
           !(component.isClumps ||
             (component.size() <= GROWN_POINTS && !mixture.isWhole(component) &&
              isOnlyClumps(component, compared, weightOf(component))));
}

bool Settler::develop(Component& component, const Ball& region, double points)
{
    Component second = component;
    if (!growAndJudge(component, {region}, points, true))
    {
        // The judge may like it better without a clump that lies on it. A scan of a large surface
        // is densest near the sensor, which is no clump. And with no test of significance, any will
        // do.
        const bool takesAny = std::isinf(task.leastSaving());
        const bool hasClump =
            band.metClump() && (component.kind->span == 1 ||
                                (component.cost != 0 && component.size() < 4 * MEASURED_POINTS));
        if (!(hasClump || takesAny) ||
            !growAndJudge(second, {region, 1, !takesAny, takesAny}, points, !takesAny))
            return false;
        component = std::move(second);
    }
    // A flat piece of something round may not show it until it has grown as such.
    if (component.kind->flat)
        if (std::optional<Component> rival = rivalOf(component, true);
            rival && growAndJudge(*rival, {}, weightOf(component), false) &&
            (weightOf(*rival) >= weightOf(component) || rival->saving > component.saving))
            component = std::move(*rival);
    return settleKind(component);
}

std::optional<Component> Settler::rivalOf(const Component& component, bool hopeful) const
{
    return betterKind(task, component, fittedPoints(scene.points, component, COMPARED_POINTS),
                      weightOf(component), hopeful);
}

// Returns whether the points are a shape of any kind.
bool Settler::settleKind(Component& component)
{
    if (std::optional<Component> rival =
            component.kind->flat ? std::nullopt : rivalOf(component, false))
    {
        if (growAndJudge(*rival, {}, weightOf(component), false))
            component = std::move(*rival);
        else if (rival->kind->freedom < component.kind->freedom && task.leastSaving() >= 0)
            return false;
    }
    return !isOnlyLines(task, component, fittedPoints(scene.points, component, COMPARED_POINTS));
}

bool Settler::offer(const Hypothesis& hypothesis)
{
    Component component;
    component.kind = hypothesis.kind;
    component.row = hypothesis.row;
    component.noise.sigma = std::clamp(hypothesis.sigma, task.leastNoise, task.mostNoise);
    const double before = band.effort;
    const bool sound = develop(component, hypothesis.region, hypothesis.points);
    wasted += sound ? 0 : band.effort - before;
    if (!sound)
    {
        refused = std::move(component);
        return false;
    }
    refused = component;
    // What only replaces a model of its own size is that model again.
    bool isNew = true;
    for (const int model : component.replaces)
    {
        isNew &= TIE * mixture.models[model].size() < component.size();
        component.evidence += std::max(0.0, mixture.models[model].evidence);
    }
    const std::vector<int> sizes = pickEvenly(mixture.models.size(), INT_MAX,
                                              [&](size_t k) { return mixture.models[k].size(); });
    const int number = mixture.add(std::move(component));
    // A model that has lost much is judged anew, after the new one has had its choice of points.
    std::vector<Component> robbed;
    for (int model = 0; model < number; model++)
        if (const int left = mixture.models[model].size(); left > 0 && TIE * left < sizes[model])
            robbed.push_back(mixture.remove(model));
    isSplitting = true;
    const int kept = robbed.empty() ? number : settleAnew(mixture.remove(number));
    for (Component& model : robbed)
        if (const int again = settleAnew(std::move(model)); again != NONE)
            merge(again);
    isSplitting = false;
    return kept != NONE && mixture.models[kept].size() > 0 && !merge(kept) && isNew;
}

// Two models may share a shape, and each keep its extent and its noise. That saves a price, and
// costs what the shared shape adds to their residuals.
bool Settler::merge(int model)
{
    for (int other = 0; other < static_cast<int>(mixture.models.size()); other++)
    {
        if (other == model || mixture.models[other].size() == 0)
            continue;
        const bool leads = mixture.models[model].size() > mixture.models[other].size();
        const Component &large = mixture.models[leads ? model : other],
                        &small = mixture.models[leads ? other : model];
        const ShapeKind& kind = *large.kind;
        const double sigma = std::max(large.noise.sigma, small.noise.sigma);
        const std::vector<Membership> few = someOf(small, LARGEST_SAMPLE);
        if (geometry::robustScale(residualsOf(scene, kind, large.row, few).offsets) >
            MERGE_REACH * sigma)
            continue;

        const double share = 1.0 * small.size() / (small.size() + large.size());
        Cloud both = fittedPoints(scene.points, large, cvCeil(2 * GROWN_POINTS * (1 - share)));
        for (const Vec3d& point :
             fittedPoints(scene.points, small, cvCeil(2 * GROWN_POINTS * share)))
            both.push_back(point);
        Component merged;
        merged.kind = &kind;
        merged.row = task.refit(kind, large.row, both, task.toleranceFor(sigma));
        const auto lossOf = [&](const Component& part, const Row& row, bool warped) {
            const std::vector<Membership> some = someOf(part, 2 * GROWN_POINTS);
            const auto costUnder = [&](const ShapeKind& shape, const Row& numbers) {
                Noise noise =
                    fitNoise(task, residualsOf(scene, shape, numbers, some), shape.codim(), 0);
                noise.white = warped ? part.noise.white : DBL_MAX;
                noise.spread = std::max(large.noise.spread, small.noise.spread);
                return residualCost(task, noise);
            };
            return weightOf(part) * (costUnder(kind, row) - costUnder(*part.kind, part.row));
        };
        const double margin = std::log(TIE) * weightOf(small);
        // The least loss, with the row of either or of both.
        const auto leastLoss = [&](bool warped) {
            return std::min(
                {lossOf(small, large.row, warped),
                 small.kind == &kind && isCoarser(large, small) ? lossOf(large, small.row, warped)
                                                                : DBL_MAX,
                 lossOf(small, merged.row, warped) + lossOf(large, merged.row, warped)});
        };
        const double saved = priceOf(*small.kind, small.noise.sigma, small.size()) + margin;
        const bool isSame = leastLoss(false) <= saved;
        // A crumb would not move the other, which takes its points when it is settled anew.
        if (small.size() * CRUMBS < large.size())
        {
            if (!isSame && !(small.kind == &kind && lossOf(small, large.row, true) <= saved))
                continue;
            mixture.remove(leads ? other : model);
            if (leads)
                continue;
            return true;
        }
        if (!isSame && !(small.kind == &kind &&
                         leastLoss(true) <= saved + (large.size() < CRUMBS * GROWN_POINTS
                                                         ? LABEL_SAVING * weightOf(small)
                                                         : 0)))
            continue;

        merged.noise =
            fitNoise(task, residualsOf(scene, kind, merged.row, someOf(large, GROWN_POINTS)),
                     kind.codim(), 0);
        const double points = weightOf(large) + weightOf(small);
        Component parts[] = {mixture.remove(model), mixture.remove(other)};
        const bool sound = develop(merged, Ball(), points);
        mixture.restore(model, std::move(parts[0]));
        mixture.restore(other, std::move(parts[1]));
        merged.replaces.insert(merged.replaces.end(), {model, other});
        // Only the judge can tell whether the parts are slices or a warp of one shape, or two.
        if (sound && (isSame || mixture.savingWith(merged) + margin > 0))
            merge(mixture.add(std::move(merged)));
        else if (isSame)
            mixture.remove(leads ? other : model);
        else
            continue;
        return true;
    }
    return false;
}

// Returns its new number, or NONE if it no longer pays.
int Settler::settleAnew(Component old)
{
    Component fresh = shapeOf(old);
    const auto isTaken = [&](const Membership& m) {
        return mixture.labels.owners[m.point] != NONE;
    };
    old.members.erase(std::remove_if(old.members.begin(), old.members.end(), isTaken),
                      old.members.end());
    // If its noise has grown, it may have run into other things.
    const bool settles = growAndJudge(fresh, {}, weightOf(old), false);
    if ((settles && fresh.noise.sigma <= (1 + SETTLED) * old.noise.sigma) || !pays(old) ||
        (settles && fresh.saving > old.saving))
    {
        if (!settles)
            return NONE;
        old = std::move(fresh);
    }
    return settleKind(old) ? mixture.add(std::move(old)) : NONE;
}

void Settler::revisitAll()
{
    // The large ones first, so that the small are judged on what those leave.
    std::vector<std::pair<int, int>> order;
    order.reserve(mixture.models.size());
    for (int model = 0; model < static_cast<int>(mixture.models.size()); model++)
        order.emplace_back(mixture.models[model].size(), model);
    std::sort(order.rbegin(), order.rend());
    for (const auto& [size, model] : order)
        if (mixture.models[model].size() > 0 && !cancelRequested())
            if (const int again = settleAnew(mixture.remove(model)); again != NONE)
                merge(again);
}

} // namespace cv::incidence::fitting
