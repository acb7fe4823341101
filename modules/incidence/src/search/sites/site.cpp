// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "precomp.hpp"

#include "input/rows.hpp"
#include "runtime/intrinsics.hpp"
#include "runtime/parallel.hpp"
#include "search/sites/site.hpp"

#include <algorithm>
#include <cmath>

namespace cv::incidence {
namespace {

constexpr int TILE = 1024; // points that are converted and checked in the first-level cache

// Moves points to a frame, where they may be out of reach or not finite.
template <class T, int Dims>
void moveToFrame(const Mat& points, const Frame& frame, const Table& table, const Range& range)
{
    const PointColumns to = pointColumnsOf(table);
    const RowList rows = table.rows;
    const T* values = points.ptr<T>();
    int i = range.start;
    if constexpr (std::is_same_v<T, float>)
    {
        // A difference of floats rounds once, as one of doubles does when it is narrowed.
        const Vec3f origin(frame.origin);
        const auto scale = static_cast<float>(frame.scale);
        const bool inFloats =
            !rows.members && std::isnormal(scale) && Vec3d(origin) == frame.origin;
        for (; inFloats && i + 4 <= range.end; i += 4)
        {
            v_float32x4 point[3];
            const float* first = values + static_cast<size_t>(i) * Dims;
            if constexpr (Dims == 2)
                v_load_deinterleave(first, point[0], point[1]);
            else
                v_load_deinterleave(first, point[0], point[1], point[2]);
            for (int axis = 0; axis < Dims; axis++)
                v_store(to.axis[axis] + i,
                        v_mul(v_sub(point[axis], v_setall_f32(origin[axis])), v_setall_f32(scale)));
        }
    }
    for (; i < range.end; i++)
        for (int axis = 0; axis < Dims; axis++)
            to.axis[axis][i] = static_cast<float>(
                frame.local(values[static_cast<size_t>(rows[i]) * Dims + axis], axis));
}

// Writes unit normals. Returns false if a point has none; its normal then starts with ABSENT.
template <class T, int Dims>
bool normalise(const Mat& normals, const Table& table, const Range& range)
{
    const PointColumns to = pointColumnsOf(table);
    bool complete = true;
    for (int i = range.start; i < range.end; i++)
    {
        const T* given = normals.ptr<T>() + static_cast<size_t>(table.rows[i]) * Dims;
        Vec<double, Dims> normal;
        std::copy_n(given, Dims, normal.val);
        double squared = normal.dot(normal);
        if (!(squared > FLT_MIN && squared < FLT_MAX))
        {
            const double largest = norm(normal, NORM_INF);
            for (double& value : normal.val)
                value /= largest;
            squared = normal.dot(normal);
            complete &= !std::isnan(squared);
        }
        const double perLength = 1 / std::sqrt(static_cast<float>(squared));
        for (int axis = 0; axis < Dims; axis++)
            to.normal[axis][i] = static_cast<float>(normal[axis] * perLength);
    }
    return complete;
}

// A close bound on the sizes of the values; NaN if any is not finite.
float largestSize(const float* values, int count)
{
    // Without their signs floats sort as their bits do, and the upper halves are enough.
    const v_int16x8 upperHalves = v_reinterpret_as_s16(v_setall_u32(0x7FFF0000));
    v_int16x8 largest = v_setzero_s16();
    int i = 0;
    for (; i + 4 <= count; i += 4)
        largest = v_max(largest, v_and(v_reinterpret_as_s16(v_load(values + i)), upperHalves));
    Cv32suf size, value;
    size.u = v_reduce_max(v_reinterpret_as_u32(largest));
    for (; i < count; i++)
    {
        value.f = values[i];
        size.u = std::max(size.u, value.u & 0x7FFF0000);
    }
    size.u |= size.u ? 0xFFFF : 0;
    return size.f;
}

// What one pass over some of a site's entries finds.
struct Survey
{
    Vec3f halfSide;
    bool complete = true;
};

// Marks the entries that are out of reach or have no normal as ABSENT.
void markAbsent(const Table& table, const Range& range, float reach)
{
    const PointColumns points = pointColumnsOf(table);
    for (int i = range.start; i < range.end; i++)
    {
        bool present = !points.normal[0] || !std::isnan(points.normal[0][i]);
        for (int axis = 0; axis < table.dims; axis++)
            present &= std::abs(points.axis[axis][i]) <= reach;
        points.axis[0][i] = present ? points.axis[0][i] : ABSENT;
    }
}

template <class Function>
Function byLayout(const Mat& rows, Function float2, Function float3, Function double2,
                  Function double3)
{
    if (rows.depth() == CV_32F)
        return rows.cols == 2 ? float2 : float3;
    return rows.cols == 2 ? double2 : double3;
}

} // namespace

PointColumns pointColumnsOf(const Table& table, size_t first)
{
    PointColumns columns{};
    for (int axis = 0; axis < table.dims; axis++)
    {
        columns.axis[axis] = table.column(axis) + first;
        if (table.width > table.dims)
            columns.normal[axis] = table.column(table.dims + axis) + first;
    }
    return columns;
}

void Site::assign(const Mat& points, const Mat& normals, const RowList& rows,
                  const Frame& siteFrame, std::vector<int>& left)
{
    frame = siteFrame;
    const int dims = points.cols;
    table.reset(rows, dims, normals.empty() ? dims : 2 * dims);
    const auto move = byLayout(points, moveToFrame<float, 2>, moveToFrame<float, 3>,
                               moveToFrame<double, 2>, moveToFrame<double, 3>);
    const auto direct = byLayout(normals, normalise<float, 2>, normalise<float, 3>,
                                 normalise<double, 2>, normalise<double, 3>);
    const auto reach = static_cast<float>(frame.reach);

    AutoBuffer<Survey, 16> surveys(divUp(rows.count, TILE));
    forRanges(static_cast<int>(surveys.size()), 0.3 * rows.count * table.width,
              [&](const Range& tiles) {
                  for (int tile = tiles.start; tile < tiles.end; tile++)
                  {
                      const Range range(tile * TILE, std::min((tile + 1) * TILE, rows.count));
                      Survey& survey = surveys[tile];
                      move(points, frame, table, range);
                      survey.complete = normals.empty() || direct(normals, table, range);
                      for (int axis = 0; axis < dims; axis++)
                      {
                          survey.halfSide[axis] =
                              largestSize(table.column(axis) + range.start, range.size());
                          survey.complete &= survey.halfSide[axis] <= reach;
                      }
                      if (!survey.complete)
                          markAbsent(table, range, reach);
                  }
              });

    bool complete = true;
    halfSide = Vec3f();
    for (size_t tile = 0; tile < surveys.size(); tile++)
    {
        complete &= surveys[tile].complete;
        for (int axis = 0; axis < dims; axis++)
            halfSide[axis] = std::max(halfSide[axis], surveys[tile].halfSide[axis]);
    }
    if (!complete)
    {
        double point[3];
        const float *first = table.column(0), *normal = pointColumnsOf(table).normal[0];
        for (int i = 0; i < rows.count; i++)
            if (std::isnan(first[i]) && !(normal && std::isnan(normal[i])) &&
                loadFiniteRow(points, rows[i], point))
                left.push_back(rows[i]);
        table.dropAbsent();
        for (int axis = 0; axis < dims; axis++)
            halfSide[axis] = largestSize(table.column(axis), size());
    }
    radius = static_cast<float>(norm(Vec3d(halfSide)));
}

PointColumns Site::columns(int first) const
{
    PointColumns points = pointColumnsOf(table, first);
    points.index = table.rows.members ? const_cast<int*>(table.rows.members) + first : nullptr;
    points.firstRow = first;
    return points;
}

void gatherPoints(const Site& site, const int* members, int count, const PointColumns& to)
{
    const Table& table = site.table;
    for (int number = 0; number < table.width; number++)
    {
        const float* from = table.column(number);
        float* column = number < table.dims ? to.axis[number] : to.normal[number - table.dims];
        for (int i = 0; i < count; i++)
            column[i] = from[members[i]];
        std::fill(column + count, column + alignSize(count, PADDING), ABSENT);
    }
    for (int i = 0; i < count; i++)
        to.index[i] = table.rows[members[i]];
}

std::shared_ptr<const void> Site::find(const Key& key) const
{
    const std::lock_guard<std::mutex> lock(mutex);
    for (const auto& kept : structures)
        if (kept.first == key)
            return kept.second;
    return nullptr;
}

void Site::keep(const Key& key, std::shared_ptr<const void> made) const
{
    constexpr size_t MOST_KEPT = 4; // a RANSAC loop's growing batches ask for about as many
    const std::lock_guard<std::mutex> lock(mutex);
    if (structures.size() == MOST_KEPT)
        structures.erase(structures.begin());
    structures.emplace_back(key, std::move(made));
}

} // namespace cv::incidence
