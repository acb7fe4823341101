// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/judge/extent.hpp"
#include "fitting/judge/noise.hpp"
#include "geometry/pca.hpp"

#include <cfloat>
#include <numeric>

namespace cv::incidence::fitting {

namespace {

// Entries are sorted by up to this many halvings at once.
constexpr int MOST_BITS = 8;
// A cell with less than this share of a model is not halved. That would save little, at great cost.
constexpr int MOST_PARTS = 512;
// A box is turned in this many steps, and measured on this many points.
constexpr int TURNS = 6, TURNED_POINTS = 96;

} // namespace

// On a curve the second side is 0.
struct Extent::Box
{
    int longer() const { return sides[1] > sides[0]; }
    double size() const { return 1.0 * sides[0] * (sides[1] > 0 ? sides[1] : 1); }

    Box half(int which) const
    {
        Box part = *this;
        const int axis = longer();
        part.sides[axis] /= 2;
        part.low[axis] += static_cast<float>(which) * part.sides[axis];
        return part;
    }

    Vec2f low, sides;
};

// The entries and the weight before each bin.
struct Extent::Bins
{
    int starts[(1 << MOST_BITS) + 2];
    int64 weights[(1 << MOST_BITS) + 1];
};

// So that a rectangle fills its box. The principal axes fit a long one, and a few turns any other.
void Extent::turnToFit()
{
    geometry::Moments<2> moments;
    std::vector<Vec2f> some;
    some.reserve(TURNED_POINTS);
    for (size_t k = 0, stride = entries.size() / TURNED_POINTS + 1; k < entries.size(); k++)
        if (entries[k].weight > 0)
        {
            moments.add(entries[k].place, entries[k].weight);
            some.push_back(entries[k].place);
            k += stride - 1;
        }
    if (moments.weight() == 0)
        return;
    const Matx22d spread = moments.covariance();
    const double angle = std::atan2(2 * spread(0, 1), spread(0, 0) - spread(1, 1)) / 2;
    Matx22f best;
    float least = FLT_MAX;
    for (int k = 0; k < TURNS; k++)
    {
        const auto turned = static_cast<float>(angle + k * CV_PI / 2 / TURNS);
        const Matx22f turn(std::cos(turned), std::sin(turned), -std::sin(turned), std::cos(turned));
        Vec2f low = Vec2f::all(FLT_MAX), high = -low;
        for (const Vec2f& place : some)
            widen(low, high, turn * place);
        if (const float area = (high[0] - low[0]) * (high[1] - low[1]); k == 0 || area < least)
        {
            least = area;
            best = turn;
        }
    }
    for (Entry& entry : entries)
        entry.place = best * entry.place;
}

double Extent::describe(int span, double noise)
{
    leastSide = static_cast<float>(LEAST_CELL * noise);
    cells.clear();
    if (span == 2)
        turnToFit();
    Vec2f low = Vec2f::all(FLT_MAX), high = -low;
    int64 weight = 0;
    for (const Entry& entry : entries)
        if (entry.weight > 0)
        {
            widen(low, high, entry.place);
            weight += entry.weight;
        }
    if (weight == 0)
        return 0;
    Vec2f sides(1, 1);
    for (int axis = 0; axis < 2; axis++)
    {
        const float length = high[axis] - low[axis], margin = std::max(0.F, leastSide - length) / 2;
        low[axis] -= margin;
        high[axis] += margin;
        sides[axis] = axis < span ? length + 2 * margin : 0;
    }
    const auto isOutside = [&](const Entry& entry) {
        const Vec2f& p = entry.place;
        return !(p[0] >= low[0] && p[0] <= high[0] && p[1] >= low[1] && p[1] <= high[1]);
    };
    entries.erase(std::remove_if(entries.begin(), entries.end(), isOutside), entries.end());
    spare.resize(entries.size());
    keys.resize(entries.size());
    leastWeight = std::max<int64>(LEAST_HALVED, weight / MOST_PARTS);
    const Box box{low, sides};
    return evenCost(static_cast<double>(weight) / WHOLE, std::log(box.size())) -
           halve({0, static_cast<int>(entries.size()), weight, box.size()}, box);
}

// Returns the nats that halving saves, and lists the cells.
double Extent::halve(const Cell& cell, const Box& box)
{
    // For each axis, the bits that each of its bins adds to a key.
    uchar codes[2][1 << MOST_BITS];
    codes[0][0] = codes[1][0] = 0;
    int counts[2] = {1, 1}, bins = 1;
    for (Box part = box; bins < 1 << MOST_BITS && cell.weight >= leastWeight * bins &&
                         part.sides[part.longer()] >= 2 * leastSide;
         part = part.half(0), bins *= 2)
    {
        const int axis = part.longer();
        for (int k = counts[axis] *= 2; k-- > 0;)
            codes[axis][k] = static_cast<uchar>(2 * codes[axis][k / 2] + k % 2);
        for (int k = 0; k < counts[1 - axis]; k++)
            codes[1 - axis][k] *= 2;
    }
    if (bins == 1)
    {
        cells.push_back(cell);
        return 0;
    }
    Bins sorted;
    std::fill_n(sorted.starts, bins + 2, 0);
    std::fill_n(sorted.weights, bins + 1, 0);
    const Vec2f scales(static_cast<float>(counts[0]) / box.sides[0],
                       counts[1] > 1 ? static_cast<float>(counts[1]) / box.sides[1] : 0);
    for (int k = cell.begin; k < cell.end; k++)
    {
        const Entry& entry = spare[k] = entries[k];
        int key = 0;
        for (int axis = 0; axis < 2; axis++)
            key += codes[axis][std::clamp(
                static_cast<int>((entry.place[axis] - box.low[axis]) * scales[axis]), 0,
                counts[axis] - 1)];
        keys[k] = static_cast<uchar>(key);
        sorted.starts[key + 2]++;
        sorted.weights[key + 1] += entry.weight;
    }
    sorted.starts[0] = cell.begin;
    std::partial_sum(sorted.starts, sorted.starts + bins + 2, sorted.starts);
    std::partial_sum(sorted.weights, sorted.weights + bins + 1, sorted.weights);
    for (int k = cell.begin; k < cell.end; k++)
        entries[sorted.starts[keys[k] + 1]++] = spare[k];
    return join(sorted, 0, bins, box);
}

// The same for `count` bins that are sorted already.
double Extent::join(const Bins& bins, int first, int count, const Box& box)
{
    const int middle = first + count / 2, last = first + count;
    const Cell cell{bins.starts[first], bins.starts[last], bins.weights[last] - bins.weights[first],
                    box.size()};
    const size_t listed = cells.size();
    if (cell.weight >= leastWeight)
    {
        if (count == 1)
            return halve(cell, box);
        double saving = code.saving(bins.weights[middle] - bins.weights[first],
                                    bins.weights[last] - bins.weights[middle]) +
                        join(bins, first, count / 2, box.half(0));
        saving += join(bins, middle, count / 2, box.half(1));
        if (saving > 0)
            return saving;
    }
    cells.resize(listed);
    cells.push_back(cell);
    return 0;
}

} // namespace cv::incidence::fitting
