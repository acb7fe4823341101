// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_PARTITION_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_PARTITION_HPP

// The paper's uniform grids, fitted to the data: a few levels of a kd-tree group points into cells
// and shapes into buckets.

#include "search/sites/table.hpp"

namespace cv::incidence {

// Entries by group: group g is members[starts[g]] to members[starts[g + 1] - 1], never empty. It
// differs from geometry::Groups in reusing uncleared memory, which saves a tenth of a small search.
struct Partition
{
    int count() const { return starts.empty() ? 0 : static_cast<int>(starts.size()) - 1; }
    int size(int group) const { return starts[group + 1] - starts[group]; }
    const int* operator[](int group) const { return members.data() + starts[group]; }

    Buffer<int> members;
    std::vector<int> starts;
};

// Sorts the numbers 0 to count - 1 by their labels.
Partition partitionByLabel(const int* labels, int count, int labelCount);

// Labels below 2^depth for groups of nearby entries, of about equal size.
Buffer<int> labelByPosition(const Table& table, int depth);

// Those groups.
Partition partitionByPosition(const Table& table, int depth);

// For each depth up to `deepest`, the sum of the sides of a typical group's box, from a sample.
std::vector<double> estimateGroupSides(const Table& table, int sampleSize, int deepest);

} // namespace cv::incidence

#endif
