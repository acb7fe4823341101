// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_PLANNING_PLANNER_HPP
#define OPENCV_INCIDENCE_SEARCH_PLANNING_PLANNER_HPP

// Chooses the method and the grid sizes. The paper balances cells against each other; here a test
// in a vector register is so much cheaper than a visit to a cell that the balance is struck with
// measured costs, on samples of the data.

#include "search/grid/lifting.hpp"

namespace cv::incidence {

// A sure middle of fewer points is quicker to test than to step around.
constexpr int LONG_MIDDLE = 320;

struct Plan
{
    SearchMethod method = SEARCH_BRUTE_FORCE;
    int cellDepth = 0;   // 2^depth cells
    int bucketDepth = 0; // 2^depth buckets
    int sectorsPerSide = 0;
    bool approximate = false;   // whether the slack is used
    bool selects = false;       // whether a scan first picks the points that face its bucket
    int fewestShapesToSort = 0; // in one scan
    double nanoseconds = 0;     // expected, on one thread
};

// An approximate result and the blocks depend on the plan, so theirs ignores `lanes`.
Plan choosePlan(const SiteJob& job, const LiftedShapes& shapes, int lanes);

} // namespace cv::incidence

#endif
