// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/statistics.hpp"
#include "search/grid/lifting.hpp"

#include <atomic>
#include <cmath>

namespace cv::incidence {
namespace {

using geometry::square;

// No point and shape that fit the frame are this far apart, so a larger eps adds no pair.
constexpr double LARGEST_EPS = 16 * FARTHEST_SHAPE;

// The bulk of a site lies within 1 of the origin. From beyond this, centres in one direction give
// it nearly the same key.
constexpr float FARTHEST_POSITION = 2;

enum class Fate
{
    LIFTED,
    MISSES, // the site
    UNFIT   // for floats, or degenerate, or with a direction of extreme length
};

struct Lifter
{
    template <int Dims>
    Fate flat(const double* shape, float* entry) const
    {
        const Vec<double, Dims> normal(shape);
        const double squared = normal.dot(normal);
        if (!(squared > square(LEAST_DIRECTION / 2) && squared < square(GREATEST_DIRECTION * 2)))
            return Fate::UNFIT;
        // A float will do, as its rounding scales f as a whole. One sign of the normal puts equal
        // shapes in one bucket.
        const double factor = std::copysign(1 / std::sqrt(static_cast<float>(squared)),
                                            static_cast<float>(normal[Dims - 1]));
        const double offset =
            (normal.dot(Vec<double, Dims>(frame.origin.val)) + shape[Dims]) * factor * frame.scale;
        for (int axis = 0; axis < Dims; axis++)
            entry[axis] = static_cast<float>(normal[axis] * factor);
        entry[Dims] = static_cast<float>(offset);
        return fateAt(std::abs(offset));
    }

    // Near the site, f of a large circle is a small difference of large squares. So it is taken in
    // double at an anchor, the place in the site's box that is nearest to the centre.
    template <int Dims>
    Fate round(const double* shape, float* entry) const
    {
        const double radius = shape[Dims] * frame.scale;
        if (!(radius >= 0 && radius <= LARGEST_RADIUS))
            return Fate::UNFIT;
        double fromOrigin = 0, fromAnchor = 0;
        for (int axis = 0; axis < Dims; axis++)
        {
            const double centre = frame.local(shape[axis], axis);
            entry[axis] = static_cast<float>(centre);
            fromOrigin += centre * centre;
            fromAnchor +=
                square(centre - std::min(std::max(entry[axis], -halfSide[axis]), halfSide[axis]));
        }
        entry[Dims] = static_cast<float>(radius);
        const double level = entry[Dims] < eps ? 0 : square(radius) + square<double>(eps);
        entry[Dims + 1] = static_cast<float>(fromAnchor - level);
        return fateAt(std::abs(std::sqrt(fromOrigin) - radius) - 16 * DBL_EPSILON * radius);
    }

    Fate fateAt(double distanceFromOrigin) const
    {
        if (!(distanceFromOrigin <= FARTHEST_SHAPE))
            return Fate::UNFIT;
        return distanceFromOrigin > reach ? Fate::MISSES : Fate::LIFTED;
    }

