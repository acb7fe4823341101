// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_OUTPUT_PAIRS_HPP
#define OPENCV_INCIDENCE_SEARCH_OUTPUT_PAIRS_HPP

// Incidences as lists.

#include "search/engine.hpp"

namespace cv::incidence {

enum class PairOrder
{
    POINT_SHAPE,
    SHAPE_POINT
};

// Throws if `count` results are more than `maxResults`.
void requireRoomFor(int64 count, int maxResults, const char* what);

// Each shape's points, in no particular order.
struct Incidences
{
    // `counts` is search.count(), which sizes the list before it is allocated.
    Incidences(const Search& search, const Mat_<int>& counts, int maxResults);

    int size(int shape) const { return starts[shape + 1] - starts[shape]; }
    const int* operator[](int shape) const { return points.data() + starts[shape]; }

    std::vector<int> starts;
    Buffer<int> points;
};

// k x 2, sorted by shape and then by point.
Mat_<int> listPairs(const Search& search, PairOrder order, int maxResults);

} // namespace cv::incidence

#endif
