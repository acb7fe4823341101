// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_MAP_PATCHES_HPP
#define OPENCV_INCIDENCE_FITTING_MAP_PATCHES_HPP

#include "fitting/scene.hpp"

namespace cv::incidence::fitting {

// In a map, a pixel is likely to be of its neighbours' model. Moves the borders between the models
// by that, and splits them into patches. Pixels are connected if they touch, or if only holes or
// something thin and nearer lie between them. Each tolerance becomes that at the farthest inlier.
void findPatchesInMap(const Scene& scene, std::vector<int>& owners, std::vector<Model>& models);

} // namespace cv::incidence::fitting

#endif
