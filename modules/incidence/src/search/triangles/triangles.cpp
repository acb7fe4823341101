// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "runtime/parallel.hpp"
#include "search/output/pairs.hpp"
#include "search/triangles/subset.hpp"
#include "search/triangles/triangles.hpp"

#include <atomic>

namespace cv::incidence {
namespace {

// A second and a third vertex, packed to sort as one number.
using Closing = uint64;

Closing pack(int second, int third)
{
    return static_cast<uint64>(second) << 32 | static_cast<unsigned>(third);
}

class ClosingCollector : public Collector
{
public:
    using Collector::Collector;

    void addPoints(int shape, const int* points, int count) override
    {
        for (int i = 0; i < count; i++)
            found.push_back(pack(shape, points[i]));
    }

    void addPairs(const int* shapes, const int* points, int count) override
    {
        found.resize(found.size() + count);
        std::transform(shapes, shapes + count, points, found.end() - count, pack);
    }

    std::vector<Closing> found;
};

// A search of the shells of one radius around some first vertices.
struct Shells
{
    Shells(const PointSet& points, const Range& firsts, double radius, double eps,
           const SearchParams& params)
        : shapes(shellsAround(points.rows.rowRange(firsts), radius)),
          search({points, shapes, eps}, params, Goal::LIST), counts(search.count())
    {}

    Incidences list() const { return {search, counts, INT_MAX}; }

    const Shapes shapes;
    const Search search;
    const Mat_<int> counts;
};

class TriangleSearch
{
public:
    TriangleSearch(const PointSet& pointSet, const TriangleSides& triangle, double tolerance,
                   const SearchParams& searchParams)
        : points(pointSet), sides(triangle), eps(tolerance), params(searchParams),
          lastShells(shellsAround(points.rows, sides.bc))
    {}

    // Counts all the triples, and keeps them if there are no more than `room`.
    int64 run(int64 room)
    {
        found = 0;
        keepUpTo = room;
        kept.assign(points.rows.rows, {});
        int stretch = 1 << 16;
        for (int first = 0; first < points.rows.rows;)
        {
            const Range firsts(first, first + std::min(stretch, points.rows.rows - first));
            const Shells seconds(points, firsts, sides.ab, eps, params),
                thirds(points, firsts, sides.ac, eps, params);
            const double pairs = sum(seconds.counts)[0] + sum(thirds.counts)[0];
            constexpr double PAIRS_AT_ONCE = 8e6; // bounds the memory that the shells take
            stretch =
                static_cast<int>(std::clamp(firsts.size() * PAIRS_AT_ONCE / (pairs + 1), 1.0, 1e6));
            if (pairs > 2 * PAIRS_AT_ONCE && firsts.size() > 1)
                continue;
            closeTriangles(firsts, seconds.list(), thirds.list());
            requireRoomFor(found, params.maxResults, "triples");
            first = firsts.end;
        }
        return found;
    }

    Mat_<int> triples() const
    {
        Mat_<int> rows(static_cast<int>(found), 3);
        int row = 0;
        for (int first = 0; first < points.rows.rows; first++)
            for (const Closing closing : kept[first])
                *rows.ptr<Vec3i>(row++) = {first, static_cast<int>(closing >> 32),
                                           static_cast<int>(closing & INT_MAX)};
        return rows;
    }

private:
    void closeTriangles(const Range& firsts, const Incidences& seconds, const Incidences& thirds)
    {
        const bool mayScan = params.method <= SEARCH_BRUTE_FORCE;
        const double reach = std::max(sides.ab, sides.ac) + eps * params.slack;
        forRanges(firsts.size(), 20.0 * seconds.starts.back(), [&](const Range& shells) {
            const Query query{points, lastShells, eps};
            SubsetScanner scanner(query);
            ClosingCollector collector(query);
            for (int i = shells.start; i < shells.end && found <= params.maxResults; i++)
            {
                constexpr int64 WORTH_A_PLAN = 1 << 21; // pairs, from which the grids win
                const int64 tests = int64{seconds.size(i)} * thirds.size(i);
                if (tests == 0)
                    continue;
                collector.found.clear();
                Vec3d vertex;
                loadRow(points.rows, firsts.start + i, vertex.val);
                if (mayScan && tests < WORTH_A_PLAN &&
                    scanner.run({seconds[i], seconds.size(i)}, {thirds[i], thirds.size(i)},
                                Frame(vertex, 2 * reach, 2 * reach), collector))
                    found += static_cast<int64>(collector.found.size());
                else
                    searchShell(seconds, thirds, i, collector.found);
                if (found > keepUpTo)
                    continue;
                std::sort(collector.found.begin(), collector.found.end());
                kept[firsts.start + i] = collector.found;
            }
        });
    }

    // Adds to `found`, and lists the closings only if they are to be kept.
    void searchShell(const Incidences& seconds, const Incidences& thirds, int shell,
                     std::vector<Closing>& closings)
    {
        const auto coordinates = [&](const Incidences& members) {
            Mat_<double> rows(members.size(shell), points.rows.cols);
            for (int i = 0; i < rows.rows; i++)
                loadRow(points.rows, members[shell][i], rows[i]);
            return rows;
        };
        const PointSet candidates(coordinates(thirds));
        const Shapes shapes = shellsAround(coordinates(seconds), sides.bc);
        SearchParams exact =
            params; // the order of a shell's points is not fixed, so no result may hang on it
        exact.slack = 1;
        const Search search({candidates, shapes, eps}, exact, Goal::LIST);
        const Mat_<int> counts = search.count();
        if ((found += static_cast<int64>(sum(counts)[0])) > keepUpTo)
            return;
        const Incidences pairs(search, counts, INT_MAX);
        for (int second = 0; second < counts.rows; second++)
            for (int i = 0; i < pairs.size(second); i++)
                closings.push_back(pack(seconds[shell][second], thirds[shell][pairs[second][i]]));
    }

    const PointSet& points;
    const TriangleSides& sides;
    const double eps;
    const SearchParams& params;
    const Shapes lastShells; // of radius bc, around every point

    std::atomic<int64> found{0};
    int64 keepUpTo = 0;
    std::vector<std::vector<Closing>> kept; // by first vertex
};

} // namespace

Mat_<int> listTriangles(const PointSet& points, const TriangleSides& sides, double eps,
                        const SearchParams& params)
{
    if (points.rows.empty())
        return Mat_<int>(0, 3);
    // A long list is only kept, on a second run, once it is known to be within maxResults.
    const int64 keptOnTrust = std::min(params.maxResults, 1 << 23);
    TriangleSearch search(points, sides, eps, params);
    const int64 count = search.run(keptOnTrust);
    if (count > keptOnTrust)
        search.run(count);
    return search.triples();
}

} // namespace cv::incidence
