// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_LABELLING_HPP
#define OPENCV_INCIDENCE_FITTING_LABELLING_HPP

#include "fitting/sites.hpp"
#include "fitting/task.hpp"

namespace cv::incidence::fitting {

// Turns the models that were found into those to report: the allowed ones, each fitted to its
// inliers among all points of the scene, and split into patches. With `sites`, the inliers of
// `found` are sites. Without, they are not read.
std::vector<Model> labelPoints(const Task& task, const Sites* sites, std::vector<Candidate> found);

} // namespace cv::incidence::fitting

#endif
