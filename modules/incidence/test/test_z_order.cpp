// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "geometry/z_order.hpp"

#include <numeric>
#include <set>

namespace opencv_test {
namespace {

using cv::incidence::geometry::ZOrder;

ZOrder orderOf(const Mat_<double>& rows)
{
    std::vector<int> all(rows.rows);
    std::iota(all.begin(), all.end(), 0);
    return {rows, all};
}

TEST(Incidence_ZOrder, keepsEachPointOnceWhateverTheOrderAndTheStrays)
{
    for (const int dims : {2, 3})
    {
        Mat_<int> lattice(3000, dims);
        RNG(dims).fill(lattice, RNG::UNIFORM, 0, 20);
        Mat_<double> rows = lattice, flipped;
        rows(0, 0) = 1e308;
        rows(1, 1) = -1e308;
        flip(rows, flipped, 0);
        const ZOrder order = orderOf(rows), other = orderOf(flipped);
        std::set<std::vector<double>> distinct;
        for (int row = 0; row < rows.rows; row++)
        {
            distinct.emplace(rows[row], rows[row] + dims);
            ASSERT_TRUE(
                std::equal(rows[row], rows[row] + dims, rows[order.rowAt[order.placeOfRow[row]]]));
            ASSERT_EQ(order.placeOfRow[row], other.placeOfRow[rows.rows - 1 - row]);
        }
        EXPECT_EQ(order.rowAt.size(), distinct.size());
    }
}

TEST(Incidence_ZOrder, cellsAreThoseOfAVoxelGrid)
{
    Mat_<double> rows(4000, 3);
    RNG(1).fill(rows, RNG::UNIFORM, 0, 1);
    rows.row(0) = 0;
    rows.row(1) = 1;
    const ZOrder order = orderOf(rows);
    std::vector<int> starts;
    for (int place = 0; place < rows.rows; place++)
        if (order.partings[place] <= 6)
            starts.push_back(place);
    ASSERT_EQ(starts.size(), 64U);
    starts.push_back(rows.rows);
    const auto quarter = [&](int place, int axis) {
        return std::min(3, cvFloor(4 * rows(order.rowAt[place], axis)));
    };
    for (int cell = 0; cell < 64; cell++)
        for (int place = starts[cell]; place < starts[cell + 1]; place++)
            for (int axis = 0; axis < 3; axis++)
                ASSERT_EQ(quarter(place, axis), quarter(starts[cell], axis));
}

} // namespace
} // namespace opencv_test
