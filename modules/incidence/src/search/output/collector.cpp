// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "search/distance.hpp"
#include "search/output/collector.hpp"

#include <utility>

namespace cv::incidence {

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
    double point[3], shape[WIDEST_SHAPE];
    int shapes[MOST_DOUBTS], points[MOST_DOUBTS], accepted = 0;
    for (int i = 0; i < count; i++)
    {
        if (i == 0 || doubts[i].shape != doubts[i - 1].shape)
            query.shapes.load(doubts[i].shape, shape);
        loadRow(query.points.rows, doubts[i].point, point);
        shapes[accepted] = doubts[i].shape;
        points[accepted] = doubts[i].point;
        accepted += distanceToShape(query.shapes.type, point, shape) <= query.eps;
    }
    addPairs(shapes, points, accepted);
}

} // namespace cv::incidence
