// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_INPUT_FRAME_HPP
#define OPENCV_INCIDENCE_INPUT_FRAME_HPP

#include "opencv2/core.hpp"

namespace cv::incidence {

// Coordinates in which floats serve: the bulk of the points is centred and about 1 across.
struct Frame
{
    // Fits the frame to a sample of the points, so that far outliers do not move it.
    explicit Frame(const Mat& points);

    double local(double coordinate, int axis) const { return (coordinate - origin[axis]) * scale; }

    Vec3d origin;
    double scale = 1; // a power of two, so it adds no rounding
    double noise = 0; // bounds the rounding of a distance computed in double, in local units
};

// Past these local sizes the square of a squared distance could overflow a float. Such strays are
// left to the test in double.
constexpr double FARTHEST_POINT = 1 << 16;
constexpr double FARTHEST_SHAPE = 1 << 20;

} // namespace cv::incidence

#endif
