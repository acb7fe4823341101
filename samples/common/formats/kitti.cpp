// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Little-endian floats with no header: x y z reflectance, as in the KITTI data set, or x y z alone.

#include "records.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace samples {
namespace {

constexpr const char* REFUSAL = "not a KITTI scan of four floats a point, nor one of three: ";

double floatAt(std::string_view bytes, size_t index)
{
    return decodeValue(&bytes[4 * index], {'f', 4}, Encoding::LittleEndian);
}

// The size often allows several widths. Values differ least from those a whole point earlier.
size_t floatsPerPoint(std::string_view bytes)
{
    constexpr size_t WIDEST = 8, FEWEST_COMPARED = 96, MOST_COMPARED = 100'000;
    constexpr double CLEARLY = 1.1;
    const size_t count = bytes.size() / 4;
    if (bytes.size() % 4 != 0 || (count % 3 != 0 && count % 4 != 0))
        fail(REFUSAL, bytes.size(), " bytes are no multiple of 16 or of 12");
    if (count < FEWEST_COMPARED)
        return count % 4 == 0 ? 4 : 3;

    std::map<size_t, double> steps;
    for (size_t width = 3; width <= WIDEST; ++width)
        for (size_t i = WIDEST; count % width == 0 && i < std::min(count, MOST_COMPARED); ++i)
        {
            const double step = std::abs(floatAt(bytes, i) - floatAt(bytes, i - width));
            steps[width] += std::isfinite(step) ? std::sqrt(step) : 0; // the root tames outliers
        }
    for (const auto& width : steps)
        if (std::all_of(steps.begin(), steps.end(), [&](const auto& other) {
                return other.first % width.first == 0 ? width.second <= CLEARLY * other.second
                                                      : CLEARLY * width.second < other.second;
            }))
            return width.first;
    if (count % 3 == 0 && count % 4 == 0)
        fail(REFUSAL, "neither the size nor the values tell which; save it as PLY or XYZ");
    return count % 4 == 0 ? 4 : 3;
}

} // namespace

Cloud parseKitti(std::string_view bytes)
{
    // Many programs call their files .bin. In any other layout, these limits soon fail.
    constexpr double FARTHEST = 1e7, BRIGHTEST = 65535;
    const size_t width = floatsPerPoint(bytes), count = bytes.size() / 4 / width;
    if (width > 4)
        fail(REFUSAL, "the values repeat every ", width, " floats");
    checkPointCount(count);

    cv::Mat_<double> points(static_cast<int>(count), 3);
    for (int row = 0; row < points.rows; ++row)
    {
        for (int axis = 0; axis < 3; ++axis)
        {
            const double value = points(row, axis) = floatAt(bytes, row * width + axis);
            if (std::isfinite(value) && std::abs(value) > FARTHEST)
                fail(REFUSAL, "point ", row + 1, " would have the coordinate ", value);
        }
        if (const double reflectance = width == 4 ? floatAt(bytes, row * width + 3) : 0;
            reflectance < 0 || reflectance > BRIGHTEST)
            fail(REFUSAL, "point ", row + 1, " would have the reflectance ", reflectance);
    }
    return {points, {}};
}

} // namespace samples
