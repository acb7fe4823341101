// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_QUERY_HPP
#define OPENCV_INCIDENCE_SEARCH_QUERY_HPP

#include "input/shapes.hpp"
#include "search/sites/point_set.hpp"

#include <cmath>

namespace cv::incidence {

enum class Goal
{
    COUNT,
    LIST,
    BLOCKS // small output matters more than time
};

// What makes a pair an incidence. The points and shapes must outlive it.
struct Query
{
    // At a right angle any normal will do.
    bool oriented() const { return maxAngle < CV_PI / 2; }

    AngleLimit angleLimit() const
    {
        return {static_cast<float>(std::cos(maxAngle)), static_cast<float>(std::sin(maxAngle))};
    }

    const PointSet& points;
    const Shapes& shapes;
    const double eps;
    const double maxAngle = CV_PI / 2;
};

} // namespace cv::incidence

#endif
