// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "search/distance.hpp"
#include "search/output/collector.hpp"

#include <utility>

namespace cv::incidence {

ScanSink::~ScanSink() = default;

void Collector::addRun(int shape, const int* order, int begin, int end)
{
    addPoints(shape, order + begin, end - begin);
}

void Collector::addPairs(const int* shapes, const int* points, int count)
{
    for (int i = 0; i < count; i++)
        addPoints(shapes[i], points + i, 1);
}

void Collector::addDoubt(int shape, int point)
{
    doubts[doubtCount] = {shape, point};
    if (++doubtCount == MOST_DOUBTS)
        settleDoubts();
}

bool Collector::isIncident(int point, const double* shape) const
{
    Vec3d position, normal;
    loadRow(query.points.rows, point, position.val);
    const bool close = distanceToShape(query.shapes.type, position.val, shape) <= query.eps;
    if (!query.oriented() || !close)
        return close;
    loadRow(query.points.normals, point, normal.val);
    return angleToShape(query.shapes.type, position.val, normal, shape) <= query.maxAngle;
}

void Collector::settleDoubts()
{
    const int count = std::exchange(doubtCount, 0);
    if (count == 0)
        return;
#ifdef __GNUC__ // the rows lie all over memory; asked for together, their misses overlap
    for (int i = 0; i < count; i++)
    {
        __builtin_prefetch(query.points.rows.ptr(doubts[i].point));
        __builtin_prefetch(query.shapes.rows.ptr(doubts[i].shape));
    }
#endif
    double shape[WIDEST_SHAPE];
    int shapes[MOST_DOUBTS], points[MOST_DOUBTS], accepted = 0;
    for (int i = 0; i < count; i++)
    {
        if (i == 0 || doubts[i].shape != doubts[i - 1].shape)
            query.shapes.load(doubts[i].shape, shape);
        shapes[accepted] = doubts[i].shape;
        points[accepted] = doubts[i].point;
        accepted += isIncident(doubts[i].point, shape);
    }
    addPairs(shapes, points, accepted);
}

} // namespace cv::incidence
