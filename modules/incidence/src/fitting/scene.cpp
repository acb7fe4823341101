// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/scene.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"

#include <cfloat>
#include <numeric>

namespace cv::incidence::fitting {
namespace {

// Quantiles of this many points are good to a few percent.
constexpr int MEASURED_POINTS = 1024;
// A distance from the middle that is this many times the next smaller one starts the strays.
constexpr double STRAY_JUMP = 30;
// Points that are more times the scene's size away are sentinels, and are left out like holes. A
// shape through one would be rounded by more than its tolerance.
constexpr double FARTHEST = 1e7;
// Fewer levels of a coordinate are more likely to be shapes than steps.
constexpr size_t FEWEST_LEVELS = 4;
constexpr size_t TERRACE_POINTS = 16; // fewer on one level make no model of their own
// Steps of up to this many spacings make terraces that touch; wider ones part real shapes.
constexpr double WIDEST_TERRACE_STEP = 12;

Vec3d loadPoint(const Mat_<double>& rows, int row)
{
    const double* values = rows[row];
    return {values[0], values[1], rows.cols == 3 ? values[2] : 0};
}

double largestCoordinate(const Vec3d& v)
{
    return std::max({std::abs(v[0]), std::abs(v[1]), std::abs(v[2])});
}

bool isFinite(const Vec3d& v)
{
    return v[0] * 0 + v[1] * 0 + v[2] * 0 == 0;
}

std::vector<double> along(const Cloud& points, const Vec3d& direction)
{
    std::vector<double> values;
    values.reserve(points.size());
    for (const Vec3d& point : points)
        values.push_back(point.dot(direction));
    return values;
}

Vec3d axisVector(int axis)
{
    Vec3d direction;
    direction[axis] = 1;
    return direction;
}

// Whether the gaps between ascending values are all whole multiples of the least.
bool lieOnGrid(const std::vector<double>& values)
{
    constexpr double ROUNDING = 1e-6; // of a step
    std::vector<double> gaps(values.size());
    std::adjacent_difference(values.begin(), values.end(), gaps.begin());
    const double step = *std::min_element(gaps.begin() + 1, gaps.end());
    return std::all_of(gaps.begin() + 1, gaps.end(), [step](double gap) {
        return std::abs(std::remainder(gap, step)) <= ROUNDING * step;
    });
}

// The distinct values, if most of them occur more than once. On a grid it is enough that a few do,
// as often as on the terraces of a nearly level line.
std::vector<double> levelsOf(std::vector<double> values)
{
    std::sort(values.begin(), values.end());
    const size_t all = values.size();
    size_t repeated = 0;
    for (size_t i = 1; i < values.size(); i++)
        repeated += values[i] == values[i - 1] && (i == 1 || values[i - 1] > values[i - 2]);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (values.size() < FEWEST_LEVELS ||
        (2 * repeated < values.size() &&
         !(all - values.size() >= TERRACE_POINTS && lieOnGrid(values))))
        values.clear();
    return values;
}

template <class At>
Cloud pickEvenly(size_t count, int limit, At at)
{
    Cloud picked(std::min<size_t>(count, limit));
    const double stride = static_cast<double>(count) / std::max<size_t>(picked.size(), 1);
    for (size_t k = 0; k < picked.size(); k++)
        picked[k] = at(static_cast<size_t>((k + 0.5) * stride));
    return picked;
}

} // namespace

Size mapSizeOf(InputArray points)
{
    const bool isMap =
        points.channels() == 3 && points.dims() == 2 && points.rows() > 1 && points.cols() > 1;
    return isMap ? points.size() : Size();
}

Cloud spread(const Cloud& points, int limit)
{
    return pickEvenly(points.size(), limit, [&](size_t k) { return points[k]; });
}

Cloud spread(const Cloud& points, const std::vector<int>& indices, int limit)
{
    return pickEvenly(indices.size(), limit, [&](size_t k) { return points[indices[k]]; });
}

Scene::Scene(const Mat_<double>& rows, const Mat_<double>& normalRows, Size mapSize, int mostTiles)
    : dims(rows.cols)
{
    const auto isDirection = [](const Vec3d& v) { return isFinite(v) && v != Vec3d(); };
    std::vector<int> usable(rows.rows);
    size_t count = 0;
    for (int row = 0; row < rows.rows; row++)
    {
        // In a map, a depth of 0 marks a hole.
        const Vec3d point = loadPoint(rows, row);
        usable[count] = row;
        count += (mapSize.empty() ? isFinite(point) : isDirection(point)) &&
                 (normalRows.empty() || isDirection(loadPoint(normalRows, row)));
    }
    usable.resize(count);
    const auto arrange = [&] {
        if (!mapSize.empty())
            return orderByTiles(usable, mapSize, mostTiles);
        order.emplace(rows, usable);
        provenance.pointOfRow = std::move(order->placeOfRow);
        return std::move(order->rowAt);
    };
    std::vector<int> rowAt = arrange();
    if (rowAt.empty())
        return;

    chooseFrame(pickEvenly(rowAt.size(), MEASURED_POINTS,
                           [&](size_t k) { return loadPoint(rows, rowAt[k]); }));
    const auto pointOf = [&rows, origin = provenance.origin, scale = 1 / provenance.unit](int row) {
        return Vec3d((loadPoint(rows, row) - origin) * scale);
    };
    const auto isInReach = [](const Vec3d& point) {
        return point.dot(point) <= FARTHEST * FARTHEST;
    };
    // Returns whether no point is a sentinel.
    const auto load = [&] {
        points.resize(rowAt.size());
        std::transform(rowAt.begin(), rowAt.end(), points.begin(), pointOf);
        return std::all_of(points.begin(), points.end(), isInReach);
    };
    if (!load())
    {
        const auto isSentinel = [&](int row) { return !isInReach(pointOf(row)); };
        usable.erase(std::remove_if(usable.begin(), usable.end(), isSentinel), usable.end());
        rowAt = arrange();
        load();
    }
    for (size_t k = 0; k < rowAt.size() && !normalRows.empty(); k++)
    {
        const Vec3d normal = loadPoint(normalRows, rowAt[k]);
        normals.push_back(normalize(normal / std::max(largestCoordinate(normal), DBL_MIN)));
    }
    measure();
}

Scene Scene::part(const std::vector<int>& some) const
{
    const auto count = static_cast<int>(some.size());
    Mat_<double> rows(count, dims), normalRows(oriented() ? count : 0, dims);
    for (int k = 0; k < count; k++)
    {
        const Vec3d point = provenance.origin + points[some[k]] * provenance.unit;
        std::copy_n(point.val, dims, rows[k]);
        if (oriented())
            std::copy_n(normals[some[k]].val, dims, normalRows[k]);
    }
    return {rows, normalRows};
}

Model Scene::fromPart(const Scene& part, const std::vector<int>& some, Model model) const
{
    const Provenance& own = part.provenance;
    const double unit = own.unit / provenance.unit;
    model.row =
        model.kind->moved(model.row, (own.origin - provenance.origin) / provenance.unit, unit);
    model.tolerance *= unit;
    std::vector<int> pointOf(part.size());
    for (size_t k = 0; k < some.size(); k++)
        if (own.pointOfRow[k] != NONE)
            pointOf[own.pointOfRow[k]] = some[k];
    for (int& inlier : model.inliers)
        inlier = pointOf[inlier];
    return model;
}

std::vector<int> Scene::orderByTiles(const std::vector<int>& usable, Size mapSize, int mostTiles)
{
    const int side = std::max(1, cvCeil(std::sqrt(1.0 * usable.size() / mostTiles)));
    std::vector<int>& places = provenance.pointOfRow;
    places.assign(mapSize.area(), NONE);
    for (const int row : usable)
        places[row] = 0;
    mapWidth = mapSize.width;
    tileStarts.clear();
    tiles.create((mapSize.height + side - 1) / side, (mapSize.width + side - 1) / side);
    std::vector<int> rowAt;
    rowAt.reserve(usable.size());
    for (int v = 0; v < tiles.rows; v++)
        for (int u = 0; u < tiles.cols; u++)
        {
            const auto start = static_cast<int>(rowAt.size());
            for (int y = v * side; y < std::min((v + 1) * side, mapSize.height); y++)
                for (int x = u * side; x < std::min((u + 1) * side, mapSize.width); x++)
                    if (const int row = y * mapSize.width + x; places[row] != NONE)
                    {
                        places[row] = static_cast<int>(rowAt.size());
                        rowAt.push_back(row);
                    }
            const bool filled = static_cast<int>(rowAt.size()) > start;
            tiles(v, u) = filled ? static_cast<int>(tileStarts.size()) : NONE;
            if (filled)
                tileStarts.push_back(start);
        }
    tileStarts.push_back(static_cast<int>(rowAt.size()));
    return rowAt;
}

void Scene::chooseFrame(const Cloud& sample)
{
    for (int axis = 0; axis < dims; axis++)
        provenance.origin[axis] = geometry::median(along(sample, axisVector(axis)));
    std::vector<double> distances;
    for (const Vec3d& point : sample)
        distances.push_back(largestCoordinate(point * 0.5 - provenance.origin * 0.5));
    std::sort(distances.begin(), distances.end());
    size_t last = distances.size() / 2;
    while (last + 1 < distances.size() &&
           (distances[last] == 0 || distances[last + 1] / STRAY_JUMP < distances[last]))
        last++;
    if (distances[last] > DBL_MIN)
        provenance.unit = 4 * std::min(distances[last], DBL_MAX / 4);
}

void Scene::measure()
{
    Cloud sample = spread(points, MEASURED_POINTS);
    for (int axis = 0; axis < dims; axis++)
        levels[axis] = levelsOf(along(sample, axisVector(axis)));

    std::vector<double> gaps{0};
    for (size_t i = 1; i < points.size(); i += points.size() / MEASURED_POINTS + 1)
        gaps.push_back(norm(points[i] - points[i - 1]));
    spacing = geometry::median(gaps);

    const auto isStray = [](const Vec3d& point) { return largestCoordinate(point) > 1; };
    sample.erase(std::remove_if(sample.begin(), sample.end(), isStray), sample.end());
    if (sample.empty())
        return;
    const geometry::PrincipalAxes<3> principal = geometry::principalAxes(sample);
    for (int k = 0; k < 2; k++)
    {
        const std::vector<double> heights = along(sample, principal.axes[3 - dims + k]);
        const auto [low, high] = std::minmax_element(heights.begin(), heights.end());
        widths[k] = *high - *low;
    }
}

double Scene::stepAlong(const Vec3d& normal, const Vec3d& place) const
{
    // The steps of a depth camera grow with depth. The least gap nearby, since levels may be
    // missing.
    constexpr ptrdiff_t NEARBY = 2;
    Vec3d steps;
    for (int axis = 0; axis < dims; axis++)
    {
        const std::vector<double>& values = levels[axis];
        const ptrdiff_t next =
            std::lower_bound(values.begin(), values.end(), place[axis]) - values.begin();
        const ptrdiff_t last = std::min(next + NEARBY, static_cast<ptrdiff_t>(values.size()) - 1);
        for (ptrdiff_t k = std::max<ptrdiff_t>(1, next + 1 - NEARBY); k <= last; k++)
            if (const double gap = values[k] - values[k - 1]; steps[axis] == 0 || gap < steps[axis])
                steps[axis] = gap;
    }
    return norm(steps.mul(normal));
}

double Scene::leastTolerance(const Vec3d& normal, const Vec3d& place) const
{
    // A shape that lies on one terrace must reach the next.
    const double step = stepAlong(normal, place);
    return step <= WIDEST_TERRACE_STEP * spacing ? 1.1 * step : 0;
}

} // namespace cv::incidence::fitting
