// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_Z_ORDER_HPP
#define OPENCV_INCIDENCE_GEOMETRY_Z_ORDER_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence::geometry {

// The distinct points along a Z curve, which is refined wherever they crowd, so that neither far
// strays nor clumps coarsen it. The order does not depend on that of the input.
//
// Each cell of a binary subdivision of space is a range of this order.
struct CV_EXPORTS ZOrder
{
    // `rows` is N x 2 or N x 3. Only the rows in `usable` are ordered, and they must be finite.
    ZOrder(const Mat_<double>& rows, const std::vector<int>& usable);

    std::vector<int> rowAt;      // for each place, one of the rows that hold its point
    std::vector<int> placeOfRow; // -1 for a row that is not usable
    // For each place, the halvings that part it from the place before.
    std::vector<short> partings;
};

} // namespace cv::incidence::geometry

#endif
