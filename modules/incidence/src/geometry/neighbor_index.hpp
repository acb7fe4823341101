// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_NEIGHBOR_INDEX_HPP
#define OPENCV_INCIDENCE_GEOMETRY_NEIGHBOR_INDEX_HPP

#include "opencv2/core.hpp"

#include <functional>
#include <limits>
#include <vector>

namespace cv::incidence::geometry {

// Exact neighbours at any density, by a kd-tree. It exists for float and double in 2D and 3D, and
// for float in 4D.
//
// It keeps the distinct finite points, in an order of its own, and names them by their *place* in
// that order. Points that are near in it are near in space, so every k-th is an even sample. Points
// whose squared distance overflows are not neighbours.
template <class Real, int Dim>
class CV_EXPORTS NeighborIndex
{
public:
    using Point = Vec<Real, Dim>;

    struct Neighbor
    {
        int place;
        Real squaredDistance;
    };

    using Neighbors = std::vector<Neighbor>;

    static constexpr Real ANY_DISTANCE = std::numeric_limits<Real>::infinity();

    NeighborIndex() = default;
    NeighborIndex(const Point* rows, int count);
    explicit NeighborIndex(const std::vector<Point>& rows)
        : NeighborIndex(rows.data(), static_cast<int>(rows.size()))
    {}

    int size() const { return static_cast<int>(entries.size()); }
    const Point& operator[](int place) const { return entries[place].point; }

    // The first row of the input that holds this point.
    int rowAt(int place) const { return entries[place].row; }

    // The place of each row of the input, which repeats share. -1 if the row is not finite.
    std::vector<int> placesOfRows() const;

    // The nearest point that is less than `reach` away. Its place is -1 if there is none.
    Neighbor nearest(const Point& query, Real reach = ANY_DISTANCE) const;

    // The nearest `count` of the points that are less than `reach` away, nearest first.
    void nearest(const Point& query, int count, Neighbors& found, Real reach = ANY_DISTANCE) const;

    // All points that are at most `radius` away, by place.
    void within(const Point& query, Real radius, Neighbors& found) const;

    // Calls visit(place, its nearest `count`) for every point, on OpenCV's threads. The first
    // neighbour is the point itself. This is faster than a query for each.
    void forEachNeighborhood(int count,
                             const std::function<void(int, const Neighbors&)>& visit) const;

private:
    struct Entry
    {
        Point point;
        int row;
    };

    struct Box
    {
        Point low, high;
    };

    struct Node
    {
        Box box;  // tight
        int axis; // -1 in a leaf
        Real split;
        int begin, end; // a leaf's places; `end` is the upper child of any other node
    };

    class LeafSearch;

    Box boundsOf(int begin, int end) const;
    void build(int begin, int end, Box cell, int& kept);
    void addLeaf(int begin, int end, int& kept);
    template <class Result>
    void descend(int index, const Point& query, Result& result) const;

    std::vector<Entry> entries;
    std::vector<Node> nodes;    // a node's lower child follows it
    std::vector<Vec2i> repeats; // row, place
    int rowCount = 0;
};

extern template class NeighborIndex<float, 2>;
extern template class NeighborIndex<float, 3>;
extern template class NeighborIndex<float, 4>;
extern template class NeighborIndex<double, 2>;
extern template class NeighborIndex<double, 3>;

} // namespace cv::incidence::geometry

#endif
