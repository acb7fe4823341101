// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_image_scenes.hpp"

namespace opencv_test {
namespace image_scenes {
namespace {

Mat paper()
{
    return {300, 300, CV_8U, Scalar(255)};
}

Ends diameter(double angle)
{
    const std::vector<Point> tips = regularPolygon(2, {150, 150}, 135, angle);
    return {tips[0], tips[1]};
}

struct Sheet
{
    explicit Sheet(int contrast) : image(300, 400, CV_8U, Scalar(100))
    {
        const std::vector<Point> corners = {{70, 40}, {330, 55}, {350, 260}, {50, 245}};
        fillConvexPoly(image, corners, 100 + contrast, LINE_AA);
        for (size_t k = 0; k < corners.size(); k++)
            sides.emplace_back(corners[k], corners[(k + 1) % corners.size()]);
    }

    Mat image;
    std::vector<Ends> sides;
};

TEST(Incidence_ImageLines, aThinStrokeIsOneLineAlongItsMiddle)
{
    RNG rng(1);
    for (int trial = 0; trial < 16; trial++)
    {
        const Ends ends = diameter(trial * CV_PI / 16);
        Mat image = paper();
        cv::line(image, ends.first, ends.second, 0, 1, trial % 2 == 0 ? LINE_8 : LINE_AA);
        EXPECT_TRUE(hasLines(image, {ends}, 0.5)) << trial;
        EXPECT_TRUE(hasLines(photo(~image, rng), {ends}, 0.5)) << trial;
    }
}

TEST(Incidence_ImageLines, aWideBarKeepsItsSides)
{
    for (const int width : {4, 6, 9, 20})
    {
        Mat image = paper();
        image.colRange(100, 100 + width) = 0;
        const double right = 99.5 + width;
        EXPECT_TRUE(hasLines(image, {{{99.5, 0}, {99.5, 299}}, {{right, 0}, {right, 299}}}, 0.1))
            << width;
    }
}

TEST(Incidence_ImageLines, goThroughDotsAndDashes)
{
    RNG rng(2);
    for (const Vec2i& pattern : {Vec2i(2, 8), Vec2i(5, 10), Vec2i(12, 20), Vec2i(20, 45)})
        for (int trial = 0; trial < 4; trial++)
        {
            const Ends ends = diameter(rng.uniform(0.0, CV_PI));
            Mat image = paper();
            for (int k = 0; k <= 270; k++)
                if (k % pattern[1] < pattern[0])
                    image(Rect(ends.first + (ends.second - ends.first) * (k / 270.0), Size(2, 2))) =
                        0;
            const FitResult result = fitAll(image, SHAPE_LINE_2D);
            ASSERT_GE(result.models.rows, 1) << pattern << trial;
            EXPECT_LE(result.models.rows, 2) << pattern << trial;
            for (const Point2d& end : {ends.first, ends.second})
                EXPECT_NEAR(Vec3d(result.models.ptr<double>()).dot({end.x + 0.5, end.y + 0.5, 1}),
                            0, 2.5)
                    << pattern << trial;
        }
}

TEST(Incidence_ImageLines, linesThatMeetGiveNoOthers)
{
    Mat image = paper();
    std::vector<Ends> spokes;
    for (int k = 0; k < 9; k++)
    {
        spokes.push_back(diameter(k * CV_PI / 9));
        cv::line(image, spokes.back().first, spokes.back().second, 0);
    }
    EXPECT_TRUE(hasLines(image, spokes, 0.5));
}

TEST(Incidence_ImageLines, shortSegmentsAreAllFoundWithTheirEnds)
{
    RNG rng(3);
    Mat image = paper();
    std::vector<Ends> strokes;
    for (int k = 0; k < 81; k++)
    {
        const Point centre(30 + k % 9 * 30, 30 + k / 9 * 30);
        const std::vector<Point> tips = regularPolygon(2, centre, 9, rng.uniform(0.0, CV_PI));
        cv::line(image, tips[0], tips[1], 0, 1, LINE_AA);
        strokes.emplace_back(tips[0], tips[1]);
    }
    EXPECT_TRUE(areJust(fitAll(image, SHAPE_LINE_2D).segments, strokes, 3,
                        [](const double* row, const Ends& ends) {
                            const Point2d a(row[0], row[1]), b(row[2], row[3]);
                            const auto from = [&](const Point2d& end) {
                                return std::min(cv::norm(a - end), cv::norm(b - end));
                            };
                            return std::max(from(ends.first), from(ends.second));
                        }));
}

TEST(Incidence_ImageLines, aBlurredEdgeIsOneLine)
{
    RNG rng(4);
    const Sheet sheet(100);
    for (const double blur : {1.0, 2.0, 3.0, 5.0, 8.0})
        EXPECT_TRUE(hasLines(photo(sheet.image, rng, blur), sheet.sides, 1.5 + blur / 2)) << blur;
}

TEST(Incidence_ImageLines, hotAndDeadPixelsHideNothing)
{
    RNG rng(5);
    const Sheet sheet(60);
    Mat_<ushort> deep;
    photo(sheet.image, rng).convertTo(deep, CV_16U, 4, 3000);
    for (int k = 0; k < 20; k++)
        deep(5 + k % 2 * 285, 10 + 19 * k) = k % 3 == 0 ? 0 : 65535;
    EXPECT_TRUE(hasLines(deep, sheet.sides, 1.5));
    Mat_<float> real = deep;
    real(150, 200) = -FLT_MAX;
    EXPECT_TRUE(hasLines(real, sheet.sides, 1.5));
    Mat points;
    extractEdgePoints(deep, points, noArray());
    EXPECT_GT(points.rows, 900);
}

TEST(Incidence_ImageLines, coloursOfEqualLuminanceHaveAnEdge)
{
    Mat image(100, 120, CV_8UC3, Scalar(60, 142, 60)), grey, deep;
    image.colRange(50, 120) = Scalar(60, 60, 221);
    cvtColor(image, grey, COLOR_BGR2GRAY);
    ASSERT_EQ(grey.at<uchar>(0, 0), grey.at<uchar>(0, 119));
    image.convertTo(deep, CV_16U, 200);
    for (const Mat& input : {image, deep})
        EXPECT_TRUE(hasLines(input, {{{49.5, 0}, {49.5, 99}}}, 0.05));
}

TEST(Incidence_ImageLines, aGivenEpsTellsTwoFacesApart)
{
    RNG rng(6);
    Mat_<float> image(100, 400, 50.F);
    image(Rect(0, 50, 200, 50)) = 200;
    image(Rect(200, 51, 200, 49)) = 200;
    FitParams params;
    params.eps = 0.25;
    EXPECT_TRUE(hasLines(photo(image, rng, 0.8, 1),
                         {{{0, 49.5}, {195, 49.5}}, {{205, 50.5}, {399, 50.5}}}, 0.1, params));
}

TEST(Incidence_ImageLines, aBowedEdgeIsOneLineAtAnyResolution)
{
    RNG rng(7);
    for (const int length : {400, 2000})
    {
        const double bow = 0.004 * length;
        Mat_<float> image(60, length);
        for (int y = 0; y < image.rows; y++)
            for (int x = 0; x < length; x++)
                image(y, x) = static_cast<float>(
                    70 + 140 * std::clamp(y - 25 - 4 * bow * x / length * (length - x) / length,
                                          0.0, 1.0));
        image.colRange(length / 2, length / 2 + 3) = 140; // a break in its chain
        FitParams params;
        params.minLength = 100;
        EXPECT_TRUE(hasLines(photo(image, rng), {{{0, 25.5}, {length - 1.0, 25.5}}}, bow, params))
            << length;
    }
}

TEST(Incidence_ImageLines, fineGraphPaperGivesItsRules)
{
    RNG rng(8);
    Mat image(160, 160, CV_8U, Scalar(230));
    std::vector<Ends> rules;
    for (int at = 4; at < 160; at += 8)
    {
        image.row(at) = 140;
        image.col(at) = 140;
        rules.push_back({Point(0, at), Point(159, at)});
        rules.push_back({Point(at, 0), Point(at, 159)});
    }
    FitParams params;
    params.minLength = 100;
    EXPECT_TRUE(hasLines(photo(image, rng, 0.6), rules, 0.5, params));
}

TEST(Incidence_ImageLines, obeyTheAxisAndTheLimits)
{
    const Sheet sheet(100);
    FitParams params;
    params.axis = {0, 1, 0};
    EXPECT_TRUE(hasLines(sheet.image, {sheet.sides[0], sheet.sides[2]}, 1.5, params));
    params.acrossAxis = true;
    EXPECT_TRUE(hasLines(sheet.image, {sheet.sides[1], sheet.sides[3]}, 1.5, params));
    params = FitParams();
    params.minInliers = 230;
    EXPECT_TRUE(hasLines(sheet.image, {sheet.sides[0], sheet.sides[2]}, 1.5, params));
    params = FitParams();
    params.minLength = 230;
    EXPECT_TRUE(hasLines(sheet.image, {sheet.sides[0], sheet.sides[2]}, 1.5, params));
    params = FitParams();
    params.maxModels = 3;
    EXPECT_EQ(cv::incidence::fitImage(sheet.image, SHAPE_LINE_2D, params).models.rows, 3);
}

} // namespace
} // namespace image_scenes
} // namespace opencv_test
