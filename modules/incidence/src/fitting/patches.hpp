// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_PATCHES_HPP
#define OPENCV_INCIDENCE_FITTING_PATCHES_HPP

#include "fitting/task.hpp"

namespace cv::incidence::fitting {

// Splits a curve's inliers into runs, and sets a rim's coverage. Returns whether a model is as long
// as the caller asks for.
bool measureLength(const Task& task, const Scene& scene, Model& model);

// Splits the inliers of surfaces into connected patches.
void findPatchesInCloud(const Scene& scene, std::vector<Model>& models);

} // namespace cv::incidence::fitting

#endif
