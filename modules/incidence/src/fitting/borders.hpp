// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_BORDERS_HPP
#define OPENCV_INCIDENCE_FITTING_BORDERS_HPP

#include "fitting/sites.hpp"
#include "fitting/task.hpp"

namespace cv::incidence::fitting {

// Grows all models together by distance alone, so that a site at a crease goes to the nearest
// surface. Merges models, and drops those that their neighbours make needless.
void settleBorders(const Task& task, const Sites& sites, std::vector<Candidate>& models);

// For each site the connected part of its model that it is in, named by one of its sites.
std::vector<int> connectedParts(const geometry::Links& links, const std::vector<int>& owners);

} // namespace cv::incidence::fitting

#endif
