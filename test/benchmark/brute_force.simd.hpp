// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "runtime/intrinsics.hpp"

#include <opencv2/incidence/search.hpp>

namespace cv::incidence {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

// `tile` holds the columns x, y, z and |p|^2, each `size` long, a multiple of 16. A row of `shapes`
// is f's slope and constant, the bound, g's slope and constant and a second bound, padded to 12
// floats; their number is a multiple of 4. See brute_force.cpp for f and g.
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

inline v_float32 lessSquare(const v_float32& f, const v_float32& g)
{
#if CV_AVX512_SKX // in one instruction
    return v_float32(_mm512_fnmadd_ps(g.val, g.val, f.val));
#else
    return v_sub(f, v_mul(g, g));
#endif
}

template <int Dims, bool Round, int Type = -1>
void countTileOf(const float* tile, int size, const float* shapes, int shapeCount, int* counts)
{
    constexpr int BLOCK = Type < 0 ? 4 : 2; // shapes that need g take twice the registers
    for (int first = 0; first < shapeCount; first += BLOCK)
    {
        v_float32 shape[BLOCK][10];
        v_int32 count[BLOCK];
        for (int s = 0; s < BLOCK; s++)
        {
            count[s] = vx_setzero_s32();
            for (int i = 0; i < 10; i++)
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
                const v_float32& bound = shape[s][4];
                if constexpr (Type == SHAPE_LINE_3D || Type == SHAPE_CIRCLE_3D)
                    count[s] = countAtMost(count[s], v_fma(f, f, v_mul(g, g)), bound);
                else if constexpr (Type == SHAPE_CYLINDER || Type == SHAPE_CONE)
                    count[s] = countAtMost(count[s], v_abs(lessSquare(f, g)),
                                           Type == SHAPE_CONE ? v_mul(g, bound) : bound);
                else if constexpr (Type == SHAPE_ELLIPSE_2D)
                {
                    const v_float32 ff = v_mul(f, f), gg = v_mul(g, g);
                    const v_float32 level = v_add(v_add(ff, gg), vx_setall_f32(-1));
                    count[s] = countAtMost(count[s], v_mul(level, level),
                                           v_fma(ff, bound, v_mul(gg, shape[s][9])));
                }
                else
                    count[s] = countAtMost(count[s], v_abs(f), bound);
            }
        for (int s = 0; s < BLOCK; s++)
            counts[first + s] += v_reduce_sum(count[s]);
    }
}

} // namespace

void countTile(int shapeType, const float* tile, int size, const float* shapes, int shapeCount,
               int* counts)
{
    const decltype(&countTileOf<2, false>) byType[] = {countTileOf<2, false>,
                                                       countTileOf<2, true>,
                                                       countTileOf<3, false>,
                                                       countTileOf<3, true>,
                                                       countTileOf<3, false, SHAPE_LINE_3D>,
                                                       countTileOf<3, true, SHAPE_CIRCLE_3D>,
                                                       countTileOf<2, false, SHAPE_ELLIPSE_2D>,
                                                       countTileOf<3, true, SHAPE_CYLINDER>,
                                                       countTileOf<3, true, SHAPE_CONE>};
    byType[shapeType](tile, size, shapes, shapeCount, counts);
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
