// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_POINT_STORE_HPP
#define OPENCV_INCIDENCE_FITTING_POINT_STORE_HPP

#include "fitting/bulk.hpp"

#include <utility>

namespace cv::incidence::fitting {

// The usable points, around their median and in units of eps, along a Z-order curve. Neighbours
// in that order are near in space, which local sampling relies on, and so do the nested balls that
// find the points near one shape. The batched search cannot spread its cost over a single shape.
template <int Dim>
class PointStore
{
public:
    using Point = Vector<Dim>;

    // `normalRows` may be empty.
    PointStore(const Mat_<double>& rows, const Mat_<double>& normalRows, const Bulk<Dim>& bulk,
               double eps);

    // Every `stride`th point of another store, without sources.
    PointStore(const PointStore& whole, int stride);

    int size() const { return static_cast<int>(points.size()); }
    bool oriented() const { return !normals.empty(); }

    // Writes the points within `reach` of the shape to `found`, which has room for all, in
    // ascending order. Returns their number.
    template <class Shape>
    int findNear(const Shape& shape, double reach, int* found) const
    {
        const int top = static_cast<int>(balls.size()) - 1;
        return top < 0 ? 0 : static_cast<int>(descend(shape, reach, top, 0, found) - found);
    }

    Point origin;
    double unit;
    double diagonal; // of the bulk, in units of eps
    Points<Dim> points;
    Points<Dim> normals;      // of unit length, or none
    std::vector<int> sources; // each point's row in the input
    // Input rows that repeat a stored point, and that point. Repeats, such as the zeros in the
    // holes of a depth map, are no evidence for the many shapes that pass through them.
    std::vector<std::pair<int, int>> repeats;

private:
    static constexpr int LEAF_SIZE = 16, FAN_OUT = 8;

    struct Ball
    {
        Point centre;
        double radius;
    };

    void buildBalls();

    // Tests the FAN_OUT balls of a level from `first` on. A distance changes no faster than the
    // point moves, so a ball whose centre is too far holds nothing near.
    template <class Shape>
    int* descend(const Shape& shape, double reach, int level, int first, int* found) const
    {
        const std::vector<Ball>& row = balls[level];
        const int last = std::min(first + FAN_OUT, static_cast<int>(row.size()));
        int touched[FAN_OUT];
        int count = 0;
        for (int i = first; i < last; i++)
        {
            touched[count] = i;
            count += length(shape.offset(row[i].centre)) <= reach + row[i].radius;
        }
        for (int k = 0; k < count; k++)
            found = level > 0 ? descend(shape, reach, level - 1, touched[k] * FAN_OUT, found)
                              : scanLeaf(shape, reach, touched[k] * LEAF_SIZE, found);
        return found;
    }

    template <class Shape>
    int* scanLeaf(const Shape& shape, double reach, int first, int* found) const
    {
        const int last = std::min(first + LEAF_SIZE, size());
        for (int i = first; i < last; i++)
        {
            *found = i;
            found += length(shape.offset(points[i])) <= reach;
        }
        return found;
    }

    std::vector<std::vector<Ball>> balls; // by level, leaves first
};

} // namespace cv::incidence::fitting

#endif
