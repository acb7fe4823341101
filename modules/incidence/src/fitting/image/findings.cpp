// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/image/findings.hpp"

#include "input/arguments.hpp"
#include "input/rows.hpp"
#include "runtime/progress.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace cv::incidence::fitting {
namespace {

bool obeysAxis(const Row& line, const FitParams& params)
{
    const Vec3d normal(line[0], line[1], 0);
    const double cosine = std::abs(normal.dot(params.axis)), sine = norm(normal.cross(params.axis));
    return (params.acrossAxis ? std::atan2(cosine, sine) : std::atan2(sine, cosine)) <=
           params.axisAngle;
}

} // namespace

Findings::Findings(const ShapeKind& shape, const FitParams& options, Size imageSize)
    : kind(shape), params(options),
      largestRadius(params.maxRadius > 0 ? params.maxRadius
                                         : std::hypot(imageSize.width, imageSize.height))
{}

bool Findings::offer(Model model, const Reading& reading, const std::vector<Support>& support)
{
    model.kind = &kind;
    reading.describe(model);
    const Vec2d radii = kind.radii(model.row);
    const bool allowed =
        kind.flat ? obeysAxis(model.row, params)
                  : radii[0] > 0 && radii[0] >= params.minRadius && radii[1] <= largestRadius;
    if (!allowed || model.polarity == -params.polarity || support.empty())
        return false;

    const size_t before = points.size();
    for (const Support& point : support)
        points.emplace_back(point.place.x, point.place.y, 0);
    std::vector<double> offsets(support.size());
    kind.measure(model.row, &points[before], nullptr, static_cast<int>(support.size()),
                 offsets.data());
    points.resize(before);
    std::vector<Span> extents; // of each patch, along a line
    for (size_t k = 0; k < support.size(); k++)
    {
        extents.resize(std::max<size_t>(extents.size(), support[k].patch + 1), {DBL_MAX, -DBL_MAX});
        if (Span& extent = extents[support[k].patch]; std::abs(offsets[k]) <= model.tolerance)
        {
            const double along = reading.curve.direction.dot(support[k].place);
            extent = {std::min(extent.from, along), std::max(extent.to, along)};
        }
    }
    std::vector<int> numbers(extents.size(), NONE);
    int patches = 0;
    model.inliers.reserve(support.size());
    model.patches.reserve(support.size());
    for (size_t k = 0; k < support.size(); k++)
    {
        const Span& extent = extents[support[k].patch];
        if (!(std::abs(offsets[k]) <= model.tolerance) ||
            (kind.flat && extent.to - extent.from < params.minLength))
            continue;
        int& patch = numbers[support[k].patch];
        patch = patch == NONE ? patches++ : patch;
        model.inliers.push_back(static_cast<int>(points.size()));
        model.patches.push_back(patch);
        points.emplace_back(support[k].place.x, support[k].place.y, 0);
        normals.push_back(support[k].normal);
    }
    if (static_cast<int>(model.inliers.size()) < std::max(params.minInliers, kind.sample))
    {
        points.resize(before);
        normals.resize(before);
        return false;
    }
    models.push_back(std::move(model));
    return true;
}

FitResult Findings::result(OutputArray inliers, OutputArray gradients) const
{
    FitResult found = resultOf(models, points, kind.width);
    found.eps = params.eps;
    for (const Model& model : models)
        found.eps = std::max(found.eps, model.tolerance);
    found.samples = hypotheses;
    found.stopReason = unlessCancelled(STOP_CONFIDENT);
    std::vector<Point2f> places(inliers.needed() ? points.size() : 0);
    for (size_t i = 0; i < places.size(); i++)
        places[i] = Point2d(points[i][0], points[i][1]);
    writePoints(places, inliers);
    writePoints(normals, gradients);
    return found;
}

const ShapeKind& imageKindOf(int shapeType)
{
    const bool straight = shapeType == SHAPE_LINE_2D, round = shapeType == SHAPE_CIRCLE_2D;
    requireArgument(straight || round || shapeType == SHAPE_ELLIPSE_2D, "shapeType",
                    "SHAPE_LINE_2D, SHAPE_CIRCLE_2D or SHAPE_ELLIPSE_2D", shapeType);
    return straight ? lineKind() : round ? circleKind() : ellipseKind();
}

void writePoints(const std::vector<Point2f>& points, OutputArray output)
{
    if (output.needed())
        writeRows(points.empty() ? Mat(0, 2, CV_32F)
                                 : Mat(points, true).reshape(1, static_cast<int>(points.size())),
                  output);
}

} // namespace cv::incidence::fitting
