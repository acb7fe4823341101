// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "geometry/neighbor_index.hpp"
#include "geometry/normals.hpp"
#include "geometry/pca.hpp"

#include <cfloat>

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

PrincipalAxes<2> thinnestAxis(const Moments<2>& moments)
{
    return moments.principalAxes();
}

// The variances, and of the axes only the first, in a quarter of the time of the general solver.
// From 0, Newton's method rises straight to the least root of the characteristic polynomial.
PrincipalAxes<3> thinnestAxis(const Moments<3>& moments)
{
    constexpr int STEPS = 4; // enough where the least variance is below half of the next
    const Matx33d c = moments.covariance();
    Vec3d rows[3] = {Vec3d(c.val), Vec3d(c.val + 3), Vec3d(c.val + 6)};
    const double sum = c(0, 0) + c(1, 1) + c(2, 2), product = rows[0].dot(rows[1].cross(rows[2]));
    const double pairs = c(0, 0) * (c(1, 1) + c(2, 2)) + c(1, 1) * c(2, 2) - c(0, 1) * c(0, 1) -
                         c(0, 2) * c(0, 2) - c(1, 2) * c(1, 2);
    // Points in a row leave the polynomial to rounding.
    if (!(pairs > 1e-6 * sum * sum))
        return moments.principalAxes();
    double least = product / pairs;
    for (int step = 1; step < STEPS; step++)
        least -= (((least - sum) * least + pairs) * least - product) /
                 ((3 * least - 2 * sum) * least + pairs + DBL_MIN);
    for (int i = 0; i < 3; i++)
        rows[i][i] -= least;
    const Vec3d crosses[3] = {rows[1].cross(rows[2]), rows[2].cross(rows[0]),
                              rows[0].cross(rows[1])};
    const int first = crosses[1][1] > crosses[0][0] ? 1 : 0;
    const Vec3d& normal = crosses[crosses[2][2] > crosses[first][first] ? 2 : first];
    const double middle = (sum - least) / 2;
    const double gap = std::sqrt(std::max(0.0, middle * middle - pairs + 2 * middle * least));
    PrincipalAxes<3> axes;
    axes.variances = Vec3d(std::max(0.0, least), std::max(0.0, middle - gap), middle + gap);
    axes.axes[0] = normal * (1 / std::sqrt(normal.dot(normal) + DBL_MIN));
    return axes;
}

template <int Dims>
LocalShape shapeOf(const std::vector<Vec3d>& points, int point, Groups::Members neighbors)
{
    const Vec3d& origin = points[point];
    Moments<Dims> sums;
    sums.add(Vec<double, Dims>());
    for (const int i : neighbors)
        if (i != point)
            sums.add(Vec<double, Dims>(Vec3d(points[i] - origin).val));
    // A copy, so that the sums can stay in registers.
    const Moments<Dims> moments = sums;
    LocalShape shape;
    const double count = moments.weight();
    if (count < Dims)
        return shape;
    const PrincipalAxes<Dims> axes = thinnestAxis(moments);
    std::copy_n(axes.normal().val, Dims, shape.normal.val);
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

LocalShape localShape(const std::vector<Vec3d>& points, int dims, int point,
                      Groups::Members neighbors)
{
    return dims == 2 ? shapeOf<2>(points, point, neighbors) : shapeOf<3>(points, point, neighbors);
}

} // namespace cv::incidence::geometry
