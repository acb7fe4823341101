// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_EPIPOLAR_SOLVERS_CHEIRALITY_HPP
#define OPENCV_INCIDENCE_EPIPOLAR_SOLVERS_CHEIRALITY_HPP

#include "epipolar/matrices.hpp"
#include "geometry/motion.hpp"

// Which side of the cameras a point is on. Rays that meet at less than `farAngle` may be parallel
// but for noise, so their point counts as in front.
namespace cv::incidence::epipolar {

using Pose = geometry::RigidMotion<double>; // with a shift of unit length

// Of one point, each in its camera's coordinates.
struct Rays
{
    Vec3d first, second;
    double weight = 1;
};

inline bool isInFront(const Pose& pose, const Rays& rays, double farAngle)
{
    const Vec3d a = pose.turn(rays.first), &b = rays.second;
    const double aa = a.dot(a), bb = b.dot(b), ab = a.dot(b);
    const double at = a.dot(pose.shift), bt = b.dot(pose.shift);
    // The two depths, times a positive factor.
    const double nearer = std::min(ab * bt - at * bb, aa * bt - at * ab);
    return std::max(nearer, ab * std::abs(ab) - (1 - farAngle * farAngle) * aa * bb) > 0;
}

// Of the four poses that E stands for, the one that has most of the points in front. The rays must
// be of unit length.
inline Pose frontPose(const Matx33d& E, const Rays* rays, size_t count, double farAngle)
{
    // With singular values of 1, R is cofactors(E) - [t]x E for one sign of t (Horn, 1990). Under
    // the right one both rays lie on the same side of the baseline.
    const Matx33d unit = E * std::sqrt(2 / E.dot(E));
    const Vec3d t = normalize(secondEpipole(unit));
    const Matx33d across = geometry::crossMatrix(t) * unit;
    double balance = 0;
    for (size_t i = 0; i < count; i++)
        balance += std::copysign(rays[i].weight, rays[i].second.dot(across * rays[i].first));
    Pose pose{cofactors(unit) + across * std::copysign(1.0, balance), t};

    // The shift moves a point in front towards t. One that barely moves has less of a vote.
    balance = 0;
    for (size_t i = 0; i < count; i++)
    {
        const double move = t.dot(rays[i].second - pose.turn(rays[i].first));
        balance += rays[i].weight * std::min(farAngle, std::max(-farAngle, move));
    }
    pose.shift *= std::copysign(1.0, balance);
    return pose;
}

} // namespace cv::incidence::epipolar

#endif
