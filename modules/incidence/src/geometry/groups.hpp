// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_GEOMETRY_GROUPS_HPP
#define OPENCV_INCIDENCE_GEOMETRY_GROUPS_HPP

#include <numeric>
#include <vector>

namespace cv::incidence::geometry {

// The stable counting sort. Calls put(item, place) for each item below `count`, whose labelOf(item)
// is below `labelCount`. Returns the first place of each label, and then `count`.
template <class LabelOf, class Put>
std::vector<int> countingSort(int count, int labelCount, LabelOf labelOf, Put put)
{
    // Counted two slots up, so that placing the items leaves each start in its own slot.
    std::vector<int> starts(static_cast<size_t>(labelCount) + 2);
    for (int item = 0; item < count; item++)
        starts[labelOf(item) + 2]++;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (int item = 0; item < count; item++)
        put(item, starts[labelOf(item) + 1]++);
    starts.pop_back();
    return starts;
}

// Item numbers by label, each group in ascending order. A group may be empty.
struct Groups
{
    struct Members
    {
        const int* begin() const { return first; }
        const int* end() const { return last; }
        int size() const { return static_cast<int>(last - first); }
        int operator[](int i) const { return first[i]; }

        const int *first, *last;
    };

    int count() const { return static_cast<int>(starts.size()) - 1; }

    Members operator[](int label) const
    {
        return {members.data() + starts[label], members.data() + starts[label + 1]};
    }

    std::vector<int> members;
    std::vector<int> starts{0};
};

// A negative label leaves its item out.
inline Groups groupByLabel(const std::vector<int>& labels, int labelCount)
{
    Groups groups;
    groups.members.resize(labels.size());
    groups.starts = countingSort(
        static_cast<int>(labels.size()), labelCount + 1,
        [&](int item) { return labels[item] < 0 ? labelCount : labels[item]; },
        [&](int item, int place) { groups.members[place] = item; });
    groups.starts.pop_back();
    groups.members.resize(groups.starts.back());
    return groups;
}

} // namespace cv::incidence::geometry

#endif
