// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/fitting_job.hpp"

using namespace samples;

int main(int argc, char** argv)
{
    Program program("IMAGE | POINTS",
                    "Finds the straight lines in an image, or in a text file of `x y` rows.\n"
                    "A line is `a b c` of ax + by + c = 0.",
                    "Largest distance of an inlier (default: chosen for each line)");
    FittingJob job(program);
    job.addAxisFlags(2);
    job.addLengthFlag();
    job.addEdgeFlags();

    return program.run(argc, argv, [&] {
        return job.fitImageOrPoints(cv::incidence::fitLines, cv::incidence::SHAPE_LINE_2D, "line");
    });
}
