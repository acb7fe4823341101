// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "runtime/parallel.hpp"
#include "search/grid/lifting.hpp"

#include <atomic>
#include <cmath>

namespace cv::incidence {
namespace {

// No point and shape that fit the frame are this far apart, so a larger eps adds no pair.
constexpr double LARGEST_EPS = 16 * FARTHEST_SHAPE;

// Each method writes one row. It returns false if the shape does not fit the frame, is degenerate
// or has a direction of extreme length, which spares the others a pass of checks.
struct Lifter
{
    template <int Dims>
    bool flat(const double* shape, float* row) const
    {
        const Vec<double, Dims> normal(shape);
        if (!isModerate(normal))
            return false;
        // One sign of the normal puts equal shapes in one bucket.
        const double factor = std::copysign(perLength(normal), normal[Dims - 1]);
        const double offset =
            (normal.dot(Vec<double, Dims>(frame.origin.val)) + shape[Dims]) * factor * frame.scale;
        if (!(std::abs(offset) <= FARTHEST_SHAPE))
            return false;
        for (int axis = 0; axis < Dims; axis++)
            row[axis] = static_cast<float>(normal[axis] * factor);
        row[Dims] = static_cast<float>(offset);
        return true;
    }

    template <int Dims>
    bool round(const double* shape, float* row) const
    {
        return placeRound<Dims>(shape, shape[Dims], row);
    }

    // Section 7: the distance from a line is the norm of the distances from two perpendicular
    // planes through it. The first is parallel to an axis, so its normals fill few buckets.
    bool line3D(const double* shape, float* row) const
    {
        Vec3d anchor, axis;
        for (int i = 0; i < 3; i++)
            anchor[i] = frame.local(shape[3 + i], i);
        if (!(anchor.dot(anchor) <= square(FARTHEST_SHAPE)) || !isModerate(Vec3d(shape)))
            return false;
        const Vec3d direction(shape);
        axis[std::abs(direction[0]) < std::abs(direction[1]) ? 0 : 1] = 1;
        const Vec3d across = direction.cross(axis);
        const Vec3d first = across * std::copysign(perLength(across), across[2]);
        const Vec3d second = direction.cross(first) * perLength(direction);
        store(row, {first[0], first[1], first[2], -first.dot(anchor), second[0], second[1],
                    second[2], -second.dot(anchor)});
        return true;
    }

    // Section 8: with h the height over the circle's plane, the torus is
    // (d^2 - r^2 - eps^2)^2 + (2 r h)^2 <= (2 r eps)^2: the circle's sphere as f, and g = 2 r h.
    // One of r < eps is treated as a ball, with no g.
    bool circle3D(const double* shape, float* row) const
    {
        Vec3d normal(shape + 3);
        if (!isModerate(normal) || !placeRound<3>(shape, shape[6], row))
            return false;
        normal *= row[3] < eps ? 0 : 2 * shape[6] * frame.scale * perLength(normal);
        const Vec3d centre(frame.local(shape[0], 0), frame.local(shape[1], 1),
                           frame.local(shape[2], 2));
        store(row + 4, {normal[0], normal[1], normal[2], -normal.dot(centre)});
        return true;
    }

    template <int Dims>
    bool placeRound(const double* shape, double radius, float* row) const
    {
        if (!(radius >= 0 && radius * frame.scale <= FARTHEST_SHAPE))
            return false;
        row[Dims] = static_cast<float>(radius * frame.scale);
        for (int axis = 0; axis < Dims; axis++)
        {
            const double value = frame.local(shape[axis], axis);
            if (!(std::abs(value) <= FARTHEST_SHAPE))
                return false;
            row[axis] = static_cast<float>(value);
        }
        return true;
    }

    template <int Dims>
    static bool isModerate(const Vec<double, Dims>& direction)
    {
        const double squared = direction.dot(direction);
        return squared > square(LEAST_DIRECTION / 2) && squared < square(GREATEST_DIRECTION * 2);
    }

    // A float will do: its rounding scales f or g as a whole, which costs only roundings of eps.
    template <int Dims>
    static double perLength(const Vec<double, Dims>& direction)
    {
        return 1 / std::sqrt(static_cast<float>(direction.dot(direction)));
    }

    static double square(double value) { return value * value; }

    template <size_t Count>
    static void store(float* row, const double (&values)[Count])
    {
        for (size_t i = 0; i < Count; i++)
            row[i] = static_cast<float>(values[i]);
    }

    Frame frame;
    float eps;
};

// Lifts `count` shapes and returns whether it left any out.
template <class T, int Width, bool (Lifter::*Lift)(const double*, float*) const>
bool liftRows(const Lifter& lifter, const T* shapes, int count, float* row, int rowWidth)
{
    bool leftOut = false;
    for (int i = 0; i < count; i++, shapes += Width, row += rowWidth)
    {
        double shape[Width];
        for (int column = 0; column < Width; column++)
            shape[column] = shapes[column];
        if (!(lifter.*Lift)(shape, row))
        {
            std::fill_n(row, rowWidth, ABSENT);
            leftOut = true;
        }
    }
    return leftOut;
}

template <class T>
bool liftRows(ShapeType type, const Lifter& lifter, const T* shapes, int count, float* rows,
              int rowWidth)
{
    static constexpr decltype(&liftRows<T, 6, &Lifter::line3D>) byType[] = {
        liftRows<T, 3, &Lifter::flat<2>>, liftRows<T, 3, &Lifter::round<2>>,
        liftRows<T, 4, &Lifter::flat<3>>, liftRows<T, 4, &Lifter::round<3>>,
        liftRows<T, 6, &Lifter::line3D>,  liftRows<T, 7, &Lifter::circle3D>};
    return byType[type](lifter, shapes, count, rows, rowWidth);
}

} // namespace

LiftedShapes::LiftedShapes(const Shapes& shapes, const Frame& frame, double callerEps, double slack)
    : type(shapes.type), dims(layoutOf(shapes.type).dims), round(layoutOf(shapes.type).radius >= 0),
      curve(shapes.type == SHAPE_LINE_3D || shapes.type == SHAPE_CIRCLE_3D),
      count(shapes.rows.rows), width(dims + 1 + (curve ? 4 : 0)),
      eps(static_cast<float>(std::min(callerEps * frame.scale, LARGEST_EPS))),
      slackEps(static_cast<float>(std::min(eps * slack, LARGEST_EPS))),
      noise(static_cast<float>(frame.noise)), values(static_cast<size_t>(count) * width)
{
    if (count == 0)
        return;
    const Lifter lifter{frame, eps};
    const auto rowOf = [this](int shape) {
        return values.data() + static_cast<size_t>(shape) * width;
    };
    std::atomic<bool> leftOut{false};
    forRanges(count, 1.0 * count * width, [&](const Range& range) {
        const auto lift = [&](const auto* first) {
            return liftRows(shapes.type, lifter, first, range.size(), rowOf(range.start), width);
        };
        if (shapes.rows.depth() == CV_32F ? lift(shapes.rows.ptr<float>(range.start))
                                          : lift(shapes.rows.ptr<double>(range.start)))
            leftOut = true;
    });

    double shape[WIDEST_SHAPE];
    for (int i = 0; leftOut && i < count; i++)
        if (std::isnan(*rowOf(i)) && shapes.load(i, shape) &&
            liftRows(shapes.type, lifter, shape, 1, rowOf(i), width))
            strays.push_back(i);
}

Scan LiftedShapes::bruteForceScan() const
{
    Scan scan{};
    scan.type = type;
    scan.eps = eps;
    scan.slackEps = slackEps;
    scan.noise = noise;
    scan.bins = 1;
    return scan;
}

ShapeColumns LiftedShapes::columnsAt(const float* first, size_t stride) const
{
    ShapeColumns columns{};
    size_t taken = 0;
    const auto next = [&] { return first + stride * taken++; };
    std::generate_n(columns.position, dims, next);
    columns.offset = next();

    if (curve)
        std::generate_n(columns.plane, 4, next);
    return columns;
}

} // namespace cv::incidence
