// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SHAPES_KIND_OF_HPP
#define OPENCV_INCIDENCE_FITTING_SHAPES_KIND_OF_HPP

// KindOf<Shape> is the ShapeKind of a small class, which has:
//
//   static ShapeTraits traits();
//   static std::optional<Row> through(const Vec3d* points, const Vec3d* normals);
//   explicit Shape(const Row&);         directions in the row may have any length
//   double offset(const Vec3d&) const;  signed; for a curve in space a Vec, as long as the distance
//   Vec3d normal(const Vec3d&) const;   of unit length; for a curve in space the tangent
//   Row row(const Vec3d& origin, double unit) const;   see ShapeKind::moved
//
// and, where they apply:
//
//   double position(const Vec3d&) const;
//   Vec2d radii() const;                if it has more than one
//   Row refit(const Cloud&) const;      if it knows better than a descent on offset()

#include "fitting/shape_kind.hpp"

#include <cmath>
#include <type_traits>

namespace cv::incidence::fitting {

inline double lengthOf(const Vec3d& v)
{
    return std::sqrt(v.dot(v));
}

// Zero stays zero.
inline Vec3d unitOf(const Vec3d& v)
{
    const double size = lengthOf(v);
    return size > 0 ? v * (1 / size) : v;
}

// Of the two signs of a direction, the one that makes its largest coordinate positive.
inline Vec3d withPositiveSign(const Vec3d& direction)
{
    int largest = 0;
    for (int i = 1; i < 3; i++)
        if (std::abs(direction[i]) > std::abs(direction[largest]))
            largest = i;
    return direction[largest] < 0 ? -direction : direction;
}

// Writes the same number of smooth residuals for each point.
using Residuals = void (*)(const Row&, const Cloud&, double*);

// Levenberg-Marquardt with derivatives by differences. A row may have more numbers than freedoms.
CV_EXPORTS Row descend(const ShapeKind& kind, const Row& start, const Cloud& points,
                       bool holdRadius, Residuals residuals, int residualsPerPoint);

template <class Shape>
class KindOf final : public ShapeKind
{
public:
    static const ShapeKind& instance()
    {
        static const KindOf kind;
        return kind;
    }

    std::optional<Row> through(const Vec3d* points, const Vec3d* normals) const override
    {
        return Shape::through(points, normals);
    }

    void measure(const Row& row, const Vec3d* points, const int* indices, int count,
                 double* offsets, Vec3d* normals) const override
    {
        const Shape shape(row);
        for (int k = 0; k < count; k++)
        {
            const Vec3d point = points[indices ? indices[k] : k];
            const Offset gap = shape.offset(point);
            if constexpr (std::is_same_v<Offset, double>)
                offsets[k] = gap;
            else
                offsets[k] = std::sqrt(gap.dot(gap));
            if (normals)
                normals[k] = shape.normal(point);
        }
    }

    Row refit(const Row& start, const Cloud& points, bool holdRadius) const override
    {
        if constexpr (hasRefit<Shape>(0))
            if (!holdRadius)
                return Shape(start).refit(points);
        return descend(*this, start, points, holdRadius, residuals, PARTS);
    }

    Row moved(const Row& row, const Vec3d& origin, double unit) const override
    {
        return Shape(row).row(origin, unit);
    }

    Vec2d radii(const Row& row) const override
    {
        if constexpr (hasRadii<Shape>(0))
            return Shape(row).radii();
        else
            return Vec2d::all(radius == NONE ? 0 : row[radius]);
    }

    double position([[maybe_unused]] const Row& row,
                    [[maybe_unused]] const Vec3d& point) const override
    {
        if constexpr (hasPosition<Shape>(0))
            return Shape(row).position(point);
        else
            return 0;
    }

private:
    using Offset = decltype(std::declval<Shape>().offset(Vec3d()));
    static constexpr int PARTS = DataType<Offset>::channels;

    KindOf() : ShapeKind(Shape::traits()) {}

    static void residuals(const Row& row, const Cloud& points, double* values)
    {
        const Shape shape(row);
        for (const Vec3d& point : points)
        {
            const Vec<double, PARTS> gap(shape.offset(point));
            for (int i = 0; i < PARTS; i++)
                *values++ = gap[i];
        }
    }

    // clang-format off
    template <class S, class = decltype(&S::refit)> static constexpr bool hasRefit(int) { return true; }
    template <class S, class = decltype(&S::radii)> static constexpr bool hasRadii(int) { return true; }
    template <class S, class = decltype(&S::position)> static constexpr bool hasPosition(int) { return true; }
    template <class S> static constexpr bool hasRefit(long) { return false; }
    template <class S> static constexpr bool hasRadii(long) { return false; }
    template <class S> static constexpr bool hasPosition(long) { return false; }
    // clang-format on
};

} // namespace cv::incidence::fitting

#endif
