// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_RUNS_HPP
#define OPENCV_INCIDENCE_FITTING_RUNS_HPP

#include "fitting/result.hpp"

namespace cv::incidence::fitting {

// Makes a patch of each unbroken run of inliers along a curve. Returns the length that the runs
// cover, or on a closed curve the angle.
double splitIntoRuns(Model& curve, const Cloud& points);

} // namespace cv::incidence::fitting

#endif
