// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_CLOSER_LOOK_HPP
#define OPENCV_INCIDENCE_FITTING_CLOSER_LOOK_HPP

#include "fitting/sites.hpp"
#include "fitting/task.hpp"

// A second pass for round shapes that are too small for the sites of a large scene to show.
namespace cv::incidence::fitting {

// The points of the sites that may hold such a shape.
std::vector<int> unresolvedPoints(const Task& task, const Sites& sites,
                                  const std::vector<Candidate>& models);

// Fits those of the points that are still free as a scene of their own, and adds to `found`.
ConsensusReport lookCloser(const Task& task, std::vector<int> points, int samples,
                           std::vector<Model>& found);

} // namespace cv::incidence::fitting

#endif
