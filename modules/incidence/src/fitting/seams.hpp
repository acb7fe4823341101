// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SEAMS_HPP
#define OPENCV_INCIDENCE_FITTING_SEAMS_HPP

#include "fitting/task.hpp"

namespace cv::incidence::fitting {

// The tiles of a map bridge a seam one pixel wide, so parts are connected anew, pixel by pixel.
// Neither a hole nor something thin in front is a seam.
//
// `parts` has for each point a site that names its part, or NONE, and `owners` for each site its
// model. The result has for each point a point that names its part.
std::vector<int> cutAtSeams(const Scene& scene, const std::vector<Candidate>& models,
                            const std::vector<int>& owners, const std::vector<int>& parts);

} // namespace cv::incidence::fitting

#endif
