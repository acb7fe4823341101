// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_VOXEL_SURFACE_HPP
#define OPENCV_INCIDENCE_GEOMETRY_VOXEL_SURFACE_HPP

#include "geometry/neighbor_index.hpp"

namespace cv::incidence::geometry {

// A cloud thinned to one point a voxel, without its outliers. In 2D it is a curve at z = 0.
struct VoxelSurface
{
    int size() const { return static_cast<int>(points.size()); }
    bool hasNormal(int i) const { return normals[i].dot(normals[i]) > 0; }

    int dims = 3;
    float spacing = 0; // the side of a voxel
    std::vector<Vec3f> points;
    std::vector<Vec3f> normals; // of unit length; zero where it is rough
    int oriented = 0;           // the number of points with a normal
    bool isEven = false; // voxels hold about equally many points, so a gap is no gap between rays
    double smoothShare = 0, flatShare = 0; // of the cloud: with a normal, and clearly flat
};

// The normal that is known for a row of the cloud: of unit length and either sign, or zero.
using GivenNormals = std::function<Vec3f(int row)>;

// `given` may be empty. Other normals come from all the points of the voxels around one.
VoxelSurface thinToVoxels(const NeighborIndex<float, 3>& cloud, int dims, float spacing,
                          const GivenNormals& given);

// The side at which an even sample of a cloud occupies about `wanted` voxels, or fewer if its
// points are few. The search begins at `start`.
double voxelSideFor(const std::vector<Vec3f>& sample, int dims, int wanted, double start);

} // namespace cv::incidence::geometry

#endif
