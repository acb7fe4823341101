// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "runtime/intrinsics.hpp"

namespace cv::incidence {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

// For each matrix, the sum over matches `x1 y1 x2 y2 weight` of weight * max(0, 1 - (d / reach)^2),
// where d is the Sampson distance. `matrices` has a row of `count` numbers, a multiple of 16, for
// each entry. A lane holds one matrix, so the order of each sum does not depend on the vector
// width.
void sumSupport(const float* matrices, int count, const float* matches, int matchCount, float reach,
                float* sums);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace {

inline v_float32 affine(const v_float32& a, const v_float32& x, const v_float32& b,
                        const v_float32& y, const v_float32& c)
{
    return v_add(v_add(v_mul(a, x), v_mul(b, y)), c);
}

} // namespace

void sumSupport(const float* matrices, int count, const float* matches, int matchCount, float reach,
                float* sums)
{
    const v_float32 zero = vx_setzero_f32(), one = vx_setall_f32(1);
    const v_float32 tiny = vx_setall_f32(1e-12f), falloff = vx_setall_f32(1 / reach);
    for (int first = 0; first < count; first += VTraits<v_float32>::vlanes())
    {
        v_float32 F[9];
        for (int k = 0; k < 9; k++)
            F[k] = vx_load(matrices + k * count + first);
        v_float32 sum = zero;
        for (const float* match = matches; match < matches + 5 * matchCount; match += 5)
        {
            const v_float32 x1 = vx_setall_f32(match[0]), y1 = vx_setall_f32(match[1]);
            const v_float32 x2 = vx_setall_f32(match[2]), y2 = vx_setall_f32(match[3]);
            const v_float32 a1 = affine(F[0], x2, F[3], y2, F[6]),
                            b1 = affine(F[1], x2, F[4], y2, F[7]);
            const v_float32 a2 = affine(F[0], x1, F[1], y1, F[2]),
                            b2 = affine(F[3], x1, F[4], y1, F[5]);
            const v_float32 value =
                v_mul(affine(a2, x2, b2, y2, affine(F[6], x1, F[7], y1, F[8])), falloff);
            const v_float32 gradient = affine(a1, a1, b1, b1, affine(a2, a2, b2, b2, tiny));
            const v_float32 gain = v_sub(one, v_div(v_mul(value, value), gradient));
            // A mask, since processors disagree on the maximum with a NaN.
            sum = v_add(sum, v_mul(v_and(gain, v_gt(gain, zero)), vx_setall_f32(match[4])));
        }
        v_store(sums + first, sum);
    }
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
