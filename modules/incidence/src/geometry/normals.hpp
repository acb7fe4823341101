// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_NORMALS_HPP
#define OPENCV_INCIDENCE_GEOMETRY_NORMALS_HPP

#include "geometry/groups.hpp"
#include "opencv2/core.hpp"

#include <vector>

// Neighbourhoods, and what they tell of the curve or surface that points lie on. Points in 2D have
// z = 0.
namespace cv::incidence::geometry {

// Fewer neighbours leave gaps in points strewn at random; more blur creases.
constexpr int NEIGHBORS_PER_DIMENSION = 4;

// The same number of neighbours for each point. A point that lacks some links to itself.
struct Links
{
    Groups::Members operator[](int point) const
    {
        const int* first = targets.data() + static_cast<size_t>(point) * degree;
        return {first, first + degree};
    }

    int degree = 0;
    std::vector<int> targets;
};

// Links finite points to their nearest, nearest first.
Links linkNearest(const std::vector<Vec3d>& points, int dims, int degree);

// Links each point of a grid to those up to `reach` cells away, row by row. A cell holds its point,
// or -1.
Links linkGrid(const Mat_<int>& grid, int pointCount, int reach = 1);

// The principal axes of a neighbourhood, with standard deviations along them.
struct LocalShape
{
    // Near 0 on a smooth curve in 2D or surface in 3D, and near 1 among scattered points.
    double roughness() const { return breadth > 0 ? noise / breadth : 1; }

    Vec3d normal;
    double noise = 0;   // along the normal, allowing for the freedom of the fit
    double breadth = 0; // along the next axis
    double length = 0;  // along the longest, which in 2D is the same
};

// Of a point and some neighbours. Links to itself are skipped. With too few the normal is zero.
LocalShape localShape(const std::vector<Vec3d>& points, int dims, int point,
                      Groups::Members neighbors);

} // namespace cv::incidence::geometry

#endif
