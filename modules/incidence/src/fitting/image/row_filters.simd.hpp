// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "fitting/image/row_filters.hpp"
#include "runtime/intrinsics.hpp"

namespace cv::incidence::fitting {
CV_CPU_OPTIMIZATION_NAMESPACE_BEGIN

// See row_filters.hpp.
void convertRow(const uchar* bytes, int width, int channels, float gain, float* rows, int stride);
void blurRow(const float* const* rows, int width, float* blurred);
void halveRows(const float* upper, const float* lower, int halfWidth, float* halved);
void differentiateRow(const float* const* rows, int width, int planes, int stride, float* gradient);
int findCrests(const float* const* gradients, int width, int stride, const float* least,
               bool needsSharpness, const Crests& crests);

#ifndef CV_CPU_OPTIMIZATION_DECLARATIONS_ONLY

namespace {

inline v_float32 binomial(const v_float32& before, const v_float32& here, const v_float32& after)
{
    return v_add(v_add(before, after), v_add(here, here));
}

inline v_float32 downColumn(const float* const* rows, int x)
{
    return binomial(vx_load(rows[0] + x), vx_load(rows[1] + x), vx_load(rows[2] + x));
}

inline v_float32 alongRow(const float* at)
{
    return binomial(vx_load(at - 1), vx_load(at), vx_load(at + 1));
}

} // namespace

void convertRow(const uchar* bytes, int width, int channels, float gain, float* rows, int stride)
{
    if (channels == 1)
    {
        for (int x = 0; x < width; x++)
            rows[x] = gain * bytes[x];
        return;
    }
    float *reds = rows + stride, *blues = reds + stride;
    for (int x = 0; x < width; x++, bytes += 3)
    {
        const float blue = bytes[0], green = bytes[1], red = bytes[2];
        const auto plane = [&](const float* weights) {
            return gain * (weights[0] * blue + weights[1] * green + weights[2] * red);
        };
        rows[x] = plane(YCRCB_OF_BGR[0]);
        reds[x] = plane(YCRCB_OF_BGR[1]);
        blues[x] = plane(YCRCB_OF_BGR[2]);
    }
}

void blurRow(const float* const* rows, int width, float* blurred)
{
    const v_float32 scale = vx_setall_f32(1.F / 16);
    for (int x = 0; x < width; x += VTraits<v_float32>::vlanes())
        v_store(blurred + x, v_mul(scale, binomial(downColumn(rows, x - 1), downColumn(rows, x),
                                                   downColumn(rows, x + 1))));
}

void halveRows(const float* upper, const float* lower, int halfWidth, float* halved)
{
    for (int x = 0; x < halfWidth; x++, upper += 2, lower += 2)
        halved[x] = 0.25F * ((upper[0] + lower[0]) + (upper[1] + lower[1]));
}

void differentiateRow(const float* const* rows, int width, int planes, int stride, float* gradient)
{
    const v_float32 scale = vx_setall_f32(1.F / 8);
    for (int x = 0; x < width; x += VTraits<v_float32>::vlanes())
    {
        v_float32 dx = vx_setzero_f32(), dy = dx, steepest = dx;
        for (int at = x; at < x + planes * stride; at += stride)
        {
            const v_float32 u = v_sub(downColumn(rows, at + 1), downColumn(rows, at - 1));
            const v_float32 v = v_sub(alongRow(rows[2] + at), alongRow(rows[0] + at));
            const v_float32 squared = v_add(v_mul(u, u), v_mul(v, v));
            const v_float32 steeper = v_gt(squared, steepest);
            dx = v_select(steeper, u, dx);
            dy = v_select(steeper, v, dy);
            steepest = v_select(steeper, squared, steepest);
        }
        v_store(gradient + x, v_mul(dx, scale));
        v_store(gradient + stride + x, v_mul(dy, scale));
        v_store(gradient + 2 * stride + x, v_mul(v_sqrt(steepest), scale));
    }
}

int findCrests(const float* const* gradients, int width, int stride, const float* least,
               bool needsSharpness, const Crests& crests)
{
    // Across a sharp step the gradient falls by a third of its peak within a pixel. Where it falls
    // less, noise moves the peak more, and the edge counts as that much weaker.
    constexpr float SHARP_FALL = 1.F / 3;
    const v_float32 perFall = vx_setall_f32(1 / (2 * SHARP_FALL));
    int* const columns = crests.columns;
    const float *above = gradients[0] + 2 * stride, *level = gradients[1] + 2 * stride,
                *below = gradients[2] + 2 * stride;
    int count = 0;
    for (int x = 1; x < width - 1; x += VTraits<v_float32>::vlanes())
    {
        const v_float32 here = vx_load(level + x);
        const v_float32 dx = v_abs(vx_load(gradients[1] + x)),
                        dy = v_abs(vx_load(gradients[1] + stride + x));
        const v_float32 alongX = v_ge(dx, dy), secant = v_div(here, v_max(dx, dy));
        const v_float32 before = v_select(alongX, vx_load(level + x - 1), vx_load(above + x));
        const v_float32 after = v_select(alongX, vx_load(level + x + 1), vx_load(below + x));
        const v_float32 falls = v_add(v_sub(here, before), v_sub(here, after));
        const v_float32 strength =
            needsSharpness ? v_min(here, v_mul(v_mul(falls, perFall), v_mul(secant, secant)))
                           : here;
        v_store(crests.shifts + x, v_div(v_sub(after, before), v_add(falls, falls)));
        v_store(crests.strengths + x, strength);
        const v_float32 crest =
            v_and(v_gt(strength, vx_load(least + x)), v_and(v_gt(here, before), v_ge(here, after)));
        for (auto lanes = static_cast<unsigned>(v_signmask(crest)); lanes != 0; lanes &= lanes - 1)
            columns[count++] = x + static_cast<int>(trailingZeros32(lanes));
    }
    while (count > 0 && columns[count - 1] >= width - 1)
        count--;
    return count;
}

#endif

CV_CPU_OPTIMIZATION_NAMESPACE_END
} // namespace cv::incidence::fitting
