// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_SNAPPING_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_SNAPPING_HPP

// The paper's Large-n: within the slack, O(1 / eps^2) representatives stand for all the 2D lines
// that cross the points' box, so a batch that outnumbers them counts each only once.

#include "search/query.hpp"

#include <optional>

namespace cv::incidence {

// The counts, or nothing if the query is not one where snapping pays.
std::optional<Mat_<int>> countBySnapping(const Query& query, const SearchParams& params);

} // namespace cv::incidence

#endif
