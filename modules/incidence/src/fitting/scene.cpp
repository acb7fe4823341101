// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "fitting/scene.hpp"
#include "geometry/statistics.hpp"
#include "geometry/z_order.hpp"

#include <cfloat>
#include <numeric>

namespace cv::incidence::fitting {
namespace {

// A distance from the middle that is this many times the next smaller one starts the strays.
constexpr double STRAY_JUMP = 30;
// Points that are more times the scene's size away are sentinels, and are left out like holes. A
// shape through one would be rounded by more than its tolerance.
constexpr double FARTHEST = 1e7;
// Rounding and meshes repeat points too, but none this many times as often as the usual one.
constexpr int COPIES_OF_A_MARK = 64;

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

// The order of the rows after each axis is stretched, by less than twice, so that their box is a
// cell of a cube. Halving then spends nothing on its border. Also gives the product of the
// stretches.
geometry::ZOrder orderInBox(const Mat_<double>& rows, const std::vector<int>& usable,
                            double& stretch)
{
    Vec3d low = Vec3d::all(DBL_MAX), high = -low;
    for (const int row : usable)
        for (int axis = 0; axis < rows.cols; axis++)
        {
            low[axis] = std::min(low[axis], rows(row, axis) / 4);
            high[axis] = std::max(high[axis], rows(row, axis) / 4);
        }
    const Vec3d sides = high - low;
    const double longest = *std::max_element(sides.val, sides.val + rows.cols);
    Vec3d factors(1, 1, 1);
    for (int axis = 0; axis < rows.cols; axis++)
        if (const double ratio = longest / sides[axis]; ratio > 1 && std::isfinite(ratio))
            factors[axis] = std::ldexp(ratio, -std::ilogb(ratio)) * (1 - FLT_EPSILON);
    stretch = factors[0] * factors[1] * factors[2];
    Mat_<double> stretched(rows.size());
    for (const int row : usable)
        for (int axis = 0; axis < rows.cols; axis++)
            stretched(row, axis) = rows(row, axis) / 4 * factors[axis];
    return {stretched, usable};
}

// Very many copies of one point are a sensor's mark for no return. Returns its place, or NONE.
int markIn(const geometry::ZOrder& order, size_t usable)
{
    const size_t distinct = order.rowAt.size();
    if (distinct < MEASURED_POINTS || distinct + COPIES_OF_A_MARK > usable)
        return NONE;
    std::vector<int> copies(distinct);
    for (const int place : order.placeOfRow)
        if (place != NONE)
            copies[place]++;
    const auto most = std::max_element(copies.begin(), copies.end());
    return *most * (distinct - 1) < COPIES_OF_A_MARK * (usable - *most)
               ? NONE
               : static_cast<int>(most - copies.begin());
}

template <class Value>
std::vector<Value> reordered(const std::vector<Value>& values, const std::vector<int>& order)
{
    return pickEvenly(values.empty() ? 0 : order.size(), INT_MAX,
                      [&](size_t k) { return values[order[k]]; });
}

} // namespace

Size mapSizeOf(InputArray points)
{
    const bool isMap =
        points.channels() == 3 && points.dims() == 2 && points.rows() > 1 && points.cols() > 1;
    return isMap ? points.size() : Size();
}

Mat rowsOf(const Cloud& points, int dims)
{
    return Mat(points).reshape(1, static_cast<int>(points.size())).colRange(0, dims);
}

Scene::Scene(const Mat_<double>& rows, const Mat_<double>& normalRows, Size mapSize)
    : dims(rows.cols), map(mapSize)
{
    const auto isDirection = [](const Vec3d& v) { return isFinite(v) && v != Vec3d(); };
    std::vector<int> usable(rows.rows);
    size_t count = 0;
    for (int row = 0; row < rows.rows; row++)
    {
        // In a map, a depth of 0 marks a hole.
        const Vec3d point = loadPoint(rows, row);
        usable[count] = row;
        count += (map.empty() ? isFinite(point) : isDirection(point)) &&
                 (normalRows.empty() || isDirection(loadPoint(normalRows, row)));
    }
    usable.resize(count);
    geometry::ZOrder order = orderInBox(rows, usable, stretch);
    if (!usable.empty())
        chooseFrame(pickEvenly(order.rowAt.size(), MEASURED_POINTS,
                               [&](size_t k) { return loadPoint(rows, order.rowAt[k]); }));
    const auto pointOf = [&rows, origin = provenance.origin, scale = 1 / provenance.unit](int row) {
        return Vec3d((loadPoint(rows, row) - origin) * scale);
    };
    const auto load = [&] {
        points.resize(order.rowAt.size());
        std::transform(order.rowAt.begin(), order.rowAt.end(), points.begin(), pointOf);
        Vec3d low, high;
        for (const Vec3d& point : points)
            for (int axis = 0; axis < 3; axis++)
            {
                low[axis] = std::min(low[axis], point[axis]);
                high[axis] = std::max(high[axis], point[axis]);
            }
        const Vec3d sides = high - low;
        side = largestCoordinate(sides);
        thickness = *std::min_element(sides.val, sides.val + dims);
    };
    load();
    if (const int mark = markIn(order, usable.size()); side > FARTHEST || mark != NONE)
    {
        const auto isSentinel = [&](int row) {
            return order.placeOfRow[row] == mark || largestCoordinate(pointOf(row)) > FARTHEST;
        };
        usable.erase(std::remove_if(usable.begin(), usable.end(), isSentinel), usable.end());
        order = orderInBox(rows, usable, stretch);
        load();
    }
    for (size_t k = 0; k < points.size() && !normalRows.empty(); k++)
    {
        const Vec3d normal = loadPoint(normalRows, order.rowAt[k]);
        normals.push_back(normalize(normal / std::max(largestCoordinate(normal), DBL_MIN)));
    }
    provenance.pointOfRow = std::move(order.placeOfRow);
    partings = std::move(order.partings);
    if (map.empty())
        return;
    pixels = std::move(order.rowAt);
    const auto isFilled = [this](int pixel) {
        return pixel >= 0 && pixel < map.area() && provenance.pointOfRow[pixel] != NONE;
    };
    for (const int pixel : pixels)
        mapFill += isFilled(pixel - 1) + isFilled(pixel + 1) + isFilled(pixel - map.width) +
                       isFilled(pixel + map.width) >=
                   3;
    mapFill /= std::max(1, size());
}

Scene::Scene(const Scene& whole, int stride)
    : dims(whole.dims), thinning(stride), noise(whole.noise), scanner(whole.scanner),
      side(whole.side), stretch(whole.stretch), thickness(whole.thickness)
{
    provenance = {whole.provenance.origin, whole.provenance.unit, {}};
    // Picked at random within each run, so that no pattern of the curve shows.
    RNG rng;
    std::vector<int> picked;
    for (int first = 0, from = 0; first + stride <= whole.size(); first += stride)
    {
        picked.push_back(first + rng.uniform(0, stride));
        const auto start = whole.partings.begin();
        partings.push_back(*std::min_element(start + from, start + picked.back() + 1));
        from = picked.back() + 1;
    }
    points = reordered(whole.points, picked);
    normals = reordered(whole.normals, picked);
    scales = reordered(whole.scales, picked);
    slopes = reordered(whole.slopes, picked);
}

void Scene::displace(const std::vector<int>& sources, const Cloud& moved)
{
    std::vector<int> all(moved.size());
    std::iota(all.begin(), all.end(), 0);
    geometry::ZOrder order = orderInBox(rowsOf(moved, dims), all, stretch);
    const std::vector<int> before = reordered(sources, order.rowAt);
    undithered = reordered(points, before);
    points = reordered(moved, order.rowAt);
    normals = reordered(normals, before);
    scales = reordered(scales, before);
    pixels = reordered(pixels, before);
    slopes = reordered(slopes, before);
    partings = std::move(order.partings);
    for (int& point : provenance.pointOfRow)
        point = point == NONE ? NONE : order.placeOfRow[point];
}

void Scene::chooseFrame(const Cloud& sample)
{
    for (int axis = 0; axis < dims; axis++)
        provenance.origin[axis] = geometry::median(
            pickEvenly(sample.size(), MEASURED_POINTS, [&](size_t k) { return sample[k][axis]; }));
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

} // namespace cv::incidence::fitting
