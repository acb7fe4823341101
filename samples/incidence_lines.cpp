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
                    "Largest distance of an inlier (default: 0.75 pixels, more in large images; "
                    "estimated for points)");
    FittingJob job(program);
    job.addEdgeFlags(0.75);

    return program.run(argc, argv, [&] {
        const ImageOrPoints input = readImageOrPoints(program.inputs({"IMAGE or POINTS"})[0]);
        job.fitImageOrPoints(cv::incidence::fitLines, "line", input);
        program.drawPicture([&] {
            Canvas canvas = job.canvas(input);
            for (int i = 0; i < job.result.segments.rows; i++)
            {
                const auto* ends = job.result.segments.ptr<cv::Point2d>(i);
                canvas.segment(ends[0], ends[1], modelColor(job.result.segmentLabels.at<int>(i)));
            }
            return canvas.picture;
        });
        return !job.result.models.empty();
    });
}
