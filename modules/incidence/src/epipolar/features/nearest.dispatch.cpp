// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/features/nearest.hpp"

#include "epipolar/features/nearest.simd.hpp"
#include "epipolar/features/nearest.simd_declarations.hpp"

#include <algorithm>
#include <numeric>

namespace cv::incidence::epipolar {
namespace {

constexpr int QUERIES = 4;  // of a tile of costs
constexpr int COLUMNS = 64; // of a tile: their SIFT descriptors fill half of the first-level cache
constexpr int GROUP = 128;  // queries that pass over those columns before the next are loaded

struct Tile
{
    int costs[QUERIES][COLUMNS];
    int least[QUERIES];
};

// The costs from any rows of the first image to the chosen rows of the second, a tile at a time.
// Euclidean ones are a matrix product, as |a - b|^2 = |a|^2 + |b|^2 - 2 a.b; tiles leave out |a|^2.
class CostTiles
{
public:
    CostTiles(const DescriptorPair& pair, const std::vector<int>& chosen);

    void fill(const int* rows1, int block, Tile& tile) const;
    int leftOut(int row1) const
    {
        return descriptors.binary ? 0 : squareOf(descriptors.first[row1]);
    }

private:
    int squareOf(const short* row) const
    {
        return std::inner_product(row, row + descriptors.first.cols, row, 0);
    }

    const DescriptorPair& descriptors;
    std::vector<int> rows2; // the last is repeated to fill the last block
    Mat_<short> panels;     // one for each block of columns
    std::vector<int> squares;
};

CostTiles::CostTiles(const DescriptorPair& pair, const std::vector<int>& chosen)
    : descriptors(pair), rows2(chosen)
{
    rows2.resize(alignSize(chosen.size(), COLUMNS), chosen.back());
    if (descriptors.binary)
        return;
    const int width = descriptors.second.cols;
    panels.create(static_cast<int>(rows2.size()) / COLUMNS, COLUMNS * width);
    for (int i = 0; i < static_cast<int>(rows2.size()); i++)
    {
        const short* row = descriptors.second[rows2[i]];
        squares.push_back(squareOf(row));
        for (int k = 0; k < width; k += 2)
            std::copy_n(row + k, 2, &panels(i / COLUMNS, k * COLUMNS + 2 * (i % COLUMNS)));
    }
}

void CostTiles::fill(const int* rows1, int block, Tile& tile) const
{
    const short* queries[QUERIES];
    for (int q = 0; q < QUERIES; q++)
        queries[q] = descriptors.first[rows1[q]];
    if (!descriptors.binary)
    {
        CV_CPU_DISPATCH(measurePanel,
                        (queries, panels[block], &squares[block * COLUMNS],
                         descriptors.second.cols / 2, COLUMNS, tile.costs[0], tile.least),
                        CV_CPU_DISPATCH_MODES_ALL);
    }
    for (int q = 0; q < QUERIES; q++)
    {
        int* costs = tile.costs[q];
        descriptors.measure(queries[q], descriptors.second, &rows2[block * COLUMNS], COLUMNS,
                            costs);
        tile.least[q] = std::accumulate(costs, costs + COLUMNS, INT_MAX,
                                        [](int a, int b) { return std::min(a, b); });
    }
}

struct Candidate
{
    int cost = INT_MAX;
    int row = 0;
};

// Merges some costs into the k lowest so far.
void keepLowest(const int* costs, const int* rows, int count, Candidate* lowest, int k)
{
    for (int i = 0; i < count; i++)
        if (costs[i] < lowest[k - 1].cost)
        {
            int place = k - 1;
            for (; place > 0 && costs[i] < lowest[place - 1].cost; place--)
                lowest[place] = lowest[place - 1];
            lowest[place] = {costs[i], rows[i]};
        }
}

} // namespace

std::vector<DMatch> findNearest(const DescriptorPair& descriptors, const std::vector<int>& rows1,
                                const std::vector<int>& rows2, int k)
{
    if (rows1.empty() || k == 0)
        return {};
    const CostTiles tiles(descriptors, rows2);
    std::vector<int> queries = rows1;
    queries.resize(alignSize(rows1.size(), QUERIES), rows1.back());
    std::vector<Candidate> lowest(queries.size() * k);
    const int size1 = static_cast<int>(queries.size()), size2 = static_cast<int>(rows2.size());

    parallel_for_(Range(0, divUp(size1, GROUP)), [&](const Range& groups) {
        Tile tile;
        for (int begin = groups.start * GROUP; begin < groups.end * GROUP; begin += GROUP)
            for (int column = 0; column < size2; column += COLUMNS)
                for (int query = begin; query < std::min(size1, begin + GROUP); query += QUERIES)
                {
                    tiles.fill(&queries[query], column / COLUMNS, tile);
                    for (int q = 0; q < QUERIES; q++)
                        if (Candidate* list = &lowest[static_cast<size_t>(query + q) * k];
                            tile.least[q] < list[k - 1].cost)
                            keepLowest(tile.costs[q], &rows2[column],
                                       std::min(COLUMNS, size2 - column), list, k);
                }
    });

    std::vector<DMatch> matches(rows1.size() * k);
    for (size_t i = 0; i < matches.size(); i++)
        matches[i] = DMatch(rows1[i / k], lowest[i].row, 0,
                            descriptors.distanceOf(lowest[i].cost + tiles.leftOut(rows1[i / k])));
    return matches;
}

} // namespace cv::incidence::epipolar
