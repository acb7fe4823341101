// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_SEARCH_BALLS_FIELDS_HPP
#define OPENCV_INCIDENCE_SEARCH_BALLS_FIELDS_HPP

// The distance fields of the shapes that the ball tree serves, on vectors. A field is made from a
// function that gives a ShapeColumn, for one shape in every lane or for a shape a lane, and has:
//
//   at<Fused>(point)          the point as the shape sees it
//   mayReach(place, reach)    a bit for every lane whose distance is at most `reach`, and a few
//   more reaches(place, reach)     a bit only for such lanes agreement(place, normal)  the same two
//   for the angle, at a place within eps

#include "search/balls/ball_scan.hpp"
#include "search/kernels/lanes.hpp"

namespace cv::incidence {
namespace {

struct Verdict
{
    unsigned maybe, sure;
};

// One of a shape's own coordinates.
template <int Dims>
struct Coordinate
{
    template <class Column>
    CV_ALWAYS_INLINE Coordinate(Column column, int first) : offset(column(first + 3))
    {
        for (int axis = 0; axis < Dims; axis++)
            direction[axis] = column(first + axis);
    }

    template <bool Fused>
    CV_ALWAYS_INLINE v_float32 ofPoint(const v_float32* point) const
    {
        v_float32 value = offset;
        for (int axis = 0; axis < Dims; axis++)
            value = multiplyAdd<Fused>(point[axis], direction[axis], value);
        return value;
    }

    CV_ALWAYS_INLINE v_float32 ofVector(const v_float32* vector) const
    {
        v_float32 value = v_mul(vector[0], direction[0]);
        for (int axis = 1; axis < Dims; axis++)
            value = v_fma(vector[axis], direction[axis], value);
        return value;
    }

    v_float32 direction[Dims], offset;
};

// What rounds at the size of the reach itself.
constexpr float REACH_ERROR = 32 * ROUNDOFF;

CV_ALWAYS_INLINE v_float32 widen(const v_float32& reach, const v_float32& error)
{
    return multiplyAdd<false>(reach, all(1 + REACH_ERROR), error);
}

CV_ALWAYS_INLINE v_float32 narrow(const v_float32& reach, const v_float32& error)
{
    return v_sub(v_mul(reach, all(1 - REACH_ERROR)), error);
}

// Whether a margin, known within `error`, is 0 or more.
CV_ALWAYS_INLINE Verdict judge(const v_float32& margin, const v_float32& error)
{
    return {bitsAtMost(v_sub(vx_setzero_f32(), error), margin), bitsAtMost(error, margin)};
}

// Lines and circles in 3D (sections 7, 8), cylinders and cones. The distance depends only on a
// point's height along the axis and its radius about it.
template <ShapeType Type>
class AxialField
{
public:
    static constexpr int DIMS = 3;

    struct Place
    {
        v_float32 u, v, radius;
        v_float32 squaredDistance; // for a cylinder, from the axis: that spares the root
        v_float32 slant;           // along a cone's side; negative behind the apex
    };

    template <class Column>
    CV_ALWAYS_INLINE explicit AxialField(Column column)
        : u(column, U_AXIS), v(column, V_AXIS), h(column, H_AXIS), first(column(FIRST_SIZE)),
          second(column(SECOND_SIZE)), error(column(DISTANCE_ERROR))
    {}

    template <bool Fused>
    CV_ALWAYS_INLINE Place at(const v_float32* point) const
    {
        const auto squares = [](const v_float32& a, const v_float32& b) {
            return multiplyAdd<Fused>(a, a, v_mul(b, b));
        };
        const v_float32 x = u.ofPoint<Fused>(point), y = v.ofPoint<Fused>(point);
        const v_float32 radius = v_sqrt(squares(x, y));
        if constexpr (Type == SHAPE_LINE_3D || Type == SHAPE_CYLINDER)
            return {x, y, radius, squares(x, y), x};
        const v_float32 height = h.ofPoint<Fused>(point);
        if constexpr (Type == SHAPE_CIRCLE_3D)
            return {x, y, radius, squares(v_sub(radius, first), height), x};
        const v_float32 across = v_sub(v_mul(radius, first), v_mul(height, second));
        const v_float32 slant = multiplyAdd<Fused>(radius, second, v_mul(height, first));
        return {x, y, radius, squares(across, v_min(slant, vx_setzero_f32())), slant};
    }

    CV_ALWAYS_INLINE unsigned mayReach(const Place& place, const v_float32& reach) const
    {
        return within(place, widen(reach, error));
    }

    CV_ALWAYS_INLINE unsigned reaches(const Place& place, const v_float32& reach) const
    {
        const v_float32 least = narrow(reach, error);
        return within(place, v_select(v_gt(least, vx_setzero_f32()), least, all(NAN)));
    }

