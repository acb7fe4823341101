// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_NOISE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_NOISE_HPP

#include "epipolar/hypotheses.hpp"

namespace cv::incidence::epipolar {

// In the frame's units. A band this wide holds a third of the view.
constexpr double LARGEST_EPS = 0.25;

// The distance that holds 95% of matches whose noise is like that of these, to which M was fitted.
double noiseOf(const Model& model, const Matx33d& M, const Matches& matches);

// The tolerance that the noise of the matches near M calls for. Moves M if that is a wider one.
double toleranceFor(const Task& task, Matx33d& M);

} // namespace cv::incidence::epipolar

#endif
