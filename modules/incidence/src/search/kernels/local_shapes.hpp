// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_LOCAL_SHAPES_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_LOCAL_SHAPES_HPP

// A vector of lifted shapes as seen from a cell, with the bounds on rounding that keep the search
// exact. The residual of a point is |f|.

#include "search/kernels/form.hpp"

namespace cv::incidence {
namespace {

// With Takes, some points are taken without a test, so all must round alike on every machine.
template <class F, bool Takes>
struct LocalShapes
{
    static CV_ALWAYS_INLINE v_float32 mulAdd(const v_float32& a, const v_float32& b,
                                             const v_float32& c)
    {
        return multiplyAdd<!Takes>(a, b, c);
    }

    CV_ALWAYS_INLINE LocalShapes(const Scan& scan, const Cell& cell, int at)
    {
        if constexpr (F::round)
            placeRound(scan, cell, at);
        else
            placeFlat(scan, cell, at);
        error = mulAdd(bound, all(32 * ROUNDOFF), error); // all that rounds at the size of eps
    }

    // One bit for each shape that may have an incidence in the cell.
    unsigned crossing() const { return bitsAtMost(clearance, v_add(bound, error)); }

    // Every point up to this residual may be reported, given the slack.
    v_float32 accept(const Scan& scan) const
    {
        if constexpr (!F::round)
            return all(scan.slackEps);
        else
        {
            // f at the distance r - slackEps, or at r + slackEps if there is no hole in the middle.
            const v_float32 loose = all(scan.slackEps), twice = v_add(radius, radius),
                            epsSquared = all(scan.eps * scan.eps);
            const v_float32 ring = mulAdd(loose, v_sub(twice, loose), epsSquared);
            const v_float32 rest =
                v_select(isDisc(scan), v_mul(radius, radius), v_sub(vx_setzero_f32(), epsSquared));
            return v_select(v_lt(loose, radius), ring, mulAdd(loose, v_add(twice, loose), rest));
        }
    }

    // Round only. The squared gradient of f is 4 (f + level).
    v_float32 level(const Scan& scan) const
    {
        return v_select(isDisc(scan), vx_setzero_f32(),
                        mulAdd(radius, radius, all(scan.eps * scan.eps)));
    }

    // The error of cos(maxAngle) - |normal . gradient|. If round, that of
    // cos^2(maxAngle) |gradient|^2 - (normal . gradient)^2 near the shape.
    v_float32 angleError(const Scan& scan, const Cell& cell) const
    {
        // Each unit normal is off by 4 roundings, their product by 5 more, and the cosine and the
        // scaling add 11. Squares double that.
        const v_float32 relative = all((F::round ? 48 : 24) * ROUNDOFF);
        if constexpr (!F::round)
            return relative;
        else
        {
            // Half the gradient is p - centre. Its terms round 4 times, beside the shift.
            const v_float32 longest = v_add(radius, all(scan.eps));
            const v_float32 drift = mulAdd(reach, all(5 * ROUNDOFF), all(shiftIn(scan, cell)));
            const v_float32 ofGradient = mulAdd(drift, v_add(v_add(longest, longest), drift),
                                                v_mul(v_mul(longest, longest), relative));
            return v_mul(v_add(ofGradient, error), all(4));
        }
    }

    // About the cell's centre, f(p) = [|p|^2] + slope . p + constant.
    v_float32 slope[F::dims], constant;
    v_float32 swing; // the most that f changes by inside the box
    v_float32 bound; // a point is incident up to this residual
    v_float32 error; // between the residual in float and in double

private:
    v_float32 isDisc(const Scan& scan) const { return v_lt(radius, all(scan.eps)); }

    // How far rounding moves a point against a centre, beside what is relative to their distance.
    static float shiftIn(const Scan& scan, const Cell& cell)
    {
        return 2 * ROUNDOFF * cell.centreNorm + scan.noise;
    }

