// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "consensus/loop.hpp"
#include "fitting/fit_shapes.hpp"
#include "fitting/judge/rays.hpp"
#include "fitting/judge/sensor.hpp"
#include "fitting/labelling.hpp"
#include "fitting/propose/sweeps.hpp"
#include "fitting/propose/windows.hpp"
#include "fitting/settle/kinds.hpp"
#include "input/rows.hpp"

// The fitter seeks the shortest description of the points, as models and a background. Proposers
// offer shapes (propose/), each is refitted and relabelled until it stands still (settle/), and the
// length of the description alone decides whether it stays (judge/).

namespace cv::incidence::fitting {
namespace {

// The samples at each size of window in the first round, and how that grows from round to round.
constexpr double FIRST_ALLOWANCE = 64, ALLOWANCE_GROWTH = 4;
// A handful is up to this many points for each freedom of the shape.
constexpr int HANDFUL_PER_FREEDOM = 4;
// Among few points a coarse model can block finer ones, none of which pays alone. So the search is
// made again, with half the noise and this part of the budget. More models stand if they are
// shorter.
constexpr int FEW_POINTS = 600, ATTEMPTS = 3, RETRY_BUDGET = 64;
// The search begins on this many points for each model that is asked for. It goes on to more unless
// it is confident of those models there.
constexpr int POINTS_PER_MODEL = 2048;

// For points that are very few, or too noisy for any minimal sample.
void offerAsOne(Settler& settler)
{
    const Mixture& mixture = settler.mixture;
    const Cloud some = spread(mixture.scene.points, FIRST_ALLOWANCE);
    for (const ShapeKind* kind : mixture.task.wanted)
        if (const auto whole = fitKind(mixture.task, *kind, some))
            settler.offer({kind, whole->row, whole->noise.sigma, {}, 1.0 * mixture.scene.size()});
}

// Returns how sure it is that no model for the result is missing.
ConsensusReport describe(Mixture& mixture, int budget)
{
    const Task& task = mixture.task;
    Settler settler(mixture);
    Windows windows(settler, budget);
    const auto isConfident = [&] {
        return std::all_of(task.wanted.begin(), task.wanted.end(), [&](const ShapeKind* kind) {
            return windows.chanceToMiss(*kind) <= 1 - task.params.confidence;
        });
    };
    bool confident = false;
    // A handful of points is one shape if it can be. Some of them may well be more exactly another.
    const auto offerAsWhole = [&] {
        mixture.expectsWhole = true;
        offerAsOne(settler);
        mixture.expectsWhole = mixture.freeCount() < mixture.scene.size();
    };
    if (std::min(mixture.scene.size(), mixture.scene.fewestLevels) <=
        HANDFUL_PER_FREEDOM * task.wanted.front()->freedom)
    {
        offerAsWhole();
        confident = mixture.expectsWhole;
    }
    for (double allowance = FIRST_ALLOWANCE;
         !confident && !windows.isExhausted() &&
         reportProgress("sampling", 1.0 * windows.samples / budget);)
    {
        const int before = windows.samples;
        const double left = windows.budgetLeft();
        for (const ShapeKind* kind : task.kinds)
            if (kind->flat || task.wants(*kind))
                windows.search(*kind, allowance);
        if (allowance == FIRST_ALLOWANCE)
            offerAsOne(settler);
        windows.searchWithinModels();
        // A model that is dropped in the end leaves points that were never searched.
        if (isConfident())
        {
            settler.revisitAll();
            confident = isConfident();
        }
        if (windows.samples == before || allowance > budget)
            break;
        // The last round is made to fit, so that it reaches its small windows.
        const double affordable = windows.budgetLeft() / (left - windows.budgetLeft());
        allowance *=
            affordable < 2 * ALLOWANCE_GROWTH ? std::max(affordable, TIE) : ALLOWANCE_GROWTH;
    }
    if (!confident && mixture.scene.thinning == 1 && mixture.scene.map.empty())
    {
        offerSweptShapes(settler, windows);
        windows.searchWithinModels();
    }
    if (!confident)
        settler.revisitAll();
    if (mixture.freeCount() == mixture.scene.size())
    {
        offerAsWhole();
        confident |= mixture.expectsWhole;
    }
    return {windows.samples, confident ? STOP_CONFIDENT : STOP_BUDGET};
}

// A minimal set has no evidence, and is its shape by convention.
std::vector<Model> throughAll(const Task& task, const Scene& scene)
{
    const ShapeKind& kind = *task.wanted.front();
    const std::optional<Component> shape = fitKind(task, kind, scene.points);
    if (!shape || isOnlyLines(task, *shape, scene.points))
        return {};
    Component all = *shape;
    for (int point = 0; point < scene.size(); point++)
        all.members.push_back({point, WHOLE});
    return labelPoints(task, scene, {all});
}

std::vector<Model> fit(const Task& task, const Scene& scene, ConsensusReport& report)
{
    report = {0, STOP_CONFIDENT};
    if (scene.size() == task.wanted.front()->sample)
        return throughAll(task, scene);
    const double enough = 1.0 * POINTS_PER_MODEL * task.params.maxModels;
    if (const int stride = cvFloor(scene.size() / enough); stride > 2)
    {
        const Scene some(scene, stride);
        Mixture mixture(task, some);
        report = describe(mixture, task.params.maxSamples / 2);
        if (report.stopReason == STOP_CONFIDENT && fillsResult(mixture))
            return labelPoints(task, scene, spreadOver(scene, mixture));
    }
    std::vector<Component> best;
    double shortest = DBL_MAX;
    const auto wantedIn = [&](const std::vector<Component>& models) {
        return std::count_if(models.begin(), models.end(), [&](const Component& model) {
            return model.size() > 0 && task.wants(*model.kind);
        });
    };
    Task finer = task;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++)
    {
        Mixture mixture(finer, scene);
        const ConsensusReport last = describe(mixture, (task.params.maxSamples - report.samples) /
                                                           (attempt == 0 ? 1 : RETRY_BUDGET));
        report.samples += last.samples;
        // The limit only steered the search. Models are compared at their own noise.
        const double limit = std::exchange(finer.mostNoise, task.mostNoise);
        if (attempt > 0)
            Settler(mixture).revisitAll();
        if (const double length = mixture.length();
            attempt == 0 ||
            (length < shortest - task.leastSaving() && wantedIn(mixture.models) > wantedIn(best)))
        {
            shortest = length;
            report.stopReason = last.stopReason;
            best = std::move(mixture.models);
        }
        double coarsest = 0;
        for (const Component& model : best)
            coarsest = std::max(coarsest, model.size() > 0 ? model.noise.sigma : 0);
        finer.mostNoise = std::min(limit, coarsest) / 2;
        if (scene.size() > FEW_POINTS || mixture.expectsWhole ||
            finer.mostNoise < task.leastNoise || report.stopReason != STOP_CONFIDENT)
            break;
    }
    return labelPoints(task, scene, best);
}

} // namespace

