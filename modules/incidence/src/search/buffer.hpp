// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_BUFFER_HPP
#define OPENCV_INCIDENCE_SEARCH_BUFFER_HPP

#include "opencv2/core/utility.hpp"

#include <memory>

namespace cv::incidence {

// Storage that starts on a cache line and, unlike a std::vector's, is not cleared first.
template <class T>
class Buffer
{
public:
    Buffer() = default;
    explicit Buffer(size_t count) { reserve(count); }

    // Makes room for `count` elements. The old contents are lost if it has to grow.
    T* reserve(size_t count)
    {
        if (count > capacity || !storage)
        {
            storage.reset(new T[count + CACHE_LINE / sizeof(T)]);
            capacity = count;
        }
        return data();
    }

    T* data() const { return alignPtr(storage.get(), CACHE_LINE); }

private:
    static constexpr int CACHE_LINE = 64;
    std::unique_ptr<T[]> storage;
    size_t capacity = 0;
};

} // namespace cv::incidence

#endif
