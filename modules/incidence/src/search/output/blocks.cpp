// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/output/blocks.hpp"
#include "search/output/pairs.hpp"

#include <atomic>
#include <tuple>

namespace cv::incidence {
namespace {

// Rows of the three outputs.
struct Extent
{
    int64 ranges = 0, points = 0, shapes = 0;
};

// A scan's runs are ranges of one order of its cell, so that order is stored once, and shapes with
// the same run share a block. The points that had to be tested make one more block for each shape.
class BlockWriter : public Collector
{
public:
    // Advances `cursor` past what it writes. With no `output` it only measures, and gives up once
    // `pointTotal` passes the limit.
    BlockWriter(const Search& owner, Extent& cursor, Blocks* blocks, std::atomic<int64>& pointTotal,
                int maxResults)
        : Collector(owner), next(cursor), output(blocks), total(pointTotal), limit(maxResults)
    {}

    void addRun(int shape, const int* cellOrder, int begin, int end) override
    {
        order = cellOrder;
        runs.emplace_back(begin, end, shape);
    }

    void addPoints(int shape, const int* points, int count) override
    {
        if (!output)
        {
            reserve(count);
            testedShapes.push_back(shape);
            return;
        }
        for (int i = 0; i < count; i++)
            tested.emplace_back(shape, points[i]);
    }

    void endScan() override
    {
        settleDoubts();
        std::sort(runs.begin(), runs.end());
        std::sort(tested.begin(), tested.end());
        writeRuns();
        writeTested();
        runs.clear();
        tested.clear();
        testedShapes.clear();
    }

private:
    void writeRuns()
    {
        if (runs.empty())
            return;
        const int first = std::get<0>(runs.front());
        int last = first;
        for (const auto& run : runs)
            last = std::max(last, std::get<1>(run));
        const int64 base = reserve(last - first) - first;
        if (output)
            std::copy(order + first, order + last, output->points[static_cast<int>(base + first)]);

        for (size_t i = 0; i < runs.size();)
        {
            const int begin = std::get<0>(runs[i]), end = std::get<1>(runs[i]);
            const int64 firstShape = next.shapes;
            for (; i < runs.size() && std::get<0>(runs[i]) == begin && std::get<1>(runs[i]) == end;
                 i++)
                writeShape(std::get<2>(runs[i]));
            writeRange(base + begin, base + end, firstShape);
        }
    }

    void writeTested()
    {
        std::sort(testedShapes.begin(), testedShapes.end());
        const auto distinct =
            std::unique(testedShapes.begin(), testedShapes.end()) - testedShapes.begin();
        next.ranges += distinct;
        next.shapes += distinct;

        for (size_t i = 0; i < tested.size();)
        {
            const int shape = tested[i].first;
            const int64 firstPoint = next.points;
            for (; i < tested.size() && tested[i].first == shape; i++)
                output->points(static_cast<int>(next.points++)) = tested[i].second;
            writeShape(shape);
            writeRange(firstPoint, next.points, next.shapes - 1);
        }
    }

    // Returns where `count` more points start.
    int64 reserve(int count)
    {
        if (!output)
            requireRoomFor(total += count, limit, "point indices");
        next.points += count;
        return next.points - count;
    }

    void writeShape(int shape)
    {
        if (output)
            output->shapes(static_cast<int>(next.shapes)) = shape;
        next.shapes++;
    }

    void writeRange(int64 firstPoint, int64 endPoint, int64 firstShape)
    {
        const int64 row[] = {firstPoint, endPoint, firstShape, next.shapes};
        for (int i = 0; output && i < 4; i++)
            output->ranges(static_cast<int>(next.ranges), i) = static_cast<int>(row[i]);
        next.ranges++;
    }

    Extent& next;
    Blocks* output;
    std::atomic<int64>& total;
    int limit;

    const int* order = nullptr;
    std::vector<std::tuple<int, int, int>> runs; // begin, end, shape
    std::vector<std::pair<int, int>> tested;     // shape, point; when writing
    std::vector<int> testedShapes;               // when measuring
};

} // namespace

Blocks listBlocks(const Search& search, int maxResults)
{
    std::vector<Extent> cursors(search.parts());
    std::atomic<int64> pointTotal{0};
    const auto pass = [&](Blocks* output) {
        search.collect([&](int part) {
            return std::make_unique<BlockWriter>(search, cursors[part], output, pointTotal,
                                                 maxResults);
        });
    };

    pass(nullptr);
    Extent total;
    for (Extent& cursor : cursors)
    {
        const Extent size = cursor;
        cursor = total;
        total = {total.ranges + size.ranges, total.points + size.points,
                 total.shapes + size.shapes};
    }
    requireRoomFor(total.shapes, maxResults, "shape indices"); // there are no more blocks than that

    Blocks blocks{Mat_<int>(static_cast<int>(total.ranges), 4),
                  Mat_<int>(static_cast<int>(total.points), 1),
                  Mat_<int>(static_cast<int>(total.shapes), 1)};
    pass(&blocks);
    return blocks;
}

} // namespace cv::incidence