    Frame frame;
    Vec3f halfSide;
    float eps;
    double reach; // of the site, with eps and rounding
};

// An entry that is not lifted starts with ABSENT, and the next column tells whether it is unfit.
template <int Dims, bool Round>
CV_ALWAYS_INLINE Fate liftOne(const Lifter& lifter, const double* shape, float* const* columns,
                              int at)
{
    constexpr int WIDTH = Dims + (Round ? 2 : 1);
    float entry[WIDTH] = {};
    const Fate fate = Round ? lifter.round<Dims>(shape, entry) : lifter.flat<Dims>(shape, entry);
    for (int column = 0; column < WIDTH; column++)
        columns[column][at] = entry[column];
    if (fate != Fate::LIFTED)
    {
        columns[0][at] = ABSENT;
        columns[1][at] = fate == Fate::UNFIT ? 1.f : 0.f;
    }
    return fate;
}

// Returns whether it lifted them all.
template <class T, int Dims, bool Round>
bool liftRange(Lifter lifter, const T* shapes, RowList rows, float* const* columns, Range range)
{
    bool complete = true;
    for (int i = range.start; i < range.end; i++)
    {
        double shape[Dims + 1];
        std::copy_n(shapes + static_cast<size_t>(rows[i]) * (Dims + 1), Dims + 1, shape);
        complete &= liftOne<Dims, Round>(lifter, shape, columns, i) == Fate::LIFTED;
    }
    return complete;
}

template <int Dims, bool Round>
void liftAll(const Lifter& lifter, const Shapes& shapes, Table& table, std::vector<int>& unfit)
{
    float* columns[Dims + 2] = {};
    for (int number = 0; number < table.width; number++)
        columns[number] = table.column(number);
    std::atomic<bool> complete{true};
    forRanges(table.size(), 1.0 * table.size() * table.width, [&](const Range& range) {
        const Mat& rows = shapes.rows;
        if (!(rows.depth() == CV_32F ? liftRange<float, Dims, Round>(lifter, rows.ptr<float>(),
                                                                     table.rows, columns, range)
                                     : liftRange<double, Dims, Round>(lifter, rows.ptr<double>(),
                                                                      table.rows, columns, range)))
            complete = false;
    });
    if (complete)
        return;

    // Only now are rows checked, and extreme directions scaled.
    double shape[WIDEST_SHAPE];
    for (int i = 0; i < table.size(); i++)
        if (std::isnan(columns[0][i]) & (columns[1][i] != 0) && shapes.load(table.rows[i], shape) &&
            liftOne<Dims, Round>(lifter, shape, columns, i) == Fate::UNFIT)
            unfit.push_back(table.rows[i]);
    table.dropAbsent();
}

} // namespace

void LiftedShapes::assign(const SiteJob& job, const RowList& rows, std::vector<int>& unfit)
{
    const Shapes& shapes = job.query.shapes;
    const Frame& frame = job.site.frame;
    type = shapes.type;
    dims = layoutOf(type).dims;
    round = layoutOf(type).radius >= 0;
    oriented = job.query.oriented();
    if (oriented)
        angle = job.query.angleLimit();
    eps = static_cast<float>(std::min(job.query.eps * frame.scale, LARGEST_EPS));
    slackEps = static_cast<float>(std::min(eps * job.slack, LARGEST_EPS));
    noise = static_cast<float>(frame.noise);
    siteHalfSide = job.site.halfSide;

    table.reset(rows, dims, dims + (round ? 2 : 1));
    const Lifter lifter{frame, siteHalfSide, eps,
                        (job.site.radius + eps) * (1 + 16 * FLT_EPSILON) + 2 * frame.noise};
    const auto lift = dims == 2 ? (round ? liftAll<2, true> : liftAll<2, false>)
                                : (round ? liftAll<3, true> : liftAll<3, false>);
    lift(lifter, shapes, table, unfit);
    drawnIn.rows.count = 0;
}

const Table& LiftedShapes::positions() const
{
    if (drawnIn.size() > 0)
        return drawnIn;
    float farthest = 0;
    for (int axis = 0; round && axis < dims; axis++)
    {
        const auto [low, high] = rangeOf(table.column(axis), table.size());
        farthest = std::max({farthest, -low, high});
    }
    if (farthest <= FARTHEST_POSITION)
        return table;
    drawnIn.reset({nullptr, table.size()}, dims, dims);
    for (int i = 0; i < table.size(); i++)
    {
        const Vec3f centre = table.position(i);
        const float size = std::max(std::max(std::abs(centre[0]), std::abs(centre[1])),
                                    std::max(std::abs(centre[2]), FARTHEST_POSITION));
        for (int axis = 0; axis < dims; axis++)
            drawnIn.column(axis)[i] = centre[axis] * (FARTHEST_POSITION / size);
    }
    return drawnIn;
}

Scan LiftedShapes::bruteForceScan() const
{
    Scan scan{};
    scan.type = type;
    scan.oriented = oriented;
    scan.angle = angle;
    scan.eps = eps;
    scan.slackEps = slackEps;
    scan.noise = noise;
    std::copy_n(siteHalfSide.val, 3, scan.siteHalfSide);
    scan.bins = 1;
    return scan;
}

ShapeColumns LiftedShapes::columnsOf(const Table& entries, int first) const
{
    ShapeColumns columns{};
    for (int axis = 0; axis < dims; axis++)
        columns.position[axis] = entries.column(axis) + first;
    columns.offset = entries.column(dims) + first;
    columns.atAnchor = round ? entries.column(dims + 1) + first : nullptr;
    return columns;
}

} // namespace cv::incidence
