// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SWEEP_DETECTOR_HPP
#define OPENCV_INCIDENCE_SEARCH_SWEEP_DETECTOR_HPP

#include "search/sweep/band.hpp"

#include <vector>

namespace cv::incidence::sweep {

// Lengths are in the coordinates of Points.
struct Request
{
    double cell;      // of the finest sweep
    double tolerance; // 0 if it is not known
    double minScore;  // as Finding::score
    int maxShapes;
    size_t maxBytes;
};

// The shapes that stand out, in the order in which they were found. Takes their points away. Stops
// early if the caller cancels.
std::vector<Finding> detect(Points& points, const Family& family, const Request& request);

} // namespace cv::incidence::sweep

#endif
