// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "epipolar/nearest.hpp"

#include "epipolar/nearest.simd.hpp"
#include "epipolar/nearest.simd_declarations.hpp"

#include <algorithm>
#include <numeric>

namespace cv::incidence {
namespace {

constexpr int QUERIES = 4;  // of a tile of costs
constexpr int COLUMNS = 64; // of a tile: their SIFT descriptors fill half of the first-level cache
constexpr int GROUP = 128;  // queries that pass over those columns before the next are loaded

using Tile = int[QUERIES][COLUMNS];

void multiply(const short* const* queries, const short* panel, int pairs, Tile& products)
{
    CV_CPU_DISPATCH(multiplyPanel, (queries, panel, pairs, COLUMNS, products[0]),
                    CV_CPU_DISPATCH_MODES_ALL);
}

// The costs from any rows of the first image to the chosen rows of the second, a tile at a time.
// Euclidean ones are a matrix product, as |a - b|^2 = |a|^2 + |b|^2 - 2 a.b.
class CostTiles
{
public:
    CostTiles(const DescriptorPair& pair, const std::vector<int>& chosen);

    void fill(const int* rows1, int block, Tile& costs) const;

private:
    const DescriptorPair& descriptors;
    std::vector<int> rows2; // the last is repeated to fill the last block
    Mat_<short> panels;     // one for each block of columns
    std::vector<int> squares1, squares2;
};

CostTiles::CostTiles(const DescriptorPair& pair, const std::vector<int>& chosen)
    : descriptors(pair), rows2(chosen)
{
    rows2.resize(alignSize(chosen.size(), COLUMNS), chosen.back());
    if (descriptors.binary)
        return;
    const int width = descriptors.second.cols;
    const auto squareOf = [&](const short* row) {
        return std::inner_product(row, row + width, row, 0);
    };
    for (int row = 0; row < descriptors.first.rows; row++)
        squares1.push_back(squareOf(descriptors.first[row]));
    panels.create(static_cast<int>(rows2.size()) / COLUMNS, COLUMNS * width);
    for (int i = 0; i < static_cast<int>(rows2.size()); i++)
    {
        const short* row = descriptors.second[rows2[i]];
        squares2.push_back(squareOf(row));
        for (int k = 0; k < width; k += 2)
            std::copy_n(row + k, 2, &panels(i / COLUMNS, k * COLUMNS + 2 * (i % COLUMNS)));
    }
}

void CostTiles::fill(const int* rows1, int block, Tile& costs) const
{
    const short* queries[QUERIES];
    for (int q = 0; q < QUERIES; q++)
        queries[q] = descriptors.first[rows1[q]];
    if (descriptors.binary)
    {
        for (int q = 0; q < QUERIES; q++)
            descriptors.measure(queries[q], descriptors.second, &rows2[block * COLUMNS], COLUMNS,
                                costs[q]);
        return;
    }
    Tile products;
    multiply(queries, panels[block], descriptors.second.cols / 2, products);
    int squares[COLUMNS];
    std::copy_n(&squares2[block * COLUMNS], COLUMNS, squares);
    for (int q = 0; q < QUERIES; q++)
    {
        const int square = squares1[rows1[q]];
        for (int i = 0; i < COLUMNS; i++)
            costs[q][i] = square + squares[i] - 2 * products[q][i];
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
    // Most tiles have nothing to add, which a loop without branches finds out faster.
    int lower = 0;
    for (int i = 0; i < COLUMNS; i++)
        lower += costs[i] < lowest[k - 1].cost;
    for (int i = 0; i < count && lower > 0; i++)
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
        Tile costs;
        for (int begin = groups.start * GROUP; begin < groups.end * GROUP; begin += GROUP)
            for (int column = 0; column < size2; column += COLUMNS)
                for (int query = begin; query < std::min(size1, begin + GROUP); query += QUERIES)
                {
                    tiles.fill(&queries[query], column / COLUMNS, costs);
                    for (int q = 0; q < QUERIES; q++)
                        keepLowest(costs[q], &rows2[column], std::min(COLUMNS, size2 - column),
                                   &lowest[static_cast<size_t>(query + q) * k], k);
                }
    });

    std::vector<DMatch> matches(rows1.size() * k);
    for (size_t i = 0; i < matches.size(); i++)
        matches[i] = DMatch(rows1[i / k], lowest[i].row, 0, descriptors.distanceOf(lowest[i].cost));
    return matches;
}

} // namespace cv::incidence
