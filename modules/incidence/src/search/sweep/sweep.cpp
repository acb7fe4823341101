// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The public function: its arguments, the choice of resolution, and the caller's units.

#include "precomp.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "input/shapes.hpp"
#include "opencv2/incidence/sweep.hpp"
#include "runtime/progress.hpp"
#include "search/sweep/detector.hpp"
#include "search/sweep/tile.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

using namespace sweep;

constexpr int LEAST_RESOLUTION = 16;
constexpr double LN_10 = 2.302585092994046;

// By default n points get `factor` n^(1 / freedom) cells, so that the tables grow as the points do.
// The factors make summing them cost about as much as binning the points.
struct Resolutions
{
    double factor;
    int least, most; // by default
    int limit;       // where one call takes many seconds
};

Resolutions resolutionsFor(int shapeType)
{
    switch (shapeType)
    {
    case SHAPE_LINE_2D:
        return {4, 64, 2048, 8192};
    case SHAPE_CIRCLE_2D:
        return {4.3, 40, 256, 2048};
    case SHAPE_PLANE:
        return {2.1, 24, 192, 512};
    default:
        CV_Error_(
            Error::StsBadArg,
            ("shapeType must be SHAPE_LINE_2D, SHAPE_CIRCLE_2D or SHAPE_PLANE, not %d", shapeType));
    }
}

void check(const SweepParams& params, int dims, int limit)
{
    requireNonNegative(params.eps, "eps");
    requireArgument(params.maxShapes > 0, "maxShapes", "1 or more", params.maxShapes);
    requireArgument(!std::isnan(params.minScore), "minScore", "a number", params.minScore);
    requireArgument(params.resolution == 0 ||
                        (params.resolution >= LEAST_RESOLUTION && params.resolution <= limit),
                    "resolution", format("0 or from %d to %d", LEAST_RESOLUTION, limit).c_str(),
                    params.resolution);
    requireNonNegative(params.minRadius, "minRadius");
    requireArgument(params.maxRadius == 0 || params.maxRadius >= params.minRadius, "maxRadius",
                    "0 or at least minRadius", params.maxRadius);
    for (const double component : params.axis.val)
        requireArgument(std::isfinite(component), "axis", "finite", component);
    requireArgument(dims == 3 || params.axis[2] == 0, "the z of axis", "0 in 2D", params.axis[2]);
    requireArgument(params.axisAngle >= 0 && params.axisAngle <= CV_PI / 2, "axisAngle",
                    "from 0 to pi / 2", params.axisAngle);
    requireArgument(params.maxMegabytes > 0, "maxMegabytes", "1 or more", params.maxMegabytes);
}

Mat_<double> readWeights(InputArray weights, int count)
{
    if (weights.empty())
        return {};
    Mat values;
    weights.getMat().convertTo(values, CV_64F);
    const size_t given = values.total() * values.channels();
    if (given != static_cast<size_t>(count))
        CV_Error_(Error::StsBadSize,
                  ("weights must have a number for each of the %d points, not %zu", count, given));
    const int size[] = {count, 1};
    return values.reshape(1, 2, size);
}

Family familyOf(const Points& points, int shapeType, const SweepParams& params)
{
    constexpr double DEFAULT_MAX_RADIUS = 0.6; // a little more than fits into the box
    Family family;
    family.dims = points.dims;
    family.round = shapeType == SHAPE_CIRCLE_2D;
    family.minRadius = params.minRadius / points.unit;
    family.maxRadius = params.maxRadius > 0 ? params.maxRadius / points.unit
                                            : std::max(DEFAULT_MAX_RADIUS, family.minRadius);
    if (const double largest = norm(params.axis, NORM_INF); largest > 0)
        family.direction = normalize(
            Vec3d(params.axis[0] / largest, params.axis[1] / largest, params.axis[2] / largest));
    family.minAngle = params.acrossAxis ? CV_PI / 2 - params.axisAngle : 0;
    family.maxAngle = params.acrossAxis ? CV_PI / 2 : params.axisAngle;
    return family;
}

