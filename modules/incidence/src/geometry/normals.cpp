// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/neighbor_index.hpp"
#include "geometry/normals.hpp"
#include "geometry/pca.hpp"

namespace cv::incidence::geometry {
namespace {

Links unlinked(int count, int degree)
{
    Links links{degree, std::vector<int>(static_cast<size_t>(count) * degree)};
    for (int i = 0; i < count; i++)
        std::fill_n(links.targets.begin() + static_cast<ptrdiff_t>(i) * degree, degree, i);
    return links;
}

template <int Dims>
void fillNearest(const std::vector<Vec3d>& points, Links& links)
{
    using Index = NeighborIndex<float, Dims>;
    std::vector<typename Index::Point> rounded(points.size());
    for (size_t i = 0; i < points.size(); i++)
        rounded[i] = Vec<double, Dims>(points[i].val);
    const Index index(rounded);
    const auto linksOf = [&](int row) {
        return links.targets.begin() + static_cast<ptrdiff_t>(row) * links.degree;
    };
    index.forEachNeighborhood(links.degree + 1,
                              [&](int place, const typename Index::Neighbors& found) {
                                  auto target = linksOf(index.rowAt(place));
                                  for (size_t k = 1; k < found.size(); k++)
                                      *target++ = index.rowAt(found[k].place);
                              });
    if (index.size() == static_cast<int>(points.size()))
        return;
    const std::vector<int> places = index.placesOfRows();
    for (int row = 0; row < static_cast<int>(places.size()); row++)
        if (places[row] >= 0 && index.rowAt(places[row]) != row)
            std::copy_n(linksOf(index.rowAt(places[row])), links.degree, linksOf(row));
}

template <int Dims>
LocalShape shapeOf(const std::vector<Vec3d>& points, int point, Groups::Members neighbors)
{
    const Vec3d origin = points[point];
    Moments<Dims> moments;
    moments.add(Vec<double, Dims>());
    for (const int i : neighbors)
        if (i != point)
            moments.add(Vec<double, Dims>(Vec3d(points[i] - origin).val));
    LocalShape shape;
    shape.mean = origin;
    const double count = moments.weight();
    if (count < Dims)
        return shape;
    const PrincipalAxes<Dims> axes = moments.principalAxes();
    for (int axis = 0; axis < Dims; axis++)
    {
        shape.mean[axis] += axes.mean[axis];
        shape.normal[axis] = axes.normal()[axis];
    }
    shape.breadth = std::sqrt(axes.variances[1]);
    shape.length = std::sqrt(axes.variances[Dims - 1]);
    shape.noise =
        count > Dims ? std::sqrt(axes.variances[0] * count / (count - Dims)) : shape.breadth;
    return shape;
}

} // namespace

Links linkNearest(const std::vector<Vec3d>& points, int dims, int degree)
{
    Links links = unlinked(static_cast<int>(points.size()), degree);
    if (dims == 2)
        fillNearest<2>(points, links);
    else
        fillNearest<3>(points, links);
    return links;
}

Links linkGrid(const Mat_<int>& grid, int pointCount, int reach)
{
    Links links = unlinked(pointCount, 4 * reach * (reach + 1));
    for (int y = 0; y < grid.rows; y++)
        for (int x = 0; x < grid.cols; x++)
        {
            const int point = grid(y, x);
            if (point < 0)
                continue;
            auto target = links.targets.begin() + static_cast<ptrdiff_t>(point) * links.degree;
            for (int v = y - reach; v <= y + reach; v++)
                for (int u = x - reach; u <= x + reach; u++)
                {
                    if (u >= 0 && u < grid.cols && v >= 0 && v < grid.rows && grid(v, u) >= 0)
                        *target = grid(v, u);
                    target += u != x || v != y;
                }
        }
    return links;
}

void cutJumps(Links& links, const std::vector<Vec3d>& points)
{
    // A link is a jump if it is this many times as long as the one opposite. On one surface, noise
    // and creases seldom make them differ so much.
    constexpr double JUMP = 4;
    for (int point = 0; point < static_cast<int>(points.size()); point++)
    {
        int* targets = links.targets.data() + static_cast<ptrdiff_t>(point) * links.degree;
        for (int k = 0; k < links.degree / 2; k++)
        {
            int &forth = targets[k], &back = targets[links.degree - 1 - k];
            const Vec3d a = points[forth] - points[point], b = points[back] - points[point];
            const auto [shorter, longer] = std::minmax({a.dot(a), b.dot(b)});
            if (shorter > 0 && longer > JUMP * JUMP * shorter)
                (a.dot(a) > b.dot(b) ? forth : back) = point;
        }
    }
}

LocalShape localShape(const std::vector<Vec3d>& points, int dims, int point,
                      Groups::Members neighbors)
{
    return dims == 2 ? shapeOf<2>(points, point, neighbors) : shapeOf<3>(points, point, neighbors);
}

} // namespace cv::incidence::geometry
