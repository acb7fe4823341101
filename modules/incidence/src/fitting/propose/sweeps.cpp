// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/propose/sweeps.hpp"
#include "geometry/motion.hpp"
#include "opencv2/incidence/sweep.hpp"

namespace cv::incidence::fitting {
namespace {

// Among fewer points, samples hit whatever is strong enough for a sweep.
constexpr size_t FEWEST_SWEPT = 1000;
// The judge has the last word, so the sweep may offer what chance gives a hundred times.
constexpr double LEAST_SCORE = -2;
// The samples for the points behind one shape of a projection, of which about half are on it.
constexpr int SAMPLES_BEHIND = 256;

SweepResult sweep(const Task& task, const Cloud& points, const ShapeKind& kind, SweepParams params)
{
    params.eps = task.eps;
    params.minScore = LEAST_SCORE;
    params.minRadius = task.minRadius;
    params.maxRadius = task.params.maxRadius > 0 ? task.maxRadius : 0;
    return sweepShapes(rowsOf(points, kind.dims), kind.type, noArray(), params);
}

Row rowAt(const SweepResult& found, int k)
{
    Row row;
    std::copy_n(found.shapes.ptr<double>(k), found.shapes.cols, row.val);
    return row;
}

// Returns whether the sweep was cut short after it had found a model, so that another may pay.
bool sweepDirectly(Settler& settler, const ShapeKind& kind, const Cloud& points)
{
    const Task& task = settler.mixture.task;
    SweepParams params;
    if (kind.flat && task.wants(kind))
    {
        params.axis = task.params.axis;
        params.axisAngle = task.params.axisAngle;
        params.acrossAxis = task.params.acrossAxis;
    }
    const SweepResult found = sweep(task, points, kind, params);
    bool taken = false;
    for (int k = 0; k < found.shapes.rows; k++)
        taken |= settler.offer({&kind, rowAt(found, k), found.tolerances.at<double>(k) / 2, {}, 0});
    return taken && found.stopReason == STOP_BUDGET;
}

// Seen along some direction, a line in space is a line, and a cylinder along it is a circle. The
// points behind that figure are few enough for samples.
void sweepProjection(Windows& windows, const Mixture& mixture, const ShapeKind& kind,
                     const ShapeKind& figure, const Vec3d& direction)
{
    const std::vector<int> free = mixture.freePoints();
    if (free.size() < FEWEST_SWEPT)
        return;
    const Matx33d frame = geometry::frameAround(normalize(direction));
    const Cloud seen = pickEvenly(free.size(), INT_MAX, [&](size_t k) {
        return Vec3d(frame * mixture.scene.points[free[k]]).mul({1, 1, 0});
    });
    const SweepResult found = sweep(mixture.task, seen, figure, {});
    for (int k = 0; k < found.shapes.rows; k++)
    {
        const std::vector<double> offsets = offsetsOf(figure, rowAt(found, k), seen);
        std::vector<int> behind;
        for (size_t i = 0; i < free.size(); i++)
            if (std::abs(offsets[i]) <= found.tolerances.at<double>(k) &&
                mixture.labels.owners[free[i]] == NONE)
                behind.push_back(free[i]);
        windows.searchAmong(behind, kind, SAMPLES_BEHIND);
    }
}

} // namespace

void offerSweptShapes(Settler& settler, Windows& windows)
{
    const Mixture& mixture = settler.mixture;
    const FitParams& params = mixture.task.params;
    for (const ShapeKind* kind : mixture.task.wanted)
    {
        if (kind->type == SHAPE_LINE_3D)
        {
            // A line that is seen end-on is a dot, but not from two sides.
            sweepProjection(windows, mixture, *kind, lineKind(), {0, 0, 1});
            sweepProjection(windows, mixture, *kind, lineKind(), {1, 0, 0});
        }
        if (kind->type == SHAPE_CYLINDER && params.axis != Vec3d() && !params.acrossAxis)
            sweepProjection(windows, mixture, *kind, circleKind(), params.axis);
        for (bool again = kind->type == SHAPE_LINE_2D || kind->type == SHAPE_CIRCLE_2D ||
                          kind->type == SHAPE_PLANE;
             again;)
        {
            const Cloud points = spread(mixture.scene.points, mixture.freePoints(), INT_MAX);
            again = points.size() >= FEWEST_SWEPT && sweepDirectly(settler, *kind, points);
        }
    }
}

} // namespace cv::incidence::fitting
