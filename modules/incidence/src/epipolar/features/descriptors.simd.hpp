// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "runtime/intrinsics.hpp"

namespace cv::incidence::epipolar {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

// From `query` to some rows of a table. A row has `width` numbers, a multiple of 32 or of 4
// respectively. The sums are of integers, so they do not depend on the vector width.
void squaredDistances(const short* query, const short* table, int width, const int* rows, int count,
                      int* distances);
void hammingDistances(const short* query, const short* table, int width, const int* rows, int count,
                      int* distances);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

void squaredDistances(const short* query, const short* table, int width, const int* rows, int count,
                      int* distances)
{
    for (int i = 0; i < count; i++)
    {
        const short* row = table + static_cast<size_t>(rows[i]) * width;
        v_int32 sum = vx_setzero_s32();
        for (int k = 0; k < width; k += VTraits<v_int16>::vlanes())
        {
            const v_int16 difference = v_sub_wrap(vx_load(query + k), vx_load(row + k));
            sum = v_dotprod_fast(difference, difference, sum);
        }
        distances[i] = v_reduce_sum(sum);
    }
}

void hammingDistances(const short* query, const short* table, int width, const int* rows, int count,
                      int* distances)
{
    for (int i = 0; i < count; i++)
    {
        const short* row = table + static_cast<size_t>(rows[i]) * width;
        int sum = 0;
        for (int k = 0; k < width; k += 4)
        {
            uint64 a, b;
            memcpy(&a, query + k, sizeof a);
            memcpy(&b, row + k, sizeof b);
            // Compilers turn this into one instruction where there is one.
            uint64 bits = a ^ b;
            bits -= (bits >> 1) & 0x5555555555555555ULL;
            bits = (bits & 0x3333333333333333ULL) + ((bits >> 2) & 0x3333333333333333ULL);
            sum += static_cast<int>(
                (((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56);
        }
        distances[i] = sum;
    }
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence::epipolar
