// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/frame.hpp"
#include "input/rows.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

constexpr int LARGEST_SAMPLE = 128;

// Takes one finite point from each of `wanted` equal stretches. Returns how many it found.
int sampleFinite(const Mat& points, int wanted, double (*sample)[LARGEST_SAMPLE])
{
    double point[3];
    int found = 0;
    RNG jitter; // a fixed stride could fall in step with the order of the points
    for (int64 stretch = 0; stretch < wanted; stretch++)
    {
        const int end = static_cast<int>((stretch + 1) * points.rows / wanted);
        int row = jitter.uniform(static_cast<int>(stretch * points.rows / wanted), end);
        while (row < end && !loadFiniteRow(points, row, point))
            row++;
        if (row == end)
            continue;
        for (int axis = 0; axis < points.cols; axis++)
            sample[axis][found] = point[axis];
        found++;
    }
    return found;
}

} // namespace

Frame::Frame(const Mat& points)
{
    double sample[3][LARGEST_SAMPLE];
    const int count =
        sampleFinite(points, std::clamp(points.rows / 128, 16, LARGEST_SAMPLE), sample);
    double bulkSide = 0, fullSide = 0;
    for (int axis = 0; count > 0 && axis < points.cols; axis++)
    {
        double* values = sample[axis];
        std::sort(values, values + count);
        const double low = values[count / 16], high = values[count - 1 - count / 16];
        origin[axis] = low / 2 + high / 2;
        bulkSide = std::max(bulkSide, high - low);
        fullSide = std::max(fullSide, values[count - 1] - values[0]);
    }
    const double side = bulkSide > 0 ? bulkSide : fullSide;
    if (side > 0) // the clamp makes strays of points whose squares overflow a double
        scale = std::ldexp(1.0, -std::ilogb(std::clamp(side * 1.5, 1e-100, 1e100)));

    // Each of a few operations rounds at the size of the raw coordinates or of the farthest shape.
    noise = 8 * DBL_EPSILON * (norm(origin, NORM_L1) * scale + FARTHEST_SHAPE);
    noise = std::min(noise, 8 * FARTHEST_SHAPE);
}

} // namespace cv::incidence
