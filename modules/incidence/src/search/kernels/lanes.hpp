// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_KERNELS_LANES_HPP
#define OPENCV_INCIDENCE_SEARCH_KERNELS_LANES_HPP

// What all the vector code shares. Like it, this is compiled once per instruction set.

#include "runtime/intrinsics.hpp"
#include "search/columns.hpp"

#include <cfloat>
#include <cmath>

namespace cv::incidence {
namespace {

constexpr int LANES = VTraits<v_float32>::max_nlanes;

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

// Unless Fused, it rounds twice on every instruction set. Whatever decides which points an
// approximate search takes is computed that way.
template <bool Fused>
CV_ALWAYS_INLINE v_float32 multiplyAdd(const v_float32& a, const v_float32& b, const v_float32& c)
{
    return Fused ? v_fma(a, b, c) : v_add(v_mul(a, b), c);
}

template <class Vector>
inline unsigned signBits(const Vector& value)
{
    return static_cast<unsigned>(v_signmask(value));
}

// One bit for each lane in which a <= b, and neither is NaN.
inline unsigned bitsAtMost(const v_float32& a, const v_float32& b)
{
#if CV_SIMD_WIDTH == 64 // universal intrinsics would turn the mask into a vector and back
    return _mm512_cmp_ps_mask(a.val, b.val, _CMP_LE_OQ);
#else
    return signBits(v_le(a, b));
#endif
}

// The same for low <= value <= high.
inline unsigned bitsBetween(const v_float32& low, const v_float32& value, const v_float32& high)
{
#if CV_SIMD_WIDTH == 64
    return _mm512_mask_cmp_ps_mask(static_cast<__mmask16>(bitsAtMost(low, value)), value.val,
                                   high.val, _CMP_LE_OQ);
#else
    return signBits(v_and(v_le(low, value), v_le(value, high)));
#endif
}

inline unsigned bitsEqual(const v_int32& a, const v_int32& b)
{
#if CV_SIMD_WIDTH == 64
    return _mm512_cmpeq_epi32_mask(a.val, b.val);
#else
    return signBits(v_eq(a, b));
#endif
}

// Clears the lanes whose bits are not set.
inline v_int32 keepLanes(const v_int32& values, unsigned bits)
{
#if CV_SIMD_WIDTH == 64
    return v_int32(_mm512_maskz_mov_epi32(static_cast<__mmask16>(bits), values.val));
#else
    static constexpr int OWN_BITS[] = {1, 2, 4, 8, 16, 32, 64, 128};
    const v_int32 own = vx_load(OWN_BITS);
    return v_and(values, v_eq(v_and(vx_setall_s32(static_cast<int>(bits)), own), own));
#endif
}

// The highest bytes of two or of four vectors, side by side in no particular order. Beside two, the
// other bytes are those of NaN.
inline v_uint8 topBytes(const v_float32& a, const v_float32& b)
{
    const v_uint32 filled = v_or(v_shr<24>(v_reinterpret_as_u32(a)), vx_setall_u32(0x007F7F00));
    return v_reinterpret_as_u8(
        v_or(filled, v_and(v_reinterpret_as_u32(b), vx_setall_u32(0xFF000000))));
}

inline v_uint8 topBytes(const v_float32& a, const v_float32& b, const v_float32& c,
                        const v_float32& d)
{
#if CV_SIMD_WIDTH == 64 // a masked shuffle moves and merges at once
    const __m512i top = _mm512_set4_epi32(0x0F0F0F0F, 0x0B0B0B0B, 0x07070707, 0x03030303);
    constexpr uint64 LOWEST = 0x1111111111111111;
    __m512i bytes = _mm512_castps_si512(a.val);
    bytes = _mm512_mask_shuffle_epi8(bytes, LOWEST, _mm512_castps_si512(b.val), top);
    bytes = _mm512_mask_shuffle_epi8(bytes, LOWEST << 1, _mm512_castps_si512(c.val), top);
    return v_uint8(_mm512_mask_shuffle_epi8(bytes, LOWEST << 2, _mm512_castps_si512(d.val), top));
#else
    const auto halves = [](const v_float32& upper, const v_float32& lower) {
        return v_reinterpret_as_u16(
            v_or(v_and(v_reinterpret_as_u32(upper), vx_setall_u32(0xFFFF0000)),
                 v_shr<16>(v_reinterpret_as_u32(lower))));
    };
    return v_reinterpret_as_u8(
        v_or(v_and(halves(a, b), vx_setall_u16(0xFF00)), v_shr<8>(halves(c, d))));
#endif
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
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    return static_cast<int>(((bits + (bits >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24);
#endif
}

inline int countSigns(const v_uint8& bytes)
{
#if CV_SIMD_WIDTH == 64
    return static_cast<int>(CV_POPCNT_U64(_mm512_movepi8_mask(bytes.val)));
#else
    return countBits(signBits(bytes));
#endif
}

#if CV_SIMD_WIDTH != 64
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
#endif

// Lists the set ones among the lowest bits, counted from `base`, with no branch. Returns their
// number and may write 16 entries more.
template <int Bits>
CV_ALWAYS_INLINE int listBits(unsigned bits, int base, ushort* list)
{
    int count = 0;
#if CV_SIMD_WIDTH == 64
    const __m512i lanes = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    for (int lane = 0; lane < Bits; lane += 16)
    {
        const auto mask = static_cast<__mmask16>(bits >> lane);
        const __m512i places = _mm512_add_epi32(lanes, _mm512_set1_epi32(base + lane));
        _mm256_storeu_si256(
            reinterpret_cast<__m256i*>(list + count),
            _mm512_cvtepi32_epi16(_mm512_mask_compress_epi32(places, mask, places)));
        count += countBits(mask);
    }
#else
    for (int lane = 0; lane < Bits; lane += 8)
    {
        const unsigned byte = bits >> lane & 255;
        v_store(list + count, v_add(v_load(BIT_POSITIONS.of[byte]),
                                    v_setall_u16(static_cast<ushort>(base + lane))));
        count += countBits(byte);
    }
#endif
    return count;
}

// The caller's row of a point.
inline int rowAt(const PointColumns& points, int at)
{
    return points.index ? points.index[at] : points.firstRow + at;
}

// Ends columns of `size` points, and their normals if they have any, with twice the usual padding.
template <int Dims>
void padColumns(const PointColumns& points, int size)
{
    for (int axis = 0; axis < Dims; axis++)
        for (int at = size; at < size + 2 * PADDING; at += LANES)
        {
            v_store(points.axis[axis] + at, all(NAN));
            if (points.normal[axis])
                v_store(points.normal[axis] + at, all(NAN));
        }
}

} // namespace
} // namespace cv::incidence

#endif
