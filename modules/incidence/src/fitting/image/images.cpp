// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "opencv2/incidence/images.hpp"

#include "consensus/progress.hpp"
#include "fitting/fit_shapes.hpp"
#include "fitting/image/findings.hpp"
#include "input/arguments.hpp"
#include "input/rows.hpp"

#include <algorithm>

namespace cv::incidence {
namespace {

// About the blur that each level of the pyramid gets anyway.
constexpr double DEFAULT_SIGMA = 0.8;

// Noise is never straight for long, so lines can afford to follow edges down into it. Rims look for
// faint edges from half size on, which saves time on textured photos. Measured on York Urban
// and on photos of coins.
constexpr fitting::Sensitivity FOR_LINES{4.5F, 2.5F}, FOR_RIMS{fitting::NOISE_PEAK, 6};

void checkEdgeParams(const EdgeParams& params)
{
    requireArgument(params.sigma >= 0 && params.sigma <= 100, "sigma", "from 0 to 100",
                    params.sigma);
    requireNonNegative(params.threshold, "threshold");
}

void writePoints(const std::vector<Point2f>& points, OutputArray output)
{
    if (output.needed())
        writeRows(points.empty() ? Mat(0, 2, CV_32F)
                                 : Mat(points, true).reshape(1, static_cast<int>(points.size())),
                  output);
}

} // namespace

EdgeParams::EdgeParams() : sigma(DEFAULT_SIGMA), threshold(0) {}

void extractEdgePoints(InputArray image, OutputArray points, OutputArray normals,
                       const EdgeParams& params)
{
    checkEdgeParams(params);
    const auto planes = fitting::Planes::of(image.getMat(), false);
    const fitting::EdgeMap edges =
        traceEdges(params.sigma > 0 ? planes.blurred(params.sigma) : planes, params.threshold);
    std::vector<uchar> chained(edges.points.size());
    for (const int index : edges.chains.members)
        chained[index] = 1;
    std::vector<Point2f> places, directions;
    for (size_t index = 0; index < chained.size(); index++)
        if (chained[index])
        {
            places.push_back(edges.points[index].place);
            directions.push_back(edges.points[index].normal);
        }
    writePoints(places, points);
    writePoints(directions, normals);
}

FitResult fitImage(InputArray image, int shapeType, const FitParams& params,
                   const EdgeParams& edgeParams)
{
    return fitImage(image, shapeType, noArray(), noArray(), params, edgeParams);
}

FitResult fitImage(InputArray image, int shapeType, OutputArray points, OutputArray normals,
                   const FitParams& params, const EdgeParams& edgeParams)
{
    using namespace fitting;
    const bool straight = shapeType == SHAPE_LINE_2D, round = shapeType == SHAPE_CIRCLE_2D;
    requireArgument(straight || round || shapeType == SHAPE_ELLIPSE_2D, "shapeType",
                    "SHAPE_LINE_2D, SHAPE_CIRCLE_2D or SHAPE_ELLIPSE_2D", shapeType);
    const ShapeKind& kind = straight ? lineKind() : round ? circleKind() : ellipseKind();
    checkParams(params);
    checkEdgeParams(edgeParams);

    Planes planes = Planes::of(image.getMat(), true);
    if (edgeParams.sigma > DEFAULT_SIGMA)
        planes = planes.blurred(
            std::sqrt(edgeParams.sigma * edgeParams.sigma - DEFAULT_SIGMA * DEFAULT_SIGMA));
    const std::vector<EdgeMap> levels =
        traceEdgePyramid(planes, edgeParams.threshold, straight ? FOR_LINES : FOR_RIMS);
    const Findings findings = straight ? findLines(levels, params) : findRims(levels, kind, params);

    FitResult result = resultOf(findings.models, findings.points, kind.width);
    result.eps = params.eps;
    for (const Model& model : findings.models)
        result.eps = std::max(result.eps, model.tolerance);
    result.samples = findings.hypotheses;
    const bool blank = findings.models.empty() && levels[0].points.empty();
    result.stopReason = unlessCancelled(blank ? STOP_TOO_FEW_DATA : STOP_CONFIDENT);
    std::vector<Point2f> places;
    for (size_t i = 0; points.needed() && i < findings.points.size(); i++)
        places.emplace_back(Point2d(findings.points[i][0], findings.points[i][1]));
    writePoints(places, points);
    writePoints(findings.normals, normals);
    return result;
}

} // namespace cv::incidence
