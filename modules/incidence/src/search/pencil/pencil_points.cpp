// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/statistics.hpp"
#include "search/pencil/pencil_points.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

// So many points place a frame well enough.
constexpr size_t MEDIAN_POINTS = 256;

template <class Measure>
double sampleMedian(const std::vector<Vec2d>& points, Measure measure)
{
    std::vector<double> values;
    const size_t stride = points.size() / MEDIAN_POINTS + 1;
    for (size_t i = 0; i < points.size(); i += stride)
        values.push_back(measure(points[i]));
    return geometry::median(std::move(values));
}

} // namespace

Spread spreadOf(const std::vector<Vec2d>& finitePoints)
{
    Spread spread;
    if (finitePoints.empty())
        return spread;
    for (int axis = 0; axis < 2; axis++)
        spread.centre[axis] = sampleMedian(finitePoints, [&](const Vec2d& p) { return p[axis]; });
    const auto offset = [&](const Vec2d& p) {
        return std::abs(p[0] - spread.centre[0]) + std::abs(p[1] - spread.centre[1]);
    };
    double scale = sampleMedian(finitePoints, offset);
    if (scale == 0) // most points coincide
        for (const Vec2d& point : finitePoints)
            scale = std::max(scale, offset(point));
    if (std::isnormal(scale))
        spread.scale = scale;
    return spread;
}

PencilPoints::PencilPoints(const Mat_<double>& points)
{
    for (int i = 0; i < points.rows; i++)
        if (std::isfinite(points(i, 0)) && std::isfinite(points(i, 1)))
        {
            given.emplace_back(points[i]);
            indices.push_back(i);
        }
    frame = spreadOf(given);
    for (const Vec2d& point : given)
    {
        scaled.push_back((point - frame.centre) / frame.scale);
        radius = std::max(radius, std::sqrt(scaled.back().dot(scaled.back())));
    }
}

} // namespace cv::incidence
