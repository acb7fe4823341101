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
    CV_ALWAYS_INLINE Probe(const ShapeColumns& shapes, ptrdiff_t first, const Visits& visits,
                           ptrdiff_t visit)
        : constant(all(visits.constant[visit])), lift(all(visits.lift[F::round ? visit : 0])),
          band(vx_setall_u32(visits.band[F::round ? visit : 0]))
    {
        const ptrdiff_t shape = first + visit;
        for (int axis = 0; axis < F::dims; axis++)
            slope[axis] = all(F::round ? visits.slope[axis][visit] : shapes.position[axis][shape]);
        if constexpr (F::curve)
        {
            for (int axis = 0; axis < 3; axis++)
                plane[axis] = all(shapes.plane[axis][shape]);
            plane[3] = all(visits.planeConstant[visit]);
        }
    }

    // The number of sure incidences among the STEP points from `at`.
    CV_ALWAYS_INLINE int count(const PointColumns& points, ptrdiff_t at)
    {
        return countBits(signBits(fold(excess(points, at), excess(points, at + LANES))));
    }

    // One bit for each of them.
    CV_ALWAYS_INLINE unsigned test(const PointColumns& points, ptrdiff_t at)
    {
        const v_float32 first = excess(points, at), second = excess(points, at + LANES);
        fold(first, second);
        return signBits(first) | signBits(second) << LANES;
    }

    // Whether any point so far may have been too close to call.
    CV_ALWAYS_INLINE bool hasDoubts() const
    {
        return signBits(v_sub_wrap(leastExcess, v_reinterpret_as_u16(band))) != 0;
    }

    // One bit for each such point among the LANES points from `at`.
    unsigned doubts(const PointColumns& points, int at) const
    {
        return signBits(v_lt(v_reinterpret_as_u32(excess(points, at)), band));
    }

private:
    // Packs the upper halves of two vectors into one: they tell the sign, and whether there is
    // doubt.
    CV_ALWAYS_INLINE v_uint16 fold(const v_float32& first, const v_float32& second)
    {
        const v_uint32 upper = v_and(v_reinterpret_as_u32(first), vx_setall_u32(0xFFFF0000));
        const v_uint16 halves =
            v_reinterpret_as_u16(v_or(upper, v_shr<16>(v_reinterpret_as_u32(second))));
        // As unsigned integers, negative floats and NaN lie above every band.
        leastExcess = v_min(leastExcess, halves);
        return halves;
    }

    // Negative for a sure incidence. The padding gives a NaN with its sign bit clear.
    CV_ALWAYS_INLINE v_float32 excess(const PointColumns& points, ptrdiff_t at) const
    {
        v_float32 f = constant, g, sum = lift;
        if constexpr (F::round)
            f = v_add(f, vx_load(points.squaredNorm + at));
        if constexpr (F::curve)
            g = plane[3];
        for (int axis = 0; axis < F::dims; axis++)
        {
            const v_float32 coordinate = vx_load(points.axis[axis] + at);
            f = v_fma(coordinate, slope[axis], f);
            if constexpr (F::curve)
                g = v_fma(coordinate, plane[axis], g);
        }
        if constexpr (F::curve)
            sum = v_fma(g, g, sum);
        return v_fma(f, f, sum);
    }

    v_float32 slope[F::dims], plane[4], constant, lift;
    v_uint32 band;
    v_uint16 leastExcess = vx_setall_u16(SHRT_MAX);
};

} // namespace
} // namespace cv::incidence

#endif
