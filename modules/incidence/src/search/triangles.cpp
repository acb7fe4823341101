// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "search/pairs.hpp"
#include "search/parallel.hpp"
#include "search/triangles.hpp"

#include <atomic>

namespace cv::incidence {
namespace {

// The points near a shell of one radius around each of some first vertices.
class Shells
{
public:
    Shells(const PointSet& points, const Range& firsts, double radius, double eps,
           const SearchParams& params)
        : all(points.rows), shapes(shellsAround(all.rowRange(firsts), radius)),
          search(points, shapes, eps, params, Goal::LIST), counts(search.count())
    {}

    double total() const { return sum(counts)[0]; }

    void list()
    {
        pairs = listPairs(search, counts, PairOrder::POINT_SHAPE, INT_MAX);
        starts.assign(1, 0);
        for (int shell = 0; shell < counts.rows; shell++)
            starts.push_back(starts.back() + counts(shell));
    }

    int size(int shell) const { return counts(shell); }
    int member(int shell, int i) const { return pairs(starts[shell] + i, 0); }

    Mat_<double> coordinates(int shell) const
    {
        Mat_<double> rows(size(shell), all.cols);
        for (int i = 0; i < rows.rows; i++)
            loadRow(all, member(shell, i), rows[i]);
        return rows;
    }

private:
    const Mat& all;
    const Shapes shapes;
    const Search search;
    const Mat_<int> counts;
    Mat_<int> pairs;
    std::vector<int> starts;
};

class TriangleSearch
{
public:
    TriangleSearch(const PointSet& pointSet, const TriangleSides& triangle, double tolerance,
                   const SearchParams& searchParams)
        : points(pointSet), sides(triangle), eps(tolerance), params(searchParams)
    {}

    // Counts all the triples, and keeps them if there are no more than `room`.
    int64 run(int64 room)
    {
        found = 0;
        keepUpTo = room;
        kept.assign(points.rows.rows, {});
        int stretch = 4096;
        for (int first = 0; first < points.rows.rows;)
        {
            const Range firsts(first, first + std::min(stretch, points.rows.rows - first));
            Shells seconds(points, firsts, sides.ab, eps, params),
                thirds(points, firsts, sides.ac, eps, params);
            const double pairs = seconds.total() + thirds.total();
            // Resizes the stretch so that its shells hold a few million pairs.
            constexpr double PAIRS_AT_ONCE = 2e6;
            stretch =
                static_cast<int>(std::clamp(firsts.size() * PAIRS_AT_ONCE / (pairs + 1), 1.0, 1e6));
            if (pairs > 4 * PAIRS_AT_ONCE && firsts.size() > 1)
                continue;
            seconds.list();
            thirds.list();
            forRanges(firsts.size(), 20 * pairs, [&](const Range& shells) {
                for (int shell = shells.start; shell < shells.end && found <= params.maxResults;
                     shell++)
                    closeTriangles(first, shell, seconds, thirds);
            });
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
            for (const Vec2i& others : kept[first])
                *rows.ptr<Vec3i>(row++) = {first, others[0], others[1]};
        return rows;
    }

private:
    void closeTriangles(int first, int shell, const Shells& seconds, const Shells& thirds)
    {
        if (seconds.size(shell) == 0 || thirds.size(shell) == 0)
            return;
        const PointSet candidates(thirds.coordinates(shell), points.frame);
        const Shapes shapes = shellsAround(seconds.coordinates(shell), sides.bc);
        const Search search(candidates, shapes, eps, params, Goal::LIST);
        const Mat_<int> counts = search.count();
        if ((found += static_cast<int64>(sum(counts)[0])) > keepUpTo)
            return;
        const Mat_<int> pairs = listPairs(search, counts, PairOrder::SHAPE_POINT, INT_MAX);
        std::vector<Vec2i>& out = kept[first + shell];
        out.reserve(pairs.rows);
        for (int i = 0; i < pairs.rows; i++)
            out.emplace_back(seconds.member(shell, pairs(i, 0)), thirds.member(shell, pairs(i, 1)));
    }

    const PointSet& points;
    const TriangleSides& sides;
    const double eps;
    const SearchParams& params;

    std::atomic<int64> found{0};
    int64 keepUpTo = 0;
    std::vector<std::vector<Vec2i>> kept; // by first vertex
};

} // namespace

Mat_<int> listTriangles(const PointSet& points, const TriangleSides& sides, double eps,
                        const SearchParams& params)
{
    // A long list is only kept, on a second run, once it is known to be within maxResults.
    const int64 keptOnTrust = std::min(params.maxResults, 1 << 23);
    TriangleSearch search(points, sides, eps, params);
    const int64 count = search.run(keptOnTrust);
    if (count > keptOnTrust)
        search.run(count);
    return search.triples();
}

} // namespace cv::incidence
