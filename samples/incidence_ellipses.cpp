// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/fitting_job.hpp"

using namespace samples;

int main(int argc, char** argv)
{
    Program program(
        "IMAGE | POINTS",
        "Finds the ellipses in an image, or in a text file of `x y` rows.\n"
        "An ellipse is `cx cy a b angle`: its semi-axes, and the angle of a in radians.",
        "Largest distance of an inlier (default: chosen for each ellipse)");
    FittingJob job(program);
    job.addRadiusFlags();
    job.addArcFlag();
    job.addEdgeFlags();

    return program.run(argc, argv, [&] {
        return job.fitImageOrPoints(cv::incidence::fitEllipses, cv::incidence::SHAPE_ELLIPSE_2D,
                                    "ellipse");
    });
}
