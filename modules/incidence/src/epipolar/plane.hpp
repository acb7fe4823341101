// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_PLANE_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_PLANE_HPP

#include "consensus/loop.hpp"
#include "epipolar/geometry.hpp"

#include <optional>

namespace cv::incidence {

// The matches that one homography explains fit every matrix [e]x H, so only the others, which show
// parallax, tell a right matrix from a wrong one.
struct Plane
{
    Matx33d H;
    double tolerance;

    Vec2d transfer(const Vec2d& first) const;
    // From where the plane puts the match's first point, in the mean of the two images' units
    // there.
    double squaredParallax(const Match& match) const;
    bool holds(const Match& match) const { return squaredParallax(match) <= tolerance * tolerance; }
    std::vector<Match> onPlane(const std::vector<Match>& matches) const;
    std::vector<Match> offPlane(const std::vector<Match>& matches) const;

    // Appends the matrix whose epipole is where the parallaxes of two matches meet.
    void solveParallax(const std::array<Match, 2>& sample, std::vector<Matx33d>& models) const;
};

// The plane that holds most of a matrix's inliers, if there is one.
std::optional<Plane> findDominantPlane(const std::vector<Match>& inliers, double eps,
                                       ConsensusOptions options);

} // namespace cv::incidence

#endif
