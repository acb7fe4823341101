// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_SURFACE_POSES_HPP
#define OPENCV_INCIDENCE_REGISTRATION_SURFACE_POSES_HPP

#include "registration/surface.hpp"
#include "search/triangles/oriented_triangles.hpp"

namespace cv::incidence {

// Proposes poses: draws a base on the source and lays it on what is congruent in the target.
class SurfacePoses
{
public:
    // Three source points. The legs from the first to the others have one length, the
    // `scale`-th. In the plane only the first leg is used.
    struct Base
    {
        int scale;
        Vec3i corners;
    };

    // The first leg length is used alone for as long as easy pairs take, since each costs a search.
    SurfacePoses(const Surface& sourceSurface, const Surface& targetSurface,
                 std::vector<float> lengths, const SearchParams& params);

    // Nothing if the source is featureless around the places tried.
    std::optional<Base> draw(RNG& rng);

    // The few poses under which the surroundings of the base fit best, best first.
    // With `mirrored` they are reflections.
    std::vector<Motion> propose(const Base& base, bool mirrored) const;

private:
    struct Scale
    {
        float legLength;
        std::vector<Vec2i> sourceLegs;
        OrientedTriangleSearch targetSearch;
    };

    void addScale();
    double distinctness(const Vec3i& corners) const;
    std::vector<Motion> congruentPoses(const Base& base, bool mirrored) const;
    std::vector<int> probesAround(const Base& base) const;
    float probe(const Motion& motion, const std::vector<int>& probes) const;

    const Surface &source, &target;
    std::vector<float> legLengths;
    SearchParams search;
    std::vector<Scale> scales;
    size_t draws = 0;
};

} // namespace cv::incidence

#endif
