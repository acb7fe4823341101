// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_SURFACE_HPP
#define OPENCV_INCIDENCE_REGISTRATION_SURFACE_HPP

#include "registration/lookup_grid.hpp"
#include "registration/viewpoint.hpp"

#include <optional>

namespace cv::incidence::registration {

// A thinned cloud, ready for the search. Its normals face the view, if there is one.
struct Surface : geometry::VoxelSurface
{
    explicit Surface(const VoxelSurface& voxels) : VoxelSurface(voxels) {}

    // A scan, and not a whole object.
    bool isOneSided() const { return view && view->isOneSided(); }

    // Only the smaller surface of a pair has these. For each point, how many lie in its tangent
    // plane. Points of small planes, which say the most about a pose, tend to come first.
    std::vector<float> planeSizes;

    std::optional<Viewpoint> view;
    // From the opposite side, if the view is a guess and that side would do as well.
    std::optional<Viewpoint> rearView;
    LookupGrid lookup;
};

using SurfacePair = Both<Surface>;

// Thins both clouds at one spacing, which is chosen from the data if it is given as 0. Returns
// nothing unless the larger is a surface. The smaller may be too sparse to have any normals.
std::optional<SurfacePair> sampleSurfaces(const CloudPair& clouds, float spacing, bool isTracking);

// 0 or 1. Bases are drawn on the smaller surface, more of which lies in the overlap.
inline int smallerOf(const SurfacePair& surfaces)
{
    return surfaces[1].size() < surfaces[0].size();
}

} // namespace cv::incidence::registration

#endif