    // Margins are multiplied by the radius, so they change by at most twice the error of a place.
    CV_ALWAYS_INLINE Verdict agreement(const Place& place, const v_float32* normal,
                                       const BallScan& scan) const
    {
        const v_float32 cosine = all(scan.angle.cosine), sine = all(scan.angle.sine);
        if constexpr (Type == SHAPE_LINE_3D)
            return judge(v_sub(sine, v_abs(h.ofVector(normal))), all(REACH_ERROR));
        const v_float32 x = u.ofVector(normal), y = v.ofVector(normal);
        v_float32 doubt = v_fma(place.radius, all(REACH_ERROR), v_mul(error, all(3)));
        if constexpr (Type == SHAPE_CIRCLE_3D)
        {
            const v_float32 tangent = v_sub(v_mul(y, place.u), v_mul(x, place.v));
            return judge(v_sub(v_mul(sine, place.radius), v_abs(tangent)), doubt);
        }
        v_float32 along = v_fma(x, place.u, v_mul(y, place.v));
        if constexpr (Type == SHAPE_CONE)
        {
            along =
                v_sub(v_mul(along, first), v_mul(v_mul(h.ofVector(normal), second), place.radius));
            // A cone's error counts its radius only as far as the distance does. Behind the apex
            // the double decides.
            doubt = v_select(v_le(place.slant, widen(all(scan.eps), error)), all(FLT_MAX), doubt);
        }
        return judge(v_sub(v_abs(along), v_mul(cosine, place.radius)), doubt);
    }

private:
    CV_ALWAYS_INLINE unsigned within(const Place& place, const v_float32& reach) const
    {
        if constexpr (Type != SHAPE_CYLINDER)
            return bitsAtMost(place.squaredDistance, v_mul(reach, reach));
        const v_float32 inner = v_sub(first, reach), outer = v_add(first, reach);
        return bitsBetween(v_mul(inner, v_abs(inner)), place.squaredDistance, v_mul(outer, outer));
    }

    Coordinate<2> u;
    Coordinate<3> v, h;
    v_float32 first, second, error;
};

// With k = (b / a)^2, the ellipse is F = k u^2 + v^2 - b^2 = 0, and G is half the length of F's
// gradient. A step of length t changes F by at most 2 G t, and by a bend between 0 and t^2.
class EllipseField
{
public:
    static constexpr int DIMS = 2;

    struct Place
    {
        v_float32 u, v, gradient;
        v_float32 least, most; // of F, given its rounding
    };

    template <class Column>
    CV_ALWAYS_INLINE explicit EllipseField(Column column)
        : u(column, U_AXIS), v(column, V_AXIS), a(column(FIRST_SIZE)), b(column(SECOND_SIZE)),
          k(column(ELLIPSE_RATIO)), error(column(DISTANCE_ERROR))
    {}

    template <bool Fused>
    CV_ALWAYS_INLINE Place at(const v_float32* point) const
    {
        const v_float32 x = u.ofPoint<Fused>(point), y = v.ofPoint<Fused>(point);
        const v_float32 kx = v_mul(k, x), level = v_mul(b, b);
        const v_float32 yy = multiplyAdd<Fused>(y, y, all(1e-36f)); // keeps G from underflowing
        const v_float32 sum = multiplyAdd<Fused>(kx, x, yy);
        const v_float32 more = all(1 + 8 * ROUNDOFF), less = all(1 - 8 * ROUNDOFF);
        return {x, y, v_sqrt(multiplyAdd<Fused>(kx, kx, yy)),
                v_sub(v_mul(sum, less), v_mul(level, more)),
                v_sub(v_mul(sum, more), v_mul(level, less))};
    }

    // The box matters for thin ellipses, whose F hardly grows beyond their tips.
    CV_ALWAYS_INLINE unsigned mayReach(const Place& place, const v_float32& reach) const
    {
        const v_float32 t = widen(reach, error), change = v_mul(place.gradient, v_add(t, t));
        const v_float32 outsideBox = v_max(v_sub(v_abs(place.u), a), v_sub(v_abs(place.v), b));
        const v_float32 needed =
            v_max(place.least, v_sub(v_mul(t, v_sub(vx_setzero_f32(), t)), place.most));
        return bitsAtMost(needed, change) & bitsAtMost(outsideBox, t);
    }

    // A step along the gradient must cross the ellipse. Inwards, one longer than G gains nothing.
    CV_ALWAYS_INLINE unsigned reaches(const Place& place, const v_float32& reach) const
    {
        const v_float32 t = narrow(reach, error), inwards = v_min(t, place.gradient);
        const v_float32 twice = v_mul(place.gradient, all(2 - REACH_ERROR));
        return bitsAtMost(place.most, v_mul(inwards, v_sub(twice, inwards))) &
               bitsAtMost(v_sub(vx_setzero_f32(), place.least), v_mul(t, twice));
    }

    // The margin is G sin(maxAngle - angle). Across the normal at the nearest place, half the
    // gradient has at most (1 - k) / 2 times the distance.
    CV_ALWAYS_INLINE Verdict agreement(const Place& place, const v_float32* normal,
                                       const BallScan& scan) const
    {
        const v_float32 x = u.ofVector(normal), y = v.ofVector(normal), kx = v_mul(k, place.u);
        const v_float32 along = v_abs(v_fma(x, kx, v_mul(y, place.v))),
                        across = v_abs(v_sub(v_mul(y, kx), v_mul(x, place.v)));
        const v_float32 margin =
            v_sub(v_mul(along, all(scan.angle.sine)), v_mul(across, all(scan.angle.cosine)));
        const v_float32 turn = v_mul(v_sub(all(1 + REACH_ERROR), k), all(scan.eps / 2));
        return judge(margin, v_fma(place.gradient, all(REACH_ERROR), v_fma(error, all(3), turn)));
    }

private:
    Coordinate<2> u, v;
    v_float32 a, b, k, error;
};

} // namespace
} // namespace cv::incidence

#endif
