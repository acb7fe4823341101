// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_image_scenes.hpp"

namespace opencv_test {
namespace image_scenes {
namespace {

Mat_<float> noise(Size size, RNG& rng, double mean, double sigma)
{
    Mat_<float> image(size);
    rng.fill(image, RNG::NORMAL, mean, sigma);
    return image;
}

// Adds a thin ridge where a distance is 0.
template <class Distance>
void addStreak(Mat_<float>& image, double height, Distance distance)
{
    for (int y = 0; y < image.rows; y++)
        for (int x = 0; x < image.cols; x++)
            image(y, x) +=
                static_cast<float>(height * std::exp(-std::pow(distance(x, y) / 1.2, 2) / 2));
}

// A disc and a square of random places and greys, drawn `zoom` times as large.
struct Scene
{
    Scene(int seed, int zoom) : image(150 * zoom, 260 * zoom, 100.F)
    {
        RNG rng(seed);
        const auto place = [&](double x, double y) {
            return (Point2d(x, y) + Point2d(0.5, 0.5)) * zoom - Point2d(0.5, 0.5);
        };
        const double shift = rng.uniform(-9.0, 9.0), radius = rng.uniform(20.0, 45.0) * zoom;
        const Point2d centre = place(65 + shift, 75 - shift);
        circle = {centre.x, centre.y, radius};
        paintEllipse(image, {centre.x, centre.y, radius, radius, 0}, rng.uniform(120.F, 200.F));
        const int left = rng.uniform(140, 160), top = rng.uniform(20, 50);
        image(Rect(left * zoom, top * zoom, 80 * zoom, 80 * zoom)) = rng.uniform(20.F, 80.F);
        for (const double across : {-0.5, 79.5})
        {
            sides.emplace_back(place(left + across, top), place(left + across, top + 79));
            sides.emplace_back(place(left, top + across), place(left + 79, top + across));
        }
        photo(image, rng, 0.7 * zoom, 1.5).convertTo(image, CV_32F);
    }

