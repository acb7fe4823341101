// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_BALLS_HPP
#define OPENCV_INCIDENCE_FITTING_BALLS_HPP

#include "fitting/shape_kind.hpp"

namespace cv::incidence::fitting {

// Nested balls around runs of points, which find the points near one shape. The batched search
// cannot spread its cost over a single shape. Points that are near in order must be near in space.
class Balls
{
public:
    explicit Balls(const Cloud& cloud);

    // The points within `reach` of the shape, in ascending order, and their offsets.
    void findNear(const ShapeKind& kind, const Row& row, double reach, std::vector<int>& found,
                  std::vector<double>& offsets) const;

private:
    struct Level
    {
        Cloud centres;
        std::vector<double> radii;
    };

    const Cloud& points;
    std::vector<Level> levels; // the smallest balls first
};

} // namespace cv::incidence::fitting

#endif
