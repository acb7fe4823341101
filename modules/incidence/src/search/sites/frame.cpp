// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "search/sites/frame.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

// The sample grows with the points, so that it costs a few percent of reading them.
constexpr int SMALLEST_SAMPLE = 12, LARGEST_SAMPLE = 128, POINTS_PER_SAMPLE = 256;

// A cluster's core is a cube with this share of the sample. Doubts in a smaller cluster are cheap.
constexpr int SAMPLES_PER_CORE = 16, SMALLEST_CORE = 5;

// In half-sides of the core. Evenly spread points stay within it even if they lie on a line, and
// the errors of floats stay a thousand times below the core's size.
constexpr double REACH_PER_CORE = 64;

// Sizes beyond these leave no room for squares in a double.
constexpr double SMALLEST_SIDE = 1e-100, LARGEST_SIDE = 1e100;

struct Sample
{
    // Takes the first finite point from each of a few places on.
    Sample(const Mat& points, const RowList& rows)
    {
        const int wanted =
            std::clamp(rows.count / POINTS_PER_SAMPLE, SMALLEST_SAMPLE, LARGEST_SAMPLE);
        int next = 0;
        for (const int place : spreadSample(rows.count, wanted))
            for (next = std::max(next, place); next < rows.count;)
            {
                Vec3d point;
                if (!loadFiniteRow(points, rows[next++], point.val))
                    continue;
                for (int axis = 0; axis < 3; axis++)
                    halves[axis][count] = point[axis] / 2;
                count++;
                break;
            }
    }

    // Half the offsets from one point, along the axis on which each is largest.
    void measureFrom(int centre, double* offsets) const
    {
        for (int i = 0; i < count; i++)
            offsets[i] = std::max(std::max(std::abs(halves[0][i] - halves[0][centre]),
                                           std::abs(halves[1][i] - halves[1][centre])),
                                  std::abs(halves[2][i] - halves[2][centre]));
    }

    double halves[3][LARGEST_SAMPLE]; // of the coordinates, so that no difference overflows
    int count = 0;
};

// The frame of the tightest core of this size. Removes the points that it reaches from the sample.
Frame peelCluster(Sample& sample, const Mat& points, int coreSize)
{
    double offsets[LARGEST_SAMPLE], core = INFINITY;
    int centre = 0;
    for (int trial = 0; trial < sample.count; trial += divUp(coreSize, 2))
    {
        sample.measureFrom(trial, offsets);
        // Only a much tighter core is worth a change.
        const auto isClose = [core](double offset) { return offset < core / 4; };
        if (std::count_if(offsets, offsets + sample.count, isClose) < coreSize)
            continue;
        std::nth_element(offsets, offsets + coreSize - 1, offsets + sample.count);
        core = offsets[coreSize - 1];
        centre = trial;
    }

    sample.measureFrom(centre, offsets);
    Vec3d low = Vec3d::all(DBL_MAX), high = -low, origin;
    int left = 0;
    for (int i = 0; i < sample.count; i++)
    {
        const bool inside = offsets[i] <= core * REACH_PER_CORE / 2;
        for (int axis = 0; axis < 3; axis++)
        {
            const double half = sample.halves[axis][left] = sample.halves[axis][i];
            low[axis] = inside ? std::min(low[axis], half) : low[axis];
            high[axis] = inside ? std::max(high[axis], half) : high[axis];
        }
        left += !inside;
    }
    sample.count = left;
    for (int axis = 0; axis < 3; axis++) // an origin that is a float lets floats be moved as floats
        origin[axis] = points.depth() == CV_32F ? static_cast<float>(low[axis] + high[axis])
                                                : low[axis] + high[axis];
    return {origin, 2 * norm(high - low, NORM_INF), 2 * core * REACH_PER_CORE};
}

} // namespace

Frame::Frame(const Vec3d& centre, double side, double largestOffset)
    : origin(centre),
      scale(std::ldexp(1.0, -std::ilogb(std::clamp(side * 1.5, SMALLEST_SIDE, LARGEST_SIDE)))),
      reach(std::min(largestOffset * scale, FARTHEST_POINT)),
      // Each of a few operations rounds at the size of the raw coordinates or of the farthest
      // shape.
      noise(8 * DBL_EPSILON * (norm(origin, NORM_L1) * scale + FARTHEST_SHAPE))
{
    if (side > LARGEST_SIDE)
        noise = reach = INFINITY;
}

std::vector<Frame> fitFrames(const Mat& points, const RowList& rows, size_t mostTight)
{
    std::vector<Frame> frames;
    for (Sample sample(points, rows); sample.count > 0;)
    {
        const int coreSize = std::max(sample.count / SAMPLES_PER_CORE, SMALLEST_CORE);
        if (sample.count < coreSize && !frames.empty()) // too few to tell a cluster by
            break;
        frames.push_back(peelCluster(sample, points,
                                     frames.size() < mostTight ? std::min(coreSize, sample.count)
                                                               : sample.count));
    }
    return frames;
}

} // namespace cv::incidence
