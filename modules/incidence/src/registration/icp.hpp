// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_ICP_HPP
#define OPENCV_INCIDENCE_REGISTRATION_ICP_HPP

#include "registration/pose_equations.hpp"
#include "registration/surface.hpp"

namespace cv::incidence::registration {

constexpr float PARALLEL = 0.87f; // the cosine of 30 degrees, about twice the error of a normal
// How far a point of a surface reaches along it and across it, in voxels.
constexpr float ASIDE = 0.8f, ABOVE = 3;

// A moved point that has the other surface before or behind it.
struct Contact : Residual
{
    int other;       // the index of the other surface's point
    bool isParallel; // as far as the two have normals
};

// Looks up point `index` of `moving`. Returns false if it is far from `fixed` or beyond its edge,
// and then sets only the contact's point.
inline bool findContact(const Surface& moving, int index, const Motion& motion,
                        const Surface& fixed, Contact& contact)
{
    const Vec3f point = contact.point = motion(moving.points[index]);
    const int nearest = fixed.lookup(point);
    if (nearest < 0)
        return false;
    const Vec3f offset = point - fixed.points[nearest], theirs = fixed.normals[nearest];
    const Vec3f own = motion.turn(moving.normals[index]);
    const float cosine = own.dot(theirs);
    const bool isParallel =
        std::abs(cosine) >= PARALLEL * squaredLength(own) * squaredLength(theirs);
    // Along the mean of the two normals, curvature cancels out of the gap. Two points without any
    // are as far apart as they are.
    const Vec3f sum = theirs + own * (isParallel ? std::copysign(1.f, cosine) : 0.f);
    const Vec3f normal = unit(squaredLength(sum) > 0 ? sum : offset);
    const float gap = offset.dot(normal);
    contact = {{point, normal, gap}, nearest, isParallel};
    return squaredLength(offset) - square(gap) < square(ASIDE * fixed.spacing) &&
           std::abs(gap) < ABOVE * fixed.spacing;
}

// The widest gap that counts in each step of ICP, in voxels.
using Schedule = std::initializer_list<float>;

// Point-to-plane ICP between two thinned surfaces.
struct Icp
{
    // Of the first `count` points of `moving`, or of `chosen`.
    PoseEquations equations(const Motion& motion, float limit, int count,
                            const int* chosen = nullptr) const;

    Motion align(Motion motion, Schedule limits, int count, const int* chosen = nullptr) const;

    // On all points until it rests, which takes many steps where the overlap nearly slides.
    Motion settle(Motion motion, float limit) const;

    // From a guess that may be many voxels off.
    Motion approach(const Cloud& fixedCloud, Motion motion) const;

    const Surface &moving, &fixed;
    ScaleRange scales = {};
};

// The nearest point of a random sampling is within this many median spacings, 99 times in 100.
constexpr float SPACINGS_TO_NEIGHBOR = 2.5f;

// Refines a motion that is right to a fraction of a voxel, by robust point-to-plane ICP between the
// clouds' own points.
Fit alignDensely(const CloudPair& clouds, const SurfacePair& surfaces, const ExactMotion& motion,
                 const ScaleRange& scales);

} // namespace cv::incidence::registration

#endif