void checkParams(const FitParams& params)
{
    requireNonNegative(params.eps, "eps");
    requirePositive(params.maxModels, "maxModels");
    requireNonNegative(params.minInliers, "minInliers");
    requireNonNegative(params.minRadius, "minRadius");
    requireArgument(params.maxRadius == 0 || params.maxRadius >= params.minRadius, "maxRadius",
                    "0 or at least minRadius", params.maxRadius);
    requireArgument(params.maxAngle > 0 && params.maxAngle <= CV_PI / 2, "maxAngle",
                    "above 0 and at most pi / 2 (radians)", params.maxAngle);
    requireArgument(params.minArc >= 0 && params.minArc < 2 * CV_PI, "minArc",
                    "0 or more and below 2 pi (radians)", params.minArc);
    requireArgument(params.falseAlarms > 0, "falseAlarms", "above 0", params.falseAlarms);
    requireArgument(std::isfinite(norm(params.axis)), "axis", "of finite length",
                    norm(params.axis));
    requireArgument(params.axisAngle >= 0 && params.axisAngle <= CV_PI / 2, "axisAngle",
                    "from 0 to pi / 2 (radians)", params.axisAngle);
    requireNonNegative(params.minLength, "minLength");
    requireArgument(std::abs(params.polarity) <= 1, "polarity", "-1, 0 or 1", params.polarity);
    checkConsensusOptions({params.seed, params.confidence, params.maxSamples});
    // The search checks its own options, but too few points would never reach it.
    countIncidences(noArray(), noArray(), SHAPE_LINE_2D, 0, noArray(), params.search);
}

FitResult fitShapes(const Kinds& kinds, InputArray pointArray, InputArray normalArray,
                    const FitParams& params)
{
    checkParams(params);
    const ShapeKind& first = *kinds.front();
    const Mat_<double> points = readRows(pointArray, first.dims, "points");
    const Mat_<double> normals = readRows(normalArray, first.dims, "normals");
    if (!normals.empty() && normals.rows != points.rows)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("normals must have one row for each of the %d points, not %d rows", points.rows,
                   normals.rows));

    Scene scene(points, normals, first.span == 2 ? mapSizeOf(pointArray) : Size());
    if (params.eps > 0 && scene.size() > 1)
        requireArgument(params.eps >= 1e-13 * scene.provenance.unit, "eps",
                        "at least 1e-13 of the points' extent", params.eps);

    std::vector<Model> models;
    ConsensusReport report{0, STOP_TOO_FEW_DATA};
    if (scene.size() >= first.sample)
    {
        if (!scene.map.empty() && params.eps == 0)
            scaleNoiseByDepth(scene);
        if (!scene.map.empty())
            measureSlopes(scene);
        else if (first.span == 2)
            findScanner(scene);
        ditherRounding(scene);
        models = fit(Task(scene, params, kinds), scene, report);
    }
    int width = 0;
    for (const ShapeKind* kind : kinds)
        width = std::max(width, kind->width);
    FitResult result = resultOf(models, scene.exact(), width, scene.provenance);
    result.samples = report.samples;
    result.stopReason = unlessCancelled(report.stopReason);
    result.eps = params.eps;
    for (int k = 0; k < result.models.rows; k++)
    {
        auto& tolerance = result.tolerances.at<double>(k);
        tolerance = params.eps > 0 ? params.eps : tolerance;
        result.eps = std::max(result.eps, tolerance);
        // A radius that was held at a limit comes back from the scene's units a rounding error off.
        for (const ShapeKind* kind : kinds)
            if (kind->type == result.shapes.at<int>(k) && kind->radius != NONE)
            {
                auto& radius = result.models.at<double>(k, kind->radius);
                radius = std::clamp(radius, params.minRadius,
                                    params.maxRadius > 0 ? params.maxRadius : DBL_MAX);
            }
    }
    return result;
}

} // namespace cv::incidence::fitting
