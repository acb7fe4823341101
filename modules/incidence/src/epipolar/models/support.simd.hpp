// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "runtime/intrinsics.hpp"

namespace cv::incidence::epipolar {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

// For each matrix, the sum over matches `x1 y1 x2 y2 weight` of weight * max(0, 1 - (d / reach)^2),
// where d is the Sampson distance from the one equation x2' M x1 = 0, or the two of x2 = M x1.
// `matrices` has a row of `count` numbers, a multiple of 16, for each entry. A lane holds one
// matrix, so the order of each sum does not depend on the vector width.
void sumGains(int equations, const float* matrices, int count, const float* matches, int matchCount,
              float reach, float* sums);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace {

constexpr float TINY = 1e-12f; // keeps 0 / 0 away

inline v_float32 affine(const v_float32& a, const v_float32& x, const v_float32& b,
                        const v_float32& y, const v_float32& c)
{
    return v_add(v_add(v_mul(a, x), v_mul(b, y)), c);
}

struct OnLines
{
    static v_float32 squaredDistance(const v_float32* M, const v_float32& x1, const v_float32& y1,
                                     const v_float32& x2, const v_float32& y2)
    {
        const v_float32 a1 = affine(M[0], x2, M[3], y2, M[6]),
                        b1 = affine(M[1], x2, M[4], y2, M[7]);
        const v_float32 a2 = affine(M[0], x1, M[1], y1, M[2]),
                        b2 = affine(M[3], x1, M[4], y1, M[5]);
        const v_float32 value = affine(a2, x2, b2, y2, affine(M[6], x1, M[7], y1, M[8]));
        return v_div(v_mul(value, value),
                     affine(a1, a1, b1, b1, affine(a2, a2, b2, b2, vx_setall_f32(TINY))));
    }
};

// For ranking it is enough to take the two equations as independent, which they are under a
// similarity.
struct AtPoints
{
    static v_float32 squaredDistance(const v_float32* M, const v_float32& x1, const v_float32& y1,
                                     const v_float32& x2, const v_float32& y2)
    {
        const v_float32 w = affine(M[6], x1, M[7], y1, M[8]);
        const v_float32 second = v_add(v_mul(w, w), vx_setall_f32(TINY));
        const auto termOf = [&](const v_float32* row, const v_float32& target) {
            const v_float32 value = v_sub(affine(row[0], x1, row[1], y1, row[2]), v_mul(target, w));
            const v_float32 a = v_sub(row[0], v_mul(target, M[6]));
            const v_float32 b = v_sub(row[1], v_mul(target, M[7]));
            return v_div(v_mul(value, value), affine(a, a, b, b, second));
        };
        return v_add(termOf(M, x2), termOf(M + 3, y2));
    }
};

template <class Constraint>
void sumGainsOf(const float* matrices, int count, const float* matches, int matchCount, float reach,
                float* sums)
{
    const v_float32 zero = vx_setzero_f32(), one = vx_setall_f32(1);
    const v_float32 falloff = vx_setall_f32(1 / (reach * reach));
    for (int first = 0; first < count; first += VTraits<v_float32>::vlanes())
    {
        v_float32 M[9];
        for (int k = 0; k < 9; k++)
            M[k] = vx_load(matrices + k * count + first);
        v_float32 sum = zero;
        for (const float* match = matches; match < matches + 5 * matchCount; match += 5)
        {
            const v_float32 squared =
                Constraint::squaredDistance(M, vx_setall_f32(match[0]), vx_setall_f32(match[1]),
                                            vx_setall_f32(match[2]), vx_setall_f32(match[3]));
            const v_float32 gain = v_sub(one, v_mul(squared, falloff));
            // A mask, since processors disagree on the maximum with a NaN.
            sum = v_add(sum, v_mul(v_and(gain, v_gt(gain, zero)), vx_setall_f32(match[4])));
        }
        v_store(sums + first, sum);
    }
}

} // namespace

void sumGains(int equations, const float* matrices, int count, const float* matches, int matchCount,
              float reach, float* sums)
{
    (equations == 1 ? sumGainsOf<OnLines> : sumGainsOf<AtPoints>)(matrices, count, matches,
                                                                  matchCount, reach, sums);
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence::epipolar
