// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "runtime/intrinsics.hpp"

namespace cv::incidence::epipolar {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

// `panel` holds `columns` descriptors, a multiple of 32, interleaved by pairs of numbers, and
// `squares` their squared lengths. For each of four queries a, costs[4][columns] gets |b|^2 - 2 a.b
// for each descriptor b, and `least` the lowest of those.
void measurePanel(const short* const* queries, const short* panel, const int* squares, int pairs,
                  int columns, int* costs, int* least);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

void measurePanel(const short* const* queries, const short* panel, const int* squares, int pairs,
                  int columns, int* costs, int* least)
{
    const int lanes = VTraits<v_int32>::vlanes();
    v_int32 lowest[4];
    for (v_int32& value : lowest)
        value = vx_setall_s32(INT_MAX);
    for (int column = 0; column < columns; column += 2 * lanes)
    {
        v_int32 products[4][2];
        for (int q = 0; q < 4; q++)
            products[q][0] = products[q][1] = vx_setzero_s32();
        for (int pair = 0; pair < pairs; pair++)
        {
            const short* numbers = panel + 2 * (pair * columns + column);
            const v_int16 left = vx_load(numbers), right = vx_load(numbers + 2 * lanes);
            for (int q = 0; q < 4; q++)
            {
                int both = 0;
                memcpy(&both, queries[q] + 2 * pair, sizeof both);
                const v_int16 query = v_reinterpret_as_s16(vx_setall_s32(both));
                products[q][0] = v_dotprod(left, query, products[q][0]);
                products[q][1] = v_dotprod(right, query, products[q][1]);
            }
        }
        for (int q = 0; q < 4; q++)
            for (int half = 0; half < 2; half++)
            {
                const int at = column + half * lanes;
                const v_int32 cost =
                    v_sub(vx_load(squares + at), v_add(products[q][half], products[q][half]));
                v_store(costs + q * columns + at, cost);
                lowest[q] = v_min(lowest[q], cost);
            }
    }
    for (int q = 0; q < 4; q++)
        least[q] = v_reduce_min(lowest[q]);
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence::epipolar
