// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "search/grid/lift_rows.hpp"
#include "search/grid/lifting.hpp"

#include <atomic>
#include <cmath>

namespace cv::incidence {
namespace {

// No point and shape that fit the frame are this far apart, so a larger eps adds no pair.
constexpr double LARGEST_EPS = 16 * FARTHEST_SHAPE;

// The bulk of a site lies within 1 of the origin. From beyond this, centres in one direction give
// it nearly the same key.
constexpr float FARTHEST_POSITION = 2;

void liftAll(const LiftJob& job, const Shapes& shapes, Table& table, std::vector<int>& unfit)
{
    std::atomic<bool> complete{true};
    forRanges(table.size(), 0.4 * table.size() * table.width, [&](const Range& range) {
        if (!liftEntries(job, range.start, range.end))
            complete = false;
    });
    if (complete)
        return;

    // Only now are rows checked, and extreme directions scaled.
    const auto isUnfit = [&job](int i) {
        return job.columns[1][i] == 1 && std::isnan(job.columns[0][i]);
    };
    double shape[WIDEST_SHAPE];
    LiftJob again = job;
    again.shapes = shape;
    again.singlePrecision = false;
    again.members = nullptr;
    for (int i = 0; i < table.size(); i++)
    {
        if (!isUnfit(i) || !shapes.load(table.rows[i], shape))
            continue;
        for (int number = 0; number < table.width; number++)
            again.columns[number] = job.columns[number] + i;
        liftEntries(again, 0, 1);
        if (isUnfit(i))
            unfit.push_back(table.rows[i]);
    }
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
    const Vec3f halfSide = siteHalfSide = job.site.halfSide;

    table.reset(rows, dims, dims + (round ? 2 : 1));
    LiftJob lift{dims,
                 round,
                 {frame.origin[0], frame.origin[1], frame.origin[2]},
                 frame.scale,
                 {halfSide[0], halfSide[1], halfSide[2]},
                 eps,
                 (job.site.radius + eps) * (1 + 16 * FLT_EPSILON) + 2 * frame.noise,
                 shapes.rows.data,
                 shapes.rows.depth() == CV_32F,
                 rows.members,
                 {}};
    for (int number = 0; number < table.width; number++)
        lift.columns[number] = table.column(number);
    liftAll(lift, shapes, table, unfit);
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
