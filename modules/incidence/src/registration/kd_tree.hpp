// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_KD_TREE_HPP
#define OPENCV_INCIDENCE_REGISTRATION_KD_TREE_HPP

#include "opencv2/core.hpp"

#include <vector>

namespace cv::incidence {

// Exact nearest neighbours at any density. Of several equal points it keeps one.
class KdTree
{
public:
    struct Entry
    {
        Point3f point;
        int row; // in the caller's array
    };

    KdTree() = default;
    explicit KdTree(std::vector<Entry> finitePoints);

    int size() const { return static_cast<int>(entries.size()); }

    // Neighbours in space tend to be neighbours in this order, so every k-th entry is an even
    // sample.
    const Entry& operator[](int i) const { return entries[i]; }

    // The entry nearest to `query` and less than `reach` from it, or -1.
    int nearest(const Point3f& query, float reach) const;

    // The `count` nearest entries, or all if there are fewer, nearest first.
    std::vector<int> neighbours(const Point3f& query, int count) const;

private:
    struct Node
    {
        int axis; // -1 in a leaf
        float split;
        int begin, end; // a leaf's entries; `end` is the upper child of any other node
    };

    void build(int begin, int end, Vec3f low, Vec3f high, int& kept);
    void addLeaf(int begin, int end, int& kept);
    template <class Visitor>
    void visit(int index, const Vec3f& query, Visitor& visitor) const;

    std::vector<Entry> entries;
    std::vector<Node> nodes; // a node's lower child follows it
};

} // namespace cv::incidence

#endif
