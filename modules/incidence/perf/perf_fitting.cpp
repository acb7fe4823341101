// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

// Strokes and discs in random greys, with noise.
Mat drawing(Size size)
{
    RNG rng(1);
    Mat image(size, CV_8U, Scalar(128)), noise(size, CV_8U);
    const auto somewhere = [&] {
        const int x = rng.uniform(0, size.width);
        return Point(x, rng.uniform(0, size.height));
    };
    for (int i = 0; i < 20; i++)
    {
        const Point from = somewhere(), to = somewhere();
        cv::line(image, from, to, Scalar(rng.uniform(0, 240)), 5, LINE_AA);
        const int radius = rng.uniform(20, 80);
        cv::circle(image, from, radius, Scalar(rng.uniform(0, 240)), FILLED, LINE_AA);
    }
    rng.fill(noise, RNG::UNIFORM, 0, 10);
    return image + noise;
}

// Points in the unit square or cube, of which each `period`th lies on one line or plane.
Mat flatInClutter(int count, int dimensions, int period)
{
    Mat_<double> points(count, dimensions);
    RNG(1).fill(points, RNG::UNIFORM, 0, 1);
    for (int i = 0; i < count; i += period)
        points(i, 1) = 0.3 + 0.4 * points(i, 0) + 0.002 * points(i, 1);
    return points;
}

typedef TestBaseWithParam<Size> Incidence_Image;

PERF_TEST_P(Incidence_Image, extractEdgePoints, testing::Values(szVGA, sz1080p))
{
    const Mat image = drawing(GetParam());
    Mat points, normals;
    TEST_CYCLE() extractEdgePoints(image, points, normals);
    SANITY_CHECK_NOTHING();
}

typedef TestBaseWithParam<tuple<Size, bool>> Incidence_Edges;

PERF_TEST_P(Incidence_Edges, fitLinesOrCircles,
            testing::Combine(testing::Values(szVGA, sz1080p), testing::Bool()))
{
    Mat points, normals;
    extractEdgePoints(drawing(get<0>(GetParam())), points, normals);
    const bool circles = get<1>(GetParam());
    const auto fit = circles ? fitCircles : fitLines;
    FitParams params;
    params.eps = circles ? 1.25 : 0.75;
    TEST_CYCLE() fit(points, normals, params);
    SANITY_CHECK_NOTHING();
}

typedef TestBaseWithParam<tuple<int, int>> Incidence_Clutter; // points, dimensions

PERF_TEST_P(Incidence_Clutter, fitLineOrPlane,
            testing::Combine(testing::Values(100000, 1000000), testing::Values(2, 3)))
{
    const int dimensions = get<1>(GetParam());
    const Mat points = flatInClutter(get<0>(GetParam()), dimensions, dimensions == 2 ? 100 : 10);
    const auto fit = dimensions == 2 ? fitLines : fitPlanes;
    FitParams params;
    params.eps = 0.002;
    params.maxModels = 1;
    TEST_CYCLE() fit(points, noArray(), params);
    SANITY_CHECK_NOTHING();
}

} // namespace
} // namespace opencv_test