    Mat_<float> image;
    Vec3d circle;
    std::vector<Ends> sides;
};

TEST(Incidence_ImageNoise, theSameEdgesAtAnyResolutionBrightnessAndSideWithOrWithoutAGlint)
{
    for (int seed = 1; seed <= 3; seed++)
        for (const int zoom : {1, 2, 3})
        {
            SCOPED_TRACE(cv::format("seed %d, zoom %d", seed, zoom));
            Scene scene(seed, zoom);
            FitParams params;
            params.minLength = 65 * zoom; // longer than any chord that the disc gives
            params.minRadius = 10 * zoom; // larger than the glint
            const auto check = [&](const Mat& image) {
                EXPECT_TRUE(hasCircles(image, {scene.circle}, 0.1 * zoom, params));
                EXPECT_TRUE(hasLines(image, scene.sides, 0.15 * zoom, params));
            };
            check(scene.image);
            Mat_<float> other = scene.image * (seed == 2 ? -1e-3 : 37) + 5;
            other(Rect(4, 4, 6, 6)) = seed == 2 ? 100 : 1e6F;
            const double right = other.cols - 1;
            cv::flip(other, other, 1);
            scene.circle[0] = right - scene.circle[0];
            for (Ends& side : scene.sides)
                side = {{right - side.first.x, side.first.y},
                        {right - side.second.x, side.second.y}};
            check(other);
        }
}

TEST(Incidence_ImageNoise, roughGroundHidesNoCleanStepButAGivenThresholdDoes)
{
    RNG rng(1);
    Mat_<float> image = noise({300, 300}, rng, 120, 200);
    cv::GaussianBlur(image, image, Size(), 1.5);
    image(Rect(50, 70, 200, 80)) = 200;
    image(Rect(50, 150, 200, 80)) = 190;
    const auto stepsIn = [&](const EdgeParams& edges) {
        RNG grain(2);
        const Mat_<double> lines =
            cv::incidence::fitImage(photo(image, grain, 0.7, 1), SHAPE_LINE_2D, FitParams(), edges)
                .models;
        int count = 0;
        for (int k = 0; k < lines.rows; k++)
            count += std::abs(lines(k, 1)) > 0.999 &&
                     std::abs(Vec3d(lines[k]).dot({150, 149.5, 1})) < 0.2;
        return count;
    };
    EdgeParams edges;
    EXPECT_EQ(stepsIn(edges), 1);
    edges.threshold = 15;
    EXPECT_EQ(stepsIn(edges), 0);
}

TEST(Incidence_ImageNoise, smoothShadingHasNoEdgesWhereItIsRounded)
{
    Mat_<uchar> ramp(240, 320), vignette(240, 320);
    for (int y = 0; y < ramp.rows; y++)
        for (int x = 0; x < ramp.cols; x++)
        {
            ramp(y, x) = saturate_cast<uchar>(60 + 0.11 * x + 0.05 * y);
            vignette(y, x) =
                saturate_cast<uchar>(200 - ((x - 160) * (x - 160) + (y - 120) * (y - 120)) / 900.0);
        }
    for (const Mat& image : {ramp, vignette})
        for (const ShapeType type : {SHAPE_LINE_2D, SHAPE_CIRCLE_2D})
            EXPECT_EQ(fitAll(image, type).models.rows, 0) << type;
}

TEST(Incidence_ImageNoise, labelsAreNoRounding)
{
    Mat labels(100, 100, CV_8U, Scalar(0));
    labels.colRange(40, 100) = 1;
    EXPECT_TRUE(hasLines(labels, {{{39.5, 0}, {39.5, 99}}}, 0.05));
}

TEST(Incidence_ImageMask, whatIsMaskedOrMissingMakesNoEdgeAndChangesNothing)
{
    const Scene scene(4, 1);
    Mat mask(scene.image.size(), CV_8U, Scalar(0));
    cv::circle(mask, {70, 75}, 66, 1, FILLED);
    mask(Rect(60, 0, 3, 150)) = 0;
    Mat_<float> spoilt = scene.image.clone(), holed = scene.image.clone();
    spoilt.setTo(-5000, mask == 0);
    holed.setTo(NAN, mask == 0);
    const auto fit = [](const Mat& image, int type, const Mat& known) {
        FitParams params;
        params.minLength = 40;
        return cv::incidence::fitImage(image, type, params, EdgeParams(), known).models;
    };
    const Mat circles = fit(scene.image, SHAPE_CIRCLE_2D, mask);
    ASSERT_EQ(circles.rows, 1);
    EXPECT_LT(cv::norm(Vec3d(circles.ptr<double>()) - scene.circle), 0.1);
    EXPECT_EQ(cv::norm(fit(spoilt, SHAPE_CIRCLE_2D, mask), circles), 0);
    EXPECT_EQ(cv::norm(fit(holed, SHAPE_CIRCLE_2D, Mat()), circles), 0);
    EXPECT_EQ(fit(holed, SHAPE_LINE_2D, Mat()).rows, 0);
    EXPECT_EQ(fit(scene.image, SHAPE_CIRCLE_2D, Mat::zeros(mask.size(), CV_8U)).rows, 0);

    std::vector<Point2f> points;
    extractEdgePoints(spoilt, points, noArray(), EdgeParams(), mask);
    ASSERT_GT(points.size(), 100U);
    for (const Point2f& point : points)
        EXPECT_NEAR(std::hypot(point.x - scene.circle[0], point.y - scene.circle[1]),
                    scene.circle[2], 0.7);
    EXPECT_TRUE(throwsWith("mask", [&] { fit(scene.image, SHAPE_LINE_2D, mask.rowRange(0, 9)); }));
    EXPECT_TRUE(throwsWith("mask", [&] { fit(scene.image, SHAPE_LINE_2D, scene.image); }));
}

TEST(Incidence_ImageMask, scatteredMissingPixelsHideNothing)
{
    RNG rng(5);
    Scene scene(5, 1);
    scene.image.setTo(NAN, noise(scene.image.size(), rng, 0, 1) > 1.9);
    EXPECT_TRUE(hasCircles(scene.image, {scene.circle}, 0.15));
}

TEST(Incidence_ImageFaint, aStreakAsHighAsTheNoiseAmongStars)
{
    RNG rng(6);
    for (const double height : {10.0, -10.0, 0.0})
    {
        Mat_<float> sky(512, 512, 0.F);
        for (int k = 0; k < 25; k++)
            sky(rng.uniform(0, 512), rng.uniform(0, 512)) =
                1000 * std::pow(1.2F, static_cast<float>(k));
        cv::GaussianBlur(sky, sky, Size(), 1.5);
        sky += noise(sky.size(), rng, 1000, 10);
        addStreak(sky, height, [](int x, int y) { return 0.8 * y - 0.6 * x - 50; });
        EXPECT_TRUE(hasLines(sky, std::vector<Ends>(height != 0, {{50, 100}, {450, 400}}), 2))
            << height;
    }
}

TEST(Incidence_ImageFaint, aStreakThatIsTracedInScrapsIsOneLine)
{
    RNG rng(8);
    for (int trial = 0; trial < 3; trial++)
    {
        Mat_<float> sky = noise({400, 400}, rng, 1000, 10);
        addStreak(sky, 30, [](int x, int y) { return 0.8 * y - 0.6 * x - 50; });
        EXPECT_TRUE(hasLines(sky, {{{50, 100}, {350, 325}}}, 1.5)) << trial;
    }
}

TEST(Incidence_ImageFaint, theBestRimThereIsHasAnHonestScore)
{
    RNG rng(7);
    FitParams params;
    params.minRadius = 80;
    params.maxRadius = 110;
    params.maxModels = 1;
    params.falseAlarms = INFINITY;
    for (const double height : {10.0, 0.0})
    {
        Mat_<float> image = noise({260, 260}, rng, 1000, 10);
        addStreak(image, height, [](int x, int y) { return std::hypot(x - 125, y - 135) - 95; });
        const FitResult best = cv::incidence::fitImage(image, SHAPE_CIRCLE_2D, params);
        ASSERT_EQ(best.models.rows, 1) << height;
        EXPECT_EQ(best.scores.at<double>(0) > 2, height > 0) << best.scores;
        EXPECT_TRUE(hasCircles(image, std::vector<Vec3d>(height > 0, {125, 135, 95}), 1)) << height;
    }
}

} // namespace
} // namespace image_scenes
} // namespace opencv_test
