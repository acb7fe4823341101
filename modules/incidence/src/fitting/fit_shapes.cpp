// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/borders.hpp"
#include "fitting/closer_look.hpp"
#include "fitting/fit_shapes.hpp"
#include "fitting/labelling.hpp"
#include "fitting/regions.hpp"
#include "fitting/regrouping.hpp"
#include "fitting/scatter.hpp"
#include "fitting/whole.hpp"
#include "geometry/statistics.hpp"
#include "input/rows.hpp"

#include <climits>

namespace cv::incidence::fitting {
namespace {

// Where curves or surfaces show, what they leave gets one in this many samples of the budget.
constexpr int LEFTOVER_BUDGET = 16;
// Points that may be one shape are searched for parts of this share of them or more.
constexpr double PART_SHARE = 0.125;
// On a box with more sites, most are more than a neighbourhood away from its edges.
constexpr int FEW_SITES = 1000;
// That of models which hold all the points, with noise of a hundredth of the scene's size.
constexpr double CLEAR_SAVING = 4.6;
// Scattered models also hold points by chance, so they must save this many times more.
constexpr double SCATTERED_MARGIN = 1.1;

// The kinds that may explain points better than the wanted ones.
Kinds rivalsOf(const Kinds& wanted)
{
    const ShapeKind& first = *wanted.front();
    Kinds rivals;
    if (first.flat)
        return rivals;
    if (first.span == 2)
        rivals = {&planeKind(), &sphereKind(), &cylinderKind(), &coneKind()};
    else
        rivals = {first.dims == 2 ? &lineKind() : &line3DKind()};
    rivals.erase(std::remove(rivals.begin(), rivals.end(), &first), rivals.end());
    return rivals;
}

class Fit
{
public:
    Fit(const Scene& fitted, const Kinds& kinds, const FitParams& params,
        std::optional<Sites> chosen)
        : scene(fitted), task(fitted, params, kinds, rivalsOf(kinds)), sites(std::move(chosen))
    {}

    std::vector<Model> run()
    {
        if (!scene.holdsEdges() || !sites)
            whole = fitWhole(task);
        if (sites && task.wanted.front()->codim() == 1)
        {
            findOnSites();
            doubtFewSites();
        }
        else
            findAmongPoints();
        // A given eps that spans two layers makes them one.
        if (task.eps == 0)
            splitLayers(task, sites ? &*sites : nullptr, models);
        const std::vector<int> unresolved =
            sites ? unresolvedPoints(task, *sites, models) : std::vector<int>();
        std::vector<Model> found = labelPoints(task, sites ? &*sites : nullptr, std::move(models));
        add(lookCloser(task, unresolved, task.params.maxSamples - report.samples, found));
        return found;
    }

    ConsensusReport report{0, STOP_CONFIDENT};

private:
    void add(const ConsensusReport& stage)
    {
        report.samples += stage.samples;
        if (stage.stopReason != STOP_CONFIDENT)
            report.stopReason = stage.stopReason;
    }

    void findOnSites()
    {
        Field field{sites->points, sites->normals, {}, {}};
        for (const uchar smooth : sites->smooth)
            field.sampled.push_back(!smooth);
        add(findRegions(task, *sites, models));
        // The middles of dense cells hide the noise, and lie in two layers where cells halve a
        // surface.
        for (Candidate& model : models)
            if (!sites->fromMap && sites->size() < scene.size())
                model.noise =
                    std::max(model.noise,
                             geometry::robustScale(offsetsOf(
                                 model, sites->pointsOf(scene, model.inliers, COMPARED_POINTS))));
        mendCurves(field);
        settleBorders(task, *sites, models);
        weighWhole(field);
        // The shapes of maps and of edges are connected.
        if (sites->fromMap || scene.holdsEdges())
            return;
        scatter(field, 0, leftoverSamples());
        mergeModels(task, sites->points, models);
    }

    // Where crossings and outliers break a round curve, the lines that rival it get its pieces. So
    // it is also sought among all the sites, whoever owns them.
    void mendCurves(Field field)
    {
        const auto isRival = [this](const Candidate& model) { return !task.wants(*model.kind); };
        if (scene.dims == 3 || scene.holdsEdges() ||
            std::none_of(models.begin(), models.end(), isRival))
            return;
        field.taken.assign(field.size(), 0);
        field.sampled.assign(field.size(), 1);
        sortBySize(models);
        const double fewest = 2.0 * models[models.size() / 2].size();
        std::vector<Candidate> wholes;
        const int samples = std::min(leftoverSamples(), task.params.maxSamples - report.samples);
        report.samples +=
            findScattered(task, *task.wanted.front(), field, {INT_MAX, fewest, samples}, wholes)
                .samples;
        replacePieces(field.points, std::move(wholes), models);
    }

    // How much the models shorten the description of each of `count` sites or points.
    double savingAmong(int count) const
    {
        double saving = 0;
        for (const Candidate& model : models)
            saving += (model.size() - model.kind->freedom) *
                      std::log1p(TOLERANCE_PER_NOISE / model.tolerance);
        return saving / count;
    }

