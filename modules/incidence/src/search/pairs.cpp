// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/pairs.hpp"
#include "search/parallel.hpp"

#include "opencv2/core/hal/intrin.hpp"

#include <numeric>
#include <utility>

namespace cv::incidence {
namespace {

// Gathers a shape's points at the start of its stretch of the output, one int each.
class Lister : public Collector
{
public:
    Lister(const Search& owner, int* output, const int* shapeStarts, int* shapeFills)
        : Collector(owner), pairs(output), starts(shapeStarts), fills(shapeFills)
    {}

    void addPoints(int shape, const int* points, int count) override
    {
        int* out = pairs + 2 * static_cast<size_t>(starts[shape]) + CV_XADD(fills + shape, count);
        for (int i = 0; i < count; i++)
            out[i] = points[i];
    }

private:
    int* pairs;
    const int* starts;
    int* fills;
};

// Sorts distinct indices in a bit set with a summary, several times faster than by comparing them.
class IndexSorter
{
public:
    explicit IndexSorter(int indexLimit) : limit(indexLimit) {}

    // Calls visit(index) in ascending order, once all the indices have been read.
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

Mat_<int> listPairs(const Search& search, const Mat_<int>& counts, PairOrder order, int maxResults)
{
    const int shapes = counts.rows;
    const int* count = shapes > 0 ? counts[0] : nullptr;
    const int64 total = std::accumulate(count, count + shapes, int64{0});
    requireRoomFor(total, maxResults, "pairs");
    Mat_<int> pairs(static_cast<int>(total), 2);
    if (total == 0)
        return pairs;

    std::vector<int> starts(shapes), fills(shapes);
    std::exclusive_scan(count, count + shapes, starts.begin(), 0);
    search.collect([&](int) {
        return std::make_unique<Lister>(search, pairs[0], starts.data(), fills.data());
    });

    const int pointColumn = order == PairOrder::POINT_SHAPE ? 0 : 1;
    forRanges(shapes, 5.0 * pairs.rows, [&](const Range& range) {
        IndexSorter sorter(search.points.rows.rows);
        for (int shape = range.start; shape < range.end; shape++)
        {
            if (count[shape] == 0)
                continue;
            int* row = pairs[starts[shape]];
            sorter.inOrder(row, count[shape], [&](int point) {
                row[pointColumn] = point;
                row[1 - pointColumn] = shape;
                row += 2;
            });
        }
    });
    return pairs;
}

} // namespace cv::incidence
