// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_SURFACE_POSES_HPP
#define OPENCV_INCIDENCE_REGISTRATION_SURFACE_POSES_HPP

#include "registration/search.hpp"
#include "registration/surface.hpp"
#include "search/triangles/oriented_triangles.hpp"

namespace cv::incidence::registration {

// Proposes poses: draws a base on the source and lays it on what is congruent in the target.
class SurfacePoses
{
public:
    // Three source points. The legs from the first to the others have one length, the
    // `scale`-th. Where the vertical is known, as in the plane, the first leg alone fixes a pose.
    struct Base
    {
        int scale;
        Vec3i corners;
        bool mirrored; // it is laid down as its mirror image
    };

    SurfacePoses(const Surface& sourceSurface, const Surface& targetSurface, const Task& wanted);

    // Nothing if the source is featureless around the places tried.
    std::optional<Base> draw(RNG& rng, bool mirrored);

    // The few poses under which the surroundings of the base fit best, aligned there.
    std::vector<Motion> propose(const Base& base) const;

private:
    struct Scale
    {
        float legLength;
        std::vector<Vec2i> sourceLegs;
        OrientedPairs targetLegs;
    };

    void addScale();
    double distinctness(const Vec3i& corners) const;
    double commonness(const Base& base) const;
    std::optional<Base> drawAt(RNG& rng, int scale, bool mirrored) const;
    bool normalsAgree(const Motion& pose, int sourcePoint, int targetPoint) const;
    std::vector<Motion> posesOfPair(const Base& base) const;
    std::vector<Motion> posesOfTriangle(const Base& base) const;
    std::vector<int> probesAround(const Base& base) const;
    float probe(const Motion& motion, const std::vector<int>& probes) const;

    const Surface &source, &target;
    const Task& task;
    bool byPairs;
    std::vector<float> legLengths;
    std::vector<Scale> scales;
    size_t draws = 0;
};

} // namespace cv::incidence::registration

#endif