    // Where sites are few, most neighbourhoods span several shapes. If they gave only thick bands,
    // or nothing, flat shapes are also sought among the points, and the shorter description stands.
    void doubtFewSites()
    {
        const double saving = savingAmong(sites->size());
        if (sites->size() > FEW_SITES || saving > CLEAR_SAVING || !task.kinds.back()->flat ||
            sites->fromMap || scene.oriented())
            return;
        std::vector<Candidate> regions = std::exchange(models, {});
        const StopReason stopReason = report.stopReason;
        Field field = allPoints();
        scatter(field, PART_SHARE / 4, leftoverSamples());
        weighWhole(field);
        mergeModels(task, scene.points, models);
        if (savingAmong(scene.size()) > SCATTERED_MARGIN * saving)
            sites.reset();
        else
        {
            models = std::move(regions);
            report.stopReason = stopReason;
        }
    }

    int leftoverSamples() const { return task.params.maxSamples / LEFTOVER_BUDGET + 1; }

    Field allPoints() const
    {
        return {scene.points, scene.normals, std::vector<uchar>(scene.size()),
                std::vector<uchar>(scene.size(), 1)};
    }

    void findAmongPoints()
    {
        Field field = allPoints();
        if (whole)
            scatter(field, PART_SHARE, task.params.maxSamples, true);
        weighWhole(field);
        // A curve in space is first sought off the surfaces.
        const std::optional<Sites> surfaces = std::exchange(sites, std::nullopt);
        for (int i = 0; surfaces && !scene.oriented() && i < surfaces->size(); i++)
            if (surfaces->smooth[i])
                std::fill_n(&field.sampled[surfaces->starts[i]],
                            surfaces->starts[i + 1] - surfaces->starts[i], 0);
        if (surfaces)
            scatter(field, 0, task.params.maxSamples / 2 + 1);
        std::fill(field.sampled.begin(), field.sampled.end(), 1);
        scatter(field, 0, task.params.maxSamples);
        mergeModels(task, scene.points, models);
    }

    void scatter(Field& field, double share, int samples, bool flatRivals = false)
    {
        for (const ShapeKind* kind : task.kinds)
        {
            if (!(task.wants(*kind) || (flatRivals && kind->flat)) ||
                (kind->needsNormals && field.normals.empty()))
                continue;
            // No scattered model can enter a full result unless it beats one.
            std::vector<int> sizes;
            for (const Candidate& model : models)
                if (task.allows(*model.kind, model.row, model.tolerance))
                    sizes.push_back(-model.size());
            std::sort(sizes.begin(), sizes.end());
            const size_t room = task.params.maxModels;
            const double fewest = sizes.size() < room ? 0 : -sizes[room - 1];
            add(findScattered(task, *kind, field,
                              {task.wants(*kind) ? task.params.maxModels : INT_MAX,
                               std::max(fewest, share * field.size()),
                               std::min(samples, task.params.maxSamples - report.samples)},
                              models));
        }
    }

    // Puts the whole in the place of the models within it, unless they hold most of its points much
    // more closely, or one of them is the whole. Then marks the points that models have taken.
    void weighWhole(Field& field)
    {
        if (whole)
        {
            const std::vector<double> offsets = offsetsOf(*whole, field.points);
            const auto isWithin = [&](int i) { return std::abs(offsets[i]) <= whole->tolerance; };
            const auto countWithin = [&](const Candidate& model) {
                return std::count_if(model.inliers.begin(), model.inliers.end(), isWithin);
            };
            whole->inliers.clear();
            for (int i = 0; i < field.size(); i++)
                if (isWithin(i))
                    whole->inliers.push_back(i);
            double held = 0;
            for (const Candidate& model : models)
            {
                const double share = model.scattered ? 1 : 1 - PART_SHARE;
                const bool same =
                    model.kind == whole->kind && model.size() >= share * whole->size();
                // A mere slice of the whole's noise can be twice as close, but not many times.
                if (same || 2 * model.noise < whole->noise)
                    held += countWithin(model) * (4 * model.noise < whole->noise ? 2 : 1);
            }
            if (held < (1 - 2 * PART_SHARE) * whole->size())
            {
                models.erase(std::remove_if(models.begin(), models.end(),
                                            [&](const Candidate& model) {
                                                return 2 * countWithin(model) > model.size();
                                            }),
                             models.end());
                models.insert(models.begin(), *whole);
            }
        }
        field.taken.clear();
        for (const int owner : ownersOf(models, field.size()))
            field.taken.push_back(owner != NONE);
    }

    const Scene& scene;
    Task task;
    std::optional<Sites> sites;
    std::optional<Candidate> whole;
    std::vector<Candidate> models;
};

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

    const int most = mostSites(points.rows, params.maxModels);
    std::optional<Scene> scene;
    std::optional<Sites> sites;
    // A map in which no surface shows is only a cloud.
    for (const Size size : {first.span == 2 ? mapSizeOf(pointArray) : Size(), Size()})
    {
        scene.emplace(points, normals, size, most);
        if (scene->size() > LARGEST_SAMPLE * first.dims)
            sites = chooseSites(*scene, first, most, params.maxAngle);
        if (sites || size.empty())
            break;
    }
    if (params.eps > 0 && scene->size() > 1)
        requireArgument(params.eps >= 1e-13 * scene->provenance.unit, "eps",
                        "at least 1e-13 of the points' extent", params.eps);

    std::vector<Model> models;
    ConsensusReport report{0, STOP_TOO_FEW_DATA};
    if (scene->size() >= first.freedom / first.codim())
    {
        Fit fit(*scene, kinds, params, std::move(sites));
        models = fit.run();
        report = fit.report;
    }
    int width = 0;
    for (const ShapeKind* kind : kinds)
        width = std::max(width, kind->width);
    FitResult result = resultOf(models, scene->points, width, scene->provenance);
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
