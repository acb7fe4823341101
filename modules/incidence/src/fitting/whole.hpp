// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_WHOLE_HPP
#define OPENCV_INCIDENCE_FITTING_WHOLE_HPP

#include "fitting/task.hpp"

namespace cv::incidence::fitting {

// The one shape that most of the points are, if its residuals are small beside their spread. It
// needs no background to stand out from, so it serves a handful of points, or one noisy arc. Its
// inliers are not listed.
std::optional<Candidate> fitWhole(const Task& task);

} // namespace cv::incidence::fitting

#endif
