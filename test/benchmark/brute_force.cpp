// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "brute_force.hpp"

#include "brute_force.simd.hpp"
#include "brute_force.simd_declarations.hpp"

#include <cmath>

namespace cv::incidence {
namespace {

void dispatchTile(int shapeType, const float* tile, int size, const float* shapes, int shapeCount,
                  int* counts)
{
    CV_CPU_DISPATCH(countTile, (shapeType, tile, size, shapes, shapeCount, counts),
                    CV_CPU_DISPATCH_MODES_ALL);
}

} // namespace
} // namespace cv::incidence

namespace bench {
namespace {

using namespace cv;
using namespace cv::incidence;

// The cheapest test for each shape, with no root or division. g is linear and f is too, plus |p|^2
// for a round shape. The test is |f| <= bound, or
//   3D line or circle   f^2 + g^2 <= bound
//   cylinder            |f - g^2| <= bound
//   cone                |f - g^2| <= bound g, which is wrong within eps of the apex
//   ellipse             (f^2 + g^2 - 1)^2 <= bound f^2 + secondBound g^2, right to first order
struct Test
{
    Vec3f slope;
    float constant = 0, bound = 0;
    Vec3f secondSlope;
    float secondConstant = 0, secondBound = 0, unused[2] = {};
};

bool isRound(int type)
{
    return type == SHAPE_CIRCLE_2D || type == SHAPE_SPHERE || type == SHAPE_CIRCLE_3D;
}

Test prepare(const float* row, int type, int dims, float eps)
{
    const Vec3f first(row[0], row[1], dims == 3 ? row[2] : 0);
    if (type == SHAPE_LINE_3D)
    {
        const Vec3f u = normalize(
            first.cross(std::abs(row[0]) < std::abs(row[1]) ? Vec3f(1, 0, 0) : Vec3f(0, 1, 0)));
        const Vec3f v = normalize(first.cross(u)), anchor(row + 3);
        return {u, -u.dot(anchor), eps * eps, v, -v.dot(anchor)};
    }
    if (type == SHAPE_ELLIPSE_2D)
    {
        const float cosine = std::cos(row[4]), sine = std::sin(row[4]), a = row[2], b = row[3];
        const Vec3f u = Vec3f(cosine, sine) / a, v = Vec3f(-sine, cosine) / b;
        return {u, -u.dot(first), 4 * eps * eps / (a * a),
                v, -v.dot(first), 4 * eps * eps / (b * b)};
    }
    if (type == SHAPE_CYLINDER || type == SHAPE_CONE)
    {
        const bool cone = type == SHAPE_CONE;
        const float size = row[6], widening = cone ? 1 / std::cos(size) : 1;
        const Vec3f axis = normalize(first) * widening, anchor(row + 3);
        const float level = eps * eps * widening * widening + (cone ? 0 : size * size);
        return {-2 * anchor, anchor.dot(anchor) - level, 2 * eps * (cone ? std::tan(size) : size),
                axis, -axis.dot(anchor)};
    }
    if (!isRound(type))
        return {first, row[dims], eps * std::sqrt(first.dot(first)), {}};
    const float radius = row[type == SHAPE_CIRCLE_3D ? 6 : dims], bound = 2 * radius * eps;
    const float constant = first.dot(first) - radius * radius - eps * eps;
    if (type != SHAPE_CIRCLE_3D)
        return {-2 * first, constant, bound, {}};
    const Vec3f normal = normalize(Vec3f(row + 3)) * (2 * radius);
    return {-2 * first, constant, bound * bound, normal, -normal.dot(first)};
}

std::vector<Test> prepareAll(const Mat& shapes, int type, int dims, float eps)
{
    std::vector<Test> tests(alignSize(shapes.rows, 4));
    for (int i = 0; i < shapes.rows; i++)
        tests[i] = prepare(shapes.ptr<float>(i), type, dims, eps);
    return tests;
}

template <int Dims, bool Round, bool Curve>
int countOne(const Mat& points, const Test& test)
{
    int count = 0;
    for (const float *p = points.ptr<float>(), *end = p + points.total(); p < end; p += Dims)
    {
        float f = test.constant, g = test.secondConstant;
        for (int axis = 0; axis < Dims; axis++)
        {
            f += p[axis] * (Round ? test.slope[axis] + p[axis] : test.slope[axis]);
            g += p[axis] * test.secondSlope[axis];
        }
        count += (Curve ? f * f + g * g : std::abs(f)) <= test.bound;
        asm("" : "+r"(count)); // keeps the compiler from vectorising the loop
    }
    return count;
}

} // namespace

std::vector<int> countByScalarLoop(const Mat& points, const Mat& shapes, int shapeType, float eps)
{
    const decltype(&countOne<2, false, false>) byType[] = {
        countOne<2, false, false>, countOne<2, true, false>, countOne<3, false, false>,
        countOne<3, true, false>,  countOne<3, false, true>, countOne<3, true, true>};
    const std::vector<Test> tests = prepareAll(shapes, shapeType, points.cols, eps);
    std::vector<int> counts(shapes.rows);
    for (int i = 0; i < shapes.rows; i++)
        counts[i] = byType[shapeType](points, tests[i]);
    return counts;
}

std::vector<int> countByVectorLoop(const Mat& points, const Mat& shapes, int shapeType, float eps)
{
    constexpr int BLOCK = 8192; // shapes that fit the second-level cache
    if (shapes.rows > BLOCK)
    {
        std::vector<int> all(shapes.rows);
        for (int first = 0; first < shapes.rows; first += BLOCK)
        {
            const Mat block = shapes.rowRange(first, std::min(first + BLOCK, shapes.rows));
            std::copy_n(countByVectorLoop(points, block, shapeType, eps).begin(), block.rows,
                        &all[first]);
        }
        return all;
    }

    const std::vector<Test> tests = prepareAll(shapes, shapeType, points.cols, eps);
    std::vector<int> counts(tests.size());
    constexpr int TILE = 2048;
    alignas(64) float tile[4 * TILE];
    for (int first = 0; first < points.rows; first += TILE)
    {
        const int used = std::min(TILE, points.rows - first),
                  size = static_cast<int>(alignSize(used, 16));
        std::fill_n(tile + 3 * size, size, 0.f);
        for (int axis = 0; axis < points.cols; axis++)
            for (int i = 0; i < size; i++)
            {
                const float value = tile[axis * size + i] =
                    i < used ? points.at<float>(first + i, axis) : NAN;
                tile[3 * size + i] += value * value;
            }
        dispatchTile(shapeType, tile, size, reinterpret_cast<const float*>(tests.data()),
                     static_cast<int>(tests.size()), counts.data());
    }
    counts.resize(shapes.rows);
    return counts;
}

} // namespace bench
