// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "search/sweep/points.hpp"
#include "search/sweep/sums.hpp"

#include <algorithm>
#include <cfloat>
#include <numeric>

namespace cv::incidence::sweep {
namespace {

constexpr int SAMPLE = 1024; // shows ties on a lattice of up to 25,000 steps
constexpr int SQUARES = 32;  // along each side of the grid behind runsNear

// Which of `count` equal parts of [-1/2, 1/2] holds x.
int partOf(double x, int count)
{
    return static_cast<int>(std::clamp((x + 0.5) * count, 0.0, count - 1.0));
}

// The step of the lattice on which ascending, distinct values lie, or 0.
double latticeStep(const std::vector<double>& values)
{
    constexpr size_t LEAST_LEVELS = 12; // fewer are taken for parallel shapes
    constexpr double SLACK = 0.1;       // of a step, for values that were stored as floats
    if (values.size() < LEAST_LEVELS)
        return 0;
    double step = DBL_MAX;
    for (size_t i = 1; i < values.size(); i++)
        step = std::min(step, values[i] - values[i - 1]);
    for (size_t i = 1; i < values.size(); i++)
    {
        const double steps = (values[i] - values[i - 1]) / step;
        if (!(std::abs(steps - std::round(steps)) <= SLACK && steps < SAMPLE))
            return 0;
    }
    return step;
}

// What a sample shows of the points.
struct Survey
{
    Vec3d low, high; // points beyond are far from the rest
    Vec3d step;      // of the lattice along each axis, or 0
};

Survey survey(const Mat& source, const std::vector<int>& rows)
{
    constexpr size_t TAIL = 20;   // the outer twentieth of the values does not set the span
    constexpr double FENCE = 2;   // spans beyond the rest: 8 sigma of a normal distribution
    constexpr double TIES = 0.02; // evenly spaced values without ties are not rounded ones
    const int dims = source.cols, count = static_cast<int>(rows.size());
    const int drawn = std::min(count, SAMPLE);
    std::vector<double> values[3];
    RNG rng;
    for (int64 i = 0; i < drawn; i++)
    {
        const int at = rng.uniform(static_cast<int>(i * count / drawn),
                                   static_cast<int>((i + 1) * count / drawn));
        Vec3d point;
        loadRow(source, rows[at], point.val);
        for (int k = 0; k < dims; k++)
            values[k].push_back(point[k]);
    }

    // Only distinct values count, so a sentinel is an outlier however often it occurs.
    Survey found;
    double span = 0;
    for (int k = 0; k < dims; k++)
    {
        std::vector<double>& own = values[k];
        std::sort(own.begin(), own.end());
        own.erase(std::unique(own.begin(), own.end()), own.end());
        const size_t tail = own.size() < 4 ? 0 : (own.size() + TAIL - 1) / TAIL;
        found.low[k] = own[tail];
        found.high[k] = own[own.size() - 1 - tail];
        span = std::max(span, found.high[k] - found.low[k]);
    }
    for (int k = 0; k < dims; k++)
    {
        std::vector<double>& own = values[k];
        const bool hasTies = static_cast<double>(own.size()) < (1 - TIES) * drawn;
        found.low[k] -= FENCE * span;
        found.high[k] += FENCE * span;
        own.erase(std::upper_bound(own.begin(), own.end(), found.high[k]), own.end());
        own.erase(own.begin(), std::lower_bound(own.begin(), own.end(), found.low[k]));
        found.step[k] = hasTies ? latticeStep(own) : 0;
    }
    return found;
}

std::vector<float> normalisedWeights(const Mat_<double>& weights, const std::vector<int>& rows)
{
    std::vector<float> result(rows.size() + BLOCK);
    if (weights.empty())
    {
        std::fill_n(result.begin(), rows.size(), 1.f);
        return result;
    }
    double largest = 0, squares = 0;
    for (const int row : rows)
        largest = std::max(largest, std::abs(weights(row)));
    for (const int row : rows)
        squares += weights(row) / largest * (weights(row) / largest);
    const double gain = std::sqrt(static_cast<double>(rows.size()) / squares);
    for (size_t i = 0; i < rows.size(); i++)
        result[i] = static_cast<float>(weights(rows[i]) / largest * gain);
    return result;
}

} // namespace

Points::Points(const Mat& rows, const Mat_<double>& weights, bool sorted)
    : source(rows), dims(rows.cols), weighted(!weights.empty())
{
    Vec3d point;
    row.reserve(rows.rows);
    for (int i = 0; i < rows.rows; i++)
        if (loadFiniteRow(rows, i, point.val) &&
            (!weighted || (std::isfinite(weights(i)) && weights(i) != 0)))
            row.push_back(i);
    if (row.empty())
        return;

    const Survey seen = survey(rows, row);
    Vec3d low = Vec3d::all(DBL_MAX), high = -low;
    size_t kept = 0;
    for (const int i : row)
    {
        loadRow(rows, i, point.val);
        bool inside = true;
        for (int k = 0; k < dims; k++)
            inside &= point[k] >= seen.low[k] && point[k] <= seen.high[k];
        if (!inside)
            continue;
        row[kept++] = i;
        for (int k = 0; k < dims; k++)
        {
            low[k] = std::min(low[k], point[k]);
            high[k] = std::max(high[k], point[k]);
        }
    }
    row.resize(kept);
    for (int k = 0; k < dims; k++)
    {
        centre[k] = low[k] / 2 + high[k] / 2;
        sides[k] = high[k] - low[k] + seen.step[k];
        unit = std::max(unit, sides[k]);
    }
    if (!std::isnormal(unit))
    {
        unit = 0;
        return;
    }
    sides /= unit;
    const Vec3d step = seen.step / unit;
    rounding = norm(step) / 2;

    if (sorted)
        sortIntoSquares();
    weight = normalisedWeights(weights, row);
    for (int k = 0; k < dims; k++)
        axis[k].resize(kept + BLOCK);
    RNG rng;
    for (int i = 0; i < size(); i++)
    {
        point = exact(i);
        for (int k = 0; k < dims; k++)
            axis[k][i] = static_cast<float>(
                step[k] > 0 ? point[k] + step[k] * rng.uniform(-0.5f, 0.5f) : point[k]);
    }
}

Vec3d Points::exact(int index) const
{
    Vec3d point;
    loadRow(source, row[index], point.val);
    return (point - centre) * (1 / unit);
}

void Points::sortIntoSquares()
{
    std::vector<ushort> square(row.size());
    squareStart.assign(SQUARES * SQUARES + 1, 0);
    for (int i = 0; i < size(); i++)
    {
        const Vec3d point = exact(i);
        square[i] =
            static_cast<ushort>(partOf(point[1], SQUARES) * SQUARES + partOf(point[0], SQUARES));
        squareStart[square[i] + 1]++;
    }
    std::partial_sum(squareStart.begin(), squareStart.end(), squareStart.begin());
    std::vector<int> next = squareStart, ordered(row.size());
    for (int i = 0; i < size(); i++)
        ordered[next[square[i]]++] = row[i];
    row = std::move(ordered);
}

std::vector<Range> Points::runsNear(double x, double y, double reach) const
{
    reach += rounding;
    std::vector<Range> runs;
    for (int band = partOf(y - reach, SQUARES); band <= partOf(y + reach, SQUARES); band++)
    {
        const int start = squareStart[band * SQUARES + partOf(x - reach, SQUARES)];
        const int end = squareStart[band * SQUARES + partOf(x + reach, SQUARES) + 1];
        if (!runs.empty() && runs.back().end == start)
            runs.back().end = end;
        else
            runs.emplace_back(start, end);
    }
    return runs;
}

std::vector<float> Points::weightsWithoutClumps(double cell) const
{
    constexpr double SPOT = 4; // cells: a wider clump fills the side strips as well
    // A shape fills some spot of the ring about as much. Chance exceeds this once in a million.
    constexpr float RATIO = 4, MARGIN = 8;
    constexpr int RING = 2; // spots away, since a clump may straddle adjacent ones

    // No more spots than a few for each point, so that the cost stays that of the points.
    const int spots = cvCeil(std::min(1 / (SPOT * cell), std::pow(4.0 * size(), 1.0 / dims)));
    const int pitch = spots + 2 * RING, depth = dims == 3 ? RING : 0;
    std::vector<int> ring;
    for (int z = -depth; z <= depth; z++)
        for (int y = -RING; y <= RING; y++)
            for (int x = -RING; x <= RING; x++)
                if (std::max({std::abs(x), std::abs(y), std::abs(z)}) == RING)
                    ring.push_back((z * pitch + y) * pitch + x);

    std::vector<int> spotOf(size());
    for (int k = 0; k < dims; k++)
        for (int i = 0; i < size(); i++)
            spotOf[i] = spotOf[i] * pitch + RING + partOf(axis[k][i], spots);
    std::vector<float> mass(static_cast<size_t>(pitch) * pitch * (dims == 3 ? pitch : 1));
    for (int i = 0; i < size(); i++)
        mass[spotOf[i]] += weight[i] * weight[i];

    std::vector<uchar> isClump(mass.size());
    for (int spot = 0; spot < static_cast<int>(mass.size()); spot++)
        isClump[spot] = mass[spot] > MARGIN && std::all_of(ring.begin(), ring.end(), [&](int step) {
                            return mass[spot] > RATIO * mass[spot + step] + MARGIN;
                        });
    std::vector<float> result = weight;
    for (int i = 0; i < size(); i++)
        if (isClump[spotOf[i]])
            result[i] = 0;
    return result;
}

} // namespace cv::incidence::sweep
