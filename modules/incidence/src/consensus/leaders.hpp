// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_CONSENSUS_LEADERS_HPP
#define OPENCV_INCIDENCE_CONSENSUS_LEADERS_HPP

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace cv::incidence {

// The best distinct models so far, best first.
template <class Model>
class Leaders
{
public:
    struct Leader
    {
        Model model;
        double score; // higher is better
    };

    explicit Leaders(size_t count) : capacity(count) {}

    // Keeps a model if it is among the best, and returns whether it did. `covers(better, worse)`
    // says that the second of two models is no more than a poorer fit of the first, and is dropped.
    // Of equal scores the earlier leads.
    template <class Covers>
    bool offer(Model model, double score, Covers covers)
    {
        const auto place = std::find_if(list.begin(), list.end(),
                                        [&](const Leader& other) { return other.score < score; });
        if (static_cast<size_t>(place - list.begin()) == capacity ||
            std::any_of(list.begin(), place,
                        [&](const Leader& better) { return covers(better.model, model); }))
            return false;
        const auto added = list.insert(place, {std::move(model), score});
        const auto isCovered = [&](const Leader& worse) {
            return covers(added->model, worse.model);
        };
        list.erase(std::remove_if(added + 1, list.end(), isCovered), list.end());
        if (list.size() > capacity)
            list.pop_back();
        return true;
    }

    bool empty() const { return list.empty(); }
    size_t size() const { return list.size(); }
    const Leader& operator[](size_t rank) const { return list[rank]; }
    auto begin() const { return list.begin(); }
    auto end() const { return list.end(); }

private:
    size_t capacity;
    std::vector<Leader> list;
};

} // namespace cv::incidence

#endif
