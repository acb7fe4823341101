// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "opencv2/incidence/images.hpp"

#include "fitting/fit_shapes.hpp"
#include "fitting/image/findings.hpp"
#include "input/arguments.hpp"
#include "runtime/progress.hpp"

#include <cmath>

namespace cv::incidence {
namespace {

// About the blur that each level of the pyramid gets anyway.
constexpr double DEFAULT_SIGMA = 0.8;

// Noise is never straight for long, so lines can afford to follow edges down into it: to this many
// times the lowest quartile of the slopes. Measured on York Urban.
constexpr float LINE_THRESHOLD = 4.5F;

void checkEdgeParams(const EdgeParams& params)
{
    requireArgument(params.sigma >= 0 && params.sigma <= 100, "sigma", "from 0 to 100",
                    params.sigma);
    requireNonNegative(params.threshold, "threshold");
}

} // namespace

EdgeParams::EdgeParams() : sigma(DEFAULT_SIGMA), threshold(0) {}

void extractEdgePoints(InputArray image, OutputArray points, OutputArray normals,
                       const EdgeParams& params, InputArray mask)
{
    checkEdgeParams(params);
    const auto planes = fitting::Planes::of(image.getMat(), mask.getMat(), false);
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
    fitting::writePoints(places, points);
    fitting::writePoints(directions, normals);
}

FitResult fitImage(InputArray image, int shapeType, const FitParams& params,
                   const EdgeParams& edgeParams, InputArray mask)
{
    return fitImage(image, shapeType, noArray(), noArray(), params, edgeParams, mask);
}

FitResult fitImage(InputArray image, int shapeType, OutputArray points, OutputArray normals,
                   const FitParams& params, const EdgeParams& edgeParams, InputArray mask)
{
    using namespace fitting;
    const ShapeKind& kind = imageKindOf(shapeType);
    const bool straight = kind.flat;
    checkParams(params);
    checkEdgeParams(edgeParams);

    Planes planes = Planes::of(image.getMat(), mask.getMat(), true);
    if (edgeParams.sigma > DEFAULT_SIGMA)
        planes = planes.blurred(
            std::sqrt(edgeParams.sigma * edgeParams.sigma - DEFAULT_SIGMA * DEFAULT_SIGMA));
    const std::vector<EdgeMap> levels =
        traceEdgePyramid(planes, edgeParams.threshold, straight ? LINE_THRESHOLD : NOISE_PEAK);
    Findings findings(kind, params, planes.size());
    findings.seeksFaint = edgeParams.threshold == 0;
    (straight ? findLines : findRims)(levels, findings);

    FitResult result = findings.result(points, normals);
    if (planes.gain == 0 && result.stopReason == STOP_CONFIDENT)
        result.stopReason = STOP_TOO_FEW_DATA;
    return result;
}

} // namespace cv::incidence
