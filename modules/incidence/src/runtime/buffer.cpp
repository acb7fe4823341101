// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "runtime/buffer.hpp"

#include <algorithm>
#include <mutex>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace cv::incidence {
namespace {

using Block = RawMemory::Block;

constexpr size_t LEAST_KEPT = 64 << 10, MOST_KEPT = 64 << 20;

Block allocate(size_t bytes)
{
    int alignment = 64;
#ifdef MADV_HUGEPAGE // spares faults, and TLB misses when rows are gathered
    constexpr int HUGE_PAGE = 2 << 20;
    if (bytes >= HUGE_PAGE / 2)
    {
        alignment = HUGE_PAGE;
        bytes = alignSize(bytes, HUGE_PAGE);
    }
#endif
    Block block{std::unique_ptr<char[]>(new char[bytes + alignment]), nullptr, bytes};
    block.start = alignPtr(block.storage.get(), alignment);
#ifdef MADV_HUGEPAGE
    if (alignment == HUGE_PAGE)
        madvise(block.start, bytes, MADV_HUGEPAGE); // only advice, so a refusal does no harm
#endif
    return block;
}

class Spares
{
public:
    static Spares& instance()
    {
        static auto* spares = new Spares; // never destroyed, since a static index may outlive it
        return *spares;
    }

    // The smallest spare block that fits without much waste, or else an empty one.
    Block take(size_t bytes)
    {
        const std::lock_guard<std::mutex> lock(mutex);
        auto best = blocks.end();
        for (auto block = blocks.begin(); block != blocks.end(); ++block)
            if (block->capacity >= bytes && block->capacity <= 2 * bytes &&
                (best == blocks.end() || block->capacity < best->capacity))
                best = block;
        return best == blocks.end() ? Block() : remove(best);
    }

    // Drops the oldest blocks to make room.
    void keep(Block block)
    {
        const std::lock_guard<std::mutex> lock(mutex);
        while (total + block.capacity > MOST_KEPT || blocks.size() == blocks.capacity())
            remove(blocks.begin());
        total += block.capacity;
        blocks.push_back(std::move(block));
    }

private:
    Spares() { blocks.reserve(64); } // so that keep(), which destructors call, cannot throw

    Block remove(std::vector<Block>::iterator position)
    {
        Block block = std::move(*position);
        blocks.erase(position);
        total -= block.capacity;
        return block;
    }

    std::mutex mutex;
    std::vector<Block> blocks;
    size_t total = 0;
};

} // namespace

RawMemory::~RawMemory()
{
    if (block.storage && block.capacity >= LEAST_KEPT && block.capacity <= MOST_KEPT)
        Spares::instance().keep(std::move(block));
}

void RawMemory::replace(size_t bytes)
{
    *this = RawMemory();
    if (bytes >= LEAST_KEPT)
        block = Spares::instance().take(bytes);
    if (!block.storage)
        block = allocate(bytes);
}

} // namespace cv::incidence
