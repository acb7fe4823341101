// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_REFINE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_REFINE_HPP

#include "epipolar/models/model.hpp"

namespace cv::incidence::epipolar {

// What each match adds to the support of M, times its weight; nothing if it is behind a camera.
std::vector<double> gainsOf(const Model& model, const Matx33d& M, Matches matches, double eps);

// Their sum: what the estimators maximise.
double supportOf(const Model& model, const Matx33d& M, const Matches& matches, double eps);

// Raises the support by Levenberg-Marquardt steps, until it settles.
Matx33d polish(const Model& model, const Matx33d& M, const Matches& matches, double eps);

// The same by a few steps on a subset, which is enough to tell hypotheses apart.
Matx33d refine(const Model& model, const Matx33d& M, const Matches& matches, double eps);

} // namespace cv::incidence::epipolar

#endif
