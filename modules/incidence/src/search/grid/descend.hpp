// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_GRID_DESCEND_HPP
#define OPENCV_INCIDENCE_SEARCH_GRID_DESCEND_HPP

namespace cv::incidence {

// The most that a vector reads past the last node of a level, or past the last entry.
constexpr int DESCENT_PADDING = 32;

// A complete kd-tree. Node i has the children 2i and 2i + 1, and the root is 1. A node is the float
// at which it splits, whose two lowest bits are the axis.
struct SplitTree
{
    const int* nodes;
    int depth;
};

// Writes the leaf, counted from 0, of each entry from `begin` to `end` of three padded columns.
void labelLeaves(const SplitTree& tree, const float* const* columns, int begin, int end,
                 int* labels);

} // namespace cv::incidence

#endif
