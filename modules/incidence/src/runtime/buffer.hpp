// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_RUNTIME_BUFFER_HPP
#define OPENCV_INCIDENCE_RUNTIME_BUFFER_HPP

#include <cstddef>
#include <memory>

namespace cv::incidence {

// Uncleared memory that starts on a cache line. Faulting in fresh pages can take longer than the
// search that uses them, so up to 64 MB of large blocks are kept for reuse when they are released.
class RawMemory
{
public:
    struct Block
    {
        std::unique_ptr<char[]> storage;
        void* start = nullptr;
        size_t capacity = 0;
    };

    RawMemory() = default;
    RawMemory(RawMemory&&) = default;
    RawMemory& operator=(RawMemory&& other) noexcept
    {
        std::swap(block, other.block);
        return *this;
    }
    ~RawMemory();

    // Makes room for `bytes`. The old contents are lost if it has to grow.
    void reserve(size_t bytes)
    {
        if (bytes > block.capacity || !block.storage)
            replace(bytes);
    }

    void* start() const { return block.start; }

private:
    void replace(size_t bytes);

    Block block;
};

// An array of numbers in such memory, for where clearing a std::vector would be wasted.
template <class T>
class Buffer
{
public:
    Buffer() = default;
    explicit Buffer(size_t count) { reserve(count); }

    T* reserve(size_t count)
    {
        memory.reserve(count * sizeof(T));
        return data();
    }

    T* data() const { return static_cast<T*>(memory.start()); }

private:
    RawMemory memory;
};

} // namespace cv::incidence

#endif
