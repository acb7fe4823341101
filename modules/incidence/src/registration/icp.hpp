// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_ICP_HPP
#define OPENCV_INCIDENCE_REGISTRATION_ICP_HPP

#include "registration/surface.hpp"

namespace cv::incidence {

// A moved source point that has the target's surface before or behind it.
struct Contact
{
    Point3f point, normal;
    float gap; // along the normal

    int target; // the index of the target's point
};

// Looks up source point `index`. Returns false if it is far from the target, beyond its edge, or
// not parallel to it.
inline bool findContact(const Surface& source, int index, const Motion& motion,
                        const Surface& target, Contact& contact)
{
    const Point3f point = motion(source.points[index]);
    const int nearest = target.lookup(point);
    if (nearest < 0)
        return false;
    const Point3f offset = point - target.points[nearest];
    const Point3f& normal = target.normals[nearest];
    const float height = squared(offset.dot(normal)), area = squared(target.spacing);
    if (squared(offset) - height > 0.64f * area || height > 16 * area)
        return false;
    // Along the mean of the two normals, curvature cancels out of the gap.
    const Point3f own = motion.turn(source.normals[index]);
    const float cosine = own.dot(normal);
    if (std::abs(cosine) < 0.87f) // 30 degrees
        return false;
    const Point3f between = unit(normal + own * std::copysign(1.f, cosine));
    contact = {point, between, offset.dot(between), nearest};
    return true;
}

// The normal equations of point-to-plane ICP, for small turns about `pivot`.
class PlaneEquations
{
public:
    explicit PlaneEquations(const Point3f& centre) : pivot(centre) {}

    void add(const Contact& contact, float weight);

    // The motion that closes the gaps best. It leaves alone what the contacts do not determine.
    Motion solve() const;

    // The weight of the contacts that resist the motion that is resisted least. It is 0 where
    // surfaces can slide: on planes, spheres, cylinders and any extrusion.
    double grip(int dims) const;

    double totalWeight() const { return sums(3, 3) + sums(4, 4) + sums(5, 5); }

private:
    Point3f pivot;
    Matx<float, 6, 8> sums; // J'WJ, then J'Wr; a turn comes before a shift
    Point3f offsets;
    float squaredOffsets = 0;
};

// Tukey's biweight: 1 at no gap, 0 from `limit` on.
inline float robustWeight(float gap, float limit)
{
    return squared(std::max(0.f, 1 - squared(gap / limit)));
}

// One step of ICP on the first `count` source points. Gaps above `limit` do not count.
Motion stepTowards(const Surface& source, int count, const Surface& target, const Motion& motion,
                   float limit);

} // namespace cv::incidence

#endif
