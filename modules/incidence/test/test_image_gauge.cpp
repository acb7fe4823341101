// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_image_scenes.hpp"

namespace opencv_test {
namespace image_scenes {
namespace {

// The errors of circles, in pixels and in their sigmas.
struct Errors
{
    Errors(double radius, double blur, RNG& rng)
    {
        const int pitch = cvRound(2 * radius + 8 * blur + 8);
        std::vector<Vec3d> truths;
        for (int k = 0; k < 25; k++)
        {
            const int row = k / 5;
            truths.emplace_back((k % 5 + 0.5) * pitch + rng.uniform(-0.5, 0.5), (row + 0.5) * pitch,
                                radius);
        }
        const FitResult found =
            fitAll(photo(discs({5 * pitch, 5 * pitch}, truths), rng, blur, 3), SHAPE_CIRCLE_2D);
        count = found.models.rows;
        for (int k = 0; k < count; k++)
        {
            const Vec3d row(found.models.ptr<double>(k)), sigmas(found.sigmas.ptr<double>(k));
            const Vec3d error =
                row - truths.at(cvFloor(row[1] / pitch) * 5 + cvFloor(row[0] / pitch));
            diameter += 2 * error[2] / count;
            squares += (std::pow(error[0] / sigmas[0], 2) + std::pow(error[1] / sigmas[1], 2)) /
                       (2 * count);
        }
    }

    int count;
    double diameter = 0, squares = 0;
};

TEST(Incidence_ImageGauge, diametersAreFreeOfTheBlursBiasAndSigmasAreHonest)
{
    RNG rng(1);
    for (const double radius : {5.0, 12.0})
        for (const double blur : {0.6, 1.0, 1.5})
        {
            SCOPED_TRACE(cv::format("radius %g, blur %g", radius, blur));
            const Errors errors(radius, blur, rng);
            EXPECT_EQ(errors.count, 25);
            EXPECT_NEAR(errors.diameter, 0, 0.05);
            EXPECT_NEAR(std::log(errors.squares) / 2, 0, std::log(1.7));
        }
}

TEST(Incidence_ImageGauge, theSigmasOfLinesAndEllipsesAreHonest)
{
    RNG rng(2);
    const Vec<double, 5> ellipse(60.3, 45.2, 40, 25, 0.5);
    Mat_<float> drawing(130, 120, 50.F);
    paintEllipse(drawing, ellipse, 150);
    drawing.rowRange(105, 130) = 150;
    FitParams params;
    params.minLength = 100;
    double ofEllipses = 0, ofLines = 0;
    constexpr int TRIALS = 20;
    for (int trial = 0; trial < TRIALS; trial++)
    {
        const Mat image = photo(drawing, rng, 0.8, 4);
        const FitResult rim = fitAll(image, SHAPE_ELLIPSE_2D),
                        line = fitAll(image, SHAPE_LINE_2D, params);
        ASSERT_EQ(Size(rim.models.rows, line.models.rows), Size(1, 1));
        ofEllipses +=
            cv::norm((rim.models - Mat(ellipse.t())) / rim.sigmas, NORM_L2SQR) / (5 * TRIALS);
        const Vec3d row(line.models.ptr<double>()), sigmas(line.sigmas.ptr<double>());
        ofLines += (std::pow(row[0] / sigmas[0], 2) +
                    std::pow((std::abs(row[2]) - 104.5) / sigmas[2], 2)) /
                   (2 * TRIALS);
    }
    EXPECT_NEAR(std::log(ofEllipses) / 2, 0, std::log(1.6));
    EXPECT_NEAR(std::log(ofLines) / 2, 0, std::log(1.6));
}

TEST(Incidence_ImageGauge, contrastPolarityAndCoverageAreThoseOfTheImage)
{
    Mat_<float> drawing(140, 300, 3000.F);
    paintEllipse(drawing, {70, 70, 40, 40, 0}, 3400);
    paintEllipse(drawing, {220, 70, 50, 50, 0}, 2000);
    drawing(Rect(220, 70, 80, 70)) = 3000;
    const Mat_<int> image = drawing;
    for (const int polarity : {1, -1})
    {
        FitParams params;
        params.polarity = polarity;
        const FitResult found = fitAll(image, SHAPE_CIRCLE_2D, params);
        ASSERT_EQ(found.models.rows, 1);
        EXPECT_EQ(found.polarity.at<int>(0), polarity);
        EXPECT_NEAR(found.contrast.at<double>(0), polarity > 0 ? 400 : 1000, 40);
        EXPECT_NEAR(found.coverage.at<double>(0), polarity > 0 ? 1 : 0.75, 0.03);
    }

    Mat bars(100, 120, CV_8U, Scalar(100));
    bars.colRange(80, 120) = 160;
    bars.col(30) = 20;
    const FitResult lines = fitAll(bars, SHAPE_LINE_2D);
    ASSERT_EQ(lines.models.rows, 2); // the stroke first, since it has two sides
    EXPECT_NEAR(lines.contrast.at<double>(0), 80, 1);
    EXPECT_NEAR(lines.contrast.at<double>(1), 60, 1);
    EXPECT_EQ(lines.polarity.at<int>(0), -1);
    EXPECT_NEAR(lines.polarity.at<int>(1) * lines.models.at<double>(1, 0), 1, 1e-6);
}

TEST(Incidence_MeasureShape, findsTheEdgeNearARoughGuess)
{
    RNG rng(3);
    for (int trial = 0; trial < 8; trial++)
    {
        const auto off = [&] { return rng.uniform(-2.0, 2.0); };
        const Vec3d circle(200.3, 80.6, rng.uniform(8.0, 40.0));
        const Vec<double, 5> ellipse(80.5, 75.2, 50, rng.uniform(20.0, 40.0),
                                     rng.uniform(0.2, 2.9));
        Mat_<float> drawing = discs({260, 200}, {circle});
        paintEllipse(drawing, ellipse, 10);
        drawing.rowRange(170, 200) = 120;
        const Mat image = photo(drawing, rng, 1, 2);
        const auto error = [&](int type, const std::vector<double>& guess, const Mat& truth) {
            const Mat found = measureShape(image, type, guess).models;
            return found.rows == 1 ? cv::norm(cv::abs(found), Mat(truth.t()), NORM_INF) : DBL_MAX;
        };
        EXPECT_LT(error(SHAPE_CIRCLE_2D, {200 + off(), 80 + off(), circle[2] + off()}, Mat(circle)),
                  0.04);
        EXPECT_LT(error(SHAPE_ELLIPSE_2D,
                        {80 + off(), 75 + off(), 51, ellipse[3] + 2, ellipse[4] + 0.03},
                        Mat(ellipse)),
                  0.1);
        const Mat line(Vec3d(0, 1, 169.5));
        EXPECT_LT(error(SHAPE_LINE_2D, {20, 170 + 2 * off(), 240, 170 + 2 * off()}, line), 0.05);
        EXPECT_LT(error(SHAPE_LINE_2D, {0, 2, -340 + off()}, line), 0.05);
    }
}

TEST(Incidence_MeasureShape, thePolarityPicksTheEdgeAndTheMaskItsPart)
{
    RNG rng(4);
    Mat_<float> washer = discs({120, 120}, {{60, 60, 45}});
    paintEllipse(washer, {60, 60, 38, 38, 0}, 50);
    Mat mask(washer.size(), CV_8U, Scalar(255));
    mask.colRange(60, 120) = 0;
    const Mat image = photo(washer, rng);
    for (const int polarity : {1, -1})
    {
        FitParams params;
        params.polarity = polarity;
        const FitResult found =
            measureShape(image, SHAPE_CIRCLE_2D, Vec3d(60, 60, 41.5), 5, params, mask);
        ASSERT_EQ(found.models.rows, 1);
        EXPECT_NEAR(found.models.at<double>(2), polarity > 0 ? 45 : 38, 0.05);
        EXPECT_NEAR(found.coverage.at<double>(0), 0.5, 0.06);
    }
}

TEST(Incidence_MeasureShape, aGlintWithinReachDoesNotDrawIt)
{
    RNG rng(6);
    Mat_<float> image;
    photo(discs({120, 120}, {{60, 60, 40}}), rng).convertTo(image, CV_32F);
    image(Rect(103, 58, 3, 3)) = 60000;
    const Mat found = measureShape(image, SHAPE_CIRCLE_2D, Vec3d(61, 60, 41)).models;
    ASSERT_EQ(found.rows, 1);
    EXPECT_LT(cv::norm(Vec3d(found.ptr<double>()) - Vec3d(60, 60, 40)), 0.1);
}

TEST(Incidence_MeasureShape, findsNothingInNoiseOrBeyondTheFrameAndNamesWrongArguments)
{
    RNG rng(5);
    const Mat plain(150, 150, CV_8U, Scalar(100));
    int found = 0;
    for (int trial = 0; trial < 20; trial++)
    {
        const Mat image = trial == 0 ? plain : photo(plain, rng, 1, 5);
        found += measureShape(image, SHAPE_CIRCLE_2D, Vec3d(75, 75, 5 + 3 * trial)).models.rows;
        found += measureShape(image, SHAPE_LINE_2D, Vec4d(10, 10, 140, 7 * trial)).models.rows;
    }
    EXPECT_LE(found, 1);
    EXPECT_EQ(measureShape(plain, SHAPE_CIRCLE_2D, Vec3d(-900, 75, 20)).models.rows, 0);
    EXPECT_EQ(measureShape(plain, SHAPE_LINE_2D, Vec3d(1e-300, 0, 500)).models.rows, 0);
    EXPECT_EQ(measureShape(plain, SHAPE_LINE_2D, Vec4d(-9, -9, -50, -9)).models.rows, 0);

    EXPECT_TRUE(
        throwsWith("3 numbers", [&] { measureShape(plain, SHAPE_CIRCLE_2D, Vec2d(1, 2)); }));
    EXPECT_TRUE(
        throwsWith("finite", [&] { measureShape(plain, SHAPE_CIRCLE_2D, Vec3d(NAN, 2, 9)); }));
    EXPECT_TRUE(
        throwsWith("radius", [&] { measureShape(plain, SHAPE_CIRCLE_2D, Vec3d(1, 2, 0)); }));
    EXPECT_TRUE(throwsWith("normal", [&] { measureShape(plain, SHAPE_LINE_2D, Vec3d(0, 0, 9)); }));
    EXPECT_TRUE(
        throwsWith("reach", [&] { measureShape(plain, SHAPE_LINE_2D, Vec3d(1, 0, 9), 21); }));
}

} // namespace
} // namespace image_scenes
} // namespace opencv_test
