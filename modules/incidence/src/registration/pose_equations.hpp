// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_POSE_EQUATIONS_HPP
#define OPENCV_INCIDENCE_REGISTRATION_POSE_EQUATIONS_HPP

#include "geometry/least_squares.hpp"
#include "registration/cloud.hpp"

namespace cv::incidence::registration {

// A small motion is a twist: a rotation vector, then a shift.
constexpr int TWIST = 6;

// A moved point, and its distance from where it should be, along a direction.
struct Residual
{
    Vec3f point, normal;
    float gap;
};

// A way to move that is independent of the others. One unit of it moves the points by about one.
struct Slide
{
    Motion by(float distance) const;

    // How much of this slide a small motion holds.
    double shareOf(const ExactMotion& motion) const;

    // The information that is left if only this share of the resistance to the slide is real.
    Matx66d discount(const Matx66d& information, double share) const;

    Vec3d centre, turn, shift;
    double variance = 0;   // of the points about the centre
    double resistance = 0; // the mean square of the gaps that it opens
};

// The normal equations of point-to-plane ICP, for small turns and scalings about `pivot`.
class PoseEquations
{
public:
    PoseEquations(const Vec3f& centre, int dimensions) : pivot(centre), dims(dimensions) {}

    void add(const Residual& residual, float weight);

    // The motion that closes the gaps best. It leaves alone what they do not determine.
    ExactMotion improve(const ExactMotion& motion, const ScaleRange& scales) const;

    // The one that is resisted least comes first. There are none if all points are one.
    std::vector<Slide> slides() const;

    // The inverse covariance of a twist that follows the motion, for independent gaps of variance
    // 1. A free scale is marginalised.
    Matx66d information(const ScaleRange& scales) const;

    // By how much a part of the residuals would lower their sum of squares, if they had their way.
    double pullOf(const PoseEquations& part) const;

private:
    using Equations = geometry::NormalEquations<TWIST + 1>; // the log of the scale comes last

    Equations damped() const;

    Vec3f pivot;
    int dims;
    Equations equations;
    Vec3d offsets;
    double squaredOffsets = 0, total = 0;
};

// Given the information of a twist that follows a motion, that of one that comes before it.
Matx66d pullBack(const Matx66d& information, const ExactMotion& motion);

// A pose at the precision of the points themselves.
struct Fit
{
    // That of the clouds in the other order.
    Fit reversed() const { return {motion.inverse(), pullBack(information, motion), distance}; }

    ExactMotion motion;
    Matx66d information = {}; // of a twist that follows the motion
    float distance = 0;       // within which the shared points have a partner
};

} // namespace cv::incidence::registration

#endif
