// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "runtime/intrinsics.hpp"

#include <opencv2/incidence/search.hpp>

namespace cv::incidence {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

// `tile` holds the columns x, y, z and |p|^2, each `size` long, a multiple of 16. A row of `shapes`
// is f's slope and constant, the bound, then g's slope and constant, padded to 12 floats; their
// number is a multiple of 4. See brute_force.cpp for f and g.
void countTile(int shapeType, const float* tile, int size, const float* shapes, int shapeCount,
               int* counts);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace {

inline v_int32 countAtMost(const v_int32& count, const v_float32& value, const v_float32& bound)
{
#if CV_AVX512_SKX // universal intrinsics would spend an instruction on turning the mask into a
                  // vector
    const __mmask16 mask = _mm512_cmp_ps_mask(value.val, bound.val, _CMP_LE_OQ);
    return v_int32(_mm512_mask_add_epi32(count.val, mask, count.val, _mm512_set1_epi32(1)));
#else
    return v_sub(count, v_reinterpret_as_s32(v_le(value, bound)));
#endif
}

template <int Dims, bool Round, bool Curve>
void countTileOf(const float* tile, int size, const float* shapes, int shapeCount, int* counts)
{
    constexpr int BLOCK = Curve ? 2 : 4;
    for (int first = 0; first < shapeCount; first += BLOCK)
    {
        v_float32 shape[BLOCK][9];
        v_int32 count[BLOCK];
        for (int s = 0; s < BLOCK; s++)
        {
            count[s] = vx_setzero_s32();
            for (int i = 0; i < 9; i++)
                shape[s][i] = vx_setall_f32(shapes[12 * (first + s) + i]);
        }
        for (int at = 0; at < size; at += VTraits<v_float32>::vlanes())
            for (int s = 0; s < BLOCK; s++)
            {
                v_float32 f =
                    Round ? v_add(shape[s][3], vx_load(tile + 3 * size + at)) : shape[s][3];
                v_float32 g = shape[s][8];
                for (int axis = 0; axis < Dims; axis++)
                {
                    f = v_fma(vx_load(tile + axis * size + at), shape[s][axis], f);
                    g = v_fma(vx_load(tile + axis * size + at), shape[s][5 + axis], g);
                }
                count[s] =
                    countAtMost(count[s], Curve ? v_fma(f, f, v_mul(g, g)) : v_abs(f), shape[s][4]);
            }
        for (int s = 0; s < BLOCK; s++)
            counts[first + s] += v_reduce_sum(count[s]);
    }
}

} // namespace

void countTile(int shapeType, const float* tile, int size, const float* shapes, int shapeCount,
               int* counts)
{
    const decltype(&countTileOf<2, false, false>) byType[] = {
        countTileOf<2, false, false>, countTileOf<2, true, false>, countTileOf<3, false, false>,
        countTileOf<3, true, false>,  countTileOf<3, false, true>, countTileOf<3, true, true>};
    byType[shapeType](tile, size, shapes, shapeCount, counts);
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
