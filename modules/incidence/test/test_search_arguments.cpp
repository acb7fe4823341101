// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_search_scenes.hpp"

#include <thread>

namespace opencv_test {
namespace {

class Incidence_SearchArguments : public testing::Test
{
protected:
    static std::vector<int> count(InputArray points, InputArray shapes, int type = SHAPE_LINE_2D,
                                  double eps = 1, const SearchParams& params = SearchParams())
    {
        std::vector<int> counts;
        countIncidences(points, shapes, type, eps, counts, params);
        return counts;
    }

    const std::vector<Point> corners{{0, 0}, {10, 0}, {10, 10}, {0, 10}, {5, 5}, {5, 1}};
    const Mat lines = Mat(Matx<int, 2, 3>(0, 2, 0, 1, -1, 0)); // y = 0 and y = x
    const std::vector<int> expected{3, 3};
    Mat output;
};

// The same rows in every layout and depth.
std::vector<Mat> layoutsOf(const Mat& rows)
{
    std::vector<Mat> layouts;
    for (const int depth : {CV_32S, CV_32F, CV_64F})
    {
        Mat plain, padded;
        rows.convertTo(plain, depth);
        hconcat(plain, plain, padded);
        layouts.insert(layouts.end(), {plain, plain.reshape(rows.cols), plain.reshape(rows.cols, 1),
                                       plain.reshape(rows.cols, 2), padded.colRange(0, rows.cols),
                                       padded.reshape(rows.cols).col(1)});
    }
    return layouts;
}

TEST_F(Incidence_SearchArguments, every_layout_is_read)
{
    for (const Mat& points : layoutsOf(Mat(corners).reshape(1, 6)))
        for (const Mat& shapes : layoutsOf(lines))
            EXPECT_EQ(expected, count(points, shapes));
    EXPECT_EQ(expected, count(corners, std::vector<Vec3f>{{0, 2, 0}, {1, -1, 0}}));
    EXPECT_EQ(expected, count(std::vector<Point2f>(corners.begin(), corners.end()), lines));
    EXPECT_EQ(expected, count(std::vector<Point2d>(corners.begin(), corners.end()), lines));
    EXPECT_EQ(std::vector<int>{3}, count(corners, Vec3d(0, 1, 0)));
    EXPECT_EQ(std::vector<int>(2), count(std::vector<Point>(), lines));
}

#if CV_VERSION_MAJOR < 5 // which moves fitLine out of imgproc
TEST_F(Incidence_SearchArguments, a_line_from_fitLine_is_a_shape)
{
    const std::vector<Point3f> points{{0, 0, 0}, {1, 2, 3}, {2, 4, 6}};
    fitLine(points, output, DIST_L2, 0, 0.01, 0.01);
    EXPECT_EQ(std::vector<int>{3}, count(points, output, SHAPE_LINE_3D, 1e-4));
}
#endif

TEST_F(Incidence_SearchArguments, a_line_may_have_any_scale)
{
    for (const double scale : {1e-300, -1e-40, 1e40, 1e300})
        EXPECT_EQ(expected, count(corners, Mat(Mat_<double>(lines) * scale), SHAPE_LINE_2D, 1.5));
}

TEST_F(Incidence_SearchArguments, outputs_have_the_documented_form)
{
    countIncidences(corners, lines, SHAPE_LINE_2D, 1, output);
    EXPECT_EQ(CV_32S, output.type());
    EXPECT_EQ(Size(1, 2), output.size());
    findIncidences(corners, lines, SHAPE_LINE_2D, 1, output);
    EXPECT_EQ(std::vector<Pair>({{0, 0}, {1, 0}, {5, 0}, {0, 1}, {2, 1}, {4, 1}}),
              rowsOf<2>(output));
    std::vector<Vec2i> pairs;
    findIncidences(corners, lines, SHAPE_LINE_2D, 1, pairs);
    ASSERT_EQ(6u, pairs.size());
    EXPECT_EQ(Vec2i(5, 0), pairs[2]);
    findIncidences(corners, Vec3d(0, 1, 50), SHAPE_LINE_2D, 1, pairs);
    EXPECT_TRUE(pairs.empty());
}

TEST_F(Incidence_SearchArguments, wrong_arrays_are_named)
{
    EXPECT_TRUE(
        throwsWith("points must have depth", [&] { count(Mat::zeros(4, 2, CV_8U), lines); }));
    EXPECT_TRUE(
        throwsWith("shapes must have depth", [&] { count(corners, Mat::ones(4, 3, CV_16S)); }));
    EXPECT_TRUE(
        throwsWith("points must have width 2", [&] { count(Mat::zeros(4, 3, CV_32F), lines); }));
    EXPECT_TRUE(
        throwsWith("shapes must have width 3", [&] { count(corners, Mat::ones(4, 4, CV_32F)); }));
    EXPECT_TRUE(throwsWith("points must be one array",
                           [&] { count(std::vector<std::vector<Point>>{corners}, lines); }));
    EXPECT_TRUE(throwsWith("points must have width 2 or 3",
                           [&] { IncidenceIndex(Mat::zeros(4, 5, CV_32F)).size(); }));
    EXPECT_TRUE(throwsWith("points must have width 3", [&] {
        IncidenceIndex(corners).count(Vec4d(0, 0, 1, 0), SHAPE_PLANE, 1, output);
    }));
    EXPECT_TRUE(throwsWith("second must have width 2",
                           [&] { findPairsAtDistance(corners, lines, 1, 1, output); }));
    EXPECT_TRUE(throwsWith("triangle must be 3 points",
                           [&] { findCongruentTriangles(corners, corners, 1, output); }));
    EXPECT_TRUE(throwsWith("triangle's sides", [&] {
        findCongruentTriangles(corners, Matx32d(0, 0, 1, 1, NAN, 0), 1, output);
    }));
}

TEST_F(Incidence_SearchArguments, wrong_numbers_are_named)
{
    for (const double bad : {-1.0, double(NAN), double(INFINITY)})
    {
        EXPECT_TRUE(throwsWith("eps", [&] { count(corners, lines, SHAPE_LINE_2D, bad); }));
        EXPECT_TRUE(throwsWith("eps", [&] { count(Mat(), Mat(), SHAPE_LINE_2D, bad); }));
        EXPECT_TRUE(
            throwsWith("eps", [&] { findPairsAtDistance(Mat(), corners, 1, bad, output); }));
        EXPECT_TRUE(
            throwsWith("distance", [&] { findPairsAtDistance(corners, corners, bad, 1, output); }));
        EXPECT_TRUE(throwsWith("slack", [&] {
            count(corners, lines, SHAPE_LINE_2D, 1, withMethod(SEARCH_AUTO, bad));
        }));
    }
    EXPECT_TRUE(throwsWith("shapeType", [&] { count(corners, lines, 9); }));
    EXPECT_TRUE(
        throwsWith("method", [&] { count(corners, lines, SHAPE_LINE_2D, 1, withMethod(-1)); }));
}

TEST_F(Incidence_SearchArguments, a_degenerate_shape_is_named_with_its_row)
{
    const auto refuses = [](int type, const Mat& shapes, const char* fault) {
        bool named = true;
        for (const int points : {0, 1, 2})
        {
            const auto call = [&] { count(Mat::eye(points, dimsOf(type), CV_32F), shapes, type); };
            named = named && throwsWith("shapes row 1", call) && throwsWith(fault, call);
        }
        return named;
    };
    EXPECT_TRUE(refuses(SHAPE_LINE_2D, Mat(Matx23d(1, 0, 0, 0, 0, 1)), "zero"));
    EXPECT_TRUE(refuses(SHAPE_LINE_2D, Mat(Matx23d(1, 0, 0, 1, 0, NAN)), "NaN"));
    EXPECT_TRUE(refuses(SHAPE_CIRCLE_2D, Mat(Matx23d(0, 0, 1, 0, 0, -1)), "negative"));
    EXPECT_TRUE(refuses(SHAPE_PLANE, Mat(Matx<double, 2, 4>(1, 0, 0, 0, 0, 0, 0, 1)), "zero"));
    EXPECT_TRUE(
        refuses(SHAPE_SPHERE, Mat(Matx<double, 2, 4>(0, 0, 0, 1, 0, 0, 0, INFINITY)), "infinity"));
    EXPECT_TRUE(refuses(SHAPE_LINE_3D, Mat(Matx<double, 2, 6>(1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1)),
                        "zero"));
    EXPECT_TRUE(refuses(SHAPE_CIRCLE_3D,
                        Mat(Matx<double, 2, 7>(0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 0, 0, 0, 1)), "zero"));
    for (const double bad : {0.0, -1.0})
    {
        EXPECT_TRUE(refuses(SHAPE_ELLIPSE_2D,
                            Mat(Matx<double, 2, 5>(0, 0, 1, 2, 0, 0, 0, bad, 1, 0)), "semi-axis"));
        EXPECT_TRUE(refuses(SHAPE_ELLIPSE_2D,
                            Mat(Matx<double, 2, 5>(0, 0, 1, 2, 0, 0, 0, 1, bad, 0)), "semi-axis"));
    }
    const auto axial = [](double z, double size) {
        return Mat(Matx<double, 2, 7>(0, 0, 1, 0, 0, 0, 1, 0, 0, z, 0, 0, 0, size));
    };
    EXPECT_TRUE(refuses(SHAPE_CYLINDER, axial(0, 1), "zero"));
    EXPECT_TRUE(refuses(SHAPE_CYLINDER, axial(1, -1), "negative"));
    EXPECT_TRUE(refuses(SHAPE_CONE, axial(0, 1), "zero"));
    for (const double bad : {0.0, -0.5, CV_PI / 2, 30.0})
        EXPECT_TRUE(refuses(SHAPE_CONE, axial(1, bad), "half-angle"));
}

TEST_F(Incidence_SearchArguments, sectors_need_one_radius)
{
    const SearchParams sectors = withMethod(SEARCH_SECTORS);
    EXPECT_TRUE(throwsWith("2D line has no sectors",
                           [&] { count(corners, lines, SHAPE_LINE_2D, 1, sectors); }));
    EXPECT_TRUE(throwsWith("one radius, but row 1", [&] {
        count(corners, Matx23d(0, 0, 1, 0, 0, 2), SHAPE_CIRCLE_2D, 1, sectors);
    }));
}

TEST_F(Incidence_SearchArguments, maxResults_is_the_most_that_is_returned)
{
    SearchParams params;
    params.maxResults = 6;
    findIncidences(corners, lines, SHAPE_LINE_2D, 1, output, params);
    EXPECT_EQ(6, output.rows);
    params.maxResults = 5;
    EXPECT_TRUE(throwsWith(
        "maxResults", [&] { findIncidences(corners, lines, SHAPE_LINE_2D, 1, output, params); }));
    EXPECT_TRUE(throwsWith("maxResults",
                           [&] { findPairsAtDistance(corners, corners, 10, 1, output, params); }));
    EXPECT_TRUE(throwsWith("maxResults", [&] {
        findCongruentTriangles(corners, Matx32d(0, 0, 10, 0, 0, 10), 1, output, params);
    }));
    EXPECT_TRUE(throwsWith("maxResults", [&] {
        findIncidenceBlocks(corners, lines, SHAPE_LINE_2D, 1, output, noArray(), noArray(), params);
    }));
    EXPECT_EQ(6, output.rows) << "a refusal must leave the output alone";
    EXPECT_EQ(expected, count(corners, lines, SHAPE_LINE_2D, 1, params));
}

TEST_F(Incidence_SearchArguments, results_beyond_any_memory_are_counted_and_refused)
{
    RNG rng(5);
    const Mat_<double> points = makeCloud(Cloud::UNIFORM, 100000, 2, rng);
    const Mat_<double> shapes = repeat(Mat(Matx13d(1, 1, -16)), 100000, 1);
    EXPECT_EQ(std::vector<int>(100000, 100000), count(points, shapes, SHAPE_LINE_2D, 20));
    EXPECT_TRUE(throwsWith("10000000000 pairs",
                           [&] { findIncidences(points, shapes, SHAPE_LINE_2D, 20, output); }));
    EXPECT_TRUE(throwsWith("maxResults", [&] {
        findCongruentTriangles(points.rowRange(0, 3000), points.rowRange(0, 3), 30, output);
    }));
}

TEST(Incidence_Index, keeps_its_own_points)
{
    Mat points = Mat(Matx32d(0, 0, NAN, 0, 4, 0));
    const IncidenceIndex index(points);
    points = 9;
    Mat pairs;
    index.find(Vec3d(0, 1, 0), SHAPE_LINE_2D, 0.5, pairs);
    EXPECT_EQ(3, index.size());
    EXPECT_EQ(std::vector<Pair>({{0, 0}, {2, 0}}), rowsOf<2>(pairs));
}

TEST(Incidence_Index, ConcurrentQueries_match_a_plain_loop)
{
    RNG rng(6);
    const Mat_<double> points = makeCloud(Cloud::UNIFORM, 3000, 3, rng);
    const IncidenceIndex index(points);
    std::vector<std::thread> threads;
    for (const int type : {SHAPE_PLANE, SHAPE_SPHERE, SHAPE_LINE_3D, SHAPE_CIRCLE_3D})
        threads.emplace_back([&, type, shapes = makeShapes({type, false}, points, 800, 1, rng)] {
            for (const int batch : {10, 800, 100})
            {
                const auto expected = plainPairs(points, shapes.rowRange(0, batch), type, 0.1);
                for (const int method : methodsFor(false))
                {
                    Mat pairs;
                    std::vector<int> counts;
                    index.find(shapes.rowRange(0, batch), type, 0.1, pairs, withMethod(method));
                    index.count(shapes.rowRange(0, batch), type, 0.1, counts, withMethod(method));
                    EXPECT_EQ(expected, rowsOf<2>(pairs));
                    EXPECT_EQ(countsOf(expected, batch), counts);
                }
            }
        });
    for (std::thread& thread : threads)
        thread.join();
}

} // namespace
} // namespace opencv_test
