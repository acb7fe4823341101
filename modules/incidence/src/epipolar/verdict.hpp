// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_VERDICT_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_VERDICT_HPP

#include "epipolar/backdrop.hpp"
#include "epipolar/hypotheses.hpp"
#include "opencv2/incidence/epipolar.hpp"

namespace cv::incidence::epipolar {

// Why no matrix is worth looking for, if that is so. `given` is the number of finite matches before
// repeats were dropped.
Refusal checkTask(const Task& task, int given);

// The cause, when no matrix has support.
Refusal whyUnsupported(const Task& task);

struct Verdict
{
    Refusal refusal = REFUSAL_NONE;
    std::optional<Backdrop> backdrop; // that holds most of the inliers
    bool showsParallax = true;        // the others stand out from it
};

// What the task's matches say of a matrix.
Verdict judge(const Task& task, const Matx33d& M);

// The rivals that place the cameras quite differently from M, and fit about as well.
std::vector<Matx33d> equalsOf(const Task& task, const Matx33d& M,
                              const std::vector<Matx33d>& rivals);

} // namespace cv::incidence::epipolar

#endif
