// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_LABELLING_HPP
#define OPENCV_INCIDENCE_FITTING_LABELLING_HPP

#include "fitting/judge/mixture.hpp"
#include "fitting/result.hpp"

namespace cv::incidence::fitting {

// Whether the mixture has as many models for the result as were asked for.
bool fillsResult(const Mixture& mixture);

// The points that a further model would need to enter the result.
double pointsToEnter(const Mixture& mixture);

// The models that fill the result in a thinned scene, with their members in the whole one.
std::vector<Component> spreadOver(const Scene& scene, const Mixture& thinned);

// The models that are reported, refitted, and with their inliers and patches.
std::vector<Model> labelPoints(const Task& task, const Scene& scene,
                               const std::vector<Component>& components);

} // namespace cv::incidence::fitting

#endif
