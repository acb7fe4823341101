// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_BACKGROUND_HPP
#define OPENCV_INCIDENCE_FITTING_BACKGROUND_HPP

#include "consensus/significance.hpp"
#include "fitting/geometry.hpp"

#include <algorithm>
#include <array>

namespace cv::incidence::fitting {

// The points around a shape that tell what it would hold by chance.
struct Background
{
    double expectedHits() const { return points / exposure; }

    // The same, less two standard deviations.
    double leastExpectedHits() const { return (points - 2 * std::sqrt(points)) / exposure; }

    // Given the points on and around the shape, chance would split them in the ratio 1 : exposure.
    double surprise(double hits) const
    {
        return binomialSurprise(hits, hits + points, 1 / (1 + exposure));
    }

    double points = 0;
    double exposure = 1; // how many times more of them chance puts there than on the shape
};

// Counts the points between 1 and some reach from a shape, by the side that they are on.
template <int Codim>
class SideCounts;

template <>
class SideCounts<1>
{
public:
    void add(double offset) { counts[offset > 0]++; }

    // At the rim of the data one side is cut short, so sides that differ leave only the denser one.
    template <class Shape>
    Background background(const Shape& shape, double reach) const
    {
        const double band = shape.volume(-1, 1);
        Background dense{1.0 * counts[0], shape.volume(-reach, -1) / band};
        Background light{1.0 * counts[1], shape.volume(1, reach) / band};
        if (dense.expectedHits() <= light.expectedHits())
            std::swap(dense, light);
        const Background both{dense.points + light.points, dense.exposure + light.exposure};
        const double share = dense.exposure / both.exposure;
        const double excess = dense.points - share * both.points;
        return square(excess) > both.points * share * (1 - share) ? dense : both;
    }

private:
    std::array<int, 2> counts{};
};

template <>
class SideCounts<2>
{
public:
    void add(const Vec2d& offset)
    {
        const bool steep = std::abs(offset[1]) > std::abs(offset[0]);
        const int inHalf = offset[0] > 0 ? steep : 3 - steep;
        octants[offset[1] > 0 ? inHalf : 7 - inHalf]++;
    }

    // Clutter fills all quadrants around a curve alike. What one has beyond that is taken for a
    // surface through the curve, which thins out far less towards it.
    template <class Shape>
    Background background(const Shape&, double reach) const
    {
        std::array<int, 8> quadrants{};
        double all = 0;
        for (int i = 0; i < 8; i++)
        {
            quadrants[i] = octants[i] + octants[(i + 1) % 8];
            all += octants[i];
        }
        const auto [fewest, most] = std::minmax_element(quadrants.begin(), quadrants.end());
        const double expected =
            *fewest * 4 / (square(reach) - 1) + (*most - *fewest) * 2 / (reach - 1);
        return {all, all > 0 ? all / expected : reach - 1};
    }

private:
    std::array<int, 8> octants{};
};

} // namespace cv::incidence::fitting

#endif
