// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_REGIONS_HPP
#define OPENCV_INCIDENCE_FITTING_REGIONS_HPP

#include "fitting/sites.hpp"
#include "fitting/task.hpp"

namespace cv::incidence::fitting {

// Finds the connected shapes among sites that form curves or surfaces, those of rival kinds too.
//
// A smooth site's tangent is a hypothesis. The search counts a batch of them, and the leaders are
// grown first; a flat region is then challenged by the round kinds. A failure rules out only its
// own sites, and the search is confident when every smooth site is owned or was tried.
ConsensusReport findRegions(const Task& task, Sites& sites, std::vector<Candidate>& models);

} // namespace cv::incidence::fitting

#endif
