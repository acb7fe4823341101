// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_PARTITION_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_PARTITION_HPP

// The paper's uniform grids, fitted to the data: a few levels of a kd-tree group points into cells
// and shapes into buckets.

#include "opencv2/core.hpp"
#include "runtime/buffer.hpp"

#include <limits>
#include <vector>

namespace cv::incidence {

constexpr float ABSENT = std::numeric_limits<float>::quiet_NaN();

// Rows of floats whose first `dims` columns are a position. A row that starts with ABSENT is left
// out.
struct Table
{
    const float* operator[](int row) const { return values + static_cast<size_t>(row) * width; }

    const float* values;
    int rows, width, dims;
};

inline Vec3f positionOf(const float* row, int dims)
{
    return {row[0], row[1], dims == 3 ? row[2] : 0};
}

// The least and the greatest of one or more values.
std::pair<float, float> rangeOf(const float* values, int count);

// Row numbers by group: group g is members[starts[g]] to members[starts[g + 1] - 1], never empty.
struct Groups
{
    int count() const { return static_cast<int>(starts.size()) - 1; }
    int size(int group) const { return starts[group + 1] - starts[group]; }
    const int* operator[](int group) const { return members.data() + starts[group]; }

    Buffer<int> members;
    std::vector<int> starts{0};
};

// Sorts the numbers 0 to count - 1 by their labels. The label `labelCount` drops a number.
Groups groupByLabel(const int* labels, int count, int labelCount);

// At most 2^depth groups of nearby rows, of about equal size.
Groups groupByPosition(const Table& table, int depth);

// Groups of `size` consecutive rows.
Groups groupInOrder(const Table& table, int size);

// Evenly spread rows, at most `wanted`.
std::vector<const float*> sampleRows(const Table& table, int wanted);

// For each depth up to `deepest`, the sum of the sides of a typical group's box, from a sample.
std::vector<double> estimateGroupSides(const Table& table, int sampleSize, int deepest);

} // namespace cv::incidence

#endif
