// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SITES_HPP
#define OPENCV_INCIDENCE_FITTING_SITES_HPP

#include "fitting/scene.hpp"
#include "geometry/normals.hpp"

namespace cv::incidence::fitting {

// The points that stand for a scene while its shapes are sought: one for each cell of a voxel grid
// or tile of a map. So evidence is area or length, and a dense clump counts for little.
struct Sites
{
    int size() const { return static_cast<int>(points.size()); }

    // Sets a site's normal, and how far it is trusted, from a neighbourhood.
    void describe(int site, const geometry::LocalShape& shape, double maxAngle);

    // At most `limit` of the points that some sites stand for, evenly picked.
    Cloud pointsOf(const Scene& scene, const std::vector<int>& some, int limit) const;

    Cloud points;
    std::vector<int> starts; // a site stands for the scene's points from its start to the next
    geometry::Links links;
    bool fromMap = false, normalsGiven = false;

    Cloud normals;
    std::vector<float> leastCosine; // between a site's normal and that of a shape that it is on
    std::vector<float> noise;       // of its neighbourhood, divided by its scale
    std::vector<float> reach;       // the radius of its neighbourhood
    std::vector<float> scale;  // its noise relative to others', which in a map grows with depth
    std::vector<uchar> smooth; // whether its neighbourhood is a curve in 2D or a surface in 3D
    std::vector<uchar> narrow; // whether in 3D it is one scan line, which lies in many planes
    double usualNoise = 0;
};

int mostSites(int points, int maxModels);

// At most about `most` sites, as fine as the noise lets curves or surfaces show. If they show at no
// size, the points are scattered and there is no result, unless the kind needs normals.
std::optional<Sites> chooseSites(const Scene& scene, const ShapeKind& kind, int most,
                                 double maxAngle);

} // namespace cv::incidence::fitting

#endif
