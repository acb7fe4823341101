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

template <class F>
class DualColumn
{
public:
    explicit DualColumn(const Scan& job) : scan(job), cell(*job.cell)
    {
        float reach = 0;
        for (int axis = 0; axis < F::dims; axis++)
        {
            slope[axis] = scan.bins == 1 ? 0
                          : F::round     ? 2 * (cell.centre[axis] - scan.reference[axis])
                                         : scan.reference[axis];
            reach += fabsf(slope[axis]) * cell.halfSide[axis];
        }
        bulge = F::round ? cell.radius * cell.radius / 2 : 0;
        keyError = 16 * ROUNDOFF * (reach + 2 * bulge) + 1e-18f;
        leastKey = -reach - keyError;
        binsPerKey = static_cast<float>(scan.bins) / (2 * (reach + bulge) + 4 * keyError);

        // A least-squares fit over the box; its rounding does not matter, as any factor is valid.
        float total = fitBase = bulge * bulge / 2 + 1e-30f;
        for (int axis = 0; axis < F::dims; axis++)
        {
            fitWeight[axis] = slope[axis] * cell.halfSide[axis] * cell.halfSide[axis];
            total += fitWeight[axis] * slope[axis];
        }
        fitBase /= total;
        for (float& weight : fitWeight)
            weight /= total;
    }

    // The multiple of the key that comes closest to an f with this slope.
    v_float32 fit(const v_float32* shapeSlope) const
    {
        v_float32 factor = all(fitBase);
        for (int axis = 0; axis < F::dims; axis++)
            factor = mulAdd(shapeSlope[axis], all(fitWeight[axis]), factor);
        return v_min(v_max(factor, all(0.25f)), all(4));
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
        if (!counted)
            countPoints();
        counted = true;
        return scan.binStart;
    }

    // The points in the order of their bins. Counting whole bins does not need them.
    const PointColumns& points()
    {
        if (scan.bins == 1)
            return cell.points;
        if (!moved)
            movePoints(starts());
        moved = true;
        return scan.sorted;
    }

    float slope[F::dims];
    float bulge; // in the box, |p|^2 lies within this of this
    float keyError;

private:
    void countPoints() const
    {
        const int size = cell.size, bins = scan.bins;
        int *bin = scan.binOfPoint, *rank = scan.rankInBin, *start = scan.binStart;
        if (bins == 1)
        {
            start[0] = 0;
            start[1] = size;
            return;
        }
        const PointColumns from = cell.points;
        const DualColumn self = *this; // a copy that the stores cannot alias
        const v_int32 lastBin = vx_setall_s32(bins - 1);
        for (int i = 0; i < size; i += LANES)
        {
            v_float32 key = v_mul(vx_load(from.axis[0] + i), all(self.slope[0]));
            for (int axis = 1; axis < F::dims; axis++)
                key = mulAdd(vx_load(from.axis[axis] + i), all(self.slope[axis]), key);
            if constexpr (F::round)
                key = v_add(key, vx_load(from.squaredNorm + i));
            v_store(bin + i, v_min(v_trunc(self.place(key)), lastBin));
        }
        memset(start, 0, (bins + 1) * sizeof(int));
        int i = 0;
        for (; i + 4 <= size; i += 4) // loads first, or each would wait for the store before it
        {
            const int a = bin[i], b = bin[i + 1], c = bin[i + 2], d = bin[i + 3];
            rank[i] = start[a]++;
            rank[i + 1] = start[b]++;
            rank[i + 2] = start[c]++;
            rank[i + 3] = start[d]++;
        }
        for (; i < size; i++)
            rank[i] = start[bin[i]]++;
        for (int b = 0, total = 0; b <= bins; b++)
        {
            const int inBin = start[b];
            start[b] = total;
            total += inBin;
        }
    }

    void movePoints(const int* start) const
    {
        const int size = cell.size;
        const int *bin = scan.binOfPoint, *rank = scan.rankInBin;
        const PointColumns from = cell.points, to = scan.sorted;
        for (int i = 0; i < size; i++)
        {
            const ptrdiff_t target = start[bin[i]] + rank[i];
            float point[F::dims];
            for (int axis = 0; axis < F::dims; axis++)
                point[axis] = from.axis[axis][i];
            const int index = from.index[i];
            for (int axis = 0; axis < F::dims; axis++)
                to.axis[axis][target] = point[axis];
            to.index[target] = index;
        }
        for (int axis = 0; axis < F::dims; axis++)
            for (int i = 0; i < MOST_STEPS * STEP; i += LANES)
                v_store(to.axis[axis] + size + i, all(NAN));
        for (int i = 0; F::round && i < size + MOST_STEPS * STEP - LANES + 1; i += LANES)
        {
            v_float32 squaredNorm = vx_setzero_f32();
            for (int axis = 0; axis < F::dims; axis++)
                squaredNorm =
                    v_fma(vx_load(to.axis[axis] + i), vx_load(to.axis[axis] + i), squaredNorm);
            v_store(to.squaredNorm + i, squaredNorm);
        }
    }

    const Scan& scan;
    const Cell& cell;
    float leastKey, binsPerKey;
    float fitBase, fitWeight[F::dims];
    bool counted = false, moved = false;
};

} // namespace
} // namespace cv::incidence

#endif
