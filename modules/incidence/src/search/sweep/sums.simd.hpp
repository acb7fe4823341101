// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "search/sweep/sums.hpp"

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY
#include "search/kernels/lanes.hpp"
#endif

namespace cv::incidence::sweep {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

void addToBins(const Binning& binning, int begin, int end, bool squared, float* table);
int listBinned(const Binning& binning, int begin, int end, int* indices);
float* addSlopes(float* table, float* spare, const TableLayout& layout, int parts, int axes);
void addShifted(const float* table, const int* starts, int terms, int rows,
                const TableLayout& layout, float* sums);
void rateRows(const float* sums, const float* squares, int rows, const TableLayout& layout,
              const BinFactors& factors, float* strengths, float* peaks);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace {

constexpr int CHUNK = 512; // points whose places stay in the first-level cache

enum class Kind
{
    LINE,
    PLANE,
    CIRCLE
};

// Finds the places in the table of up to CHUNK points, and lists those that have one.
template <Kind Of>
int locate(const Binning binning, int begin, int count, int* places, ushort* listed)
{
    const v_float32 middle = all(0.5f * binning.parts), last = all(binning.parts - 1.f);
    const v_float32 zero = vx_setzero_f32();
    const auto partAt = [&](const v_float32& place) {
        return v_trunc(v_min(v_max(v_add(place, middle), zero), last));
    };
    // The dyadic sums have slopes from 0 to 1. Shearing by half a bin a row centres them; the whole
    // bins of that shear are left to halfShifts.
    const auto shear = [](const v_int32& part) {
        return v_mul(v_cvt_f32(v_and(part, vx_setall_s32(1))), all(0.5f));
    };
    int found = 0;
    for (int i = 0; i < count; i += LANES)
    {
        const int at = begin + i;
        const v_float32 u = vx_load(binning.u + at);
        v_float32 bin;
        v_int32 row;
        if constexpr (Of == Kind::CIRCLE)
        {
            const v_float32 x = v_sub(u, all(binning.a));
            const v_float32 y = v_sub(vx_load(binning.v + at), all(binning.b));
            bin = v_mul(v_sqrt(v_add(v_mul(x, x), v_mul(y, y))), all(binning.gain));
            // From -2 to 2 once around, as directionOfSector expects.
            const v_float32 taxicab = v_add(v_add(v_abs(x), v_abs(y)), all(FLT_MIN));
            const v_float32 turn = v_sub(all(1), v_div(x, taxicab));
            row = partAt(v_mul(v_xor(turn, v_and(y, all(-0.f))), all(0.25f * binning.parts)));
        }
        else
        {
            v_float32 depth = v_sub(vx_load(binning.z + at), v_mul(u, all(binning.a)));
            row = partAt(v_mul(u, all(binning.uScale)));
            bin = shear(row);
            if constexpr (Of == Kind::PLANE)
            {
                const v_float32 v = vx_load(binning.v + at);
                const v_int32 part = partAt(v_mul(v, all(binning.vScale)));
                depth = v_sub(depth, v_mul(v, all(binning.b)));
                bin = v_add(bin, shear(part));
                row = v_add(row, v_mul(part, vx_setall_s32(binning.parts)));
            }
            bin = v_add(bin, v_mul(depth, all(binning.gain)));
        }
        bin = v_add(bin, all(binning.offset));
        const unsigned inside = bitsBetween(all(binning.lowest), bin, all(binning.highest));
        v_store(places + i, v_add(v_mul(row, vx_setall_s32(binning.stride)), v_floor(bin)));
        found += listBits<LANES>(inside & lowBits(count - i), i, listed + found);
    }
    return found;
}

// Calls visit(index, place) for each point that has a place, in order.
template <class Visit>
void forBinned(const Binning& binning, int begin, int end, const Visit& visit)
{
    const auto locator = !binning.z  ? locate<Kind::CIRCLE>
                         : binning.v ? locate<Kind::PLANE>
                                     : locate<Kind::LINE>;
    int places[CHUNK];
    ushort listed[CHUNK + BLOCK];
    for (; begin < end; begin += CHUNK)
    {
        const int found = locator(binning, begin, lesser(CHUNK, end - begin), places, listed);
        if (found == CHUNK)
            for (int i = 0; i < CHUNK; i++)
                visit(begin + i, places[i]);
        else
            for (int i = 0; i < found; i++)
                visit(begin + listed[i], places[listed[i]]);
    }
}

void clearGap(float* row, const TableLayout& layout)
{
    for (int k = layout.bins; k < layout.stride; k += BLOCK)
        for (int lane = 0; lane < BLOCK; lane += LANES)
            v_store(row + k + lane, vx_setzero_f32());
}

// Sums `parts` rows that lie `pitch` floats apart. Depth first, so that most levels stay in the
// cache. The result is in `spare` after an odd number of levels.
float* addHalves(float* table, float* spare, const TableLayout layout, int parts, ptrdiff_t pitch)
{
    const ptrdiff_t half = parts / 2 * pitch;
    const float* from = table;
    if (parts > 2)
    {
        from = addHalves(table, spare, layout, parts / 2, pitch);
        addHalves(table + half, spare + half, layout, parts / 2, pitch);
    }
    float* const to = from == table ? spare : table;
    for (int slope = 0; slope < parts; slope += 2)
    {
        const HalfShifts even = halfShifts(parts, slope), odd = halfShifts(parts, slope + 1);
        const float *first = from + slope / 2 * pitch, *second = first + half;
        float *evenRow = to + slope * pitch, *oddRow = evenRow + pitch;
        for (int k = 0; k < layout.bins; k += LANES)
        {
            v_store(evenRow + k,
                    v_add(vx_load(first + even.first + k), vx_load(second + even.second + k)));
            v_store(oddRow + k,
                    v_add(vx_load(first + odd.first + k), vx_load(second + odd.second + k)));
        }
    }
    return to;
}

struct Strips
{
    v_float32 own, below, above;
};

CV_ALWAYS_INLINE Strips loadStrips(const float* at)
{
    static_assert(SIDE_BINS == 4);
    const auto two = [](const float* bin) { return v_add(vx_load(bin), vx_load(bin + 1)); };
    return {two(at - 1), v_add(two(at - 5), two(at - 3)), v_add(two(at + 1), two(at + 3))};
}

} // namespace

void addToBins(const Binning& binning, int begin, int end, bool squared, float* table)
{
    const float* const weight = binning.weight;
    if (squared)
        forBinned(binning, begin, end,
                  [=](int index, int place) { table[place] += weight[index] * weight[index]; });
    else
        forBinned(binning, begin, end,
                  [=](int index, int place) { table[place] += weight[index]; });
}

int listBinned(const Binning& binning, int begin, int end, int* indices)
{
    int count = 0;
    forBinned(binning, begin, end, [&](int index, int) {
        indices[count] = index;
        count += binning.weight[index] != 0;
    });
    return count;
}

float* addSlopes(float* table, float* spare, const TableLayout& layout, int parts, int axes)
{
    const ptrdiff_t stride = layout.stride, pitch = parts * stride;
    for (int row = 0; row < (axes == 1 ? parts : parts * parts); row++)
        clearGap(spare + row * stride, layout);
    float* const sums = addHalves(table, spare, layout, parts, stride);
    if (axes == 1)
        return sums;
    for (int v = 1; v < parts; v++)
        addHalves(table + v * pitch, spare + v * pitch, layout, parts, stride);
    float* const other = sums == table ? spare : table;
    for (int slope = 0; slope < parts; slope++)
        addHalves(sums + slope * stride, other + slope * stride, layout, parts, pitch);
    return table; // after an even number of levels
}

void addShifted(const float* table, const int* starts, int terms, int rows,
                const TableLayout& layout, float* sums)
{
    for (int row = 0; row < rows; row++, starts += terms, sums += layout.stride)
    {
        for (int k = 0; k < layout.bins; k += LANES)
        {
            // Four sums hide the latency of an addition.
            v_float32 a = vx_setzero_f32(), b = a, c = a, d = a;
            for (int j = 0; j < terms; j += 4)
            {
                a = v_add(a, vx_load(table + k + starts[j]));
                b = v_add(b, vx_load(table + k + starts[j + 1]));
                c = v_add(c, vx_load(table + k + starts[j + 2]));
                d = v_add(d, vx_load(table + k + starts[j + 3]));
            }
            v_store(sums + k, v_add(v_add(a, b), v_add(c, d)));
        }
        clearGap(sums, layout);
    }
}

void rateRows(const float* sums, const float* squares, int rows, const TableLayout& layout,
              const BinFactors& factors, float* strengths, float* peaks)
{
    const int bins = layout.bins;
    const BinFactors own = factors;
    for (int row = 0; row < rows; row++)
    {
        const ptrdiff_t start = static_cast<ptrdiff_t>(row) * layout.stride;
        v_float32 peak = vx_setzero_f32();
        for (int k = 0; k < bins; k += LANES)
        {
            const Strips sum = loadStrips(sums + start + k);
            const Strips square = squares == sums ? sum : loadStrips(squares + start + k);
            const v_float32 excess =
                v_sub(sum.own, v_max(v_mul(sum.below, vx_load(own.below + k)),
                                     v_mul(sum.above, vx_load(own.above + k))));
            // If strip and side share one density, the variance of the excess is half of their
            // squares. One more keeps a few points in empty space from standing out.
            const v_float32 variance = v_add(
                v_mul(v_add(square.own, v_max(square.below, square.above)), all(0.5f)), all(1));
            const v_float32 strength =
                v_mul(v_div(v_mul(excess, v_abs(excess)), variance), vx_load(own.wanted + k));
            v_store(strengths + start + k, strength);
            peak = v_max(peak, strength);
        }
        peaks[row] = v_reduce_max(peak);
    }
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence::sweep
