// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_search_scenes.hpp"

namespace opencv_test {
namespace {

using Triple = std::array<int, 3>;

double between(const Mat_<double>& a, int i, const Mat_<double>& b, int j)
{
    return lengthOf(a(i, 0) - b(j, 0), a(i, 1) - b(j, 1), a.cols == 3 ? a(i, 2) - b(j, 2) : 0);
}

std::vector<Pair> plainPairsAt(const Mat_<double>& first, const Mat_<double>& second,
                               double distance, double eps)
{
    std::vector<Pair> pairs;
    for (int i = 0; i < first.rows; i++)
        for (int j = 0; j < second.rows; j++)
            if (std::abs(between(first, i, second, j) - distance) <= eps)
                pairs.push_back({i, j});
    return pairs;
}

std::vector<Triple> plainTriples(const Mat_<double>& points, const Mat_<double>& triangle,
                                 double eps)
{
    const auto matches = [&](int i, int j, int from, int to) {
        return std::abs(between(points, i, points, j) - between(triangle, from, triangle, to)) <=
               eps;
    };
    std::vector<Triple> triples;
    for (const Pair& pair : plainPairsAt(points, points, between(triangle, 0, triangle, 1), eps))
        for (int third = 0; third < points.rows; third++)
            if (matches(pair[0], third, 0, 2) && matches(pair[1], third, 1, 2))
                triples.push_back({pair[0], pair[1], third});
    return triples;
}

std::vector<Triple> findTriples(const Mat& points, const Mat& triangle, double eps,
                                const SearchParams& params)
{
    Mat triples;
    findCongruentTriangles(points, triangle, eps, triples, params);
    return rowsOf<3>(triples);
}

using Incidence_Distances = testing::TestWithParam<int>; // the dimension

TEST_P(Incidence_Distances, pairs_match_a_plain_loop)
{
    RNG rng(1);
    for (int cloud = 0; cloud < static_cast<int>(Cloud::COUNT); cloud++)
    {
        Mat_<double> first = makeCloud(static_cast<Cloud>(cloud), 500, GetParam(), rng);
        first(11, 1) = NAN;
        first(12, 0) = 1e13;
        const Mat_<double> second = first.rowRange(5, 400);
        for (const Vec2d& sought :
             {Vec2d(5, 0.05), Vec2d(4, 1), Vec2d(0, 0), Vec2d(0.1, 0.5), Vec2d(1e13, 8)})
        {
            const auto expected = plainPairsAt(first, second, sought[0], sought[1]);
            for (const int method : methodsFor(true))
            {
                Mat pairs;
                findPairsAtDistance(first, second, sought[0], sought[1], pairs, withMethod(method));
                EXPECT_EQ(expected, rowsOf<2>(pairs))
                    << "cloud " << cloud << ", method " << method << ", " << sought;
            }
        }
    }
}

TEST_P(Incidence_Distances, triangles_match_a_plain_loop)
{
    const Matx33d triangles[] = {{0, 0, 0, 4, 0, 0, 0, 3, 0},    // whole sides, for the lattice
                                 {0, 0, 0, 9, 0, 0, 4, 0.01, 0}, // thin
                                 {0, 0, 0, 2, 0, 0, 7, 0, 0},    // collinear
                                 {1, 1, 0, 6, 1, 0, 6, 1, 0}};   // a repeated point
    RNG rng(2);
    for (const Matx33d& corners : triangles)
    {
        const Mat_<double> triangle = Mat(corners).colRange(0, GetParam());
        size_t found = 0;
        for (const Cloud cloud : {Cloud::UNIFORM, Cloud::COLLINEAR, Cloud::FLAT, Cloud::LATTICE})
        {
            Mat_<double> points = makeCloud(cloud, 120, GetParam(), rng);
            points(5, 0) = NAN;
            points.row(6).copyTo(points.row(7));
            const double eps = cloud == Cloud::LATTICE ? 1 : 0.15;
            const auto expected = plainTriples(points, triangle, eps);
            found += expected.size();
            for (const int method : methodsFor(true))
                EXPECT_EQ(expected, findTriples(points, triangle, eps, withMethod(method)))
                    << "method " << method;
        }
        EXPECT_GT(found, 100u);
    }
}

TEST_P(Incidence_Distances, triangles_of_a_large_cloud_match_a_plain_loop)
{
    RNG rng(3);
    const Mat_<double> points = makeCloud(Cloud::UNIFORM, 4500, GetParam(), rng);
    const auto expected = plainTriples(points, points.rowRange(0, 3), 0.002);
    EXPECT_EQ(Triple({0, 1, 2}), expected.at(0));
    EXPECT_EQ(expected, findTriples(points, points.rowRange(0, 3), 0.002, SearchParams()));
}

TEST_P(Incidence_Distances, triangles_keep_to_the_slack)
{
    RNG rng(4);
    const Mat_<double> points = makeCloud(Cloud::CLUSTERED, 150, GetParam(), rng),
                       triangle = points.rowRange(0, 3);
    const auto needed = plainTriples(points, triangle, 0.1),
               allowed = plainTriples(points, triangle, 0.3);
    const auto found = findTriples(points, triangle, 0.1, withMethod(SEARCH_PRIMAL_DUAL, 3));
    EXPECT_TRUE(std::includes(found.begin(), found.end(), needed.begin(), needed.end()));
    EXPECT_TRUE(std::includes(allowed.begin(), allowed.end(), found.begin(), found.end()));
}

INSTANTIATE_TEST_CASE_P(Dimensions, Incidence_Distances, testing::Values(2, 3));

TEST(Incidence_Triangles, a_list_too_long_to_keep_on_trust_is_complete)
{
    const int count = 205; // every triple matches
    Mat triples;
    findCongruentTriangles(Mat::zeros(count, 3, CV_32F), Mat::zeros(3, 3, CV_32F), 0, triples);
    ASSERT_EQ(count * count * count, triples.rows);
    for (int row = 0; row < triples.rows; row += 1009)
        ASSERT_EQ(Vec3i(row / count / count, row / count % count, row % count),
                  *triples.ptr<Vec3i>(row));
}

} // namespace
} // namespace opencv_test
