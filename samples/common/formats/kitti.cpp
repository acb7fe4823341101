// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A Velodyne scan of the KITTI data set: no header, and x y z reflectance as little-endian floats.

#include "records.hpp"

#include <cmath>

namespace samples {

Cloud parseKitti(std::string_view bytes)
{
    constexpr size_t RECORD_SIZE = 16;
    // Many programs call their files .bin. In any other layout, these limits soon fail.
    constexpr double FARTHEST = 1e7, BRIGHTEST = 65535;
    const char* const expected = "not a KITTI scan, which has four floats a point: ";
    if (bytes.size() % RECORD_SIZE != 0)
        fail(expected, bytes.size(), " bytes are no multiple of ", RECORD_SIZE);
    checkPointCount(bytes.size() / RECORD_SIZE);

    cv::Mat_<double> points(static_cast<int>(bytes.size() / RECORD_SIZE), 3);
    for (int row = 0; row < points.rows; ++row)
    {
        const auto valueAt = [&](size_t index) {
            return decodeValue(&bytes[row * RECORD_SIZE + 4 * index], {'f', 4},
                               Encoding::LittleEndian);
        };
        for (int axis = 0; axis < 3; ++axis)
        {
            const double value = points(row, axis) = valueAt(axis);
            if (std::isfinite(value) && std::abs(value) > FARTHEST)
                fail(expected, "point ", row + 1, " would have the coordinate ", value);
        }
        if (const double reflectance = valueAt(3); reflectance < 0 || reflectance > BRIGHTEST)
            fail(expected, "point ", row + 1, " would have the reflectance ", reflectance);
    }
    return {points, {}};
}

} // namespace samples
