// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/extractor.hpp"
#include "fitting/flat_shapes.hpp"
#include "fitting/round_shapes.hpp"
#include "fitting/tolerance.hpp"
#include "input/rows.hpp"

namespace cv::incidence {

FitParams::FitParams()
    : eps(0), maxModels(100), minInliers(0), minRadius(0), maxRadius(0), maxAngle(CV_PI / 12),
      minArc(0.4 * CV_PI), falseAlarms(0.01), confidence(0.99), maxSamples(100000), seed(0),
      axisAngle(CV_PI / 18), acrossAxis(false)
{}

FitResult::FitResult() : eps(0), samples(0), stopReason(STOP_TOO_FEW_DATA) {}

namespace fitting {
namespace {

void check(const FitParams& params, int shapeType)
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
    checkConsensusOptions({params.seed, params.confidence, params.maxSamples});
    // The search checks its own options, but too few points would never reach it.
    countIncidences(noArray(), noArray(), shapeType, 0, noArray(), params.search);
}

template <class Shape>
void appendSegments(const PointStore<Shape::DIM>& store, const Candidate<Shape>& line, int label,
                    FitResult& result)
{
    const Shape shape(line.row);
    std::vector<Station> stations = stationsOn(shape, store.points, line.inliers);
    std::vector<Run> runs = findRuns(stations, 0);
    if (runs.empty())
        runs.push_back({0, static_cast<int>(stations.size())});
    const auto endAt = [&](int station) -> typename Shape::Point {
        return store.origin + shape.pointAt(stations[station].position) * store.unit;
    };
    for (const Run& run : runs)
    {
        result.segments.push_back(Mat(join(endAt(run.begin), endAt(run.end - 1)).t()));
        result.segmentLabels.push_back(label);
    }
}

// Adds the models to a result, in the caller's coordinates and order of points.
template <class Shape>
void report(const PointStore<Shape::DIM>& store, const std::vector<Candidate<Shape>>& models,
            FitResult& result)
{
    std::vector<int> copies(store.size(), 1), support(models.size()), order(models.size());
    for (const auto& [row, point] : store.repeats)
        copies[point]++;
    for (size_t k = 0; k < models.size(); k++)
        for (const int i : models[k].inliers)
            support[k] += copies[i];
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return support[a] > support[b]; });

    int* labels = result.labels.ptr<int>();
    for (const int k : order)
    {
        const int label = result.models.rows;
        result.models.push_back(Mat(Shape(models[k].row).row(store.origin, store.unit).t()));
        result.support.push_back(support[k]);
        for (const int i : models[k].inliers)
            labels[store.sources[i]] = label;
        if constexpr (Shape::TYPE == SHAPE_LINE_2D || Shape::TYPE == SHAPE_LINE_3D)
            appendSegments(store, models[k], label, result);
    }
    for (const auto& [row, point] : store.repeats)
        labels[row] = labels[store.sources[point]];
}

// Samples hardly ever hit a model too small to show among twice as many points as there are
// samples. So a larger input is searched thinned, and only the last fit of each model sees all of
// it. Edges stay whole, for their runs.
template <class Shape>
std::vector<Candidate<Shape>> extract(const PointStore<Shape::DIM>& store, const FitParams& params,
                                      FitResult& result)
{
    const auto search = [&result](const PointStore<Shape::DIM>& points, const FitParams& options) {
        Extractor<Shape> extractor(points, options);
        const ConsensusReport consensus = extractor.run();
        result.samples = consensus.samples;
        result.stopReason = consensus.stopReason;
        return std::move(extractor.accepted);
    };
    const int stride = store.size() / std::max(params.maxSamples, 1 << 16) / 2;
    if (stride < 2 || (Shape::DIM == 2 && store.oriented()))
        return search(store, params);

    FitParams thinParams = params;
    thinParams.minInliers /= stride;
    Scene<Shape> scene(store, params);
    Assessor<Shape> assessor(scene, params);
    std::vector<Candidate<Shape>> models;
    for (Candidate<Shape>& model : search({store, stride}, thinParams))
    {
        model.inliers = assessor.alignedPoints(model.row);
        if (static_cast<int>(model.inliers.size()) < assessor.fewestInliers ||
            !assessor.confirm(model))
            continue;
        scene.take(model.inliers);
        models.push_back(std::move(model));
    }
    return models;
}

template <class Shape>
FitResult fit(InputArray pointArray, InputArray normalArray, const FitParams& params)
{
    check(params, Shape::TYPE);
    const Mat_<double> points = readRows(pointArray, Shape::DIM, "points");
    const Mat_<double> normals = readRows(normalArray, Shape::DIM, "normals");
    if (!normals.empty() && normals.rows != points.rows)
        CV_Error_(Error::StsUnmatchedSizes,
                  ("normals must have one row for each of the %d points, not %d rows", points.rows,
                   normals.rows));

    FitResult result;
    result.models = Mat(0, Shape::Row::rows, CV_64F);
    result.support = Mat(0, 1, CV_32S);
    result.labels = Mat(points.rows, 1, CV_32S, Scalar(-1));
    result.eps = params.eps;
    const Bulk<Shape::DIM> bulk(points);
    if (bulk.count <= Shape::SAMPLE || bulk.diagonal() == 0)
        return result;
    if (result.eps == 0)
        result.eps = estimateEps<Shape>(points, normals, bulk, params);
    requireArgument(result.eps >= 1e-13 * bulk.diagonal(), "eps",
                    "at least 1e-13 of the points' extent", result.eps);

    const PointStore<Shape::DIM> store(points, normals, bulk, result.eps);
    if (store.size() <= Shape::SAMPLE)
        return result;
    report(store, extract<Shape>(store, params, result), result);
    // A radius that was held at a limit comes back from units of eps a rounding error off.
    for (int k = 0; Shape::ROUND && k < result.models.rows; k++)
    {
        double& radius = result.models.at<double>(k, result.models.cols - 1);
        radius =
            std::clamp(radius, params.minRadius, params.maxRadius > 0 ? params.maxRadius : DBL_MAX);
    }
    return result;
}

} // namespace
} // namespace fitting

FitResult fitLines(InputArray points, InputArray normals, const FitParams& params)
{
    return fitting::fit<fitting::Hyperplane<2>>(points, normals, params);
}

FitResult fitCircles(InputArray points, InputArray normals, const FitParams& params)
{
    return fitting::fit<fitting::Hypersphere<2>>(points, normals, params);
}

FitResult fitPlanes(InputArray points, InputArray normals, const FitParams& params)
{
    return fitting::fit<fitting::Hyperplane<3>>(points, normals, params);
}

FitResult fitSpheres(InputArray points, InputArray normals, const FitParams& params)
{
    return fitting::fit<fitting::Hypersphere<3>>(points, normals, params);
}

FitResult fitLines3D(InputArray points, InputArray normals, const FitParams& params)
{
    return fitting::fit<fitting::Line3D>(points, normals, params);
}

FitResult fitCircles3D(InputArray points, InputArray normals, const FitParams& params)
{
    return fitting::fit<fitting::Circle3D>(points, normals, params);
}

} // namespace cv::incidence
