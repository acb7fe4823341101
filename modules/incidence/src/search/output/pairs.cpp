// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "runtime/parallel.hpp"
#include "search/output/pairs.hpp"

#include "opencv2/core/hal/intrin.hpp"

#include <numeric>
#include <utility>

namespace cv::incidence {
namespace {

class Gatherer : public Collector
{
public:
    Gatherer(const Search& search, int* shapeCursors, int* output)
        : Collector(search), cursors(shapeCursors), out(output), shared(search.sharesShapes())
    {}

    void addPoints(int shape, const int* points, int count) override
    {
        std::copy_n(points, count, out + fetchAdd(cursors[shape], count, shared));
    }

    void addPairs(const int* shapes, const int* points, int count) override
    {
        for (int i = 0; i < count; i++)
            out[fetchAdd(cursors[shapes[i]], 1, shared)] = points[i];
    }

private:
    int* cursors;
    int* out;
    bool shared;
};

// Sorts distinct indices in a bit set with a summary, several times faster than by comparing them.
class IndexSorter
{
public:
    explicit IndexSorter(int indexLimit) : limit(indexLimit) {}

    // Calls visit(index) in ascending order.
    template <class Visit>
    void inOrder(const int* indices, int count, Visit visit)
    {
        const int summaryWords = limit / 1024 + 1;
        if (count * 16LL < summaryWords)
        {
            few.assign(indices, indices + count);
            std::sort(few.begin(), few.end());
            std::for_each(few.begin(), few.end(), visit);
            return;
        }
        summary.resize(summaryWords);
        words.resize(32 * summary.size());
        for (int i = 0; i < count; i++)
        {
            words[indices[i] >> 5] |= 1u << (indices[i] & 31);
            summary[indices[i] >> 10] |= 1u << (indices[i] >> 5 & 31);
        }
        for (int top = 0; top < summaryWords; top++)
            drain(summary[top], 32 * top, [&](int word) { drain(words[word], 32 * word, visit); });
    }

private:
    template <class Visit>
    static void drain(unsigned& word, int base, Visit&& visit)
    {
        for (unsigned bits = std::exchange(word, 0); bits; bits &= bits - 1)
            visit(base + static_cast<int>(trailingZeros32(bits)));
    }

    int limit;
    std::vector<unsigned> words, summary;
    std::vector<int> few;
};

} // namespace

void requireRoomFor(int64 count, int maxResults, const char* what)
{
    if (count > maxResults)
        CV_Error_(Error::StsOutOfRange,
                  ("the result has at least %lld %s, more than maxResults (%d)",
                   static_cast<long long>(count), what, maxResults));
}

Incidences::Incidences(const Search& search, const Mat_<int>& counts, int maxResults)
    : starts(counts.rows + 1)
{
    const int64 total = std::accumulate(counts.begin(), counts.end(), int64{0});
    requireRoomFor(total, maxResults, "pairs");
    if (total == 0)
        return;
    // Each shape's cursor ends at the start of the next.
    std::exclusive_scan(counts[0], counts[0] + counts.rows, starts.begin() + 1, 0);
    points.reserve(total);
    search.collect(
        [&](int) { return std::make_unique<Gatherer>(search, &starts[1], points.data()); });
}

Mat_<int> listPairs(const Search& search, PairOrder order, int maxResults)
{
    const Incidences found(search, search.count(), maxResults);
    Mat_<int> pairs(found.starts.back(), 2);
    const int pointColumn = order == PairOrder::POINT_SHAPE ? 0 : 1;
    forRanges(search.shapes.rows.rows, 5.0 * pairs.rows, [&](const Range& shapes) {
        IndexSorter sorter(search.points.rows.rows);
        for (int shape = shapes.start; shape < shapes.end; shape++)
        {
            if (found.size(shape) == 0)
                continue;
            int* row = pairs[found.starts[shape]];
            sorter.inOrder(found[shape], found.size(shape), [&](int point) {
                row[pointColumn] = point;
                row[1 - pointColumn] = shape;
                row += 2;
            });
        }
    });
    return pairs;
}

} // namespace cv::incidence
