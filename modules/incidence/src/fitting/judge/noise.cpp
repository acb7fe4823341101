// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/judge/noise.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"

#include <cfloat>

namespace cv::incidence::fitting {
namespace {

using geometry::square;

// Real surfaces are not ideal. A smooth warp is free, so that a wall is one plane, up to this many
// times the noise between neighbours.
constexpr double MOST_WARP = 5;
// In nats. At less, a few Gaussian residuals often look heavy-tailed, and one of them is lost.
constexpr double HEAVY_PRICE = 3;
// Each round brings the scale of Student's t at least a third nearer to its estimate.
constexpr int SCALE_ROUNDS = 12;
constexpr double SCALE_SETTLED = 0.03;

} // namespace

Noise fitNoise(const Task& task, const Offsets& residuals, int codim, double freedom)
{
    const std::vector<float>&offsets = residuals.offsets, &weights = residuals.weights;
    const auto sum = [&](auto term) {
        double total = 0;
        for (size_t k = 0; k < offsets.size(); k++)
            total += weights[k] * term(square(offsets[k]));
        return total;
    };
    const double count = std::max(1.0, sum([](float) { return 1.F; }));
    const double degrees = std::max(1.0, codim * count - freedom);
    const double squares = sum([](float r2) { return r2; });
    // Nothing is earned by being closer than the least noise.
    const double leastCost = codim * (std::log(CV_2PI * square(task.leastNoise)) + 1) / 2;

    Noise noise;
    noise.sigma = std::clamp(std::sqrt(squares / degrees), task.leastNoise, task.mostNoise);
    noise.cost = std::max(leastCost, (codim * std::log(CV_2PI * square(noise.sigma)) +
                                      squares / count / square(noise.sigma)) /
                                         2);
    if (noise.cost == leastCost)
    {
        noise.forgone = std::min(
            1.0, codim * std::log(square(task.leastNoise) * degrees / (squares + DBL_MIN)) / 2);
        return noise;
    }

    double scale = noise.sigma;
    for (int round = 0; round < SCALE_ROUNDS; round++)
    {
        const auto spread = static_cast<float>(3 * square(scale));
        const double pull = sum([spread](float r2) { return r2 / (spread + r2); });
        const double next = std::clamp(scale * std::sqrt((3 + codim) * pull / degrees),
                                       task.leastNoise, task.mostNoise);
        if (std::abs(std::exchange(scale, next) - next) < SCALE_SETTLED * next)
            break;
    }
    const auto perSpread = static_cast<float>(1 / (3 * square(scale)));
    const double tails = sum([perSpread](float r2) { return std::log(1 + r2 * perSpread); });
    const double volume = codim == 1 ? CV_PI * std::sqrt(3) / 2 * scale : CV_2PI * square(scale);
    const double cost = std::log(volume) + ((3 + codim) * tails / 2 + HEAVY_PRICE) / count;
    if (cost < noise.cost)
        noise = {scale, true, std::max(cost, leastCost), std::max(0.0, leastCost - cost)};
    return noise;
}

// Neighbours are those that meet in a cell of a grid. Their sum and their difference are alike if
// they are independent.
void measureWarp(Noise& noise, const Offsets& residuals, const std::vector<Vec2f>& places)
{
    const auto count = static_cast<int>(places.size());
    Vec2f low = places[0], high = low;
    for (const Vec2f& place : places)
        widen(low, high, place);
    geometry::Moments<2> moments;
    for (int k = 0; k < count; k++)
        moments.add(places[k], residuals.weights[k]);
    noise.spread = std::sqrt(2 * std::sqrt(std::abs(determinant(moments.covariance()))));
    const Vec2d sides = high - low;
    const double side = std::max(
        {std::sqrt(sides[0] * sides[1] / count), (sides[0] + sides[1]) / count, 1.0 * FLT_MIN});
    if (!std::isfinite(side))
        return;
    const int columns = cvFloor(sides[0] / side) + 1, rows = cvFloor(sides[1] / side) + 1;
    std::vector<int> firsts(static_cast<size_t>(columns) * rows, NONE);
    double sums = 0, differences = 0, pairs = 1;
    for (int k = 0; k < count; k++)
    {
        const Vec2d cell = Vec2d(places[k] - low) / side;
        int& first = firsts[std::min(rows - 1, static_cast<int>(cell[1])) * columns +
                            std::min(columns - 1, static_cast<int>(cell[0]))];
        if (first == NONE)
        {
            first = k;
            continue;
        }
        const float weight = residuals.weights[first] * residuals.weights[k];
        sums += weight * std::abs(residuals.offsets[first] + residuals.offsets[k]);
        differences += weight * std::abs(residuals.offsets[first] - residuals.offsets[k]);
        pairs += weight;
    }
    // Less twice the chance error of that ratio.
    const double ratio = sums / (differences + FLT_MIN) / (1 + 2 / std::sqrt(pairs));
    noise.white = noise.sigma / std::sqrt((1 + square(std::max(1.0, ratio))) / 2);
}

double residualCost(const Task& task, const Noise& noise)
{
    const double rest = std::sqrt(std::max(
        0.0, square(noise.sigma) -
                 square(std::max(task.warpPerSpread * noise.spread, task.eps / std::sqrt(2)))));
    const double paid = std::max({noise.white, task.leastNoise, noise.sigma / MOST_WARP, rest});
    return noise.cost - std::log(std::max(1.0, noise.sigma / paid));
}

} // namespace cv::incidence::fitting
