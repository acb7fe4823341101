// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_TEST_REGISTRATION_SCENES_HPP
#define OPENCV_INCIDENCE_TEST_REGISTRATION_SCENES_HPP

// Synthetic scans and patterns, for the tests, the perf tests and the benchmark.

#include "opencv2/core.hpp"

#include <algorithm>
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

struct Box
{
    cv::Vec3d corner, size;
};

// Random points on the outside of some boxes, which overlap where they join. A few are lost there.
inline Points solid(cv::RNG& rng, const std::vector<Box>& boxes, int count)
{
    const auto faceArea = [](const Box& box, int axis) {
        return box.size[(axis + 1) % 3] * box.size[(axis + 2) % 3];
    };
    double area = 0;
    for (const Box& box : boxes)
        area += faceArea(box, 0) + faceArea(box, 1) + faceArea(box, 2);
    Points points;
    for (const Box& box : boxes)
        for (int axis = 0; axis < 3; axis++)
            for (int i = cvRound(count * faceArea(box, axis) / area); i > 0; i--)
            {
                cv::Vec3d p{rng.uniform(0., 1.), rng.uniform(0., 1.), rng.uniform(0., 1.)};
                p[axis] = i % 2;
                p = box.corner + p.mul(box.size);
                if (std::none_of(boxes.begin(), boxes.end(), [&](const Box& other) {
                        const cv::Vec3d low = p - other.corner, high = other.size - low;
                        return std::min({low[0], low[1], low[2], high[0], high[1], high[2]}) > 1e-9;
                    }))
                    points.emplace_back(p);
            }
    return points;
}

// What a scanner at `eye` sees of some boxes, from inside or outside, in its own frame. Its rings
// are a given number of degrees apart, around `tilt`.
inline Points scan(cv::RNG& rng, const std::vector<Box>& boxes, const cv::Vec3d& eye, int rays,
                   int rings = 1, double step = 2, double tilt = 0)
{
    constexpr double RANGE = 80, NOISE = 0.01;
    Points points;
    for (int ring = 0; ring < rings; ring++)
        for (int i = 0; i < rays; i++)
        {
            const double up = (tilt + (ring - (rings - 1) / 2.) * step) * CV_PI / 180;
            const double turn = (i + 0.3) * 2 * CV_PI / rays;
            const cv::Vec3d ray(std::cos(up) * std::cos(turn), std::cos(up) * std::sin(turn),
                                std::sin(up) + 1e-300);
            double nearest = RANGE;
            for (const Box& box : boxes)
            {
                double enter = -HUGE_VAL, leave = HUGE_VAL;
                for (int k = 0; k < 3; k++)
                {
                    const double a = (box.corner[k] - eye[k]) / ray[k],
                                 b = a + box.size[k] / ray[k];
                    enter = std::max(enter, std::min(a, b));
                    leave = std::min(leave, std::max(a, b));
                }
                if (enter < leave && leave > 0)
                    nearest = std::min(nearest, enter > 0 ? enter : leave);
            }
            if (nearest < RANGE)
                points.emplace_back(ray * (nearest + rng.gaussian(NOISE)));
        }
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
