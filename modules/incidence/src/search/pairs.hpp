// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_PAIRS_HPP
#define OPENCV_INCIDENCE_SEARCH_PAIRS_HPP

// Incidences as a sorted list.

#include "search/engine.hpp"

namespace cv::incidence {

enum class PairOrder
{
    POINT_SHAPE,
    SHAPE_POINT
};

// Throws if `count` results are more than `maxResults`.
void requireRoomFor(int64 count, int maxResults, const char* what);

// k x 2, sorted by shape and then by point. `counts` is search.count(): it sizes the list before it
// is allocated and gives each shape its place in it.
Mat_<int> listPairs(const Search& search, const Mat_<int>& counts, PairOrder order, int maxResults);

} // namespace cv::incidence

#endif
