// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_COLUMN_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_COLUMN_HPP

// One column of a cell's dual grid (section 2): the cell's points, counting-sorted by a key, which
// is the bucket's reference shape's f less its constant.

#include "search/kernels/form.hpp"

#include <cstring>

namespace cv::incidence {
namespace {

// Points as the tests read them.
struct Tested : PointColumns
{
    const float* squaredNorm; // for round shapes
};

template <class F>
class DualColumn
{
public:
    explicit DualColumn(const Scan& job) : scan(job), cell(*job.cell), wholeCell{0, cell.size}
    {
        float reach = 0;
        for (int axis = 0; axis < F::dims; axis++)
        {
            slope[axis] = scan.bins == 1 ? 0
                          : F::round     ? 2 * (cell.centre[axis] - scan.reference[axis])
                                         : scan.reference[axis];
            reach += fabsf(slope[axis]) * cell.halfSide[axis];
            if (fabsf(slope[axis]) * cell.halfSide[axis] >
                fabsf(slope[steepest]) * cell.halfSide[steepest])
                steepest = axis;
        }
        bulge = F::round ? cell.radius * cell.radius / 2 : 0;
        keyError = 16 * ROUNDOFF * (reach + 2 * bulge) + 1e-18f;
        leastKey = -reach - keyError;
        binsPerKey = static_cast<float>(scan.bins) / (2 * (reach + bulge) + 4 * keyError);
    }

    // A key's place in the column, in bins. Rounding keeps it monotonic, so a range of keys maps to
    // a range of bins with no error of its own.
    v_float32 place(const v_float32& key) const
    {
        return v_mul(v_sub(key, all(leastKey)), all(binsPerKey));
    }

    // Entry b is the number of points in the bins below b.
    const int* starts()
    {
        if (scan.bins == 1)
            return wholeCell;
        if (!counted)
            countPoints();
        counted = true;
        return scan.binStart;
    }

    // The points in the order of their bins. Counting whole bins does not need them.
    Tested points()
    {
        const Tested tested{scan.bins == 1 ? cell.points : scan.sorted, scan.squaredNorms};
        if (moved)
            return tested;
        moved = true;
        if (scan.bins > 1)
        {
            starts();
            movePoints();
        }
        for (int i = 0, end = cell.size + (scan.bins > 1 ? 2 : 1) * STEP - 1; F::round && i < end;
             i += LANES)
        {
            v_float32 sum = vx_setzero_f32();
            for (int axis = 0; axis < F::dims; axis++)
                sum = v_fma(vx_load(tested.axis[axis] + i), vx_load(tested.axis[axis] + i), sum);
            v_store(scan.squaredNorms + i, sum);
        }
        return tested;
    }

    float slope[F::dims];
    float bulge; // in the box, |p|^2 lies within this of this
    float keyError;
    int steepest = 0; // the axis along which the key changes most

private:
    INCIDENCE_NOINLINE void countPoints() const
    {
        const int size = cell.size, bins = scan.bins;
        int *bin = scan.binOfPoint, *start = scan.binStart, *cursor = scan.binCursor;
        const PointColumns from = cell.points;
        const DualColumn self = *this; // a copy that the stores cannot alias
        const v_int32 lastBin = vx_setall_s32(bins - 1);
        for (int i = 0; i < size; i += LANES)
        {
            v_float32 key;
            for (int axis = 0; axis < F::dims; axis++)
            {
                const v_float32 p = vx_load(from.axis[axis] + i), rate = all(self.slope[axis]);
                const v_float32 term = v_mul(p, F::round ? v_add(rate, p) : rate);
                key = axis == 0 ? term : v_add(key, term);
            }
            v_store(bin + i, v_min(v_trunc(self.place(key)), lastBin));
        }
        memset(cursor, 0, (bins + 1) * sizeof(int));
        inFours(
            size, [=](int i) { return bin[i]; }, [=](int, int b) { cursor[b]++; });
        for (int b = 0, total = 0; b <= bins; b++)
        {
            const int inBin = cursor[b];
            start[b] = cursor[b] = total;
            total += inBin;
        }
    }

    // Scattered stores are the cost of a sort, so a point is moved as one record.
    INCIDENCE_NOINLINE void movePoints() const
    {
        constexpr int WIDTH = F::oriented ? 2 * RECORD : RECORD, STRETCH = 256;
        const PointColumns from = cell.points, to = scan.sorted;
        const int size = cell.size;
        int* cursor = scan.binCursor;
        float* records = scan.records;
        float* normalRecords = records + (size + LANES) * RECORD;
        alignas(64) float packed[WIDTH / RECORD][STRETCH * RECORD];
        for (int first = 0; first < size; first += STRETCH)
        {
            const int length = lesser(STRETCH, size - first), *bin = scan.binOfPoint + first;
            for (int i = 0; i < length; i += LANES)
            {
                pack(from.axis, first + i, v_reinterpret_as_f32(vx_load(from.index + first + i)),
                     packed[0] + i * RECORD);
                if constexpr (F::oriented)
                    pack(from.normal, first + i, vx_setzero_f32(), packed[1] + i * RECORD);
            }
            inFours(
                length, [=](int i) { return cursor[bin[i]]++; },
                [&](ptrdiff_t i, ptrdiff_t place) {
                    v_store(records + place * RECORD, v_load(packed[0] + i * RECORD));
                    if constexpr (F::oriented)
                        v_store(normalRecords + place * RECORD, v_load(packed[1] + i * RECORD));
                });
        }
        for (ptrdiff_t i = 0; i < size; i += LANES)
        {
            v_store(to.index + i, v_reinterpret_as_s32(unpack(records + i * RECORD, to.axis, i)));
            if constexpr (F::oriented)
                unpack(normalRecords + i * RECORD, to.normal, i);
        }
        padColumns<F::dims>(to, size);
    }

    // Calls use(i, get(i)) for each i. Loads come first, or each would wait for the store before
    // it.
    template <class Get, class Use>
    static CV_ALWAYS_INLINE void inFours(int count, Get get, Use use)
    {
        int i = 0;
        for (; i + 4 <= count; i += 4)
        {
            const int a = get(i), b = get(i + 1), c = get(i + 2), d = get(i + 3);
            use(i, a);
            use(i + 1, b);
            use(i + 2, c);
            use(i + 3, d);
        }
        for (; i < count; i++)
            use(i, get(i));
    }

    static CV_ALWAYS_INLINE void pack(float* const* columns, int at, const v_float32& last,
                                      float* records)
    {
        v_store_interleave(records, vx_load(columns[0] + at), vx_load(columns[1] + at),
                           vx_load(columns[F::dims - 1] + at), last);
    }

    static CV_ALWAYS_INLINE v_float32 unpack(const float* records, float* const* columns,
                                             ptrdiff_t at)
    {
        v_float32 fields[RECORD];
        v_load_deinterleave(records, fields[0], fields[1], fields[2], fields[3]);
        for (int axis = 0; axis < F::dims; axis++)
            v_store(columns[axis] + at, fields[axis]);
        return fields[RECORD - 1];
    }

    const Scan& scan;
    const Cell& cell;
    int wholeCell[2];
    float leastKey, binsPerKey;
    bool counted = false, moved = false;
};

} // namespace
} // namespace cv::incidence

#endif
