// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_HYPOTHESIS_QUEUE_HPP
#define OPENCV_INCIDENCE_FITTING_HYPOTHESIS_QUEUE_HPP

#include <algorithm>
#include <vector>

namespace cv::incidence::fitting {

// Scored hypotheses, the highest first. A heap, because few of them are ever asked for.
template <class Item>
class HypothesisQueue
{
public:
    // Takes over a batch, but for those that score below `lowest`.
    void add(std::vector<Item>& batch, const std::vector<double>& scores, double lowest)
    {
        if (heap.size() > MOST_CARRIED)
        {
            const auto better = [](const Entry& a, const Entry& b) { return b < a; };
            std::nth_element(heap.begin(), heap.begin() + MOST_CARRIED, heap.end(), better);
            heap.resize(MOST_CARRIED);
            std::sort(heap.begin(), heap.end(), better); // ties then go alike with any library
        }
        for (Entry& waiting : heap)
        {
            batch.push_back(items[waiting.index]);
            waiting.index = static_cast<int>(batch.size()) - 1;
        }
        items.swap(batch);
        for (int i = 0; i < static_cast<int>(scores.size()); i++)
            if (scores[i] >= lowest)
                heap.push_back({static_cast<int>(scores[i]), i});
        std::make_heap(heap.begin(), heap.end());
    }

    bool empty() const { return heap.empty(); }
    int topScore() const { return heap.front().score; }

    const Item& pop()
    {
        std::pop_heap(heap.begin(), heap.end());
        const int index = heap.back().index;
        heap.pop_back();
        return items[index];
    }

    // Empties the queue, and returns the hypotheses that are `wanted` in the order of their batch.
    template <class Predicate>
    std::vector<Item> drain(Predicate wanted)
    {
        std::vector<bool> waiting(items.size());
        for (const Entry& entry : heap)
            waiting[entry.index] = true;
        clear();
        std::vector<Item> kept;
        for (size_t i = 0; i < items.size(); i++)
            if (waiting[i] && wanted(items[i]))
                kept.push_back(items[i]);
        return kept;
    }

    void clear() { heap.clear(); }

private:
    // From one batch to the next, so that memory does not grow with the budget.
    static constexpr size_t MOST_CARRIED = 1 << 16;

    struct Entry
    {
        bool operator<(const Entry& other) const
        {
            return score != other.score ? score < other.score : index > other.index;
        }

        int score;
        int index;
    };

    std::vector<Item> items;
    std::vector<Entry> heap;
};

} // namespace cv::incidence::fitting

#endif
