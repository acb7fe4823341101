// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

// A disc or a stroke for each 100 x 100 pixels, so that the work grows with the area.
Mat tiles(Size size)
{
    RNG rng(1);
    Mat image(size, CV_8UC3, Scalar::all(128)), noise(size, CV_8UC3);
    for (int y = 50; y < size.height; y += 100)
        for (int x = 50; x < size.width; x += 100)
        {
            const Point centre(x, y), reach(rng.uniform(10, 45), 30);
            if (rng.uniform(0, 2) == 0)
                cv::circle(image, centre, reach.x, Scalar(30, 60, 200), FILLED, LINE_AA);
            else
                cv::line(image, centre - reach, centre + reach, Scalar::all(20), 1, LINE_AA);
        }
    rng.fill(noise, RNG::UNIFORM, Scalar::all(0), Scalar::all(10));
    return image + noise;
}

const int TYPES[] = {SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_ELLIPSE_2D};

typedef TestBaseWithParam<tuple<Size, int>> Incidence_Photo;

PERF_TEST_P(Incidence_Photo, fitImage,
            testing::Combine(testing::Values(szVGA, sz2160p), testing::ValuesIn(TYPES)))
{
    const Mat image = tiles(get<0>(GetParam()));
    FitParams params;
    params.maxModels = 5000;
    TEST_CYCLE() fitImage(image, get<1>(GetParam()), params);
    SANITY_CHECK_NOTHING();
}

typedef TestBaseWithParam<int> Incidence_Gauge;

PERF_TEST_P(Incidence_Gauge, measureShape, testing::Values(10, 200))
{
    Mat image(sz1080p, CV_8U, Scalar(200));
    cv::circle(image, Point(900, 500), GetParam(), Scalar(40), FILLED, LINE_AA);
    TEST_CYCLE() measureShape(image, SHAPE_CIRCLE_2D, Vec3d(902, 499, GetParam() + 1));
    SANITY_CHECK_NOTHING();
}

} // namespace
} // namespace opencv_test
