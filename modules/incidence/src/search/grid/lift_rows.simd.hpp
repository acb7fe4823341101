// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Plain loops with no branch over a tile of shapes, which the compiler vectorises.

#include "search/grid/lift_rows.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "input/shapes.hpp"
#include "search/kernels/lanes.hpp"
#include "search/sites/frame.hpp"
#endif

namespace cv::incidence {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

bool liftRows(const LiftJob& job, int begin, int end);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace {

constexpr int TILE = 128;

// In 2D or 3D, a row is a position and an offset.
template <int Dims>
struct Tile
{
    template <class T>
    void load(const T* shapes, const int* members, ptrdiff_t first)
    {
        const ptrdiff_t count = size;
        for (ptrdiff_t i = 0; members && i < count; i++)
            for (int column = 0; column <= Dims; column++)
                rows[column][i] = shapes[ptrdiff_t{members[first + i]} * (Dims + 1) + column];
        for (ptrdiff_t i = 0; !members && i < count; i++)
            for (int column = 0; column <= Dims; column++)
                rows[column][i] = shapes[(first + i) * (Dims + 1) + column];
    }

    // The job is a copy, which no store can alias.
    void liftFlat(LiftJob job)
    {
        // A float will do for the factor, as its rounding scales f as a whole.
        alignas(64) float factor[TILE + LANES];
        for (int i = 0; i < size; i++)
        {
            double squared = 0;
            for (int axis = 0; axis < Dims; axis++)
                squared += rows[axis][i] * rows[axis][i];
            factor[i] = static_cast<float>(squared);
        }
        v_store(factor + size, all(1));
        const v_float32 least = all(static_cast<float>(LEAST_DIRECTION * LEAST_DIRECTION / 4)),
                        greatest =
                            all(static_cast<float>(GREATEST_DIRECTION * GREATEST_DIRECTION * 4));
        for (int i = 0; i < size; i += LANES)
        {
            const v_float32 squared = vx_load(factor + i);
            v_store(factor + i, v_select(v_and(v_gt(squared, least), v_lt(squared, greatest)),
                                         v_div(all(1), v_sqrt(squared)), all(NAN)));
        }
        for (int i = 0; i < size; i++)
        {
            // One sign of the normal puts equal shapes in one bucket.
            const double perLength = copysign(static_cast<double>(factor[i]), rows[Dims - 1][i]);
            double offset = 0;
            for (int axis = 0; axis < Dims; axis++)
            {
                offset += rows[axis][i] * job.origin[axis];
                entries[axis][i] = static_cast<float>(rows[axis][i] * perLength);
            }
            offset = (offset + rows[Dims][i]) * perLength * job.scale;
            entries[Dims][i] = static_cast<float>(offset);
            fits[i] = fabs(offset) <= FARTHEST_SHAPE;
            meets[i] = fabs(offset) <= job.reach;
        }
    }

    // Near the site, f of a large circle is a small difference of large squares. So it is taken in
    // double at an anchor, the place in the site's box that is nearest to the centre.
    void liftRound(LiftJob job)
    {
        alignas(64) float anchors[Dims][TILE];
        for (int axis = 0; axis < Dims; axis++)
        {
            const double origin = job.origin[axis], scale = job.scale;
            for (int i = 0; i < size; i++)
                entries[axis][i] =
                    static_cast<float>(rows[axis][i] = (rows[axis][i] - origin) * scale);
            v_store(entries[axis] + size, vx_setzero_f32());
            const v_float32 low = all(-job.halfSide[axis]), high = all(job.halfSide[axis]);
            for (int i = 0; i < size; i += LANES)
                v_store(anchors[axis] + i, v_min(v_max(vx_load(entries[axis] + i), low), high));
        }
        for (int i = 0; i < size; i++)
        {
            double fromOrigin = 0, fromAnchor = 0;
            for (int axis = 0; axis < Dims; axis++)
            {
                const double centre = rows[axis][i], gap = centre - anchors[axis][i];
                fromOrigin += centre * centre;
                fromAnchor += gap * gap;
            }
            const double radius = rows[Dims][i] * job.scale + 0.0, // which clears the sign of -0
                eps = job.eps;
            entries[Dims][i] = static_cast<float>(radius);
            const double isRing = 0.5 + copysign(0.5, entries[Dims][i] - eps); // 0 or 1
            entries[Dims + 1][i] =
                static_cast<float>(fromAnchor - isRing * (radius * radius + eps * eps));
            const auto passesWithin = [=](double reach) {
                const double inner = radius - reach, outer = radius + reach;
                return int{fromOrigin >= inner * fabs(inner)} & int{fromOrigin <= outer * outer};
            };
            fits[i] =
                int{radius >= 0} & int{radius <= LARGEST_RADIUS} & passesWithin(FARTHEST_SHAPE);
            meets[i] = passesWithin(job.reach + 16 * DBL_EPSILON * radius);
        }
    }

    bool store(const LiftJob& job, ptrdiff_t first)
    {
        int complete = 1;
        for (int i = 0; i < size; i++)
            complete &= fits[i] & meets[i];
        for (int i = 0; !complete && i < size; i++)
        {
            const bool lifted = fits[i] & meets[i];
            entries[0][i] = lifted ? entries[0][i] : NAN;
            entries[1][i] = lifted ? entries[1][i] : static_cast<float>(1 - fits[i]);
        }
        for (int column = 0; column < Dims + (job.round ? 2 : 1); column++)
        {
            // The last vector overlaps the one before it: the entries that follow are not ours.
            float* to = job.columns[column] + first;
            for (int i = 0; size >= LANES && i < size; i += LANES)
                v_store(to + lesser(i, size - LANES),
                        vx_load(entries[column] + lesser(i, size - LANES)));
            for (int i = 0; size < LANES && i < size; i++)
                to[i] = entries[column][i];
        }
        return complete != 0;
    }

    alignas(64) double rows[Dims + 1][TILE];
    float entries[Dims + 2][TILE + LANES];
    int fits[TILE], meets[TILE];
    int size;
};

template <int Dims>
bool liftTiles(const LiftJob& job, int begin, int end)
{
    Tile<Dims> tile;
    bool complete = true;
    for (int first = begin; first < end; first += TILE)
    {
        tile.size = lesser(TILE, end - first);
        if (job.singlePrecision)
            tile.load(static_cast<const float*>(job.shapes), job.members, first);
        else
            tile.load(static_cast<const double*>(job.shapes), job.members, first);
        job.round ? tile.liftRound(job) : tile.liftFlat(job);
        complete = tile.store(job, first) && complete;
    }
    return complete;
}

} // namespace

bool liftRows(const LiftJob& job, int begin, int end)
{
    return job.dims == 2 ? liftTiles<2>(job, begin, end) : liftTiles<3>(job, begin, end);
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence
