// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_image_scenes.hpp"

#include "search/distance.hpp"

namespace opencv_test {
namespace image_scenes {
namespace {

TEST(Incidence_ImageCircles, aRimIsFoundOnceAtAnyBlur)
{
    RNG rng(1);
    for (int trial = 0; trial < 10; trial++)
    {
        const Vec3d circle(150.3, 149.6, rng.uniform(20.0, 100.0));
        const double blur = rng.uniform(0.5, circle[2] / 6), noise = rng.uniform(0.0, 5.0);
        EXPECT_TRUE(hasCircles(photo(discs({300, 300}, {circle}), rng, blur, noise), {circle},
                               0.3 + blur / 4))
            << trial;
    }
}

TEST(Incidence_ImageCircles, aSmallDiscInHeavyNoise)
{
    RNG rng(9);
    for (const double radius : {13.0, 15.0, 18.0})
    {
        const std::vector<Vec3d> both = {{60.3, 70, radius}, {180, 70, 50}};
        EXPECT_TRUE(hasCircles(photo(discs({260, 140}, both) / 5 + 100, rng, 1, 8), both, 1))
            << radius;
    }
}

TEST(Incidence_ImageCircles, hundredsOfSmallOnes)
{
    RNG rng(2);
    for (const double radius : {3.0, 5.0, 8.0})
    {
        std::vector<Vec3d> dots;
        for (int row = 0; row < 14; row++)
            for (int column = 0; column < 18; column++)
                dots.emplace_back(15 + 24 * column + rng.uniform(0.0, 1.0), 15.4 + 24 * row,
                                  radius);
        EXPECT_TRUE(hasCircles(photo(discs({440, 345}, dots), rng), dots, 0.5)) << radius;
    }
}

TEST(Incidence_ImageCircles, touchingOverlappingAndConcentric)
{
    RNG rng(3);
    for (const double r : {26.0, 33.0, 45.0})
    {
        std::vector<Vec3d> coins;
        for (int row = 0; row < 3; row++)
            for (int column = 0; column < 3; column++)
                coins.emplace_back(r * (1.5 + 2 * column + row % 2), r * (1.5 + 1.7321 * row), r);
        EXPECT_TRUE(hasCircles(photo(discs(Size2d(8 * r, 7 * r), coins), rng), coins, 0.7)) << r;
    }
    const std::vector<Vec3d> pile = {{90, 90, 55}, {160, 95, 48}, {125, 155, 52}};
    EXPECT_TRUE(hasCircles(photo(discs({250, 240}, pile), rng), pile, 0.5));

    Mat_<float> washer = discs({240, 240}, {{120, 120, 100}});
    paintEllipse(washer, {120, 120, 94, 94, 0}, 50);
    EXPECT_TRUE(hasCircles(photo(washer, rng), {{120, 120, 100}, {120, 120, 94}}, 0.2));
}

TEST(Incidence_ImageCircles, aShadowIsNoSecondCircle)
{
    RNG rng(4);
    for (const double shift : {4.0, 9.0, 16.0})
    {
        Mat_<float> image(200, 200, 150.F);
        paintEllipse(image, {100 + shift, 100, 60, 60, 0}, 90);
        cv::GaussianBlur(image, image, Size(), 2);
        paintEllipse(image, {100, 100, 60, 60, 0}, 220);
        EXPECT_TRUE(hasCircles(photo(image, rng), {{100, 100, 60}}, 0.5)) << shift;
    }
}

TEST(Incidence_ImageCircles, aShallowArcAloneUnlessMoreIsAsked)
{
    for (const int radius : {150, 250, 380})
    {
        Mat image(300, 400, CV_8U, Scalar(255));
        cv::ellipse(image, {200, 80 + radius}, {radius, radius}, 0, 245, 295, 0, 1, LINE_AA);
        EXPECT_TRUE(hasCircles(image, {Vec3d(200, 80 + radius, radius)}, 0.05 * radius)) << radius;
        FitParams params;
        params.minArc = CV_PI / 2;
        EXPECT_TRUE(hasCircles(image, {}, 0, params)) << radius;
    }
}

TEST(Incidence_ImageCircles, dashedRoughAndSlantedRims)
{
    RNG rng(5);
    for (const int period : {10, 15, 24})
    {
        Mat dashed(260, 260, CV_8U, Scalar(255));
        for (int start = 0; start < 360; start += period)
            cv::ellipse(dashed, {130, 130}, {90, 90}, 0, start, start + 0.6 * period, 0, 1,
                        LINE_AA);
        EXPECT_TRUE(hasCircles(dashed, {{130, 130, 90}}, 1)) << period;
    }
    Mat_<float> rough(260, 260);
    rough.forEach([](float& grey, const int* at) {
        const double x = at[1] - 130, y = at[0] - 130, turn = std::atan2(y, x);
        const double rim = 100 + 1.5 * std::sin(9 * turn) + std::sin(17 * turn);
        grey = static_cast<float>(50 + 150 * std::clamp(rim - std::hypot(x, y) + 0.5, 0.0, 1.0));
    });
    EXPECT_TRUE(hasCircles(photo(rough, rng), {{130, 130, 100}}, 2));

    for (const double b : {95.0, 82.0, 55.0})
    {
        Mat_<float> plate(260, 260, 50.F);
        paintEllipse(plate, {130, 130, 100, b, 0.4}, 200);
        const std::vector<Vec3d> expected(b > 70 ? 1 : 0, Vec3d(130, 130, (100 + b) / 2));
        EXPECT_TRUE(hasCircles(photo(plate, rng), expected, 2)) << b;
    }
}

TEST(Incidence_ImageCircles, aRingOfDotsOrThickDashes)
{
    FitParams params;
    params.minRadius = 10;
    for (const int length : {1, 9})
    {
        Mat image(300, 300, CV_8U, Scalar(255));
        for (int start = 0; start<360; start += length> 1 ? 15 : 6)
            cv::ellipse(image, {150, 150}, {100, 100}, 0, start, start + length, 0,
                        length > 1 ? 2 : 3, LINE_AA);
        EXPECT_TRUE(hasCircles(image, {{150, 150, 100}}, 2, params)) << length;
    }
}

TEST(Incidence_ImageCircles, noneInPolygonsOrOnAChessboard)
{
    RNG rng(6);
    std::vector<Mat> images;
    for (int trial = 0; trial < 12; trial++)
    {
        Mat image(240, 240, CV_8U, Scalar(60));
        fillConvexPoly(image,
                       regularPolygon(3 + trial % 4, {120, 120}, rng.uniform(30, 110), trial), 200,
                       LINE_AA);
        images.push_back(photo(image, rng));
    }
    for (const int side : {8, 17, 40})
    {
        Mat_<uchar> board(240, 240);
        board.forEach([side](uchar& grey, const int* at) {
            grey = (at[0] / side + at[1] / side) % 2 == 0 ? 40 : 210;
        });
        images.push_back(photo(board, rng));
    }
    for (size_t k = 0; k < images.size(); k++)
        for (const ShapeType type : {SHAPE_CIRCLE_2D, SHAPE_ELLIPSE_2D})
            EXPECT_EQ(fitAll(images[k], type).models.rows, 0) << k << ' ' << type;
}

TEST(Incidence_ImageCircles, falseAlarmsSetTheSensitivityAndAHarmlessLimitDoesNot)
{
    RNG rng(10);
    Mat_<float> drawing = discs({300, 200}, {{100, 100, 50}});
    for (int k = 0; k < 6; k++)
        paintEllipse(drawing, {230, 25.0 + 30 * k, 2.6 + k * k / 4.0, 2.6 + k * k / 4.0, 0}, 80);
    const Mat image = photo(drawing, rng, 0.8, 3);
    int before = 0;
    for (const double falseAlarms : {1e-60, 1e-10, 1.0})
    {
        FitParams params;
        params.falseAlarms = falseAlarms;
        const FitResult found = fitAll(image, SHAPE_CIRCLE_2D, params);
        ASSERT_GT(found.models.rows, before) << falseAlarms;
        before = found.models.rows;
        EXPECT_TRUE(checkRange(found.scores, true, nullptr, -std::log10(falseAlarms)));
        params.maxRadius = 200;
        const FitResult limited = fitAll(image, SHAPE_CIRCLE_2D, params);
        ASSERT_EQ(limited.models.rows, before);
        EXPECT_EQ(cv::norm(limited.models, found.models) + cv::norm(limited.scores, found.scores),
                  0);
    }
}

TEST(Incidence_ImageCircles, softCellsInAChainIfTheirSizeIsKnown)
{
    RNG rng(12);
    Mat_<float> image(170, 480, 205.F);
    std::vector<Vec3d> cells;
    for (int k = 0; k < 5; k++)
    {
        cells.emplace_back(85 + 76 * k, 85 + rng.uniform(-12.0, 12.0), 50);
        paintEllipse(image, {cells[k][0], cells[k][1], 51.5, 48.5, 1.0 * k}, 170);
    }
    FitParams params;
    params.minRadius = 40;
    params.maxRadius = 60;
    EXPECT_TRUE(hasCircles(photo(image, rng, 3, 1.5), cells, 3, params));
}

TEST(Incidence_ImageCircles, obeyTheLimitsOnTheRadius)
{
    const Mat image = discs({300, 150}, {{60, 75, 30}, {200, 75, 60}});
    FitParams params;
    params.minRadius = 40;
    EXPECT_TRUE(hasCircles(image, {{200, 75, 60}}, 0.1, params));
    params.minRadius = params.maxRadius = 30.5;
    const Mat held = fitAll(image, SHAPE_CIRCLE_2D, params).models;
    ASSERT_EQ(held.rows, 1);
    EXPECT_EQ(held.at<double>(2), 30.5);
}

TEST(Incidence_ImageEllipses, ofAnySizeAndSlantWholeOrPartlyHidden)
{
    RNG rng(7);
    for (int trial = 0; trial < 16; trial++)
    {
        const bool hidden = trial % 4 == 3;
        const double a = rng.uniform(hidden ? 60.0 : 20.0, 110.0);
        const Vec<double, 5> truth(120.3, 119.6, a, a * rng.uniform(hidden ? 0.5 : 0.2, 0.9),
                                   rng.uniform(0.1, 3.0));
        Mat_<float> image(240, 240, 50.F);
        paintEllipse(image, truth, 200);
        if (hidden)
            image(Rect(120, 120, 120, 120)) = 50;
        const Mat found = fitAll(photo(image, rng), SHAPE_ELLIPSE_2D).models;
        ASSERT_EQ(found.size(), Size(5, 1)) << trial;
        for (int i = 0; i < 5; i++)
            EXPECT_NEAR(found.at<double>(i), truth[i], i < 4 ? 0.6 : 0.01) << trial;
    }
}

TEST(Incidence_ImageEllipses, aWavyRimIsFittedWholeAndItsHiddenSideStaysPut)
{
    RNG rng(13);
    constexpr double WAVE = 3;
    for (int trial = 0; trial < 6; trial++)
    {
        Mat_<float> image(260, 330);
        image.forEach([trial](float& grey, const int* at) {
            const Point2d turn((at[1] - 165) / 150.0, (at[0] - 130) / 115.0);
            const double wave = WAVE * std::cos(3 * std::atan2(turn.y, turn.x) + trial);
            const double beyond = 130 * (cv::norm(turn) - 1) - wave;
            grey = static_cast<float>(70 + 80 * std::clamp(beyond + 0.5, 0.0, 1.0));
        });
        image(Rect(80, 0, 170, 70)) = 230;
        const Mat found = fitAll(photo(image, rng), SHAPE_ELLIPSE_2D).models;
        ASSERT_EQ(found.rows, 1) << trial;
        EXPECT_LT(cv::norm(Vec4d(found.ptr<double>()) - Vec4d(165, 130, 150, 115), NORM_INF), WAVE)
            << trial;
    }
}

TEST(Incidence_ImageEllipses, aThinWasherKeepsBothRims)
{
    RNG rng(14);
    for (const double width : {5.0, 7.0, 10.0})
    {
        Mat_<float> image(200, 240, 50.F);
        paintEllipse(image, {120, 100, 100, 70, 0.3}, 200);
        paintEllipse(image, {120, 100, 100 - width, 70 - width, 0.3}, 50);
        EXPECT_TRUE(areJust(fitAll(photo(image, rng), SHAPE_ELLIPSE_2D).models,
                            std::vector<double>{100, 100 - width}, 0.2,
                            [](const double* row, double a) { return std::abs(row[2] - a); }))
            << width;
    }
}

TEST(Incidence_ImageEllipses, outlinesThatCrossAreAllFound)
{
    RNG rng(10);
    for (int trial = 0; trial < 6; trial++)
    {
        Mat image(360, 360, CV_8U, Scalar(255));
        std::vector<Vec4d> truths;
        for (int k = 0; k < 3; k++)
        {
            const Point centre{rng.uniform(150, 210), rng.uniform(150, 210)};
            const int a = rng.uniform(80, 140), b = a * rng.uniform(45, 75) / 100;
            cv::ellipse(image, centre, {a, b}, 60 * k + rng.uniform(0, 25), 0, 360, 0, 1, LINE_AA);
            truths.emplace_back(centre.x, centre.y, a, b);
        }
        EXPECT_TRUE(areJust(fitAll(image, SHAPE_ELLIPSE_2D).models, truths, 1,
                            [](const double* row, const Vec4d& truth) {
                                return cv::norm(Vec4d(row) - truth, NORM_INF);
                            }))
            << trial;
    }
}

TEST(Incidence_ImageEllipses, turnedCopiesAboutOneCentreAreNoEchoes)
{
    RNG rng(11);
    for (int thickness = 1; thickness <= 4; thickness++)
    {
        Mat image(320, 320, CV_8U, Scalar(255));
        const int a = rng.uniform(100, 140), b = rng.uniform(35, 55), first = rng.uniform(10, 50);
        for (int degrees = first; degrees < 180; degrees += 60)
            cv::ellipse(image, {160, 160}, {a, b}, degrees, 0, 360, 0, thickness, LINE_AA);
        const Mat_<double> found = fitAll(image, SHAPE_ELLIPSE_2D).models;
        for (int degrees = first; degrees < 180; degrees += 60)
        {
            int hits = 0; // a wide stroke may give both of its sides
            for (int k = 0; k < found.rows; k++)
                hits +=
                    cv::norm(Vec4d(found[k]) - Vec4d(160, 160, a, b), NORM_INF) < thickness + 1 &&
                    std::abs(found(k, 4) - degrees * CV_PI / 180) < 0.02;
            EXPECT_GE(hits, 1) << thickness << " pixels, " << degrees << " degrees";
        }
    }
}

Mat busyImage()
{
    RNG rng(8);
    Mat image(400, 500, CV_8UC3, Scalar::all(128));
    for (int k = 0; k < 30; k++)
    {
        const Point at(rng.uniform(0, 500), rng.uniform(0, 400));
        const Scalar colour(rng.uniform(0, 256), rng.uniform(0, 256), rng.uniform(0, 256));
        if (k % 2 == 0)
            cv::circle(image, at, rng.uniform(8, 50), colour, FILLED, LINE_AA);
        else
            fillConvexPoly(image, regularPolygon(4, at, 40, k), colour, LINE_AA);
    }
    return photo(image, rng);
}

TEST(Incidence_FitImage, theFieldsDescribeThePointsAtAnyThreadCount)
{
    const Mat image = busyImage();
    for (const ShapeType type : {SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_ELLIPSE_2D})
        for (const double eps : {0.0, 0.4, 2.0})
        {
            SCOPED_TRACE(cv::format("type %d, eps %g", type, eps));
            FitParams params;
            params.eps = eps;
            std::vector<Point2f> points, normals;
            const FitResult result = cv::incidence::fitImage(image, type, points, normals, params);
            ASSERT_GE(result.models.rows, 8);
            ASSERT_EQ(static_cast<size_t>(result.labels.rows), points.size());
            ASSERT_EQ(normals.size(), points.size());
            EXPECT_EQ(cv::sum(result.support)[0], result.labels.rows);
            for (int i = 0; i < result.labels.rows; i++)
            {
                const int k = result.labels.at<int>(i);
                const double point[] = {points[i].x, points[i].y, 0};
                ASSERT_LE(distanceToShape(type, point, result.models.ptr<double>(k)),
                          (eps > 0 ? eps : result.tolerances.at<double>(k)) + 1e-4);
                ASSERT_EQ(result.patchLabels.at<int>(result.patches.at<int>(i)), k);
            }
            const ScopedThreads one(1);
            EXPECT_EQ(cv::norm(cv::incidence::fitImage(image, type, params).models, result.models),
                      0);
        }
}

TEST(Incidence_FitImage, plainTinyAndNoisyImagesHaveNothing)
{
    RNG rng(9);
    const Mat grey(200, 240, CV_8UC3, Scalar::all(128)), busy = busyImage();
    for (const Mat& image :
         {grey, photo(grey, rng, 1, 2), photo(grey, rng, 1, 40), busy.row(99), busy.col(99),
          busy(Rect(9, 9, 1, 1)), busy(Rect(9, 9, 3, 2)), Mat(9, 9, CV_32F, Scalar(NAN))})
        for (const ShapeType type : {SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_ELLIPSE_2D})
            EXPECT_EQ(fitAll(image, type).models.rows, 0) << image.size() << type;
}

TEST(Incidence_FitImage, extremeOptionsAreHarmlessAndWrongOnesNamed)
{
    const Mat image = busyImage()(Rect(0, 0, 150, 120));
    FitParams params;
    params.maxRadius = 1e300;
    params.falseAlarms = INFINITY;
    for (const ShapeType type : {SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_ELLIPSE_2D})
        for (const double eps : {1e-300, 1e300})
        {
            params.eps = eps;
            EXPECT_TRUE(checkRange(fitAll(image, type, params).models));
        }
    EXPECT_TRUE(throwsWith("shapeType", [&] { fitAll(image, SHAPE_PLANE); }));
    EXPECT_TRUE(throwsWith("image", [] { fitAll(Mat(), SHAPE_LINE_2D); }));
    params.eps = -1;
    EXPECT_TRUE(throwsWith("eps", [&] { fitAll(image, SHAPE_LINE_2D, params); }));
}

} // namespace
} // namespace image_scenes
} // namespace opencv_test
