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

// While it grows, kinds are compared on this many points.
constexpr int COMPARED_POINTS = 48;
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
// How often each point may be weighed for refused shapes before coarse ones are left out.
constexpr double PATIENCE = 6;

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
    if (wasted <= PATIENCE * (scene.size() + GROWN_POINTS * GROWN_POINTS / 4.))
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
        const double before = std::exchange(points, component.weight() * scope.stride);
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
                               priceOf(task, *component.kind, component.noise.sigma, band.inCore) /
                                   (4 - component.kind->codim());
    return pays(component) && standsOut;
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
    Component wider = component.shape();
    scope.region = {};
    points = component.weight();
    if (grow(wider, scope, points, false) &&
        wider.weight() * scope.stride > (1 + SETTLED) * points && !isCoarser(wider, component) &&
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
        Component rest = whole.shape();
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
    const double radius = radiiOf(scene, component)[0];
    if (component.size() < component.kind->sample ||
        (radius > 0 && radius < LEAST_RADIUS * component.noise.sigma) ||
        isSeenEdgeOn(scene, component))
        return false;
    appraise(task, scene, component, band.extent);
    component.saving = mixture.savingWith(component);
    if (component.saving < task.leastSaving() && component.saving > -2 * component.size())
        component.saving += savingOfRemainders(component);
    component.evidence = mixture.evidenceFor(component);
    // Halving is a poor code for small clumps, so they save nats as any shape.
    const double least = task.leastSaving();
    return component.evidence > (task.wants(*component.kind) ? least : std::max(0.0, least)) &&
           (least < 0 || !component.isClumps);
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
            rival && growAndJudge(*rival, {}, component.weight(), false) &&
            (rival->weight() >= component.weight() || rival->saving > component.saving))
            component = std::move(*rival);
    return settleKind(component);
}

std::optional<Component> Settler::rivalOf(const Component& component, bool hopeful) const
{
    return betterKind(
        task, component,
        fittedPoints(scene.points, component, hopeful ? COMPARED_POINTS : GROWN_POINTS),
        component.weight(), hopeful);
}

// Returns whether the points are a shape of any kind.
bool Settler::settleKind(Component& component)
{
    if (std::optional<Component> rival =
            component.kind->flat ? std::nullopt : rivalOf(component, false))
    {
        if (growAndJudge(*rival, {}, component.weight(), false))
            component = std::move(*rival);
        else if (rival->kind->freedom < component.kind->freedom && task.leastSaving() >= 0)
            return false;
    }
    return !isOnlyLines(task, component, fittedPoints(scene.points, component, COMPARED_POINTS));
}

const Balls& Settler::ballsOfFreePoints()
{
    const int free = mixture.freeCount();
    if (!freeBalls || free > freeBalls->size() || TIE * free < freeBalls->size())
        freeBalls.emplace(scene.points, scene.scales, mixture.freePoints());
    return *freeBalls;
}

bool Settler::offer(const Hypothesis& hypothesis)
{
    Component component;
    component.kind = hypothesis.kind;
    component.row = hypothesis.row;
    component.noise.sigma = std::clamp(hypothesis.sigma, task.leastNoise, task.mostNoise);
    const double before = band.effort;
    Band::Scope scope{hypothesis.region};
    double points = hypothesis.points;
    bool sound = true;
    // Most hypotheses come to nothing, and show it sooner without the points of the models.
    if (hypothesis.isFree && 2 * mixture.freeCount() < scene.size())
    {
        scope.among = &ballsOfFreePoints();
        sound = grow(component, scope, points, true);
        points = component.weight() * scope.stride;
        // Growth begins by doubling it.
        scope.region.radius /= scope.region.isEverywhere() ? 1 : 2;
    }
    sound = sound && develop(component, scope.region, points);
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
    const int kept = robbed.empty() ? number : settleAnew(mixture.remove(number));
    for (Component& model : robbed)
        if (const int again = settleAnew(std::move(model)); again != NONE)
            merge(again);
    return kept != NONE && mixture.models[kept].size() > 0 && !merge(kept) && isNew;
}

// Returns its new number, or NONE if it no longer pays.
int Settler::settleAnew(Component old, bool fromHeavyTails)
{
    Component fresh = old.shape();
    const auto isTaken = [&](const Membership& m) {
        return mixture.labels.owners[m.point] != NONE;
    };
    old.members.erase(std::remove_if(old.members.begin(), old.members.end(), isTaken),
                      old.members.end());
    fresh.noise.heavy |= fromHeavyTails;
    // If its noise has grown, it may have run into other things.
    const bool settles = growAndJudge(fresh, {}, old.weight(), false);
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
        {
            // A Gaussian leaves its far points to others, and so would never learn of heavy tails.
            if (const int again = settleAnew(mixture.remove(model), true); again != NONE)
                merge(again);
        }
}

} // namespace cv::incidence::fitting
