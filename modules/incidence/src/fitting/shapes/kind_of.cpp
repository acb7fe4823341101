// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/kind_of.hpp"
#include "geometry/least_squares.hpp"

namespace cv::incidence::fitting {
namespace {

// In a frame where the points are about 1 across. The step is near the root of a double's
// precision; the ridge keeps the rounding in those differences from moving a surplus number.
constexpr double DIFFERENCE = 1e-7, RIDGE = 1e-11;
// A smaller share of the cost moves a fit to 1,000 points by a third of its standard error.
constexpr double SETTLED = 1e-4;
constexpr int MAX_DESCENTS = 12;

double dot(const double* first, const double* second, size_t size)
{
    // Four sums, so that the additions need not wait for each other.
    double sums[4] = {};
    size_t i = 0;
    for (; i + 4 <= size; i += 4)
        for (size_t k = 0; k < 4; k++)
            sums[k] += first[i + k] * second[i + k];
    for (; i < size; i++)
        sums[0] += first[i] * second[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

} // namespace

Row descend(const ShapeKind& kind, const Row& start, const Cloud& points, bool holdRadius,
            Residuals residuals, int residualsPerPoint)
{
    const auto count = static_cast<double>(points.size());
    Vec3d mean;
    for (const Vec3d& point : points)
        mean += point;
    mean /= count;
    double spread = 0;
    for (const Vec3d& point : points)
        spread += (point - mean).dot(point - mean);
    spread = std::sqrt(spread / count);
    if (!(spread > 0))
        return start;
    Cloud local(points.size());
    for (size_t i = 0; i < points.size(); i++)
        local[i] = (points[i] - mean) * (1 / spread);

    const size_t size = points.size() * residualsPerPoint;
    std::vector<double> table(size * (kind.width + 1));
    double* const values = table.data() + size * kind.width;
    const auto linearize = [&](const Row& row) {
        geometry::NormalEquations<Row::channels> equations;
        residuals(row, local, values);
        equations.cost = dot(values, values, size);
        for (int i = 0; i < kind.width; i++)
        {
            double* const slopes = table.data() + size * i;
            Row nudged = row;
            nudged[i] += DIFFERENCE;
            residuals(nudged, local, slopes);
            for (size_t k = 0; k < size; k++)
                slopes[k] = (slopes[k] - values[k]) * (1 / DIFFERENCE);
            equations.gradient[i] = dot(slopes, values, size);
            for (int j = 0; j <= i; j++)
                equations.matrix(i, j) = dot(slopes, table.data() + size * j, size);
            equations.matrix(i, i) += RIDGE * count;
        }
        if (holdRadius)
            equations.hold(kind.radius);
        return equations;
    };
    const auto move = [&kind](const Row& row, const Row& step) {
        return kind.moved(row + step, Vec3d(), 1);
    };
    const Row there = move(kind.moved(start, -mean / spread, 1 / spread), Row());
    return kind.moved(geometry::levenbergMarquardt(there, linearize, move, MAX_DESCENTS, SETTLED),
                      mean, spread);
}

} // namespace cv::incidence::fitting
