// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "registration/pose_equations.hpp"

namespace cv::incidence::registration {
namespace {

constexpr int SCALE = TWIST;
constexpr int OUT_OF_PLANE[] = {0, 1, 5};

Vec6d joined(const Vec3d& turn, const Vec3d& shift)
{
    return {turn[0], turn[1], turn[2], shift[0], shift[1], shift[2]};
}

// Of the twist alone, with both triangles.
Matx66d twistBlock(const Matx<double, TWIST + 1, TWIST + 1>& lower)
{
    Matx66d full;
    for (int i = 0; i < TWIST; i++)
        for (int j = 0; j <= i; j++)
            full(i, j) = full(j, i) = lower(i, j);
    return full;
}

} // namespace

Motion Slide::by(float distance) const
{
    const Matx33d rotation = geometry::rotationBy(turn * distance);
    return ExactMotion{rotation, centre - rotation * centre + shift * distance}.as<float>();
}

double Slide::shareOf(const ExactMotion& motion) const
{
    return variance * motion.rotation.dot(geometry::crossMatrix(turn)) / 2 +
           (motion(centre) - centre).dot(shift);
}

Matx66d Slide::discount(const Matx66d& information, double share) const
{
    const Vec6d twist = joined(turn, shift - turn.cross(centre));
    const Vec6d measure = joined(turn * variance + centre.cross(shift), shift);
    const Matx66d shrink = Matx66d::eye() - twist * measure.t() * (1 - share);
    return shrink.t() * information * shrink;
}

void PoseEquations::add(const Residual& residual, float weight)
{
    const Vec3f offset = residual.point - pivot, n = residual.normal, lever = offset.cross(n);
    equations.add({lever[0], lever[1], lever[2], n[0], n[1], n[2], offset.dot(n)}, residual.gap,
                  weight);
    offsets += Vec3d(offset * weight);
    squaredOffsets += weight * squaredLength(offset);
    total += weight;
}

PoseEquations::Equations PoseEquations::damped() const
{
    constexpr double STIFFNESS = 1e-4; // as if each point had a weak spring to where it is
    Equations result = equations;
    for (int i = 0; i <= SCALE; i++)
        result.matrix(i, i) += STIFFNESS * (i < 3 || i == SCALE ? squaredOffsets : total);
    if (dims == 2)
        for (const int unknown : OUT_OF_PLANE)
            result.hold(unknown);
    return result;
}

ExactMotion PoseEquations::improve(const ExactMotion& motion, const ScaleRange& scales) const
{
    Equations system = damped();
    const double scale = scales.isFree() ? std::clamp(motion.scale * std::exp(system.step()[SCALE]),
                                                      scales.low, scales.high)
                                         : motion.scale;
    const double growth = scale / motion.scale;
    for (int i = 0; i < TWIST; i++)
        system.gradient[i] += system.matrix(SCALE, i) * (growth - 1);
    system.hold(SCALE);
    const Equations::Vector twist = system.step();
    ExactMotion step{geometry::rotationBy(Vec3d(twist.val)), {}, growth};
    step.shift = Vec3d(pivot) - step(pivot) + Vec3d(twist.val + 3);
    return step.after(motion);
}

std::vector<Slide> PoseEquations::slides() const
{
    const Vec3d mean = offsets / total;
    const double variance = squaredOffsets / total - mean.dot(mean);
    if (!(variance > 0))
        return {};
    // Turns are taken about the points' centre, in a unit that moves them as far as a shift.
    const double perRadius = 1 / std::sqrt(variance);
    const Matx66d change = Matx66d::diag(joined(Vec3d::all(perRadius), Vec3d::all(1)));
    Matx66d full = change * pullBack(twistBlock(equations.matrix), {Matx33d::eye(), mean}) *
                   change * (1 / total);
    if (dims == 2)
        for (const int unknown : OUT_OF_PLANE)
            full(unknown, unknown) += 3; // more than any slide in the plane has
    const geometry::Eigensystem<TWIST> system = geometry::symmetricEigen(full);
    std::vector<Slide> result;
    result.reserve(TWIST);
    for (int i = 0; i < 3 * (dims - 1); i++)
        result.push_back({Vec3d(pivot) + mean, Vec3d(system.vectors[i].val) * perRadius,
                          Vec3d(system.vectors[i].val + 3), variance, system.values[i]});
    return result;
}

Matx66d PoseEquations::information(const ScaleRange& scales) const
{
    Matx66d result = twistBlock(equations.matrix);
    const Vec6d coupling(&equations.matrix(SCALE, 0));
    if (scales.isFree() && equations.matrix(SCALE, SCALE) > 0)
        result -= coupling * coupling.t() * (1 / equations.matrix(SCALE, SCALE));
    return pullBack(result, {Matx33d::eye(), -pivot});
}

double PoseEquations::pullOf(const PoseEquations& part) const
{
    Equations system = damped();
    system.gradient = part.equations.gradient;
    system.hold(SCALE);
    return -system.step().dot(system.gradient);
}

Matx66d pullBack(const Matx66d& information, const ExactMotion& motion)
{
    const Matx33d lever = geometry::crossMatrix(motion.shift) * motion.rotation;
    Matx66d adjoint;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
        {
            adjoint(i, j) = motion.rotation(i, j);
            adjoint(3 + i, j) = lever(i, j);
            adjoint(3 + i, 3 + j) = motion.rotation(i, j) * motion.scale;
        }
    return adjoint.t() * information * adjoint;
}

} // namespace cv::incidence::registration
