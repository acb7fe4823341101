// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_VERDICT_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_VERDICT_HPP

#include "epipolar/hypotheses.hpp"
#include "opencv2/incidence/epipolar.hpp"

namespace cv::incidence::epipolar {

// Why no matrix is worth looking for, if that is so. `given` is the number of finite matches before
// duplicates were dropped.
Refusal checkTask(const Task& task, int given);

// The cause, when no matrix has support.
Refusal whyUnsupported(const Task& task);

// Sets the report's refusal and flags for M, the best of the hypotheses once refined. Returns the
// matrix to hand over: M, or one that fits as well and is likelier.
Matx33d judge(const Task& task, const Matx33d& M, const Hypotheses& hypotheses,
              TwoViewReport& report);

} // namespace cv::incidence::epipolar

#endif
