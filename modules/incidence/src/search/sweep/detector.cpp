// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Sweep all shapes for peaks, zoom in on each, then refit and score them, the strongest first. A
// shape takes its points with it. If what it took may have hidden others, sweep again.

#include "precomp.hpp"

#include "runtime/progress.hpp"
#include "search/sweep/detector.hpp"
#include "search/sweep/tile.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence::sweep {
namespace {

// A shape that is too thick for one resolution stands out at the next.
constexpr double COARSENING = 4;
constexpr double COARSEST_CELL = 1 / 23.0; // its sides then span 0.4 of the box
constexpr double FINEST_CELL = 1e-5;       // a hundred times the rounding of a float

// Table entries and points, each about a nanosecond's work.
constexpr double WORK_PER_THREAD = 2e5, WORK_PER_REPORT = 2e7;

// A peak's strength, less what an uneven background may account for.
double sureStrength(const Peak& peak)
{
    const double sure = peak.excess - unevenness(REACH * peak.cell) * std::abs(peak.background);
    return sure > 0 && peak.excess > 0 ? peak.strength * std::pow(sure / peak.excess, 2) : 0;
}

class Detector
{
public:
    Detector(Points& swept, const Family& wanted, const Request& asked)
        : points(swept), family(wanted), request(asked)
    {}

    std::vector<Finding> run()
    {
        for (bool again = true; again && !isFull();)
        {
            // Chance makes peaks as strong as the faintest shapes, and the more the larger the
            // tables. A zoom tells them apart. It visits the points of a few cells, so this
            // many take about a tenth of the time.
            double kept = std::clamp(std::min(points.size() / 256.0, 1 / request.cell), 8.0, 400.0);
            std::vector<Peak> peaks;
            const Weights finest =
                points.flattened({points.weight, !points.weighted}, request.cell);
            bool crowded = sweep(request.cell, finest, kept, peaks);
            Weights coarser;
            for (double cell = request.cell; request.tolerance == 0 && 2 * cell <= COARSEST_CELL;)
            {
                const bool first = cell == request.cell;
                cell = std::min(cell * COARSENING, COARSEST_CELL);
                kept /= COARSENING;
                coarser = points.flattened(first ? finest : coarser, cell);
                crowded |= sweep(cell, coarser, kept, peaks);
            }
            // Shapes with this share of the points also fill the sides of others.
            constexpr double HIDING_SHARE = 0.05;
            const int taken = accept(peaks, finest);
            again = taken > (crowded ? 0 : HIDING_SHARE * points.size());
        }
        return findings;
    }

private:
    bool isFull() const
    {
        return cancelled || static_cast<int>(findings.size()) >= request.maxShapes;
    }

    // The strength that chance reaches about once among all strips of this width.
    double chanceStrength(double cell) const { return 2 * family.logCount(cell); }

    // Calls body(worker, task) for all tasks, of which none is larger than `largest`.
    template <class Body>
    void forTasks(const char* stage, size_t count, const Tile& largest, const Body& body)
    {
        const size_t bytes = tableBytes(family, largest);
        if (bytes > request.maxBytes)
            CV_Error_(Error::StsOutOfRange,
                      ("maxMegabytes must be at least %zu at this resolution", (bytes >> 20) + 1));
        const double work = static_cast<double>(bytes) / sizeof(float) + points.size();
        const size_t workers = std::max<size_t>(
            1,
            std::min({static_cast<size_t>(getNumThreads()), request.maxBytes / bytes, count,
                      static_cast<size_t>(work * static_cast<double>(count) / WORK_PER_THREAD)}));
        std::vector<TileCounter> counters;
        counters.reserve(workers);
        while (counters.size() < workers)
            counters.emplace_back(points, family);

        const size_t batch = workers * cvCeil(WORK_PER_REPORT / work);
        for (size_t first = 0; first < count && !cancelled; first += batch)
        {
            cancelled = !reportProgress(stage, static_cast<double>(first) / count);
            const size_t end = cancelled ? first : std::min(count, first + batch);
            const auto share = [&](const Range& range) {
                for (int worker = range.start; worker < range.end; worker++)
                    for (size_t task = first + worker; task < end; task += workers)
                        body(counters[worker], worker, task);
            };
            if (workers == 1)
                share(Range(0, 1));
            else
                parallel_for_(Range(0, static_cast<int>(workers)), share);
        }
    }

