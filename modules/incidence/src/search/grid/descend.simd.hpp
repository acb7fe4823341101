// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "search/grid/descend.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "search/kernels/lanes.hpp"
#endif

namespace cv::incidence {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

void descendTree(const SplitTree& tree, const float* const* columns, int begin, int end,
                 int* labels);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace {

CV_ALWAYS_INLINE v_int32 nodesAt(const int* level, int width, const v_int32& places)
{
#if CV_SIMD_WIDTH == 64 // the top levels fit two registers
    if (width <= 2 * LANES)
        return v_int32(
            _mm512_permutex2var_epi32(vx_load(level).val, places.val, vx_load(level + LANES).val));
#endif
    CV_UNUSED(width);
    return v_lut(level, places);
}

} // namespace

void descendTree(const SplitTree& tree, const float* const* columns, int begin, int end,
                 int* labels)
{
    // Level by level, so that no step waits for the one before it.
    constexpr int STRETCH = 256;
    alignas(64) int places[STRETCH];
    for (int first = begin; first < end; first += STRETCH)
    {
        const int length = lesser(STRETCH, end - first);
        const float *x = columns[0] + first, *y = columns[1] + first, *z = columns[2] + first;
        for (int i = 0; i < length; i += LANES)
            v_store(places + i, vx_setzero_s32());
        for (int width = 1; width < 1 << tree.depth; width *= 2)
        {
            const int* level = tree.nodes + width;
            for (int i = 0; i < length; i += LANES)
            {
                const v_int32 place = vx_load(places + i), node = nodesAt(level, width, place);
                const auto hasBit = [&node](int bit) {
                    return v_reinterpret_as_f32(
                        v_eq(v_and(node, vx_setall_s32(bit)), vx_setall_s32(bit)));
                };
                const v_float32 value = v_select(
                    hasBit(2), vx_load(z + i), v_select(hasBit(1), vx_load(y + i), vx_load(x + i)));
                const v_int32 above = v_reinterpret_as_s32(v_gt(value, v_reinterpret_as_f32(node)));
                v_store(places + i, v_sub(v_add(place, place), above));
            }
        }
        for (int i = 0; i < length; i++)
            labels[first + i] = places[i];
    }
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
