// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_REGISTRATION_HPP
#define OPENCV_INCIDENCE_TEST_REGISTRATION_HPP

#include "test_precomp.hpp"

#include "registration_scenes.hpp"

namespace opencv_test {

using namespace registration_scenes;

// Moves the source away from where it belongs, and registers it.
struct Registered
{
    Registered(const Points& placed, const Points& target,
               const RegistrationParams& params = RegistrationParams(),
               const Matx44d& away = motionOf({1, 2, -1}, 130))
        : truth(placed), source(moved(placed, away))
    {
        motion = registerRigid3D(source, target, pairs, report, params);
    }

    // In the plane z = 0.
    Registered(const Points& placed, const Points& target, double degrees,
               const RegistrationParams& params = RegistrationParams())
        : truth(placed), source(moved(placed, motionOf({0, 0, 1}, degrees, {1, -2, 0})))
    {
        const Mat planar = registerRigid2D(flat(source), flat(target), pairs, report, params);
        if (planar.empty())
            return;
        const Matx33d m = planar;
        motion = Mat(Matx44d(m(0, 0), m(0, 1), 0, m(0, 2), m(1, 0), m(1, 1), 0, m(1, 2), 0, 0, 1, 0,
                             m(2, 0), m(2, 1), 0, m(2, 2)));
    }

    // The furthest that a finite point ends from its true place. Infinite without a proper motion.
    double error() const
    {
        if (motion.empty() || std::abs(determinant(motion) - 1) > 1e-12)
            return HUGE_VAL;
        const Points result = moved(source, motion);
        double worst = 0;
        for (size_t i = 0; i < truth.size(); i++)
            worst = std::fmax(worst, cv::norm(result[i] - truth[i]));
        return worst;
    }

    bool foundNothing() const { return motion.empty() && pairs.empty() && report.overlap == 0; }

    Points truth, source;
    Mat motion;
    std::vector<Vec2i> pairs;
    RegistrationReport report;
};

// Keeps searches that must fail short.
inline RegistrationParams budgetOf(int samples)
{
    RegistrationParams params;
    params.maxSamples = samples;
    return params;
}

} // namespace opencv_test

#endif
