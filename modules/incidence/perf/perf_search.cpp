// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

constexpr double EPS = 0.001;

Mat uniformRows(int rows, int columns, double low = 0, double high = 1)
{
    Mat values(rows, columns, CV_64F);
    theRNG().fill(values, RNG::UNIFORM, low, high);
    return values;
}

int dimensionOf(int shapeType)
{
    return shapeType == SHAPE_LINE_2D || shapeType == SHAPE_CIRCLE_2D ||
                   shapeType == SHAPE_ELLIPSE_2D
               ? 2
               : 3;
}

// Shapes that pass through the unit square or cube.
Mat randomShapes(int count, int shapeType)
{
    const Mat place = uniformRows(count, dimensionOf(shapeType));
    const Mat direction = uniformRows(count, place.cols, -1, 1);
    const Mat radius = uniformRows(count, 1, 0.1, 0.4);
    Mat offset;
    reduce(-place.mul(direction), offset, 1, REDUCE_SUM);

    std::vector<Mat> parts = {place, radius};
    if (shapeType == SHAPE_LINE_2D || shapeType == SHAPE_PLANE)
        parts = {direction, offset};
    else if (shapeType == SHAPE_LINE_3D)
        parts = {direction, place};
    else if (shapeType == SHAPE_CIRCLE_3D)
        parts = {place, direction, radius};
    else if (shapeType == SHAPE_ELLIPSE_2D)
        parts = {place, radius, uniformRows(count, 1, 0.1, 0.4), uniformRows(count, 1, 0, CV_PI)};
    else if (shapeType == SHAPE_CYLINDER || shapeType == SHAPE_CONE)
        parts = {direction, place, radius};
    Mat shapes;
    hconcat(parts, shapes);
    return shapes;
}

CV_ENUM(Shape, SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_PLANE, SHAPE_SPHERE, SHAPE_LINE_3D,
        SHAPE_CIRCLE_3D, SHAPE_ELLIPSE_2D, SHAPE_CYLINDER, SHAPE_CONE)

struct Search : TestBaseWithParam<tuple<Shape, int>>
{
    const int shapeType = get<0>(GetParam());
    Mat points() const { return uniformRows(get<1>(GetParam()), dimensionOf(shapeType)); }
    Mat shapes() const { return randomShapes(get<1>(GetParam()), shapeType); }
};

PERF_TEST_P(Search, countIncidences, testing::Combine(Shape::all(), testing::Values(2000, 50000)))
{
    const Mat somePoints = points(), someShapes = shapes();
    Mat counts;

    TEST_CYCLE() countIncidences(somePoints, someShapes, shapeType, EPS, counts);

    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(Search, findIncidences, testing::Combine(Shape::all(), testing::Values(20000)))
{
    const Mat somePoints = points(), someShapes = shapes();
    Mat pairs;

    TEST_CYCLE() findIncidences(somePoints, someShapes, shapeType, EPS, pairs);

    SANITY_CHECK_NOTHING();
}

using Pairs = TestBaseWithParam<int>;

PERF_TEST_P(Pairs, findPairsAtDistance, testing::Values(2, 3))
{
    const Mat points = uniformRows(20000, GetParam());
    Mat pairs;

    TEST_CYCLE() findPairsAtDistance(points, points, 0.2, EPS, pairs);

    SANITY_CHECK_NOTHING();
}

} // namespace
} // namespace opencv_test
