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

// A block of shapes as seen from a cell. With p relative to the cell's centre, a multiple of f is
// lead(p) + slope . p + constant. The lead is |p|^2 if round. If flat it is the last coordinate,
// which `slope` then leaves out: that spares the test one product in four.
struct Visits
{
    static constexpr int BLOCK = 496; // not a power of two, so that its arrays share no cache sets

    int first;       // in the bucket; all other positions count from here
    int size, count; // of the shapes, and of those that cross the cell
    alignas(64) ushort crossing[BLOCK + 16];

    alignas(64) float slope[3][BLOCK];
    float constant[BLOCK];
    // An excess is negative for a sure incidence, and up to `band` for a doubtful one. That of the
    // distance is f^2 + lift. That of the angle, scaled to the same band, is
    // perAlong |normal . gradient| + angleLift if flat, and if round
    // perAlong (normal . gradient)^2 + perF f + angleLift.
    float lift[BLOCK], band[BLOCK];
    unsigned pastBand[BLOCK]; // in each byte, the band's top byte plus 1
    float perAlong[BLOCK], perF[BLOCK], angleLift[BLOCK];
    // Bins, all 0 unless the shape crosses: every incidence is in [begin, end), and all of
    // [sureBegin, sureEnd) may be taken.
    int begin[BLOCK], end[BLOCK], sureBegin[BLOCK], sureEnd[BLOCK];
};

template <class F, bool Takes>
CV_ALWAYS_INLINE void storeTest(const Scan& scan, const Cell& cell,
                                const LocalShapes<F, Takes>& shapes, Visits& visits, int at)
{
    // A lifted normal ends in 0 or more. Raising that to this changes f by less than a rounding.
    constexpr float LEAST_LEAD = 1e-9f;
    const v_float32 lead = v_max(shapes.slope[F::dims - 1], all(LEAST_LEAD)),
                    perLead = v_div(all(1), lead);
    const auto scaled = [&](const v_float32& value) {
        return F::round ? value : v_mul(value, perLead);
    };
    for (int axis = 0; axis < F::slopes; axis++)
        v_store(visits.slope[axis] + at, scaled(shapes.slope[axis]));
    v_store(visits.constant + at, scaled(shapes.constant));

    const v_float32 low = scaled(v_max(v_sub(shapes.bound, shapes.error), vx_setzero_f32()));
    const v_float32 high = scaled(v_add(shapes.bound, shapes.error));
    const v_float32 band = v_mul(v_sub(high, low), v_add(high, low));
    v_store(visits.lift + at, v_sub(vx_setzero_f32(), v_mul(low, low)));
    v_store(visits.band + at, band);
    const v_uint32 top = v_shr<24>(v_reinterpret_as_u32(band));
    v_store(visits.pastBand + at, v_mul(v_add(top, vx_setall_u32(1)), vx_setall_u32(0x01010101)));
    if constexpr (F::oriented)
    {
        const v_float32 error = shapes.angleError(scan, cell);
        const v_float32 scale = v_div(band, v_add(error, error));
        v_float32 limit = all(scan.angle.cosine);
        if constexpr (F::round)
        {
            limit = all(4 * scan.angle.cosine * scan.angle.cosine);
            v_store(visits.perF + at, v_mul(limit, scale));
            limit = v_mul(limit, shapes.level(scan));
        }
        v_store(visits.perAlong + at,
                v_sub(vx_setzero_f32(), F::round ? scale : v_mul(scale, lead)));
        v_store(visits.angleLift + at, v_mul(v_add(limit, error), scale));
    }
}

// For any factor, key(p) = factor (f(p) - constant) + (the key's slope - factor slope) . p, plus
// (1 - factor) |p|^2 if round. So inside the box the key is within `spread` of middle + factor
// f(p). That is the paper's delta1 * delta2, for this shape and this cell.
struct KeyBound
{
    v_float32 middle, spread, perResidual;
};

// The factor that cancels the slope along one axis. Where a flat shape leaves the box, one of these
// gives the exact bound.
template <bool Takes>
CV_ALWAYS_INLINE v_float32 factorFor(const v_float32& slope, float keySlope)
{
    constexpr float FLAT_SLOPE = 1e-6f; // keeps the factor finite
    return v_div(v_mul(slope, all(keySlope)),
                 multiplyAdd<!Takes>(slope, slope, all(FLAT_SLOPE * FLAT_SLOPE)));
}

