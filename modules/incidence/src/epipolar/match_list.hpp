// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_MATCH_LIST_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_MATCH_LIST_HPP

#include "epipolar/matches.hpp"

namespace cv::incidence::epipolar {

// Matches as a matcher gives them, with all that it knows of each.
struct MatchList
{
    // From the arguments of these names. `scores` may be noArray().
    MatchList(InputArray points1, InputArray points2, InputArray scores);
    MatchList(const std::vector<KeyPoint>& keypoints1, const std::vector<KeyPoint>& keypoints2,
              const std::vector<DMatch>& pairs);

    // The distinct matches, with their ranks. With `bestFirst` the rows are the order, whatever the
    // costs.
    Matches ranked(bool bestFirst) const;

    Matches matches; // each knows its row
    // By row, or empty. Only their order counts: the lowest is the likeliest.
    std::vector<double> costs;
    // By row, or empty: how the second keypoint is turned and scaled, as a complex number. It is 0
    // where that is not known.
    std::vector<Vec2f> similarities;
};

} // namespace cv::incidence::epipolar

#endif
