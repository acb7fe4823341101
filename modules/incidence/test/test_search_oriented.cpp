// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_search_scenes.hpp"

namespace opencv_test {
namespace {

class Incidence_OrientedSearch : public testing::TestWithParam<ShapeKind>
{
protected:
    // Normals of any length, which scatter by `scatter` about one that turns from place to place.
    void makeScene(Cloud cloud, int pointCount, int shapeCount, double scatter = 100)
    {
        points = makeCloud(cloud, pointCount, dimsOf(type), rng);
        shapes = makeShapes(GetParam(), points, shapeCount, 1, rng);
        normals.create(points.size());
        for (int i = 0; i < points.rows; i++)
            for (int axis = 0; axis < points.cols; axis++)
                normals(i, axis) =
                    (points(i, axis) - 5 + rng.gaussian(scatter)) * std::ldexp(i % 2 - 0.5, i % 9);
    }

    double angleOf(int point, int shape) const
    {
        Vec3d normal;
        std::copy_n(normals[point], normals.cols, normal.val);
        const bool valid = checkRange(normal) && cv::norm(normal, NORM_INF) > 0;
        return valid ? angleToShape(static_cast<ShapeType>(type), points[point], normal,
                                    shapes[shape])
                     : NAN;
    }

    // Returns the number of incidences at the last angle.
    size_t expectExact(double eps, std::initializer_list<double> maxAngles) const
    {
        const std::vector<Pair> close = plainPairs(points, shapes, type, eps);
        const IncidenceIndex index(points, normals);
        std::vector<Pair> expected;
        for (const double maxAngle : maxAngles)
        {
            expected.clear();
            std::copy_if(close.begin(), close.end(), std::back_inserter(expected),
                         [&](const Pair& pair) { return angleOf(pair[0], pair[1]) <= maxAngle; });
            for (const int method : methodsFor(GetParam().congruent))
            {
                SCOPED_TRACE(format("method %d, eps %g, angle %g", method, eps, maxAngle));
                std::vector<int> counts;
                Mat pairs;
                countIncidences(points, normals, shapes, type, eps, maxAngle, counts,
                                withMethod(method, 3));
                index.find(shapes, type, eps, maxAngle, pairs, withMethod(method));
                EXPECT_EQ(countsOf(expected, shapes.rows), counts);
                EXPECT_EQ(expected, rowsOf<2>(pairs));
            }
        }
        return expected.size();
    }

    const int type = GetParam().type;
    RNG rng{static_cast<uint64>(200 + type)};
    Mat_<double> points, normals, shapes;
};

TEST_P(Incidence_OrientedSearch, is_exact_on_every_kind_of_cloud)
{
    for (int cloud = 0; cloud < static_cast<int>(Cloud::COUNT); cloud++)
    {
        SCOPED_TRACE(format("cloud %d", cloud));
        makeScene(static_cast<Cloud>(cloud), rng.uniform(200, 500), rng.uniform(100, 300));
        EXPECT_GT(expectExact(cloud % 2 ? 0.02 : 0.5, {0.26, 1.2}), 0u);
    }
}

// Such cells are skipped whole by most buckets.
TEST_P(Incidence_OrientedSearch, is_exact_where_neighbours_face_one_way)
{
    makeScene(Cloud::UNIFORM, 3000, 1500, 0.1);
    EXPECT_GT(expectExact(0.2, {0.02, 0.26}), 200u);
}

TEST_P(Incidence_OrientedSearch, keeps_pairs_at_exactly_the_angle)
{
    makeScene(Cloud::LATTICE, 400, 200);
    for (double& value : normals)
        value = rng.uniform(-1, 2);
    EXPECT_GT(expectExact(1, {0, CV_PI / 2, CV_PI / 4}),
              expectExact(1, {std::nextafter(CV_PI / 4, 0)}));
}

// Normals within a few roundings of a float from the largest angle.
TEST_P(Incidence_OrientedSearch, decides_near_ties_in_double)
{
    const double eps = 0.3, maxAngle = 0.4;
    makeScene(Cloud::UNIFORM, 600, 300);
    int ties = 0;
    for (const Pair& pair : plainPairs(points, shapes, type, eps))
    {
        const int p = pair[0], s = pair[1];
        Mat_<double> inside = normals.row(p).clone(),
                     outside = normals.row((p + 1) % points.rows).clone();
        if (angleOf(p, s) > maxAngle)
            continue;
        for (int halving = 0; halving < 18 + p % 20; halving++)
        {
            normals.row(p) = (inside + outside) / 2;
            normals.row(p).copyTo(angleOf(p, s) <= maxAngle ? inside : outside);
        }
        ties += std::abs(angleOf(p, s) - maxAngle) < 1e-5;
    }
    EXPECT_GT(ties, 40);
    expectExact(eps, {maxAngle});
}

TEST_P(Incidence_OrientedSearch, leaves_out_points_without_a_normal)
{
    makeScene(Cloud::UNIFORM, 400, 100);
    const double factors[] = {0, NAN, INFINITY, 1e-300, 1e300, 1};
    for (int i = 0; i < points.rows; i++)
        for (int axis = 0; axis < points.cols; axis++)
        {
            normals(i, axis) *= factors[i % 6];
            points(i, axis) = i % 7 == 1 ? 1e7 : i % 7 == 2 ? NAN : points(i, axis);
        }
    shapes.push_back(makeShapes(GetParam(), points.row(1), 20, 1, rng));
    const size_t oriented = expectExact(1, {0.5, CV_PI / 2});
    Mat plain;
    IncidenceIndex(points, normals).find(shapes, type, 1, plain);
    EXPECT_EQ(plainPairs(points, shapes, type, 1), rowsOf<2>(plain));
    EXPECT_LT(oriented, static_cast<size_t>(plain.rows));
}

INSTANTIATE_TEST_CASE_P(Shapes, Incidence_OrientedSearch, testing::ValuesIn(allShapeKinds()));

TEST(Incidence_OrientedArguments, known_pairs_and_named_faults)
{
    const std::vector<Point2f> points{{0, 0}, {1, 0}, {2, 0}, {3, 5}},
        normals{{0, -2}, {1, 1}, {1, 9}, {0, 1}};
    const Vec3d line(0, 1, 0);
    Mat output;
    findIncidences(points, normals, line, SHAPE_LINE_2D, 0.1, 0.2, output);
    EXPECT_EQ(std::vector<Pair>({{0, 0}, {2, 0}}), rowsOf<2>(output));
    IncidenceIndex(points, normals)
        .count(line, SHAPE_LINE_2D, 0.1, static_cast<float>(CV_PI / 2), output);
    EXPECT_EQ(3, output.at<int>(0));
    countIncidences(Mat(), Mat(), line, SHAPE_LINE_2D, 0.1, 0.2, output);
    EXPECT_EQ(0, output.at<int>(0));

    const auto counting = [&](const Mat& given, double angle) {
        return
            [=, &output] { countIncidences(points, given, line, SHAPE_LINE_2D, 1, angle, output); };
    };
    for (const double bad : {-0.1, 15.0, double(NAN)})
        EXPECT_TRUE(throwsWith("maxAngle", counting(Mat(normals), bad)));
    EXPECT_TRUE(throwsWith("normals must have a row for each of the 4", counting(Mat(), 1)));
    EXPECT_TRUE(throwsWith("normals must have width 2", counting(Mat::ones(4, 3, CV_32F), 1)));
    EXPECT_TRUE(throwsWith(
        "given normals", [&] { IncidenceIndex(points).count(line, SHAPE_LINE_2D, 1, 1, output); }));
}

} // namespace
} // namespace opencv_test
