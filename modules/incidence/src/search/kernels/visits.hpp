// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_VISITS_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_VISITS_HPP

// Which shapes cross a cell, and which bins of its dual column each must look at.

#include "search/kernels/dual_column.hpp"
#include "search/kernels/local_shapes.hpp"

namespace cv::incidence {
namespace {

// A block of shapes as seen from a cell: with p relative to the cell's centre,
// f(p) = [|p|^2] + slope . p + constant.
struct Visits
{
    static constexpr int BLOCK = 496; // not a power of two, so that its arrays share no cache sets

    // An excess is negative for a sure incidence, and up to `band` for a doubtful one. That of the
    // distance is f^2 + lift. That of the angle, scaled to the same band, is
    // perAlong (normal . gradient)^2 + perF f + angleLift. Flat shapes share the first entry.
    struct Limits
    {
        float lift[BLOCK], band[BLOCK];
        unsigned pastBand[BLOCK]; // in each byte, the band's top byte plus 1
        float perAlong[BLOCK], perF[BLOCK], angleLift[BLOCK];
    };

    int first; // in the bucket; all other positions count from here
    int count;
    alignas(64) ushort crossing[BLOCK + 16];

    alignas(64) float slope[3][BLOCK]; // round only; a flat shape's is its normal
    float constant[BLOCK];
    Limits limits;
    // Bins: every incidence is in [begin, end), and all of [sureBegin, sureEnd) may be taken.
    int begin[BLOCK], end[BLOCK], sureBegin[BLOCK], sureEnd[BLOCK];
};

template <class F>
CV_ALWAYS_INLINE void storeLimits(const Scan& scan, const Cell& cell, const LocalShapes<F>& shapes,
                                  Visits::Limits& limits, int at)
{
    const v_float32 low = v_max(v_sub(shapes.bound, shapes.error), vx_setzero_f32());
    const v_float32 high = v_add(shapes.bound, shapes.error);
    const v_float32 band = v_mul(v_sub(high, low), v_add(high, low));
    v_store(limits.lift + at, v_sub(vx_setzero_f32(), v_mul(low, low)));
    v_store(limits.band + at, band);
    const v_uint32 top = v_shr<24>(v_reinterpret_as_u32(band));
    v_store(limits.pastBand + at, v_mul(v_add(top, vx_setall_u32(1)), vx_setall_u32(0x01010101)));
    if constexpr (F::oriented)
    {
        const v_float32 error = shapes.angleError(scan, cell);
        const v_float32 scale = v_div(band, v_add(error, error));
        v_float32 limit = all(scan.angle.cosine * scan.angle.cosine);
        if constexpr (F::round)
        {
            limit = v_mul(limit, all(4));
            v_store(limits.perF + at, v_mul(limit, scale));
            limit = v_mul(limit, shapes.level(scan));
        }
        v_store(limits.perAlong + at, v_sub(vx_setzero_f32(), scale));
        v_store(limits.angleLift + at, v_mul(v_add(limit, error), scale));
    }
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
        spread = v_mul(v_add(spread, v_abs(bend)), all(1 + 16 * ROUNDOFF));
    }
    // Stores the bin in which factor * key has this value, or the next one.
    const auto storeBin = [&](int* out, const v_float32& value, bool next) {
        const v_float32 place = column.place(v_mul(value, perFactor));
        const v_float32 bin = v_max(next ? v_add(place, all(1)) : place, vx_setzero_f32());
        v_store(out + at, v_trunc(v_min(bin, all(static_cast<float>(scan.bins)))));
    };
    const v_float32 reach = v_add(shapes.bound, spread);
    storeBin(visits.begin, v_sub(middle, reach), false);
    storeBin(visits.end, v_add(middle, reach), true);
    if (F::oriented || !scan.skipCertain)
        return;

    const v_float32 sureReach = v_sub(v_mul(shapes.accept(scan), all(1 - 16 * ROUNDOFF)), spread);
    storeBin(visits.sureBegin, v_sub(middle, sureReach), true);
    storeBin(visits.sureEnd, v_add(middle, sureReach), false);
}

// Fills `visits` with the block of shapes that starts at `first`.
template <class F>
INCIDENCE_NOINLINE void findVisits(const Scan& job, const DualColumn<F>& jobColumn, int first,
                                   Visits& visits)
{
    // Copies that the stores cannot alias, so that their fields stay in registers.
    const Scan scan = job;
    const Cell cell = *job.cell;
    const DualColumn<F> column = jobColumn;

    const int size = lesser(scan.endShape - first, Visits::BLOCK);
    const bool windows = scan.bins > 1 || scan.skipCertain;
    if constexpr (!F::round)
        storeLimits(scan, cell, LocalShapes<F>(scan, cell, first), visits.limits, 0);
    int count = 0;
    for (int at = 0; at < size; at += LANES)
    {
        const LocalShapes<F> shapes(scan, cell, first + at);
        v_store(visits.constant + at, shapes.constant);
        if constexpr (F::round)
        {
            for (int axis = 0; axis < F::dims; axis++)
                v_store(visits.slope[axis] + at, shapes.slope[axis]);
            storeLimits(scan, cell, shapes, visits.limits, at);
        }
        if (windows)
            storeWindow(scan, cell, column, shapes, visits, at);
        const unsigned crossing = scan.cull ? shapes.crossing() : lowBits(LANES);
        count += listBits<LANES>(crossing & lowBits(size - at), at, visits.crossing + count);
    }
    visits.first = first;
    visits.count = count;
}

} // namespace
} // namespace cv::incidence

#endif
