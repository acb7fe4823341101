// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/shapes/kind_of.hpp"

#include <cfloat>

namespace cv::incidence::fitting {
namespace {

// In a frame where the points are about 1 across. The step is near the root of a double's
// precision; the ridge keeps the rounding in those differences from moving a surplus number.
constexpr double DIFFERENCE = 1e-7, RIDGE = 1e-11;
// A longer step, which shows in a row that is far from the origin.
constexpr double ERROR_DIFFERENCE = 1e-5;
// A smaller share of the cost moves a fit to 1,000 points by a third of its standard error.
constexpr double SETTLED = 1e-4;
constexpr int MAX_DESCENTS = 12;
// With a fifth of the points astray, one of this many samples of five is clean 19 times in 20.
constexpr int GUESSES = 8;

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

std::optional<Row> bestOfSamples(const ShapeKind& kind, const Cloud& points)
{
    const auto count = static_cast<int>(points.size());
    RNG rng;
    std::optional<Row> best;
    double least = DBL_MAX;
    std::vector<double> offsets(count);
    for (int trial = 0; trial < GUESSES && count >= kind.sample; trial++)
    {
        // One from each part of the list, which spreads the sample.
        Vec3d sample[LARGEST_SAMPLE];
        for (int k = 0; k < kind.sample; k++)
            sample[k] = points[rng.uniform(k * count / kind.sample, (k + 1) * count / kind.sample)];
        const std::optional<Row> row = kind.through(sample);
        if (!row)
            continue;
        kind.measure(*row, points.data(), nullptr, count, offsets.data());
        double sum = 0;
        for (const double offset : offsets)
            sum += std::abs(offset);
        if (sum < least)
        {
            least = sum;
            best = row;
        }
    }
    return best;
}

Descent::Descent(const ShapeKind& shapeKind, const Cloud& points, bool holdRadius,
                 Residuals function, int residualsPerPoint)
    : kind(shapeKind), holdsRadius(holdRadius), residuals(function), local(points),
      size(points.size() * residualsPerPoint), table(size * (kind.width + 1))
{
    const auto count = static_cast<double>(points.size());
    for (const Vec3d& point : points)
        mean += point;
    mean /= count;
    for (const Vec3d& point : points)
        spread += (point - mean).dot(point - mean);
    spread = spread > 0 ? std::sqrt(spread / count) : 1;
    for (Vec3d& point : local)
        point = (point - mean) * (1 / spread);
}

geometry::NormalEquations<Row::channels> Descent::linearize(const Row& row)
{
    geometry::NormalEquations<Row::channels> equations;
    double* const values = table.data() + size * kind.width;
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
        equations.matrix(i, i) += RIDGE * static_cast<double>(local.size());
    }
    if (holdsRadius)
        equations.hold(kind.radius);
    return equations;
}

Row Descent::inLocalFrame(const Row& row) const
{
    return kind.moved(kind.moved(row, -mean / spread, 1 / spread), Vec3d(), 1);
}

Row Descent::from(const Row& start)
{
    const auto move = [this](const Row& row, const Row& step) {
        return kind.moved(row + step, Vec3d(), 1);
    };
    return kind.moved(geometry::levenbergMarquardt(
                          inLocalFrame(start), [this](const Row& row) { return linearize(row); },
                          move, MAX_DESCENTS, SETTLED),
                      mean, spread);
}

// Along each eigenvector of the normal equations the fit errs on its own. The least ones belong to
// surplus numbers, and change no distance.
Row Descent::errorsAt(const Row& row, const Vec3d& origin, double unit)
{
    const Row there = inLocalFrame(row);
    const geometry::NormalEquations<Row::channels> equations = linearize(there);
    const geometry::Eigensystem<Row::channels> system = geometry::symmetricEigen(equations.matrix);
    const int freedom = kind.freedom - holdsRadius;
    const double degrees = static_cast<double>(local.size()) * kind.codim() - freedom;
    const auto callers = [&](const Row& shape) {
        return kind.moved(shape, origin + mean * unit, spread * unit);
    };
    Row errors;
    for (int k = Row::channels - freedom; k < Row::channels && degrees > 0; k++)
    {
        // A direction may change its sign, and an angle wrap, on one side of a row but not on both.
        const Row step = system.vectors[k] * ERROR_DIFFERENCE;
        const Row forth = callers(there + step) - callers(there),
                  back = callers(there - step) - callers(there);
        const double deviation = std::sqrt(equations.cost / degrees / std::abs(system.values[k]));
        for (int i = 0; i < kind.width; i++)
            errors[i] = std::hypot(errors[i], std::min(std::abs(forth[i]), std::abs(back[i])) *
                                                  (deviation / ERROR_DIFFERENCE));
    }
    return errors;
}

} // namespace cv::incidence::fitting
