// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "search/intrinsics.hpp"

namespace cv::incidence {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

// products[4][columns]: the dot products of four queries, each of `pairs` pairs of numbers, with a
// panel that holds, pair by pair, those of all its columns. `columns` is a multiple of 32.
void multiplyPanel(const short* const* queries, const short* panel, int pairs, int columns,
                   int* products);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

void multiplyPanel(const short* const* queries, const short* panel, int pairs, int columns,
                   int* products)
{
    const int lanes = VTraits<v_int32>::vlanes();
    for (int column = 0; column < columns; column += 2 * lanes)
    {
        v_int32 left[4], right[4];
        for (int q = 0; q < 4; q++)
            left[q] = right[q] = vx_setzero_s32();
        for (int pair = 0; pair < pairs; pair++)
        {
            const short* numbers = panel + 2 * (pair * columns + column);
            const v_int16 a = vx_load(numbers), b = vx_load(numbers + 2 * lanes);
            for (int q = 0; q < 4; q++)
            {
                int both = 0;
                memcpy(&both, queries[q] + 2 * pair, sizeof both);
                const v_int16 query = v_reinterpret_as_s16(vx_setall_s32(both));
                left[q] = v_dotprod(a, query, left[q]);
                right[q] = v_dotprod(b, query, right[q]);
            }
        }
        for (int q = 0; q < 4; q++)
        {
            v_store(products + q * columns + column, left[q]);
            v_store(products + q * columns + column + lanes, right[q]);
        }
    }
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
