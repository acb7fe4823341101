// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SCENE_HPP
#define OPENCV_INCIDENCE_FITTING_SCENE_HPP

#include "fitting/result.hpp"
#include "geometry/z_order.hpp"

namespace cv::incidence::fitting {

// The usable, distinct points, centred and about 1 across, in an order that keeps neighbours
// together: along a Z curve, or for an organised map tile by tile.
struct Scene
{
    // `normalRows` may be empty. With a `mapSize`, there are at most about `mostTiles` tiles.
    Scene(const Mat_<double>& rows, const Mat_<double>& normalRows, Size mapSize = Size(),
          int mostTiles = 0);

    int size() const { return static_cast<int>(points.size()); }
    bool oriented() const { return !normals.empty(); }

    // Points in 2D with normals support a curve only where they follow it, and not where texture
    // crosses it.
    bool holdsEdges() const { return dims == 2 && oriented(); }

    // The steps in which coordinates come at some place, seen along a unit normal.
    double stepAlong(const Vec3d& normal, const Vec3d& place) const;

    // The least tolerance that does not take the terraces of rounded coordinates for shapes.
    double leastTolerance(const Vec3d& normal, const Vec3d& place) const;

    // The scene of some of the points, and a model of that scene as one of this.
    Scene part(const std::vector<int>& some) const;
    Model fromPart(const Scene& part, const std::vector<int>& some, Model model) const;

    int dims;
    Cloud points;
    Cloud normals; // the caller's, of unit length, or none
    Provenance provenance;
    Vec2d widths;       // of the bulk of the points, along its thinnest axis and the next
    double spacing = 0; // between a typical point and the next
    std::vector<double> levels[3]; // for each axis whose coordinates are rounded, their values

    std::optional<geometry::ZOrder> order; // unless it is a map
    int mapWidth = 0;
    Mat_<int> tiles; // of a map: the number of each, or NONE if it is empty
    std::vector<int> tileStarts;

private:
    std::vector<int> orderByTiles(const std::vector<int>& usable, Size mapSize, int mostTiles);
    void chooseFrame(const Cloud& sample);
    void measure();
};

// The size of an organised map of 3D points, and empty for any other array.
Size mapSizeOf(InputArray points);

// At most `limit` of the points, or of those that `indices` names, evenly picked.
Cloud spread(const Cloud& points, int limit);
Cloud spread(const Cloud& points, const std::vector<int>& indices, int limit);

} // namespace cv::incidence::fitting

#endif
