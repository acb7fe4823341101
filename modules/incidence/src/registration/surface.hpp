// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_SURFACE_HPP
#define OPENCV_INCIDENCE_REGISTRATION_SURFACE_HPP

#include "registration/cloud.hpp"
#include "registration/lookup_grid.hpp"
#include "registration/viewpoint.hpp"

#include <optional>

namespace cv::incidence {

// A cloud thinned to one point a voxel, without its outliers. For plane data it is a curve.
struct Surface
{
    int dims = 3;
    float spacing = 0;
    std::vector<Point3f> points;   // shuffled, so that the first few are a fair sample
    std::vector<Point3f> normals;  // of unit length and either sign
    std::vector<float> planeSizes; // for each point, how many lie in its tangent plane
    std::vector<Viewpoint> viewpoints;
    LookupGrid lookup;

    int size() const { return static_cast<int>(points.size()); }
};

using SurfacePair = std::array<Surface, 2>; // source, target

// Thins both clouds at one spacing, which is chosen from the data if it is given as 0, and grows
// until both are smooth. Returns nothing unless both are surfaces.
std::optional<SurfacePair> sampleSurfaces(const CloudPair& clouds, float spacing);

} // namespace cv::incidence

#endif
