// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SETTLE_BALLS_HPP
#define OPENCV_INCIDENCE_FITTING_SETTLE_BALLS_HPP

#include "fitting/shape_kind.hpp"

#include <cfloat>

namespace cv::incidence::fitting {

struct Ball
{
    bool isEverywhere() const { return radius == DBL_MAX; }

    Vec3d centre;
    double radius = DBL_MAX;
};

// Nested balls around runs of points, which find the points near one shape. The batched search
// cannot spread its cost over a single shape. Points that are near in order must be near in space.
class Balls
{
public:
    // Around the `picked` points, which are in ascending order. Each point's reach is multiplied by
    // its scale, if there are any.
    Balls(const Cloud& cloud, const std::vector<float>& pointScales, std::vector<int> picked);

    int size() const { return static_cast<int>(indices.size()); }

    // Of one in `stride` of the points in a region, those within `reach` of the shape, in ascending
    // order, and their offsets.
    void findNear(const ShapeKind& kind, const Row& row, double reach, const Ball& region,
                  int stride, std::vector<int>& found, std::vector<double>& offsets) const;

private:
    struct Level
    {
        Cloud centres;
        std::vector<double> radii;
        std::vector<float> scales; // the largest in each ball
        int run;                   // the points in each ball
    };

    const Cloud& points;
    const std::vector<float>& scales;
    std::vector<int> indices;
    std::vector<Level> levels; // the smallest balls first
};

} // namespace cv::incidence::fitting

#endif
