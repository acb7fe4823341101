// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_PROBE_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_PROBE_HPP

// The innermost loop: one shape against a run of points.

#include "search/kernels/visits.hpp"

namespace cv::incidence {
namespace {

template <class F>
class Probe
{
public:
    CV_ALWAYS_INLINE Probe(const Visits& block, ptrdiff_t entry)
        : visits(block), visit(entry), constant(all(visits.constant[visit])),
          lift(all(visits.lift[visit]))
    {
        for (int axis = 0; axis < F::slopes; axis++)
            slope[axis] = all(visits.slope[axis][visit]);
        if constexpr (F::oriented)
        {
            angleLift = all(visits.angleLift[visit]);
            perAlong = all(visits.perAlong[visit]);
            perF = F::round ? all(visits.perF[visit]) : angleLift;
        }
    }

    // The number of sure incidences among the STEP points from `at`.
    CV_ALWAYS_INLINE int count(const Tested& points, ptrdiff_t at)
    {
        return countSigns(watch(topBytes(excess(points, at), excess(points, at + LANES))));
    }

    // The same for two steps.
    CV_ALWAYS_INLINE int countTwo(const Tested& points, ptrdiff_t at)
    {
        return countSigns(
            watch(topBytes(excess(points, at), excess(points, at + LANES),
                           excess(points, at + 2 * LANES), excess(points, at + 3 * LANES))));
    }

    // One bit for each sure incidence among the STEP points from `at`.
    CV_ALWAYS_INLINE unsigned test(const Tested& points, ptrdiff_t at)
    {
        const v_float32 first = excess(points, at), second = excess(points, at + LANES);
        watch(topBytes(first, second));
        return signBits(first) | signBits(second) << LANES;
    }

    // Whether any point so far may have been too close to call.
    CV_ALWAYS_INLINE bool mayHaveDoubts() const
    {
        const v_uint8 pastBand = v_reinterpret_as_u8(vx_setall_u32(visits.pastBand[visit]));
        return v_signmask(v_sub_wrap(leastExcess, pastBand)) != 0;
    }

    // One bit for each point that is, among the LANES points from `at`.
    unsigned doubts(const Tested& points, int at) const
    {
        const v_float32 value = excess(points, at);
        return bitsAtMost(value, all(visits.band[visit])) & ~signBits(value);
    }

private:
    // The top byte of an excess tells its sign, and its size within a factor of 4. As unsigned
    // numbers, those of negative floats and of NaN lie above every band.
    CV_ALWAYS_INLINE v_uint8 watch(const v_uint8& bytes)
    {
        leastExcess = v_min(leastExcess, bytes);
        return bytes;
    }

    // Negative for a sure incidence. The padding gives a NaN with its sign bit clear.
    CV_ALWAYS_INLINE v_float32 excess(const Tested& points, ptrdiff_t at) const
    {
        constexpr int LAST = F::dims - 1;
        v_float32 f =
            v_add(constant, vx_load((F::round ? points.squaredNorm : points.axis[LAST]) + at));
        // The normal's part along the gradient of f.
        v_float32 along =
            F::oriented && !F::round ? vx_load(points.normal[LAST] + at) : vx_setzero_f32();
        for (int axis = 0; axis < F::slopes; axis++)
        {
            const v_float32 coordinate = vx_load(points.axis[axis] + at);
            f = v_fma(coordinate, slope[axis], f);
            if constexpr (F::oriented)
                along = v_fma(vx_load(points.normal[axis] + at),
                              F::round ? v_add(v_add(slope[axis], coordinate), coordinate)
                                       : slope[axis],
                              along);
        }
        const v_float32 ofDistance = v_fma(f, f, lift);
        if constexpr (!F::oriented)
            return ofDistance;
        else
        {
            const v_float32 ofAngle =
                F::round ? v_fma(v_mul(along, perAlong), along, v_fma(f, perF, angleLift))
                         : v_fma(v_abs(along), perAlong, angleLift);
            // As integers, the greater is negative only if both are, and NaN wins.
            return v_reinterpret_as_f32(
                v_max(v_reinterpret_as_s32(ofDistance), v_reinterpret_as_s32(ofAngle)));
        }
    }

    const Visits& visits;
    ptrdiff_t visit;
    v_float32 slope[F::slopes], constant, lift, angleLift, perAlong, perF;
    v_uint8 leastExcess = vx_setall_u8(SCHAR_MAX);
};

} // namespace
} // namespace cv::incidence

#endif
