// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/propose/ranking.hpp"

#include <cfloat>
#include <numeric>

namespace cv::incidence::fitting {
namespace {

// From the size of a scene to the precision of a float.
constexpr int MOST_OCTAVES = 24;
// The nats that an octave must give to be worth telling.
constexpr double OCTAVE_PRICE = 0.7;
// From this many pairs of points and shapes on, the search is quicker than a plain loop.
constexpr size_t FEWEST_SEARCHED_PAIRS = 8192;
// It counts at this many widths, each a quarter of the last, and this many leaders of each go on.
constexpr int WIDTHS = 4;
constexpr size_t LEADERS = 6;

double timesItsLog(int count)
{
    constexpr int TABULATED = 256;
    static const std::vector<double> table = pickEvenly(TABULATED, TABULATED, [](size_t n) {
        return n > 0 ? static_cast<double>(n) * std::log(n) : 0;
    });
    return count < TABULATED ? table[count] : count * std::log(count);
}

} // namespace

Ranking::Ranking(const Task& job, const ShapeKind& shapeKind, Cloud ranked, double widest)
    : task(job), kind(shapeKind), points(std::move(ranked)), offsets(points.size())
{
    const auto count = static_cast<double>(points.size());
    middle = std::accumulate(points.begin(), points.end(), Vec3d()) / count;
    for (const Vec3d& point : points)
        spread += (point - middle).dot(point - middle);
    spread = std::sqrt(spread / count);
    top = widest > 0 ? widest : spread / 2;
    octaves = std::clamp(std::ilogb(top / task.leastNoise), 0, MOST_OCTAVES);
}

Ranking::Rank Ranking::rankOf(const Row& row)
{
    kind.measure(row, points.data(), nullptr, static_cast<int>(points.size()), offsets.data());
    // counts[k + 1] holds the points from top / 2^k down to half of that, by a double's exponent.
    int counts[MOST_OCTAVES + 2] = {};
    const double perTop = 1 / top;
    for (const double offset : offsets)
    {
        Cv64suf share;
        share.f = std::abs(offset) * perTop;
        const int exponent = static_cast<int>(share.u >> (DBL_MANT_DIG - 1)) - (DBL_MAX_EXP - 1);
        counts[std::clamp(-exponent, 0, octaves + 1)]++;
    }
    // The sample itself fits by construction.
    int within = static_cast<int>(points.size()) - counts[0] - kind.sample;
    Rank best{0, top, std::max(0, within) + kind.sample};
    double evidence = 0;
    for (int k = 1; k <= octaves && within > 0; k++)
    {
        const int inner = std::max(0, within - counts[k]);
        evidence -= OCTAVE_PRICE / 2;
        if (2 * inner > within)
            evidence += within * CV_LOG2 + timesItsLog(inner) + timesItsLog(within - inner) -
                        timesItsLog(within);
        if (evidence > best.evidence + OCTAVE_PRICE / 2)
            best = {evidence, top / (1 << k), within + kind.sample};
        within = inner;
    }
    return best;
}

std::vector<Ranking::Rank> Ranking::leaders(const std::vector<Row>& rows)
{
    std::vector<int> chosen(rows.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    if (rows.size() * points.size() >= FEWEST_SEARCHED_PAIRS &&
        rows.size() > 2 * WIDTHS * LEADERS && kind.type != NONE)
    {
        const IncidenceIndex index(rowsOf(points, kind.dims));
        const Mat shapes = shapesOf(rows, kind);
        std::vector<int> counts;
        auto rest = chosen.begin();
        for (int k = task.eps > 0 ? WIDTHS : 1; k <= WIDTHS; k++, rest += LEADERS)
        {
            const double width = task.eps > 0 ? task.eps : std::ldexp(top, 1 - 2 * k);
            index.count(shapes, kind.type, width, counts, task.params.search);
            std::partial_sort(rest, rest + LEADERS, chosen.end(), [&](int a, int b) {
                return counts[a] != counts[b] ? counts[a] > counts[b] : a < b;
            });
        }
        chosen.erase(rest, chosen.end());
    }
    std::vector<Rank> ranks;
    ranks.reserve(chosen.size());
    for (const int row : chosen)
    {
        ranks.push_back(rankOf(rows[row]));
        ranks.back().row = row;
    }
    return ranks;
}

} // namespace cv::incidence::fitting