template <class F, bool Takes>
CV_ALWAYS_INLINE KeyBound boundKey(const Cell& cell, const DualColumn<F>& column,
                                   const LocalShapes<F, Takes>& shapes, const v_float32& factor)
{
    // The sums here round at the size of f's terms, and at that of the key's, which keyError
    // covers.
    const v_float32 error = multiplyAdd<!Takes>(v_add(v_abs(shapes.constant), shapes.swing),
                                                all(8 * ROUNDOFF), shapes.error);
    KeyBound key{v_mul(factor, v_sub(vx_setzero_f32(), shapes.constant)),
                 multiplyAdd<!Takes>(v_abs(factor), error, all(column.keyError)), v_abs(factor)};
    for (int axis = 0; axis < F::dims; axis++)
        key.spread = multiplyAdd<!Takes>(
            v_abs(v_sub(all(column.slope[axis]), v_mul(factor, shapes.slope[axis]))),
            all(cell.halfSide[axis]), key.spread);
    if constexpr (F::round)
    {
        const v_float32 bend = v_mul(v_sub(all(1), factor), all(column.bulge));
        key.middle = v_add(key.middle, bend);
        key.spread = v_add(key.spread, v_abs(bend));
    }
    return key;
}

template <class F, bool Takes>
CV_ALWAYS_INLINE void storeWindow(const Scan& scan, const Cell& cell, const DualColumn<F>& column,
                                  const LocalShapes<F, Takes>& shapes, unsigned crossing,
                                  Visits& visits, int at)
{
    // Stores the bin of a key, or the next one.
    const auto storeBin = [&](int* out, const v_float32& key, bool next) {
        const v_float32 place = column.place(key);
        const v_float32 bin = v_max(next ? v_add(place, all(1)) : place, vx_setzero_f32());
        v_store(out + at,
                keepLanes(v_trunc(v_min(bin, all(static_cast<float>(scan.bins)))), crossing));
    };
    v_float32 least, greatest;
    for (int axis = 0; axis < F::dims; axis++)
    {
        const KeyBound key = boundKey(cell, column, shapes,
                                      factorFor<Takes>(shapes.slope[axis], column.slope[axis]));
        const v_float32 reach = multiplyAdd<!Takes>(key.perResidual, shapes.bound, key.spread);
        least = axis == 0 ? v_sub(key.middle, reach) : v_max(least, v_sub(key.middle, reach));
        greatest = axis == 0 ? v_add(key.middle, reach) : v_min(greatest, v_add(key.middle, reach));
    }
    storeBin(visits.begin, least, false);
    storeBin(visits.end, v_max(greatest, least), true);
    if constexpr (!Takes)
        return;

    const int axis = column.steepest;
    const v_float32 slope = axis == 0   ? shapes.slope[0]
                            : axis == 1 ? shapes.slope[1]
                                        : shapes.slope[F::dims - 1];
    const KeyBound key =
        boundKey(cell, column, shapes,
                 scan.bins == 1 ? all(1) : factorFor<Takes>(slope, column.slope[axis]));
    const v_float32 accept = v_mul(shapes.accept(scan), all(1 - 16 * ROUNDOFF));
    const v_float32 sureReach = v_sub(v_mul(key.perResidual, accept), key.spread);
    storeBin(visits.sureBegin, v_sub(key.middle, sureReach), true);
    storeBin(visits.sureEnd, v_add(key.middle, sureReach), false);
}

// Fills `visits` with the block of shapes that starts at `first`.
template <class F, bool Takes>
INCIDENCE_NOINLINE void findVisits(const Scan& job, const DualColumn<F>& jobColumn, int first,
                                   Visits& visits)
{
    // Copies that the stores cannot alias, so that their fields stay in registers.
    const Scan scan = job;
    const Cell cell = *job.cell;
    const DualColumn<F> column = jobColumn;

    const int size = lesser(scan.endShape - first, Visits::BLOCK);
    const bool windows = scan.bins > 1 || Takes;
    int count = 0;
    for (int at = 0; at < size; at += LANES)
    {
        const LocalShapes<F, Takes> shapes(scan, cell, first + at);
        storeTest(scan, cell, shapes, visits, at);
        const unsigned crossing =
            (scan.cull ? shapes.crossing() : lowBits(LANES)) & lowBits(size - at);
        if (windows)
            storeWindow(scan, cell, column, shapes, crossing, visits, at);
        count += listBits<LANES>(crossing, at, visits.crossing + count);
    }
    visits.first = first;
    visits.size = size;
    visits.count = count;
}

} // namespace
} // namespace cv::incidence

#endif
