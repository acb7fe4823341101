// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_PENCIL_PENCIL_POINTS_HPP
#define OPENCV_INCIDENCE_SEARCH_PENCIL_PENCIL_POINTS_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence {

// Where most of a set of points lies. It comes from medians, so stray points do not move it.
struct Spread
{
    Vec2d centre;
    double scale = 1; // about half the width of the set; above 0
};

Spread spreadOf(const std::vector<Vec2d>& finitePoints);

// Points prepared for any number of pencils of lines.
struct PencilPoints
{
    explicit PencilPoints(const Mat_<double>& points);

    std::vector<Vec2d> given; // those that are finite
    std::vector<int> indices; // their rows
    Spread frame;
    std::vector<Vec2d> scaled; // (given - centre) / scale
    double radius = 0;         // of the scaled points
};

} // namespace cv::incidence

#endif
