// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_LIFT_ROWS_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_LIFT_ROWS_HPP

// The arithmetic of lifting, as the vector code sees it.

#include "opencv2/core.hpp"

namespace cv::incidence {

struct LiftJob
{
    int dims;
    bool round;
    double origin[3], scale; // of the site's frame
    float halfSide[3], eps;  // in that frame
    double reach;            // of the site from the origin, with eps and rounding

    const void* shapes; // the caller's rows
    bool singlePrecision;
    const int* members; // the row of each entry; null if that is its number
    float* columns[5];
};

// An entry that is not lifted starts with NaN. Its next column is then 0 if the shape misses the
// site, and 1 if it is unfit for floats, degenerate, or has a direction of extreme length.
// Returns whether all the entries from `begin` to `end` were lifted.
bool liftEntries(const LiftJob& job, int begin, int end);

} // namespace cv::incidence

#endif
