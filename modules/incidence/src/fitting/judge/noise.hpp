// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_JUDGE_NOISE_HPP
#define OPENCV_INCIDENCE_FITTING_JUDGE_NOISE_HPP

#include "fitting/task.hpp"

#include <cfloat>

namespace cv::incidence::fitting {

// Two descriptions of the same points tie unless one has this many times less noise. Real shapes
// are not ideal, so with enough points the freer one would always win.
constexpr double TIE = 1.2;

// sqrt(2 pi e): an even band of this many deviations takes as many nats as a Gaussian.
constexpr double GAUSSIAN_WIDTH = 4.1327;

// The law of a model's residuals: Gaussian, or Student's t of three degrees.
struct Noise
{
    double sigma = 0; // along each axis
    bool heavy = false;
    double cost = 0;    // in nats a point
    double forgone = 0; // how much less that would be without the least noise, up to 1
    // On a surface, if known: the part of sigma that neighbours do not share, and the root mean
    // square distance of the points from their middle.
    double white = DBL_MAX, spread = 0;
};

// Residuals, with weights up to 1.
struct Offsets
{
    void add(double offset, double weight)
    {
        offsets.push_back(static_cast<float>(offset));
        weights.push_back(static_cast<float>(weight));
    }

    std::vector<float> offsets, weights;
};

// The law that codes them most briefly. The shape has used `freedom` of their degrees of freedom.
Noise fitNoise(const Task& task, const Offsets& residuals, int codim, double freedom);

// Makes a box hold a place.
inline void widen(Vec2f& low, Vec2f& high, const Vec2f& place)
{
    low = {std::min(low[0], place[0]), std::min(low[1], place[1])};
    high = {std::max(high[0], place[0]), std::max(high[1], place[1])};
}

// Sets `white` and `spread` from the residuals at these places on a surface.
void measureWarp(Noise& noise, const Offsets& residuals, const std::vector<Vec2f>& places);

// The nats a point, with the allowance for a warp.
double residualCost(const Task& task, const Noise& noise);

// The nats for a model's own numbers: its shape to the precision of its noise, that noise, and the
// ends of its box.
inline double priceOf(const Task& task, const ShapeKind& kind, double sigma, double points)
{
    const double octaves = 1 + std::log2(task.mostNoise / task.leastNoise);
    return std::log(octaves) - kind.freedom * std::log(sigma) +
           (kind.freedom + 1 + 2 * kind.span) * std::log(std::max(1.0, points)) / 2;
}

} // namespace cv::incidence::fitting

#endif
