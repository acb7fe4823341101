// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_UNIONS_HPP
#define OPENCV_INCIDENCE_GEOMETRY_UNIONS_HPP

#include <algorithm>
#include <numeric>
#include <vector>

namespace cv::incidence::geometry {

// Disjoint sets of the numbers below a count. Each set is named by its least member.
class Unions
{
public:
    explicit Unions(int count) : parents(count) { std::iota(parents.begin(), parents.end(), 0); }

    void join(int a, int b)
    {
        if (parents[a] == parents[b])
            return;
        const int first = rootOf(a), second = rootOf(b);
        parents[std::max(first, second)] = std::min(first, second);
    }

    // For each number the name of its set.
    std::vector<int> roots() &&
    {
        for (int& parent : parents)
            parent = parents[parent];
        return std::move(parents);
    }

private:
    int rootOf(int member)
    {
        while (parents[member] != member)
            member = parents[member] = parents[parents[member]];
        return member;
    }

    std::vector<int> parents;
};

} // namespace cv::incidence::geometry

#endif
