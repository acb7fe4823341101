// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_IMAGE_PIECES_HPP
#define OPENCV_INCIDENCE_FITTING_IMAGE_PIECES_HPP

#include "fitting/image/edge_map.hpp"
#include "geometry/pca.hpp"

#include <vector>

namespace cv::incidence::fitting {

// The least-squares line of some edge points, and how far along it they reach. In image pixels.
struct Stretch
{
    Stretch(const geometry::Moments<2>& sums, std::initializer_list<Point2d> outermost);

    double across(const Point2d& point) const { return direction.cross(point - centre); }
    double along(const Point2d& point) const { return direction.dot(point - centre); }
    Point2d normal() const { return {-direction.y, direction.x}; }
    double length() const { return direction.dot(ends[1] - ends[0]); }

    // As FitParams::axis means it. 0 if that is zero.
    double angleToAxis(const Vec3d& axis, bool acrossAxis) const;

    Point2d at(double position) const { return centre + direction * position; }

    geometry::Moments<2> moments;
    Point2d centre, direction, ends[2];
};

// Lenses bend lines, and paper is never flat. Unless eps is given, a line may stray by this share
// of its length, at any resolution.
constexpr float BEND = 0.005F;

// A straight part of a chain.
struct Piece
{
    Stretch stretch;
    const EdgeMap* level;
    geometry::Groups::Members points;
    double length;   // in the level's pixels
    double evidence; // -ln of the chance that so many points line up, and are so strong
};

// The pieces of all levels. A coarse one is left out where finer ones of `price` lie.
std::vector<Piece> straightPieces(const std::vector<EdgeMap>& levels, double eps, double maxAngle,
                                  double price);

} // namespace cv::incidence::fitting

#endif
