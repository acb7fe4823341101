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
#include <utility>

namespace cv::incidence::sweep {
namespace {

constexpr int SAMPLE = 1024; // shows ties on a lattice of up to 25,000 steps
constexpr double POINTS_PER_BOX = 64, MOST_BOXES = 1024;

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
    double largest = 0, total = 0;
    for (const int row : rows)
        largest = std::max(largest, std::abs(weights(row)));
    for (const int row : rows)
        total += std::abs(weights(row)) / largest;
    const double gain = static_cast<double>(rows.size()) / total;
    for (size_t i = 0; i < rows.size(); i++)
        result[i] = static_cast<float>(weights(rows[i]) / largest * gain);
    return result;
}

} // namespace

Points::Points(const Mat& rows, const Mat_<double>& weights)
    : source(rows), dims(rows.cols), weighted(!weights.empty())
{
    if (rows.depth() == CV_32F)
        dims == 2 ? read<float, 2>(weights) : read<float, 3>(weights);
    else
        dims == 2 ? read<double, 2>(weights) : read<double, 3>(weights);
}

template <class Real, int Dims>
void Points::read(const Mat_<double>& weights)
{
    const auto* const input = reinterpret_cast<const Real(*)[Dims]>(source.data);
    std::vector<int> usable(source.rows);
    size_t count = 0;
    for (int i = 0; i < source.rows; i++)
    {
        bool finite = !weighted || (std::isfinite(weights(i)) && weights(i) != 0);
        for (const Real x : input[i])
            finite &= std::isfinite(x);
        usable[count] = i;
        count += finite;
    }
    usable.resize(count);
    if (count == 0)
        return;

    const Survey seen = survey(source, usable);
    Vec3d low = Vec3d::all(DBL_MAX), high = -low;
    count = 0;
    for (const int i : usable)
    {
        bool inside = true;
        for (int k = 0; k < Dims; k++)
            inside &= input[i][k] >= seen.low[k] && input[i][k] <= seen.high[k];
        if (!inside)
            continue;
        usable[count++] = i;
        for (int k = 0; k < Dims; k++)
        {
            low[k] = std::min<double>(low[k], input[i][k]);
            high[k] = std::max<double>(high[k], input[i][k]);
        }
    }
    usable.resize(count);
    for (int k = 0; k < Dims; k++)
    {
        centre[k] = low[k] / 2 + high[k] / 2;
        sides[k] = high[k] - low[k] + seen.step[k];
        unit = std::max(unit, sides[k]);
    }
    if (!std::isnormal(unit) || !std::isnormal(1 / unit))
    {
        unit = 0;
        return;
    }
    const double scale = 1 / unit;
    sides *= scale;
    const Vec3d step = seen.step * scale, middle = centre;
    rounding = norm(step) / 2;

    // A counting sort, by box.
    const double wanted = std::min(static_cast<double>(count) / POINTS_PER_BOX, MOST_BOXES);
    const int parts = std::max(1, cvRound(std::pow(wanted, 1.0 / Dims)));
    const auto boxOf = [&](int i) {
        int box = 0;
        for (int k = Dims - 1; k >= 0; k--)
        {
            const double place = ((input[i][k] - middle[k]) * scale + 0.5) * parts;
            box = box * parts + std::min(static_cast<int>(place), parts - 1);
        }
        return box;
    };
    std::vector<int> next(static_cast<size_t>(parts) * parts * (Dims == 3 ? parts : 1));
    for (const int i : usable)
        next[boxOf(i)]++;
    for (int box = 0, start = 0; box < static_cast<int>(next.size()); box++)
    {
        const int end = start + std::exchange(next[box], start);
        const Vec3d place(box % parts, box / parts % parts, cvFloor(1.0 * box / parts / parts));
        if (end > start)
            boxes.push_back({(place + Vec3d::all(0.5)) / parts - Vec3d::all(0.5), {start, end}});
        start = end;
    }
    boxReach = (Vec3d::all(1.0 / parts) + step) / 2;

    row.resize(count);
    for (int k = 0; k < Dims; k++)
        axis[k].resize(count + BLOCK);
    for (const int i : usable)
    {
        const int at = next[boxOf(i)]++;
        row[at] = i;
        for (int k = 0; k < Dims; k++)
            axis[k][at] = static_cast<float>((input[i][k] - middle[k]) * scale);
    }
    RNG rng;
    for (int k = 0; k < Dims; k++)
        for (size_t i = 0; step[k] > 0 && i < count; i++)
            axis[k][i] += static_cast<float>(step[k]) * rng.uniform(-0.5f, 0.5f);
    weight = normalisedWeights(weights, row);
}

Vec3d Points::exact(int index) const
{
    Vec3d point;
    loadRow(source, row[index], point.val);
    return (point - centre) * (1 / unit);
}

Weights Points::flattened(Weights weights, double cell) const
{
    constexpr double BIN_SIDE = 4; // cells, so that a strip and its sides are scaled about alike
    constexpr float RATIO = 2, MARGIN = 4; // chance exceeds this in under 1% of the bins
    constexpr double SLIGHT = 0.2;         // of all weight: the variance is then off by no more

    // No more bins than a few for each point, so that the cost stays that of the points.
    const double across = std::min(1 / (BIN_SIDE * cell), std::pow(4.0 * size(), 1.0 / dims));
    std::vector<int> binOf(size());
    size_t bins = 1;
    for (int k = 0; k < dims; k++)
    {
        const int parts = std::max(1, cvRound(across * sides[k]));
        const auto scale = static_cast<float>(across), last = static_cast<float>(parts - 1);
        const float middle = 0.5f * parts, *const x = axis[k].data();
        for (size_t i = 0; i < binOf.size(); i++)
            binOf[i] = binOf[i] * parts +
                       static_cast<int>(std::min(std::max(x[i] * scale + middle, 0.f), last));
        bins *= parts;
    }
    std::vector<float> mass(bins);
    for (size_t i = 0; i < binOf.size(); i++)
        mass[binOf[i]] += std::abs(weights.values[i]);

    const double total = std::accumulate(mass.begin(), mass.end(), 0.0);
    const float most = RATIO * static_cast<float>(total / static_cast<double>(bins)) + MARGIN;
    double cut = 0;
    for (float& bin : mass)
    {
        cut += std::max(bin - most, 0.f);
        bin = most / std::max(bin, most);
    }
    weights.areCounts &= cut <= SLIGHT * total;
    for (size_t i = 0; i < binOf.size(); i++)
        weights.values[i] *= mass[binOf[i]];
    return weights;
}

} // namespace cv::incidence::sweep
