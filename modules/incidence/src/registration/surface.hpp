// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_SURFACE_HPP
#define OPENCV_INCIDENCE_REGISTRATION_SURFACE_HPP

#include "registration/lookup_grid.hpp"
#include "registration/viewpoint.hpp"

#include <optional>

namespace cv::incidence::registration {

// A cloud thinned to one point a voxel, without its outliers. For plane data it is a curve.
struct Surface
{
    int size() const { return static_cast<int>(points.size()); }
    bool hasNormal(int i) const { return squaredLength(normals[i]) > 0; }

    // A scan, and not a whole object.
    bool isOneSided() const { return view && view->isOneSided(); }

    int dims = 3;
    float spacing = 0; // the side of a voxel
    Points points;
    Points normals;      // of unit length, facing the view if there is one; zero where it is rough
    int oriented = 0;    // the number of points with a normal
    bool isEven = false; // voxels hold about equally many points, so a gap is no gap between rays
    double smoothShare = 0, flatShare = 0; // of the cloud: with a normal, and clearly flat

    // Only the smaller surface of a pair has these. For each point, how many lie in its tangent
    // plane. Points of small planes, which say the most about a pose, tend to come first.
    std::vector<float> planeSizes;

    std::optional<Viewpoint> view;
    // From the opposite side, if the view is a guess and that side would do as well.
    std::optional<Viewpoint> rearView;
    LookupGrid lookup;
};

using SurfacePair = std::array<Surface, 2>; // source, target

// The spacing at which a cloud occupies about `wanted` voxels, or fewer if its points are few.
float spacingFor(const Cloud& cloud, int dims, int wanted);

// The points and normals of a Surface.
Surface thin(const Cloud& cloud, int dims, float spacing);

// Thins both clouds at one spacing, which is chosen from the data if it is given as 0. Returns
// nothing unless the larger is a surface. The smaller may be too sparse to have any normals.
std::optional<SurfacePair> sampleSurfaces(const CloudPair& clouds, int dims, float spacing);

// 0 or 1. Bases are drawn on the smaller surface, more of which lies in the overlap.
inline int smallerOf(const SurfacePair& surfaces)
{
    return surfaces[1].size() < surfaces[0].size();
}

} // namespace cv::incidence::registration

#endif
