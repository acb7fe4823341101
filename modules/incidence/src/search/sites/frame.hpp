// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SITES_FRAME_HPP
#define OPENCV_INCIDENCE_SEARCH_SITES_FRAME_HPP

#include "search/sites/table.hpp"

namespace cv::incidence {

// Past these sizes in a frame, the square of a squared distance could overflow a float.
constexpr double FARTHEST_POINT = 1 << 8;
constexpr double FARTHEST_SHAPE = 1 << 20; // from the origin to the shape itself
constexpr double LARGEST_RADIUS = 1LL << 36;

// Coordinates in which floats serve for one cluster of points: it is centred and about 1 across.
struct Frame
{
    Frame() = default;
    // Takes the points up to `largestOffset` from the centre along each axis.
    Frame(const Vec3d& centre, double side, double largestOffset);

    double local(double coordinate, int axis) const { return (coordinate - origin[axis]) * scale; }

    // Whether floats can tell anything about distances here. If not, `reach` may be any size.
    bool servesFloats() const { return noise < 1; }

    Vec3d origin;
    double scale = 1; // a power of two, so it adds no rounding
    double reach = 0; // in local units
    double noise = 0; // bounds the rounding of a distance computed in double, in local units
};

// Frames around the clusters that hold a fair share of the listed points, tightest first, from a
// sample. After `mostTight` of them, one takes all the rest. There is none if no point is finite.
std::vector<Frame> fitFrames(const Mat& points, const RowList& rows, size_t mostTight);

} // namespace cv::incidence

#endif
