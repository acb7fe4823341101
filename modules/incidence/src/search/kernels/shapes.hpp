// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_SHAPES_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_SHAPES_HPP

// A vector of lifted shapes as seen from a cell, with the bounds on rounding that keep the search
// exact. The residual of a point is |f|, or |(f, g)| for a curve.

#include "search/kernels/form.hpp"

namespace cv::incidence {
namespace {

template <class F>
struct LocalShapes
{
    CV_ALWAYS_INLINE LocalShapes(const Scan& scan, const Cell& cell, int at)
    {
        // A plane's error. At the size of the cell's centre, the point, the normal and the offset
        // each round once, and the constant once for its products and once for each sum but the
        // last. At the size of the cell the first three recur, that last sum and the move to the
        // centre add two, and the test one for its products and two for each sum. One more covers
        // second order.
        const float planeError =
            ROUNDOFF * ((F::dims + 3.01f) * cell.centreNorm + (2 * F::dims + 7) * cell.radius) +
            scan.noise;
        if constexpr (F::round)
            placeRound(scan, cell, at);
        else
        {
            v_float32 swing;
            evaluatePlane(scan.shapes.position, scan.shapes.offset, cell, at, constant, swing);
            for (int axis = 0; axis < F::dims; axis++)
                slope[axis] = vx_load(scan.shapes.position[axis] + at);
            outer = inner = all(scan.eps);
            clearance = v_sub(v_abs(constant), swing);
            error = all(planeError);
        }
        if constexpr (F::curve)
        {
            evaluatePlane(scan.shapes.plane, scan.shapes.plane[3], cell, at, planeConstant,
                          planeSwing);
            clearance = v_max(clearance, v_sub(v_abs(planeConstant), planeSwing));
            // A circle's g is a plane scaled by 2 r.
            error = mulAdd(F::round ? v_add(radius, radius) : all(1), all(planeError), error);
        }
        error = mulAdd(outer, all(32 * ROUNDOFF), error); // all that rounds at the size of eps
    }

    // One bit for each shape that may have an incidence in the cell.
    unsigned crossing() const { return signBits(v_sub(clearance, v_add(outer, error))); }

    // Every point up to this residual may be reported, given the slack.
    v_float32 accept(const Scan& scan) const
    {
        if constexpr (!F::round)
            return all(scan.slackEps);
        else if constexpr (F::curve)
            return inner;
        else
        {
            // f at the distance r - slackEps, or at r + slackEps if there is no hole in the middle.
            const v_float32 reach = all(scan.slackEps), twice = v_add(radius, radius),
                            epsSquared = all(scan.eps * scan.eps);
            const v_float32 ring = mulAdd(reach, v_sub(twice, reach), epsSquared);
            const v_float32 rest =
                v_select(isDisc(scan), v_mul(radius, radius), v_sub(vx_setzero_f32(), epsSquared));
            return v_select(v_lt(reach, radius), ring, mulAdd(reach, v_add(twice, reach), rest));
        }
    }

    v_float32 slope[F::dims],
        constant; // f(p) = [|p|^2] + slope . p + constant, about the cell's centre
    v_float32 planeConstant, planeSwing; // g there, and the most that it changes by in the box
    v_float32 outer;                     // no incident point has a larger residual
    v_float32 inner;                     // every point up to this one is incident
    v_float32 error;                     // between the residual in float and in double

private:
    v_float32 isDisc(const Scan& scan) const { return v_lt(radius, all(scan.eps)); }

    CV_ALWAYS_INLINE void placeRound(const Scan& scan, const Cell& cell, int at)
    {
        // Section 5. With d the distance from the centre, |d - r| <= eps is
        // |d^2 - (r^2 + eps^2)| <= 2 r eps, on both sides of the circle. For r < eps the ring is a
        // disc, d^2 <= (r + eps)^2; a 3D circle's torus then lies between that ball and d^2 = eps^2
        // - r^2.
        radius = vx_load(scan.shapes.offset + at);
        const v_float32 eps = all(scan.eps), disc = isDisc(scan), farthest = v_add(radius, eps);
        const v_float32 level =
            v_select(disc, vx_setzero_f32(), mulAdd(radius, radius, v_mul(eps, eps)));
        outer = v_select(disc, v_mul(farthest, farthest), v_mul(radius, v_add(eps, eps)));
        inner = F::curve ? v_select(disc, v_mul(v_sub(eps, radius), farthest), outer) : outer;

        v_float32 squared = vx_setzero_f32(), nearest = squared, swing = squared;
        for (int axis = 0; axis < F::dims; axis++)
        {
            const v_float32 step =
                v_sub(all(cell.centre[axis]), vx_load(scan.shapes.position[axis] + at));
            const v_float32 gap =
                v_max(v_sub(v_abs(step), all(cell.halfSide[axis])), vx_setzero_f32());
            slope[axis] = v_add(step, step);
            squared = mulAdd(step, step, squared);
            nearest = mulAdd(gap, gap, nearest);
            swing = mulAdd(v_abs(step), all(2 * cell.halfSide[axis]), swing);
        }
        constant = v_sub(squared, level);
        clearance = v_max(v_sub(nearest, level),
                          v_sub(all(-cell.radius * cell.radius), v_add(constant, swing)));

        // Where it matters, the centre is within `reach` of the point and of the cell's centre.
        // Rounding moves the point against it by `shift` plus 2 roundings of that, which changes f
        // by shift * (2 reach + shift) and 4 roundings of reach^2. The level adds 4 more, and the
        // squared distance one for each axis. The rest rounds at most 10 times, at 4 reach * the
        // cell's radius.
        const float shift = 2 * ROUNDOFF * (cell.centreNorm + cell.radius) + scan.noise;
        const v_float32 reach = v_add(farthest, all(cell.radius));
        const v_float32 linear = all(2 * shift + 40 * ROUNDOFF * cell.radius);
        error = mulAdd(reach, mulAdd(reach, all((F::dims + 8.01f) * ROUNDOFF), linear),
                       all(shift * shift));
    }

    // A plane's value at the cell's centre, and the most that it changes by inside the box.
    static CV_ALWAYS_INLINE void evaluatePlane(const float* const* normal, const float* offset,
                                               const Cell& cell, int at, v_float32& value,
                                               v_float32& swing)
    {
        value = v_mul(vx_load(normal[0] + at), all(cell.centre[0]));
        swing = v_mul(v_abs(vx_load(normal[0] + at)), all(cell.halfSide[0]));
        for (int axis = 1; axis < F::dims; axis++)
        {
            value = mulAdd(vx_load(normal[axis] + at), all(cell.centre[axis]), value);
            swing = mulAdd(v_abs(vx_load(normal[axis] + at)), all(cell.halfSide[axis]), swing);
        }
        value = v_add(value, vx_load(offset + at));
    }

    v_float32 radius;
    v_float32 clearance; // a lower bound on the residual inside the box
};

} // namespace
} // namespace cv::incidence

#endif