    CV_ALWAYS_INLINE void placeFlat(const Scan& scan, const Cell& cell, int at)
    {
        for (int axis = 0; axis < F::dims; axis++)
        {
            slope[axis] = vx_load(scan.shapes.position[axis] + at);
            const v_float32 value = v_mul(slope[axis], all(cell.centre[axis])),
                            change = v_mul(v_abs(slope[axis]), all(cell.halfSide[axis]));
            constant = axis == 0 ? value : v_add(constant, value);
            swing = axis == 0 ? change : v_add(swing, change);
        }
        constant = v_add(constant, vx_load(scan.shapes.offset + at));
        bound = all(scan.eps);
        clearance = v_sub(v_abs(constant), swing);

        // At the size of the cell's centre, the point, the normal and the offset each round once,
        // and the constant once for its products and once for each sum but the last. At the size of
        // the cell the first three recur, that last sum and the move to the centre add two, and the
        // test one for its products and two for each sum. Scaling the test adds three, and one more
        // covers second order.
        error = all(ROUNDOFF *
                        ((F::dims + 3.01f) * cell.centreNorm + (2 * F::dims + 10) * cell.radius) +
                    scan.noise);
    }

    CV_ALWAYS_INLINE void placeRound(const Scan& scan, const Cell& cell, int at)
    {
        // Section 5. With d the distance from the centre, |d - r| <= eps is
        // |d^2 - (r^2 + eps^2)| <= 2 r eps, on both sides of the circle. For r < eps the ring is a
        // disc, d^2 <= (r + eps)^2.
        radius = vx_load(scan.shapes.offset + at);
        const v_float32 eps = all(scan.eps), farthest = v_add(radius, eps);
        bound = v_select(isDisc(scan), v_mul(farthest, farthest), v_mul(radius, v_add(eps, eps)));

        // From the anchor a to the cell's centre C, f grows by (C - a) . (C + a - 2 centre).
        v_float32 growth = vx_setzero_f32(), apart = growth, drop = growth, rise = growth;
        float siteSize = 0;
        for (int axis = 0; axis < F::dims; axis++)
        {
            const v_float32 centre = vx_load(scan.shapes.position[axis] + at);
            const v_float32 anchor =
                v_min(v_max(centre, all(-scan.siteHalfSide[axis])), all(scan.siteHalfSide[axis]));
            const v_float32 step = v_sub(all(cell.centre[axis]), centre), length = v_abs(step);
            growth = mulAdd(v_sub(all(cell.centre[axis]), anchor),
                            v_add(step, v_sub(anchor, centre)), growth);
            slope[axis] = v_add(step, step);
            apart = v_add(apart, length);
            // Inside the box f falls most towards the centre, and rises most away from it.
            const v_float32 towards = v_min(length, all(cell.halfSide[axis]));
            drop = mulAdd(towards, v_sub(v_add(length, length), towards), drop);
            rise = mulAdd(length, all(2 * cell.halfSide[axis]), rise);
            siteSize += scan.siteHalfSide[axis];
        }
        constant = v_add(growth, vx_load(scan.shapes.atAnchor + at));
        swing = v_add(rise, all(cell.radius * cell.radius));
        clearance = v_max(v_sub(constant, drop), v_sub(vx_setzero_f32(), v_add(constant, swing)));

        // Where it matters, the centre is within `reach` of the point and of C, and the point
        // within `inside` of C. The growth is at most reach * span, and rounds dims + 4 times; the
        // centre's own rounding adds 2. The shift changes f by shift * (2 reach + shift). At the
        // size of reach * inside, the point adds 4 roundings, the centre and the slope 6, the
        // constant 6, |p|^2 3 and the test 8. In double, f rounds at the size of reach^2.
        reach = v_add(v_add(radius, all(scan.slackEps)), v_min(apart, all(cell.radius)));
        const v_float32 inside = v_min(reach, all(cell.radius));
        const v_float32 span = v_min(reach, all(2 * (cell.centreNorm + siteSize)));
        const float shift = shiftIn(scan, cell);
        v_float32 perReach = mulAdd(span, all((F::dims + 6.01f) * ROUNDOFF), all(2 * shift));
        perReach = mulAdd(inside, all(30 * ROUNDOFF), perReach);
        perReach = mulAdd(reach, all(static_cast<float>(16 * DBL_EPSILON)), perReach);
        error = mulAdd(reach, perReach, all(shift * shift));
    }

    v_float32 radius, reach;
    v_float32 clearance; // a lower bound on the residual inside the box
};

} // namespace
} // namespace cv::incidence

#endif
