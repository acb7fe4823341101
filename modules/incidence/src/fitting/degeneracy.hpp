// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_DEGENERACY_HPP
#define OPENCV_INCIDENCE_FITTING_DEGENERACY_HPP

#include "consensus/sampling.hpp"
#include "fitting/flat_shapes.hpp"

namespace cv::incidence::fitting {

constexpr int DEGENERACY_TRIALS = 48;

// The Rival through a random minimal sample of the points, if that fixes one.
template <class Rival>
std::optional<typename Rival::Row> throughRandomSample(RNG& rng, const Points<Rival::DIM>& points)
{
    const auto indices = drawDistinct<Rival::SAMPLE>(rng, static_cast<int>(points.size()));
    std::array<typename Rival::Point, Rival::SAMPLE> sample;
    for (int k = 0; k < Rival::SAMPLE; k++)
        sample[k] = points[indices[k]];
    return Rival::through(sample);
}

template <class Shape>
int countClose(const Shape& shape, const Points<Shape::DIM>& points)
{
    return static_cast<int>(std::count_if(points.begin(), points.end(), [&](const auto& point) {
        return length(shape.offset(point)) <= 0.5;
    }));
}

// Whether a Rival through some of the points is close to more than `count` of the others.
template <class Rival>
bool hasRival(const Points<Rival::DIM>& points, double count)
{
    RNG rng;
    for (int trial = 0; trial < DEGENERACY_TRIALS; trial++)
        if (const auto row = throughRandomSample<Rival>(rng, points))
            if (countClose(Rival(*row), points) - Rival::SAMPLE > count)
                return true;
    return false;
}

// Whether the inliers, of which a hundred are enough, fail to single out their shape.
template <class Shape>
bool isDegenerate(const Shape& shape, const Points<Shape::DIM>& inliers)
{
    // On a line through a blob, or a plane through a line, few minimal samples fix a shape.
    RNG rng;
    int fixing = 0;
    for (int trial = 0; trial < DEGENERACY_TRIALS && 3 * fixing < DEGENERACY_TRIALS; trial++)
        fixing += throughRandomSample<Shape>(rng, inliers).has_value();
    if (3 * fixing < DEGENERACY_TRIALS)
        return true;
    if constexpr (Shape::ROUND)
    {
        // A round shape may only touch a flat one, or one of a radius that the limits forbid.
        using Flat = std::conditional_t<Shape::CODIM == 1, Hyperplane<Shape::DIM>, Line3D>;
        const int close = countClose(shape, inliers);
        return hasRival<Flat>(inliers, 0.5 * close) || hasRival<Shape>(inliers, 1.3 * close);
    }
    return false;
}

} // namespace cv::incidence::fitting

#endif
