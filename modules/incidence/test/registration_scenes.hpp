// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_REGISTRATION_SCENES_HPP
#define OPENCV_INCIDENCE_TEST_REGISTRATION_SCENES_HPP

// Synthetic scans and patterns, for the tests, the perf tests and the benchmark.

#include "opencv2/core.hpp"

#include <vector>

namespace registration_scenes {

using Points = std::vector<cv::Point3d>;

// Hills with no symmetry. `variant` picks other hills.
inline double terrainHeight(double x, double y, int variant = 0)
{
    cv::RNG rng(0x9E3779B97F4A7C15ULL * (variant + 1));
    double z = 0;
    for (int wave = 0; wave < 8; wave++)
    {
        const cv::Vec3d w{rng.uniform(-14., 14.), rng.uniform(-14., 14.), rng.uniform(0., 6.)};
        z += 0.025 * std::sin(w[0] * x + w[1] * y + w[2]);
    }
    return z;
}

// Random points of the terrain over a square.
inline Points terrain(cv::RNG& rng, int count, double left = 0, double side = 1, int variant = 0)
{
    Points points(count);
    for (cv::Point3d& p : points)
    {
        p = {left + rng.uniform(0., side), rng.uniform(0., side), 0};
        p.z = terrainHeight(p.x, p.y, variant);
    }
    return points;
}

// Random points of a box at the origin, which may be flat.
inline Points scatter(cv::RNG& rng, int count, const cv::Point3d& size = {1, 1, 1})
{
    Points points(count);
    for (cv::Point3d& p : points)
        p = {rng.uniform(0., size.x), rng.uniform(0., size.y), rng.uniform(0., size.z)};
    return points;
}

inline Points joined(Points first, const Points& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

inline Points withNoise(cv::RNG& rng, Points points, double sigma)
{
    for (cv::Point3d& p : points)
        p += cv::Point3d{rng.gaussian(sigma), rng.gaussian(sigma), rng.gaussian(sigma)};
    return points;
}

inline cv::Matx44d motionOf(const cv::Vec3d& axis, double degrees,
                            const cv::Vec3d& shift = {1, -2, 3})
{
    const cv::Vec3d u = cv::normalize(axis);
    const cv::Matx44d k(0, -u[2], u[1], 0, u[2], 0, -u[0], 0, -u[1], u[0], 0, 0, 0, 0, 0, 0);
    const double angle = degrees * CV_PI / 180;
    cv::Matx44d motion = cv::Matx44d::eye() + k * std::sin(angle) + k * k * (1 - std::cos(angle));
    for (int i = 0; i < 3; i++)
        motion(i, 3) = shift[i];
    return motion;
}

inline Points moved(const Points& points, const cv::Matx44d& motion)
{
    Points result;
    cv::transform(points, result, motion.get_minor<3, 4>(0, 0));
    return result;
}

// The x and y columns.
inline cv::Mat flat(const Points& points)
{
    return cv::Mat(points).reshape(1, static_cast<int>(points.size())).colRange(0, 2).clone();
}

} // namespace registration_scenes

#endif
