// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_PRIOR_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_PRIOR_HPP

#include "epipolar/matches.hpp"

#include <functional>

// What is known of a match before any matrix is.
namespace cv::incidence::epipolar {

// Takes what MatchList::ranked gives to the frame, and sets each match's prior and weight. The
// prior is made of its rank, the neighbours that move with it, and its rivals for the same points.
Matches weighMatches(const Matches& ranked, const std::vector<Vec2f>& similarities,
                     const MatchFrame& frame);

// Ranks at which to cut the list, so that the top stands alone even where no neighbours vouch for
// it. None for a list without an order.
std::vector<int> cutsOf(const Matches& matches);

// Whether a test holds for all the matches, or for a part of them in which few are wrong: the
// likely ones, or the top of the list.
bool holdsForAPart(const Matches& matches, const std::function<bool(const Matches&)>& test);

// No more than `limit` of the matches, evenly spaced by their priors.
Matches representativesOf(const Matches& matches, size_t limit = RANKING_MATCHES);

// Evidence is area, not matches: one repeated ornament can give fifty that agree. Each match shares
// its weight with the likely ones that are near it in both images.
Matches weighedByArea(Matches matches);

} // namespace cv::incidence::epipolar

#endif
