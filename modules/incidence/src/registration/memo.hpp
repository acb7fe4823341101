// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_REGISTRATION_MEMO_HPP
#define OPENCV_INCIDENCE_REGISTRATION_MEMO_HPP

#include <algorithm>
#include <deque>
#include <memory>
#include <mutex>

namespace cv::incidence::registration {

// The last few values of a pure function, for any number of threads. Two threads that miss at once
// both compute, since a lock must not be held across a parallel loop.
template <class Key, class Value, size_t Capacity>
class Memo
{
public:
    template <class Compute>
    std::shared_ptr<const Value> get(const Key& key, Compute compute) const
    {
        std::unique_lock<std::mutex> lock(mutex);
        std::shared_ptr<const Value> value = take(key);
        if (!value)
        {
            lock.unlock();
            value = compute();
            lock.lock();
            take(key);
        }
        entries.emplace_front(key, value);
        if (entries.size() > Capacity)
            entries.pop_back();
        return value;
    }

private:
    std::shared_ptr<const Value> take(const Key& key) const
    {
        const auto entry = std::find_if(entries.begin(), entries.end(),
                                        [&](const auto& other) { return other.first == key; });
        if (entry == entries.end())
            return nullptr;
        std::shared_ptr<const Value> value = std::move(entry->second);
        entries.erase(entry);
        return value;
    }

    mutable std::mutex mutex;
    mutable std::deque<std::pair<Key, std::shared_ptr<const Value>>> entries; // the latest first
};

} // namespace cv::incidence::registration

#endif
