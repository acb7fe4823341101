// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SITES_TABLE_HPP
#define OPENCV_INCIDENCE_SEARCH_SITES_TABLE_HPP

#include "opencv2/core.hpp"
#include "runtime/buffer.hpp"
#include "search/columns.hpp"

#include <limits>
#include <utility>
#include <vector>

namespace cv::incidence {

constexpr float ABSENT = std::numeric_limits<float>::quiet_NaN();

// Some of the caller's rows: `count` of `members`, or else the first `count`.
struct RowList
{
    int operator[](int i) const { return members ? members[i] : i; }

    const int* members;
    int count;
};

// Columns of floats, with an entry for each of some of the caller's rows. The first `dims` columns
// are a position.
class Table
{
public:
    // Makes room for an entry for each of `source`, whose members must outlive the table.
    void reset(const RowList& source, int positionColumns, int allColumns);

    // Removes the entries that start with ABSENT.
    void dropAbsent();

    int size() const { return rows.count; }
    float* column(int number) const { return values.data() + number * stride; }
    Vec3f position(int i) const
    {
        return {column(0)[i], column(1)[i], dims == 3 ? column(2)[i] : 0};
    }

    RowList rows{nullptr, 0};
    int dims = 0, width = 0;

private:
    void pad() const;

    size_t stride = 0;
    Buffer<float> values;
    Buffer<int> kept;
};

// The distance between columns of `count` entries that keeps them out of each other's cache sets.
size_t columnStride(int count);

// The least and the greatest of one or more values.
std::pair<float, float> rangeOf(const float* values, int count);

// Evenly spread numbers below `count`, at most `wanted`.
std::vector<int> spreadSample(int count, int wanted);

} // namespace cv::incidence

#endif
