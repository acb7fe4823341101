// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_FORM_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_FORM_HPP

// What the parts of scan.simd.hpp share. Like them, it is compiled once per instruction set.

#include "runtime/intrinsics.hpp"
#include "search/kernels/scan.hpp"

#include <cfloat>
#include <cmath>

namespace cv::incidence {
namespace {

// The kind of lifted shape; see lifting.hpp.
template <int Dims, bool Round, bool Curve>
struct Form
{
    static constexpr int dims = Dims;
    static constexpr bool round = Round, curve = Curve;
};

constexpr int LANES = VTraits<v_float32>::max_nlanes;
constexpr int STEP = 2 * LANES;                       // points tested at once
constexpr int MOST_STEPS = LONGEST_OVERRUN / PADDING; // in one round
static_assert(STEP <= PADDING, "a step must stay inside the padding");

constexpr float ROUNDOFF = FLT_EPSILON / 2;

#ifdef __GNUC__
#define INCIDENCE_NOINLINE __attribute__((noinline))
#else
#define INCIDENCE_NOINLINE
#endif

// std::min and std::max would be shared with other instruction sets.
inline int lesser(int a, int b)
{
    return a < b ? a : b;
}
inline int greater(int a, int b)
{
    return a > b ? a : b;
}

inline v_float32 all(float value)
{
    return vx_setall_f32(value);
}

// Rounds twice on every instruction set. Whatever decides which points an approximate search takes
// is computed with this rather than with v_fma.
inline v_float32 mulAdd(const v_float32& a, const v_float32& b, const v_float32& c)
{
    return v_add(v_mul(a, b), c);
}

template <class Vector>
inline unsigned signBits(const Vector& value)
{
    return static_cast<unsigned>(v_signmask(value));
}

// The lowest `count` bits, for a count of 0 or more.
inline unsigned lowBits(int count)
{
    return count >= 32 ? ~0u : (1u << count) - 1;
}

inline int countBits(unsigned bits)
{
#if CV_POPCNT
    return static_cast<int>(CV_POPCNT_U32(bits));
#else
    int count = 0;
    for (int shift = 0; shift < 2 * LANES; shift += 4) // the constant holds each nibble's count
        count += static_cast<int>(0x4332322132212110ULL >> 4 * (bits >> shift & 15) & 15);
    return count;
#endif
}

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
constexpr BitPositions BIT_POSITIONS;

// Lists the set ones among the lowest bits, counted from `base`, with no branch. Returns their
// number and may write 8 entries more.
template <int Bits>
CV_ALWAYS_INLINE int listBits(unsigned bits, int base, ushort* list)
{
    int count = 0;
    for (int lane = 0; lane < Bits; lane += 8)
    {
        const unsigned byte = bits >> lane & 255;
        v_store(list + count, v_add(v_load(BIT_POSITIONS.of[byte]),
                                    v_setall_u16(static_cast<ushort>(base + lane))));
        count += countBits(byte);
    }
    return count;
}

} // namespace
} // namespace cv::incidence

#endif