double finestCell(const Points& points, const Family& family, const Resolutions& range,
                  const SweepParams& params)
{
    double cells = params.resolution;
    if (cells == 0)
        cells = std::clamp<double>(
            std::round(range.factor * std::pow(points.size(), 1.0 / family.freedom())), range.least,
            range.most);
    double cell = std::max({1 / cells, params.eps / points.unit, points.rounding});
    if (family.round && params.resolution == 0)
    {
        // Small circles that are asked for need cells in proportion: the least radius if there is
        // one, but no finer than two octaves below the largest need.
        const double radius = std::max(family.minRadius, family.maxRadius / 4);
        cell = std::min(cell, std::max(radius / (LEAST_RADIUS_CELLS + 1), 1.0 / range.limit));
    }
    return std::min(cell, 1.0 / LEAST_RESOLUTION);
}

// A shape's row in the caller's units.
void writeShape(const Points& points, const Family& family, const Shape& shape, double* row)
{
    if (family.round)
    {
        for (int k = 0; k < 3; k++)
            row[k] = points.centre[k] + shape.p[k] * points.unit;
        return;
    }
    const double length = family.obliquity(shape);
    const Vec3d normal = family.normal(shape) / length;
    std::copy_n(normal.val, family.dims, row);
    row[family.dims] = -shape.p[2] / length * points.unit - normal.dot(points.centre);
}

} // namespace

SweepParams::SweepParams()
    : eps(0), maxShapes(10), minScore(2), resolution(0), minRadius(0), maxRadius(0),
      axisAngle(CV_PI / 18), acrossAxis(false), maxMegabytes(256)
{}

SweepResult::SweepResult() : cellSize(0), stopReason(STOP_TOO_FEW_DATA) {}

SweepResult sweepShapes(InputArray points, int shapeType, InputArray weights,
                        const SweepParams& params)
{
    const Resolutions range = resolutionsFor(shapeType);
    const ShapeLayout& layout = layoutOf(shapeType);
    check(params, layout.dims, range.limit);
    const Mat rows = viewRows(points, layout.dims, "points");
    Points swept(rows, readWeights(weights, rows.rows));

    SweepResult result;
    Family family;
    std::vector<Finding> findings;
    if (swept.unit > 0 && swept.size() >= layout.width)
    {
        family = familyOf(swept, shapeType, params);
        const Request request{finestCell(swept, family, range, params), params.eps / swept.unit,
                              params.minScore * LN_10, params.maxShapes,
                              static_cast<size_t>(std::min<uint64>(
                                  static_cast<uint64>(params.maxMegabytes) << 20, SIZE_MAX))};
        findings = detect(swept, family, request);
        result.cellSize = request.cell * swept.unit;
        result.stopReason = unlessCancelled(
            static_cast<int>(findings.size()) < params.maxShapes ? STOP_CONFIDENT : STOP_BUDGET);
    }
    std::stable_sort(findings.begin(), findings.end(),
                     [](const Finding& a, const Finding& b) { return a.score > b.score; });

    const int count = static_cast<int>(findings.size());
    result.shapes.create(count, layout.width, CV_64F);
    result.counts.create(count, 1, CV_32S);
    result.scores.create(count, 1, CV_64F);
    result.tolerances.create(count, 1, CV_64F);
    if (count == 0)
        return result;
    const IncidenceIndex index(rows);
    for (int i = 0; i < count; i++)
    {
        const double tolerance = params.eps > 0 ? params.eps : findings[i].tolerance * swept.unit;
        writeShape(swept, family, findings[i].shape, result.shapes.ptr<double>(i));
        Mat inliers;
        index.count(result.shapes.row(i), shapeType, tolerance, inliers);
        result.counts.at<int>(i) = inliers.at<int>(0);
        result.scores.at<double>(i) = findings[i].score / LN_10;
        result.tolerances.at<double>(i) = tolerance;
    }
    return result;
}

} // namespace cv::incidence
