// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_BORDERS_HPP
#define OPENCV_INCIDENCE_FITTING_BORDERS_HPP

#include "fitting/sites.hpp"
#include "fitting/task.hpp"

// What is done with models whose inliers are sites, once all of them are known.
namespace cv::incidence::fitting {

// For each of `count` sites or points the model that holds it, or NONE.
std::vector<int> ownersOf(const std::vector<Candidate>& models, int count);

// Makes one model of any two of a kind that one shape fits about as well.
void mergeModels(const Task& task, const Cloud& sites, std::vector<Candidate>& models);

// Grows all models together by distance alone, so that a site at a crease goes to the nearest
// surface. Merges models, and drops those that their neighbours make needless.
void settleBorders(const Task& task, const Sites& sites, std::vector<Candidate>& models);

// For each site the connected part of its model that it is in, named by one of its sites.
std::vector<int> connectedParts(const geometry::Links& links, const std::vector<int>& owners);

} // namespace cv::incidence::fitting

#endif