    // Appends the strongest peaks at one resolution, each after zooming. Returns whether there may
    // be more that chance does not explain.
    bool sweep(double cell, const Weights& weights, double most, std::vector<Peak>& found)
    {
        const std::vector<Tile> tiles = coverFamily(points, family, cell);
        if (tiles.empty() || cancelled)
            return false;

        const Tile& largest =
            *std::max_element(tiles.begin(), tiles.end(), [&](const Tile& a, const Tile& b) {
                return tableBytes(family, a) < tableBytes(family, b);
            });
        const auto kept = static_cast<size_t>(std::max(most, 4.0));
        std::vector<Peaks> ofWorker(std::max(1, getNumThreads()), Peaks(kept));
        forTasks("sweeping", tiles.size(), largest,
                 [&](TileCounter& counter, int worker, size_t task) {
                     counter.findPeaks(tiles[task], weights, ofWorker[worker]);
                 });
        Peaks all(kept);
        for (const Peaks& own : ofWorker)
            for (const Peak& peak : own.strongestFirst())
                all.add(peak);

        std::vector<Peak> peaks = all.strongestFirst();
        const bool crowded =
            peaks.size() == kept && sureStrength(peaks.back()) > chanceStrength(cell);
        if (!peaks.empty())
            forTasks("zooming", peaks.size(), tileAround(family, peaks[0]),
                     [&](TileCounter& counter, int, size_t task) {
                         peaks[task] = zoom(counter, weights, peaks[task]);
                     });
        found.insert(found.end(), peaks.begin(), peaks.end());
        return crowded;
    }

    // Sweeps around a peak with finer cells while that makes it stronger, until it outweighs its
    // background. From there least squares converge.
    Peak zoom(TileCounter& counter, const Weights& weights, Peak peak) const
    {
        do
        {
            const Tile tile = tileAround(family, peak);
            if (tile.cell < std::max(FINEST_CELL, points.rounding))
                break;
            Peaks best(1);
            counter.findPeaks(tile, weights, best);
            if (best.strongestFirst().empty() ||
                sureStrength(best.strongestFirst()[0]) <= sureStrength(peak))
                break;
            peak = best.strongestFirst()[0];
        } while (peak.excess < peak.background);
        return peak;
    }

    // Turns peaks into findings, and returns how many points those took.
    int accept(std::vector<Peak>& peaks, const Weights& flattened)
    {
        constexpr size_t ALWAYS_TRIED = 2; // a refit may show what the finest cells blur
        constexpr double START = 1.5;      // cells: a peak's strip, and its error
        constexpr double TAKEN = 2;        // tolerances: 3 sigma or more, so that no fringe is left
        const auto promise = [&](const Peak& peak) {
            return (sureStrength(peak) - chanceStrength(peak.cell)) / 2;
        };
        std::stable_sort(peaks.begin(), peaks.end(),
                         [&](const Peak& a, const Peak& b) { return promise(a) > promise(b); });
        const double leastPromise = std::min(request.minScore, 0.0);
        int removed = 0;
        for (size_t i = 0; i < peaks.size() && !isFull(); i++)
        {
            const Peak& peak = peaks[i];
            if (promise(peak) < leastPromise && (i >= ALWAYS_TRIED || peak.cell > request.cell))
                continue;
            cancelled = !reportProgress("refining", static_cast<double>(i) / peaks.size());
            const double width =
                REACH * std::max({peak.cell, request.cell, request.tolerance, points.rounding});
            const Band band(points, flattened, family, peak.shape, width);
            // After the first finding, most peaks are echoes of points that are gone, and
            // have not half of the evidence that a shape needs.
            const double start = START * peak.cell;
            if (removed > 0 &&
                band.score(peak.shape, start) < leastPromise - family.logCount(start) / 2)
                continue;
            Finding finding = band.refine(peak.shape, start);
            const double taken = std::max(TAKEN * finding.tolerance, request.tolerance);
            if (request.tolerance > 0)
                finding.score = band.score(finding.shape, request.tolerance);
            const std::vector<int> inliers = band.inliers(finding.shape, taken);
            if (finding.score < request.minScore ||
                static_cast<int>(inliers.size()) <= family.freedom())
                continue;
            findings.push_back(finding);
            removed += static_cast<int>(inliers.size());
            for (const int index : inliers)
                points.weight[index] = 0;
        }
        return removed;
    }

    Points& points;
    const Family& family;
    const Request& request;
    std::vector<Finding> findings;
    bool cancelled = false;
};

} // namespace

std::vector<Finding> detect(Points& points, const Family& family, const Request& request)
{
    return Detector(points, family, request).run();
}

} // namespace cv::incidence::sweep
