// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/point_store.hpp"

#include <numeric>

namespace cv::incidence::fitting {
namespace {

// Beyond this many eps from the bulk, a double cannot tell whether a point is within eps.
constexpr double FARTHEST = 1e15;

struct Keyed
{
    unsigned key;
    int row;
};

// A stable radix sort in two passes, for keys of 2 * digitBits bits.
void sortByKey(std::vector<Keyed>& items, int digitBits)
{
    std::vector<Keyed> sorted(items.size());
    const unsigned mask = (1U << digitBits) - 1;
    for (const int shift : {0, digitBits})
    {
        std::vector<int> starts(mask + 2);
        for (const Keyed& item : items)
            starts[((item.key >> shift) & mask) + 1]++;
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        for (const Keyed& item : items)
            sorted[starts[(item.key >> shift) & mask]++] = item;
        items.swap(sorted);
    }
}

// The finite rows, along a Z-order curve through a cube around the bulk.
template <int Dim>
std::vector<Keyed> zOrder(const Mat_<double>& rows, const Bulk<Dim>& bulk)
{
    // Several cells to a point, since points crowd on curves and surfaces.
    int axisBits = 2;
    while (axisBits < 24 / Dim && (1 << (Dim * axisBits - 4)) < bulk.count)
        axisBits++;
    const int cells = 1 << axisBits;
    std::vector<unsigned> spread(cells);
    for (int cell = 1; cell < cells; cell++)
        spread[cell] = spread[cell / 2] << Dim | (cell & 1);

    const double side = 1.2 * norm(bulk.high - bulk.low, NORM_INF), scale = cells / side;
    const Vector<Dim> corner = bulk.low - Vector<Dim>::all(side / 12);
    std::vector<Keyed> order(bulk.count);
    auto next = order.begin();
    for (int row = 0; row < rows.rows; row++)
    {
        const Vector<Dim>& point = *rows.ptr<Vector<Dim>>(row);
        if (!isFinite(point))
            continue;
        unsigned key = 0;
        for (int axis = 0; axis < Dim; axis++)
        {
            const double cell = std::max(0.0, (point[axis] - corner[axis]) * scale);
            key |= spread[static_cast<int>(std::min(cell, cells - 1.0))] << axis;
        }
        *next++ = {key, row};
    }
    sortByKey(order, (Dim * axisBits + 1) / 2);
    return order;
}

} // namespace

template <int Dim>
PointStore<Dim>::PointStore(const Mat_<double>& rows, const Mat_<double>& normalRows,
                            const Bulk<Dim>& bulk, double eps)
    : origin(bulk.median), unit(eps), diagonal(bulk.diagonal() / eps)
{
    points.reserve(bulk.count);
    sources.reserve(bulk.count);
    normals.reserve(normalRows.empty() ? 0 : bulk.count);
    for (const Keyed& item : zOrder(rows, bulk))
    {
        const Point point = (*rows.ptr<Point>(item.row) - origin) / unit;
        if (!(point.dot(point) <= square(FARTHEST)))
            continue;
        Point normal;
        if (!normalRows.empty())
        {
            normal = *normalRows.ptr<Point>(item.row);
            normal /= length(normal);
            if (!(normal.dot(normal) > 0.5))
                continue;
        }
        if (!points.empty() && point == points.back() && (!oriented() || normal == normals.back()))
        {
            repeats.emplace_back(item.row, size() - 1);
            continue;
        }
        points.push_back(point);
        sources.push_back(item.row);
        if (!normalRows.empty())
            normals.push_back(normal);
    }
    buildBalls();
}

template <int Dim>
PointStore<Dim>::PointStore(const PointStore& whole, int stride)
    : origin(whole.origin), unit(whole.unit), diagonal(whole.diagonal)
{
    for (int i = 0; i < whole.size(); i += stride)
    {
        points.push_back(whole.points[i]);
        if (whole.oriented())
            normals.push_back(whole.normals[i]);
    }
    buildBalls();
}

template <int Dim>
void PointStore<Dim>::buildBalls()
{
    // One ball around each group of `count` items, which are balls themselves.
    const auto enclose = [](int count, int groupSize, auto item) {
        std::vector<Ball> enclosing;
        for (int first = 0; first < count; first += groupSize)
        {
            const int last = std::min(first + groupSize, count);
            Point low = item(first).centre, high = low;
            for (int i = first; i < last; i++)
                for (int axis = 0; axis < Dim; axis++)
                {
                    low[axis] = std::min(low[axis], item(i).centre[axis]);
                    high[axis] = std::max(high[axis], item(i).centre[axis]);
                }
            Ball ball{(low + high) * 0.5, 0};
            for (int i = first; i < last; i++)
                ball.radius = std::max(ball.radius, length(Point(item(i).centre - ball.centre)) +
                                                        item(i).radius);
            ball.radius *= 1 + 1e-9; // for rounding
            enclosing.push_back(ball);
        }
        return enclosing;
    };
    balls.push_back(enclose(size(), LEAF_SIZE, [this](int i) { return Ball{points[i], 0}; }));
    while (balls.back().size() > FAN_OUT)
        balls.push_back(enclose(static_cast<int>(balls.back().size()), FAN_OUT,
                                [this](int i) { return balls.back()[i]; }));
}

template class PointStore<2>;
template class PointStore<3>;

} // namespace cv::incidence::fitting
