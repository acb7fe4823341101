// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_SCAN_VISITS_HPP
#define OPENCV_INCIDENCE_SEARCH_SCAN_VISITS_HPP

// Which shapes cross a cell, and which bins of its dual column each must look at. All the bounds
// that make the search exact are here.

#include "search/scan_column.hpp"

namespace cv::incidence {
namespace {

// For each byte, the positions of its set bits.
struct BitPositions
{
    constexpr BitPositions()
    {
        for (int bits = 0; bits < 256; bits++)
            for (int bit = 0, count = 0; bit < 8; bit++)
                if (bits >> bit & 1)
                    of[bits][count++] = static_cast<ushort>(bit);
    }
    ushort of[256][8] = {};
};
inline constexpr BitPositions BIT_POSITIONS;

// A block of shapes as seen from a cell: with p relative to the cell's centre,
// f(p) = [|p|^2] + slope . p + constant and g(p) = plane . p + planeConstant.
struct Visits
{
    static constexpr int BLOCK = 496;

    int first; // in the bucket; all other positions count from here
    int count;
    alignas(64) ushort crossing[BLOCK + 16];

    alignas(64) float slope[3][BLOCK]; // round only; a flat shape's is its normal
    float constant[BLOCK], planeConstant[BLOCK];
    // residual^2 + lift is negative for a sure incidence, and up to `band` for a doubtful one.
    // Flat shapes share the first entry.
    float lift[BLOCK], band[BLOCK];
    // Bins: every incidence is in [begin, end), and all of [sureBegin, sureEnd) may be taken.
    int begin[BLOCK], end[BLOCK], sureBegin[BLOCK], sureEnd[BLOCK];
};

// A vector of shapes, moved to a cell's centre.
template <class F>
struct LocalShapes
{
    CV_ALWAYS_INLINE LocalShapes(const Scan& scan, const Cell& cell, int at)
    {
        const ShapeColumns& shapes = scan.shapes;
        // In the frame a point, a normal and an offset each carry one rounding, and f's constant
        // takes three more: 7 roundings at the size of the cell's centre cover a plane. What is
        // computed at the size of the cell or of the tolerance is granted 16.
        const float planeError = ROUNDOFF * (7 * cell.centreNorm + 16 * cell.radius) + scan.noise;
        v_float32 swing = vx_setzero_f32();
        if constexpr (F::round)
        {
            v_float32 squared = swing, nearest = swing;
            for (int axis = 0; axis < F::dims; axis++)
            {
                const v_float32 step =
                    v_sub(all(cell.centre[axis]), vx_load(shapes.position[axis] + at));
                const v_float32 gap =
                    v_max(v_sub(v_abs(step), all(cell.halfSide[axis])), vx_setzero_f32());
                slope[axis] = v_add(step, step);
                squared = mulAdd(step, step, squared);
                nearest = mulAdd(gap, gap, nearest);
                swing = mulAdd(v_abs(slope[axis]), all(cell.halfSide[axis]), swing);
            }
            const v_float32 level = vx_load(shapes.level + at);
            constant = v_sub(squared, level);
            outer = vx_load(shapes.outer + at);
            inner = vx_load(shapes.inner + at);
            accept = vx_load(shapes.accept + at);
            clearance = v_max(v_sub(nearest, level),
                              v_sub(all(-cell.radius * cell.radius), v_add(constant, swing)));

            // Rounding moves a point against a centre by `shift` plus 2 roundings of their
            // distance, which is at most `reach`; that changes f by up to shift * (2 reach + shift)
            // and 4 roundings of reach^2. Computing f adds 12 of reach^2 and 4 of the level.
            const float shift = 2 * ROUNDOFF * (cell.centreNorm + cell.radius) + scan.noise;
            const v_float32 reach = v_add(v_sqrt(squared), all(cell.radius));
            error = mulAdd(reach, mulAdd(reach, all(16 * ROUNDOFF), all(2 * shift)),
                           all(shift * shift));
            error = mulAdd(level, all(4 * ROUNDOFF), error);
            if constexpr (F::curve) // g is a plane scaled by 2 r
                error = mulAdd(vx_load(shapes.offset + at), all(2 * planeError), error);
        }
        else
        {
            evaluatePlane(shapes.position, shapes.offset, cell, at, constant, swing);
            for (int axis = 0; axis < F::dims; axis++)
                slope[axis] = vx_load(shapes.position[axis] + at);
            outer = all(scan.flatTolerance.outer);
            inner = all(scan.flatTolerance.inner);
            accept = all(scan.flatTolerance.accept);
            clearance = v_sub(v_abs(constant), swing);
            error = all(F::curve ? 2 * planeError : planeError);
        }
        error = mulAdd(outer, all(16 * ROUNDOFF), error);
        if constexpr (F::curve)
        {
            evaluatePlane(shapes.plane, shapes.plane[3], cell, at, planeConstant, planeSwing);
            clearance = v_max(clearance, v_sub(v_abs(planeConstant), planeSwing));
        }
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

    // One bit for each shape that may have an incidence in the cell.
    unsigned crossing() const { return signBits(v_sub(clearance, v_add(outer, error))); }

    v_float32 slope[F::dims], constant, planeConstant, planeSwing;
    v_float32 outer, inner, accept; // as in Tolerance
    v_float32 error;                // between the residual in float and in double
    v_float32 clearance;            // a lower bound on the residual inside the box
};

template <class F>
CV_ALWAYS_INLINE void storeTest(const LocalShapes<F>& shapes, Visits& visits, int at)
{
    v_store(visits.constant + at, shapes.constant);
    if constexpr (F::curve)
        v_store(visits.planeConstant + at, shapes.planeConstant);
    if constexpr (F::round)
        for (int axis = 0; axis < F::dims; axis++)
            v_store(visits.slope[axis] + at, shapes.slope[axis]);
    const v_float32 low = v_max(v_sub(shapes.inner, shapes.error), vx_setzero_f32());
    const v_float32 high = v_add(shapes.outer, shapes.error);
    v_store(visits.lift + (F::round ? at : 0), v_sub(vx_setzero_f32(), v_mul(low, low)));
    v_store(visits.band + (F::round ? at : 0), v_mul(v_sub(high, low), v_add(high, low)));
}

// For any factor, f(p) = factor * key(p) + constant + (slope - factor * the key's slope) . p, plus
// (1 - factor) |p|^2 if round. Inside the box, the terms after the constant stay within `spread` of
// their middle. That is the paper's delta1 * delta2, for this shape and this cell.
template <class F>
CV_ALWAYS_INLINE void storeWindow(const Scan& scan, const Cell& cell, const DualColumn<F>& column,
                                  const LocalShapes<F>& shapes, Visits& visits, int at)
{
    const v_float32 factor = column.fit(shapes.slope), perFactor = v_div(all(1), factor);
    v_float32 middle = v_sub(vx_setzero_f32(), shapes.constant);
    v_float32 spread = mulAdd(factor, all(column.keyError), shapes.error);
    for (int axis = 0; axis < F::dims; axis++)
        spread = mulAdd(v_abs(mulAdd(factor, all(-column.slope[axis]), shapes.slope[axis])),
                        all(cell.halfSide[axis]), spread);
    if constexpr (F::round)
    {
        const v_float32 bend = v_mul(v_sub(all(1), factor), all(column.bulge));
        middle = v_sub(middle, bend);
        spread = v_add(spread, v_abs(bend));
    }
    // Stores the bin in which factor * key has this value, or the next one.
    const auto storeBin = [&](int* out, const v_float32& value, bool next) {
        const v_float32 place = column.place(v_mul(value, perFactor));
        const v_float32 bin = v_max(next ? v_add(place, all(1)) : place, vx_setzero_f32());
        v_store(out + at, v_trunc(v_min(bin, all(static_cast<float>(scan.bins)))));
    };
    const v_float32 reach = v_add(shapes.outer, spread);
    storeBin(visits.begin, v_sub(middle, reach), false);
    storeBin(visits.end, v_add(middle, reach), true);
    if (!scan.skipCertain)
        return;

    v_float32 accept = v_mul(shapes.accept, all(1 - 16 * ROUNDOFF));
    if constexpr (F::curve) // what g, at its largest in the box, leaves for f
    {
        const v_float32 g =
            v_add(v_add(v_abs(shapes.planeConstant), shapes.planeSwing), shapes.error);
        accept = v_sqrt(v_max(v_mul(v_sub(accept, g), v_add(accept, g)), vx_setzero_f32()));
    }
    const v_float32 sureReach = v_sub(accept, spread);
    storeBin(visits.sureBegin, v_sub(middle, sureReach), true);
    storeBin(visits.sureEnd, v_add(middle, sureReach), false);
}

// Fills `visits` with the block of shapes that starts at `first`.
template <class F>
void findVisits(const Scan& job, const DualColumn<F>& jobColumn, int first, Visits& visits)
{
    // Copies that the stores cannot alias, so that their fields stay in registers.
    const Scan scan = job;
    const Cell cell = *job.cell;
    const DualColumn<F> column = jobColumn;

    const int size = lesser(scan.endShape - first, Visits::BLOCK);
    const bool windows = scan.bins > 1 || scan.skipCertain;
    int count = 0;
    for (int at = 0; at < size; at += LANES)
    {
        const LocalShapes<F> shapes(scan, cell, first + at);
        const unsigned crossing =
            (scan.cull ? shapes.crossing() : lowBits(LANES)) & lowBits(size - at);
        if (F::curve && !crossing) // the usual case for a curve; a poor guess for the others
            continue;
        storeTest(shapes, visits, at);
        if (windows)
            storeWindow(scan, cell, column, shapes, visits, at);
        for (int lane = 0; lane < LANES; lane += 8)
        {
            const unsigned byte = crossing >> lane & 255;
            v_store(visits.crossing + count, v_add(v_load(BIT_POSITIONS.of[byte]),
                                                   v_setall_u16(static_cast<ushort>(at + lane))));
            count += countBits(byte);
        }
    }
    visits.first = first;
    visits.count = count;
}

} // namespace
} // namespace cv::incidence

#endif
