// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_ICP_HPP
#define OPENCV_INCIDENCE_REGISTRATION_ICP_HPP

#include "geometry/least_squares.hpp"
#include "registration/surface.hpp"

namespace cv::incidence::registration {

constexpr float PARALLEL = 0.87f; // the cosine of 30 degrees, about twice the error of a normal
// How far a point of a surface reaches along it and across it, in voxels.
constexpr float ASIDE = 0.8f, ABOVE = 3;

// A moved point that has the other surface before or behind it.
struct Contact
{
    Vec3f point, normal;
    float gap;       // along the normal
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
    contact = {point, normal, gap, nearest, isParallel};
    return squaredLength(offset) - square(gap) < square(ASIDE * fixed.spacing) &&
           std::abs(gap) < ABOVE * fixed.spacing;
}

// The normal equations of point-to-plane ICP, for small turns about `pivot`.
class PlaneEquations
{
public:
    PlaneEquations(const Vec3f& centre, int dimensions) : pivot(centre), dims(dimensions) {}

    void add(const Contact& contact, float weight);

    // The motion that closes the gaps best. It leaves alone what the contacts do not determine.
    ExactMotion solve() const;

    // The motion that the contacts resist least.
    struct Slide
    {
        // Moves the contacts by about this distance.
        Motion by(float distance) const;

        Vec3d centre, turn, shift;
    };

    Slide easiestSlide() const;

private:
    Vec3f pivot;
    int dims;
    geometry::NormalEquations<6> equations; // a turn comes before a shift
    Vec3d offsets;
    double squaredOffsets = 0, total = 0;
};

// Of the first `count` points of `moving`, or of `chosen`. Gaps above `limit` voxels do not count.
PlaneEquations equationsOf(const Surface& moving, const Surface& fixed, const Motion& motion,
                           float limit, int count, const int* chosen = nullptr);

// A step of ICP on those for each limit.
Motion align(const Surface& moving, const Surface& fixed, Motion motion,
             std::initializer_list<float> limits, int count, const int* chosen = nullptr);

// ICP on all points until it rests, which takes many steps where the overlap nearly slides.
Motion settle(const Surface& moving, const Surface& fixed, Motion motion, float limit);

// ICP from a guess that may be many voxels off.
Motion approach(const Surface& moving, const Cloud& fixedCloud, const Surface& fixed,
                Motion motion);

// Refines a motion that is right to a fraction of a voxel, by robust point-to-plane ICP between the
// clouds' own points. Returns the distance within which a source point in the overlap then has a
// target point.
float alignDensely(const CloudPair& clouds, const SurfacePair& surfaces, ExactMotion& motion);

} // namespace cv::incidence::registration

#endif
