// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "heap.hpp"

#include <cstdint>
#include <cstdlib>

#if defined(__linux__) && defined(__GLIBC__)
#include <malloc.h>
#include <sys/mman.h>
#endif

namespace samples {

void preferHugePages()
{
#if defined(__linux__) && defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    constexpr int BLOCK = 30 << 20, BLOCKS = 8, PAGE = 1 << 16;
    mallopt(M_MMAP_THRESHOLD, BLOCK + PAGE); // glibc takes no more than 32 MB
    mallopt(M_TRIM_THRESHOLD, 2 * BLOCKS * BLOCK);
    mallopt(M_ARENA_MAX, 1);
    // The advice stays with the addresses when the blocks go back to the heap.
    char* blocks[BLOCKS];
    for (char*& block : blocks)
    {
        block = static_cast<char*>(std::malloc(BLOCK));
        if (block)
            madvise(block + (PAGE - reinterpret_cast<std::uintptr_t>(block) % PAGE), BLOCK - PAGE,
                    MADV_HUGEPAGE);
    }
    for (char* block : blocks)
        std::free(block);
#endif
}

} // namespace samples
