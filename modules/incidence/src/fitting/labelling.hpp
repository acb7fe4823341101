// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_LABELLING_HPP
#define OPENCV_INCIDENCE_FITTING_LABELLING_HPP

#include "fitting/judge/mixture.hpp"

namespace cv::incidence::fitting {

// Its members, of which a given eps may leave some out.
int inliersOf(const Task& task, const Component& model);

// Whether a model is of a kind that was asked for, and within the limits.
bool isReported(const Task& task, const Scene& scene, const Component& component);

// Gives models that were found among some of a scene's points their members among all.
std::vector<Component> spreadOver(const Task& task, const Scene& scene,
                                  std::vector<Component> models);

// The fullest of the reported models, each fitted to its inliers, with its patches and errors.
std::vector<Model> labelPoints(const Task& task, const Scene& scene,
                               std::vector<Component> components);

} // namespace cv::incidence::fitting

#endif
