// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/fit_shapes.hpp"

namespace cv::incidence {

using namespace fitting;

FitParams::FitParams()
    : eps(0), maxModels(100), minInliers(0), minRadius(0), maxRadius(0), maxAngle(CV_PI / 12),
      minArc(0.4 * CV_PI), falseAlarms(0.01), confidence(0.99), maxSamples(100000), seed(0),
      axisAngle(CV_PI / 18), acrossAxis(false), minLength(0), polarity(0)
{}

FitResult::FitResult() : eps(0), samples(0), stopReason(STOP_TOO_FEW_DATA) {}

FitResult fitLines(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&lineKind()}, points, normals, params);
}

FitResult fitCircles(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&circleKind()}, points, normals, params);
}

FitResult fitEllipses(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&ellipseKind()}, points, normals, params);
}

FitResult fitPlanes(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&planeKind()}, points, normals, params);
}

FitResult fitSpheres(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&sphereKind()}, points, normals, params);
}

FitResult fitCylinders(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&cylinderKind()}, points, normals, params);
}

FitResult fitCones(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&coneKind()}, points, normals, params);
}

FitResult fitLines3D(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&line3DKind()}, points, normals, params);
}

FitResult fitCircles3D(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&circle3DKind()}, points, normals, params);
}

FitResult fitSurfaces(InputArray points, InputArray normals, const FitParams& params)
{
    return fitShapes({&planeKind(), &sphereKind(), &cylinderKind(), &coneKind()}, points, normals,
                     params);
}

} // namespace cv::incidence
