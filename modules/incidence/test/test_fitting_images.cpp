// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_fitting_scenes.hpp"

#include <functional>

namespace opencv_test {
namespace fitting_scenes {
namespace {

// Bright where a signed distance is negative, with a pixel's worth of blur.
Mat_<uchar> render(const std::function<double(double x, double y)>& signedDistance)
{
    Mat_<uchar> image(200, 240);
    for (int y = 0; y < image.rows; y++)
        for (int x = 0; x < image.cols; x++)
            image(y, x) = saturate_cast<uchar>(255 * (0.5 - signedDistance(x, y)));
    return image;
}

double fromCentre(double x, double y)
{
    return std::hypot(x - 120.3, y - 99.6);
}

Mat disc()
{
    return render([](double x, double y) { return fromCentre(x, y) - 70; });
}

Mat edgesOf(const Mat& image, const EdgeParams& params = EdgeParams())
{
    Mat points;
    extractEdgePoints(image, points, noArray(), params);
    return points;
}

FitResult fitImage(int type, const Mat& image, const FitParams& params = withEps(0.75))
{
    Mat points, normals;
    extractEdgePoints(image, points, normals);
    return fitShapes(type, points, normals, params);
}

Mat merged(const std::vector<Mat>& planes)
{
    Mat image;
    merge(planes, image);
    return image;
}

TEST(Incidence_EdgePoints, areSubPixelAndPointTowardsTheBright)
{
    std::vector<Point2f> points, normals;
    extractEdgePoints(disc(), points, normals);
    ASSERT_GT(points.size(), 390U);
    ASSERT_EQ(normals.size(), points.size());
    for (size_t i = 0; i < points.size(); i++)
    {
        EXPECT_NEAR(fromCentre(points[i].x, points[i].y), 70, 0.15);
        EXPECT_NEAR(normals[i].dot(Point2f(120.3F, 99.6F) - points[i]) / 70, 1, 0.005);
    }
}

TEST(Incidence_EdgePoints, areTheSameInEveryKindOfImage)
{
    const Mat grey = disc(), expected = edgesOf(grey);
    const Mat black = Mat::zeros(grey.size(), CV_8U), white = ~black;
    const auto converted = [](const Mat& image, int depth, double scale, double shift) {
        Mat result;
        image.convertTo(result, depth, scale, shift);
        return result;
    };
    Mat holed = converted(grey, CV_32F, 1 / 255.0, 0), framed;
    holed(Rect(0, 0, 9, 9)) = NAN;
    holed.at<float>(20, 3) = INFINITY;
    cv::copyMakeBorder(grey, framed, 4, 4, 4, 4, BORDER_CONSTANT, 255);
    const Mat images[] = {merged({grey, grey, grey}),
                          merged({grey, grey, grey, white}),
                          merged({grey, grey, grey, black}), // an alpha channel that nobody set
                          merged({black, black, black, grey}),
                          merged({white, grey}),
                          converted(grey, CV_16U, 257, 0),
                          converted(grey, CV_16U, 4, 3000),
                          converted(merged({grey, grey, grey, white}), CV_16U, 257, 0),
                          converted(grey, CV_16S, 10, -1000),
                          converted(grey, CV_32S, 1000, -2e9),
                          converted(grey, CV_64F, 1e-9, 0),
                          holed,
                          framed(Rect(Point(4, 4), grey.size()))};
    for (const Mat& image : images)
    {
        const Mat points = edgesOf(image);
        SCOPED_TRACE(&image - images);
        ASSERT_NEAR(points.rows, expected.rows, 4);
        for (int i = 0; i < points.rows; i++)
            ASSERT_NEAR(fromCentre(points.at<float>(i, 0), points.at<float>(i, 1)), 70, 0.15);
    }
}

TEST(Incidence_EdgePoints, plainAndTinyImagesHaveNone)
{
    for (const Mat& image :
         {Mat(50, 50, CV_8UC3, Scalar(9, 80, 200)), Mat(1, 1, CV_16U, Scalar(5)),
          Mat(disc().row(100)), Mat(disc().col(100)), Mat(9, 9, CV_32F, Scalar(NAN))})
        EXPECT_EQ(edgesOf(image).size(), Size(2, 0));
}

TEST(Incidence_EdgePoints, theThresholdIsInGreyLevelsPerPixel)
{
    // Without blur, a step from 0 to 255 has a slope of 127.5 over the two pixels beside it.
    const Mat step = render([](double x, double) { return x - 50.5; });
    EdgeParams params;
    params.sigma = 0;
    params.threshold = 127;
    EXPECT_EQ(edgesOf(step, params).rows, step.rows - 2);
    params.threshold = 128;
    EXPECT_EQ(edgesOf(step, params).rows, 0);
}

TEST(Incidence_EdgePoints, wrongArgumentsAreNamed)
{
    EXPECT_TRUE(throwsWith("image", [] { edgesOf(Mat()); }));
    EXPECT_TRUE(throwsWith("channels", [] { edgesOf(Mat::zeros(9, 9, CV_8UC(5))); }));
    EXPECT_TRUE(throwsWith("CV_8S", [] { edgesOf(Mat::zeros(9, 9, CV_8S)); }));
    EdgeParams params;
    params.sigma = NAN;
    EXPECT_TRUE(throwsWith("sigma", [&] { edgesOf(disc(), params); }));
    params = EdgeParams();
    params.threshold = -1;
    EXPECT_TRUE(throwsWith("threshold", [&] { edgesOf(disc(), params); }));
}

TEST(Incidence_FitImage, aSquareHasFourLinesAndNoCircle)
{
    const Mat image = render([](double x, double y) {
        return std::max(std::abs(0.8 * x + 0.6 * y - 156), std::abs(0.8 * y - 0.6 * x - 8)) - 60;
    });
    const FitResult result = fitImage(SHAPE_LINE_2D, image);
    ASSERT_EQ(result.models.rows, 4);
    ASSERT_EQ(result.segments.rows, 4);
    for (int k = 0; k < 4; k++)
    {
        EXPECT_NEAR(distanceTo(SHAPE_LINE_2D, result.models.ptr<double>(k), Vec3d(120, 100, 0)), 60,
                    0.05);
        const Point2d* ends = result.segments.ptr<Point2d>(k);
        EXPECT_NEAR(cv::norm(ends[0] - ends[1]), 118, 3);
    }
    EXPECT_EQ(fitImage(SHAPE_CIRCLE_2D, image).models.rows, 0);
}

TEST(Incidence_FitImage, aRingHasTwoCircles)
{
    const FitResult result =
        fitImage(SHAPE_CIRCLE_2D,
                 render([](double x, double y) { return std::abs(fromCentre(x, y) - 60) - 4; }));
    ASSERT_EQ(result.models.rows, 2);
    EXPECT_LT(cv::norm(result.models, Matx23d(120.3, 99.6, 64, 120.3, 99.6, 56), NORM_INF), 0.05);
}

TEST(Incidence_FitImage, aQuarterDiscHasACircleUnlessMoreIsAsked)
{
    const Mat image = render([](double x, double y) {
        return std::max({fromCentre(x, y) - 80, 120.3 - x, 99.6 - y});
    });
    FitParams params = withEps(0.75);
    const FitResult result = fitImage(SHAPE_CIRCLE_2D, image, params);
    ASSERT_EQ(result.models.rows, 1);
    EXPECT_LT(cv::norm(result.models, Matx13d(120.3, 99.6, 80), NORM_INF), 0.5);
    params.minArc = 0.6 * CV_PI;
    EXPECT_EQ(fitImage(SHAPE_CIRCLE_2D, image, params).models.rows, 0);
}

TEST(Incidence_FitImage, noiseHasNothing)
{
    for (const double blur : {0.1, 1.0, 2.0, 4.0})
    {
        Mat image(200, 240, CV_32F);
        RNG(1).fill(image, RNG::UNIFORM, 0, 1);
        cv::GaussianBlur(image, image, Size(), blur);
        EXPECT_EQ(fitImage(SHAPE_LINE_2D, image).models.rows, 0) << blur;
        EXPECT_EQ(fitImage(SHAPE_CIRCLE_2D, image).models.rows, 0) << blur;
    }
}

} // namespace
} // namespace fitting_scenes
} // namespace opencv_test
