// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_INCIDENCE_FITTING_SHAPES_KIND_OF_HPP
#define OPENCV_INCIDENCE_FITTING_SHAPES_KIND_OF_HPP

// KindOf<Shape> is the ShapeKind of a small class, which has:
//
//   static ShapeTraits traits();
//   static std::optional<Row> through(const Vec3d* points);
//   explicit Shape(const Row&);         directions in the row may have any length
//   double offset(const Vec3d&) const;  signed; for a curve in space a Vec, as long as the distance
//   Vec3d normal(const Vec3d&) const;   of unit length; for a curve in space the tangent
//   auto chart(const Vec3d& middle) const;   from a point to its Vec2d; see ShapeKind::unroll
//   Row row(const Vec3d& origin, double unit) const;   see ShapeKind::moved
//
// and, where they apply:
//
//   double position(const Vec3d&) const;
//   Vec2d radii() const;                if it has more than one
//   static std::optional<Row> guess(const Cloud&);   a start from many points, used where samples
//   take effort Row refit(const Cloud&) const;      if it knows better than a descent on offset()

#include "fitting/shape_kind.hpp"
#include "geometry/least_squares.hpp"

#include <cfloat>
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

// The angle about a unit axis from one spoke to others, from -pi to pi.
class Protractor
{
public:
    Protractor(const Vec3d& axis, const Vec3d& spoke)
        : side(unitOf(axis.cross(spoke))), front(side.cross(axis))
    {}

    double operator()(const Vec3d& spoke) const
    {
        // Good to a quarter of a degree, and in slope to a twentieth, which is enough for a
        // density.
        const double x = front.dot(spoke), y = side.dot(spoke);
        const double ratio =
            std::min(std::abs(x), std::abs(y)) / (std::max(std::abs(x), std::abs(y)) + DBL_MIN);
        const double least = ratio / (1 + (4 / CV_PI - 1) * ratio * ratio);
        const double acute = std::abs(y) > std::abs(x) ? CV_PI / 2 - least : least;
        return std::copysign(x < 0 ? CV_PI - acute : acute, y);
    }

private:
    Vec3d side, front;
};

// Of the shapes through a few minimal samples, that with the least sum of distances.
CV_EXPORTS std::optional<Row> bestOfSamples(const ShapeKind& kind, const Cloud& points);

// Writes the same number of smooth residuals for each point.
using Residuals = void (*)(const Row&, const Cloud&, double*);

// Least squares with derivatives by differences. A row may have more numbers than freedoms.
class CV_EXPORTS Descent
{
public:
    Descent(const ShapeKind& shapeKind, const Cloud& points, bool holdRadius, Residuals function,
            int residualsPerPoint);

    // See ShapeKind::refit and ShapeKind::errors.
    Row from(const Row& start);
    Row errorsAt(const Row& row, const Vec3d& origin, double unit);

private:
    geometry::NormalEquations<Row::channels> linearize(const Row& row);
    Row inLocalFrame(const Row& row) const;

    const ShapeKind& kind;
    bool holdsRadius;
    Residuals residuals;
    Vec3d mean;
    double spread = 0;
    Cloud local; // the points, about 1 across
    size_t size;
    std::vector<double> table;
};

template <class Shape>
class KindOf final : public ShapeKind
{
public:
    static const ShapeKind& instance()
    {
        static const KindOf kind;
        return kind;
    }

    std::optional<Row> through(const Vec3d* points) const override
    {
        return Shape::through(points);
    }

    std::optional<Row> guess(const Cloud& points) const override
    {
        if constexpr (hasGuess<Shape>(0))
            if (effort > 1)
                return Shape::guess(points);
        return bestOfSamples(*this, points);
    }

    void unroll(const Row& row, const Vec3d& middle, const Vec3d* points, const int* indices,
                int count, Vec2f* places) const override
    {
        const Shape shape(row);
        const auto chart = shape.chart(middle);
        for (int k = 0; k < count; k++)
        {
            const Vec2d place = chart(points[indices[k]]);
            places[k] = {static_cast<float>(place[0]), static_cast<float>(place[1])};
        }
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
        Descent descent(*this, points, holdRadius, residuals, PARTS);
        if constexpr (hasGuess<Shape>(0))
            if (const std::optional<Row> other = holdRadius ? std::nullopt : Shape::guess(points);
                other && sumOfSquares(*other, points) < sumOfSquares(start, points))
                return descent.from(*other);
        return descent.from(start);
    }

    Row errors(const Row& row, const Cloud& points, bool holdRadius, const Vec3d& origin,
               double unit) const override
    {
        return Descent(*this, points, holdRadius, residuals, PARTS).errorsAt(row, origin, unit);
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

    static double sumOfSquares(const Row& row, const Cloud& points)
    {
        std::vector<double> values(points.size() * PARTS);
        residuals(row, points, values.data());
        return norm(values, NORM_L2SQR);
    }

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
    template <class S, class = decltype(&S::guess)> static constexpr bool hasGuess(int) { return true; }
    template <class S, class = decltype(&S::radii)> static constexpr bool hasRadii(int) { return true; }
    template <class S, class = decltype(&S::position)> static constexpr bool hasPosition(int) { return true; }
    template <class S> static constexpr bool hasRefit(long) { return false; }
    template <class S> static constexpr bool hasGuess(long) { return false; }
    template <class S> static constexpr bool hasRadii(long) { return false; }
    template <class S> static constexpr bool hasPosition(long) { return false; }
    // clang-format on
};

} // namespace cv::incidence::fitting

#endif
