// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/fitting_job.hpp"

using namespace samples;

int main(int argc, char** argv)
{
    Program program("IMAGE | POINTS",
                    "Finds the circles and arcs in an image, or in a text file of `x y` rows.\n"
                    "A circle is `cx cy r`.",
                    "Largest distance of an inlier (default: 1.25 pixels, more in large images; "
                    "estimated for points)");
    FittingJob job(program);
    job.addRadiusFlags();
    job.addEdgeFlags(1.25); // round things are less round than straight ones are straight

    return program.run(argc, argv, [&] {
        const ImageOrPoints input = readImageOrPoints(program.inputs({"IMAGE or POINTS"})[0]);
        job.fitImageOrPoints(cv::incidence::fitCircles, "circle", input);
        program.drawPicture([&] {
            Canvas canvas = job.canvas(input);
            for (int k = 0; k < job.result.models.rows; k++)
            {
                const auto* circle = job.result.models.ptr<double>(k);
                canvas.circle({circle[0], circle[1]}, circle[2], modelColor(k));
            }
            return canvas.picture;
        });
        return !job.result.models.empty();
    });
}
