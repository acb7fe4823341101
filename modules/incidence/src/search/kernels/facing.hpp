// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_FACING_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_FACING_HPP

// The points of a cell whose normals may agree with those of a bucket.

#include "search/kernels/form.hpp"

namespace cv::incidence {
namespace {

// A shape's normal is within the angle b of the reference's, g, where sin b = play / |g|. So a
// normal n that agrees with it has |n . g| >= |g| cos(maxAngle + b), which is
// |n . g| + play sin(maxAngle) >= cos(maxAngle) sqrt(|g|^2 - play^2).
template <class F>
int selectFacing(const Scan& scan, float play, const PointColumns& selected)
{
    const Cell cell = *scan.cell;
    const PointColumns from = cell.points, to = selected;
    v_float32 atCentre[F::dims];
    for (int axis = 0; axis < F::dims; axis++)
        atCentre[axis] =
            all(F::round ? cell.centre[axis] - scan.reference[axis] : scan.reference[axis]);
    const v_float32 allowance = all(play * scan.angle.sine), lessPlay = all(-play * play),
                    squaredCosine = all(scan.angle.cosine * scan.angle.cosine);

    constexpr int STRETCH = 1024; // whose points are still in the first-level cache when copied
    ushort facing[STRETCH + 16];
    int total = 0;
    for (int first = 0; first < cell.size; first += STRETCH)
    {
        int count = 0;
        for (int at = 0, length = lesser(STRETCH, cell.size - first); at < length; at += LANES)
        {
            v_float32 along = vx_setzero_f32(), squared = lessPlay;
            for (int axis = 0; axis < F::dims; axis++)
            {
                const v_float32 g =
                    F::round ? v_add(atCentre[axis], vx_load(from.axis[axis] + first + at))
                             : atCentre[axis];
                along = v_fma(g, vx_load(from.normal[axis] + first + at), along);
                squared = v_fma(g, g, squared);
            }
            along = v_add(v_abs(along), allowance);
            // The padding's NaN fails the test.
            count += listBits<LANES>(bitsAtMost(v_mul(squared, squaredCosine), v_mul(along, along)),
                                     at, facing + count);
        }
        for (int i = 0; i < count; i++)
        {
            const int point = first + facing[i];
            for (int axis = 0; axis < F::dims; axis++)
            {
                to.axis[axis][total + i] = from.axis[axis][point];
                to.normal[axis][total + i] = from.normal[axis][point];
            }
            to.index[total + i] = from.index[point];
        }
        total += count;
    }
    padColumns<F::dims>(to, total);
    return total;
}

} // namespace
} // namespace cv::incidence

#endif
