// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

namespace opencv_test {
namespace {

struct Oriented
{
    // The length of a side and its three angles.
    Vec4d side(int from, int to) const
    {
        const auto angle = [](const Vec3d& a, const Vec3d& b) {
            return cv::norm(a) == 0 ? CV_PI / 2
                                    : std::atan2(cv::norm(a.cross(b)), std::abs(a.dot(b)));
        };
        const Vec3d edge = points[to] - points[from];
        return {cv::norm(edge), angle(edge, normals[from]), angle(edge, normals[to]),
                angle(normals[from], normals[to])};
    }

    std::vector<Vec3d> points, normals;
};

// Coarse coordinates give sides of no length, and normals along the sides and across them.
Oriented scatter(RNG& rng, int count, int dims, bool coarse)
{
    const auto draw = [&](int steps) {
        Vec3d v;
        for (int i = 0; i < dims; i++)
            v[i] = coarse ? rng.uniform(-steps, steps + 1) : rng.uniform(-1., 1.) * steps;
        return v;
    };
    Oriented cloud;
    while (static_cast<int>(cloud.points.size()) < count)
        if (const Vec3d normal = draw(1); normal != Vec3d())
        {
            cloud.points.push_back(draw(2));
            cloud.normals.push_back(normal);
        }
    return cloud;
}

std::vector<Vec3i> plainLoop(const Oriented& cloud, const Oriented& triangle, double eps,
                             double maxAngle)
{
    const int count = static_cast<int>(cloud.points.size());
    const auto matches = [&](int from, int to) {
        Mat_<uchar> table(count, count);
        for (int p = 0; p < count; p++)
            for (int q = 0; q < count; q++)
            {
                const Vec4d d = cloud.side(p, q) - triangle.side(from, to);
                table(p, q) = cv::norm(cloud.normals[p]) * cv::norm(cloud.normals[q]) > 0 &&
                              std::abs(d[0]) <= eps && std::abs(d[1]) <= maxAngle &&
                              std::abs(d[2]) <= maxAngle && std::abs(d[3]) <= maxAngle;
            }
        return table;
    };
    const Mat_<uchar> ab = matches(0, 1), ac = matches(0, 2), bc = matches(1, 2);
    std::vector<Vec3i> triples;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            for (int c = 0; c < count && ab(a, b); c++)
                if (ac(a, c) && bc(b, c))
                    triples.emplace_back(a, b, c);
    return triples;
}

std::vector<Vec3i> search(const Oriented& cloud, const Oriented& triangle, int dims, double eps,
                          double maxAngle, const SearchParams& params = SearchParams())
{
    const auto rows = [dims](const std::vector<Vec3d>& v) {
        return Mat(v).reshape(1, static_cast<int>(v.size())).colRange(0, dims);
    };
    std::vector<Vec3i> triples;
    findCongruentTriangles(rows(cloud.points), rows(cloud.normals), rows(triangle.points),
                           rows(triangle.normals), eps, maxAngle, triples, params);
    return triples;
}

TEST(Incidence_OrientedTriangles, findsWhatAPlainLoopFinds)
{
    RNG rng(8);
    size_t total = 0;
    for (int round = 0; round < 60; round++)
    {
        const int dims = 2 + round % 2;
        const bool coarse = round % 3 == 0;
        Oriented cloud = scatter(rng, rng.uniform(5, 90), dims, coarse);
        cloud.normals[0] = {};
        cloud.normals[1][0] = cloud.points[2][1] = NAN;
        const Oriented triangle = scatter(rng, 3, dims, coarse);
        const double eps = rng.uniform(0., 1.), maxAngle = rng.uniform(0., 1.);
        const std::vector<Vec3i> expected = plainLoop(cloud, triangle, eps, maxAngle);
        ASSERT_EQ(expected, search(cloud, triangle, dims, eps, maxAngle)) << round;
        total += expected.size();
    }
    EXPECT_GT(total, 10000U);
}

TEST(Incidence_OrientedTriangles, atARightAngleIsThePlainSearch)
{
    RNG rng(9);
    const Oriented cloud = scatter(rng, 5000, 3, false), triangle = scatter(rng, 3, 3, false);
    std::vector<Vec3i> plain;
    findCongruentTriangles(cloud.points, triangle.points, 0.004, plain);
    EXPECT_GT(plain.size(), 100U);
    EXPECT_EQ(plain, search(cloud, triangle, 3, 0.004, CV_PI / 2));
}

TEST(Incidence_OrientedTriangles, errorsNameTheCause)
{
    RNG rng(10);
    Oriented cloud = scatter(rng, 50, 3, false), triangle = scatter(rng, 3, 3, false);
    SearchParams few;
    few.maxResults = 5;
    EXPECT_TRUE(throwsWith("maxResults", [&] { search(cloud, triangle, 3, 9, 1.5, few); }));
    EXPECT_TRUE(throwsWith("maxAngle", [&] { search(cloud, triangle, 3, 1, 15); }));
    EXPECT_TRUE(throwsWith("eps", [&] { search(cloud, triangle, 3, -1, 1); }));
    EXPECT_TRUE(throwsWith("3 points", [&] { search(cloud, cloud, 3, 1, 1); }));
    std::vector<Vec3i> none(1);
    findCongruentTriangles(Mat(), Mat(), triangle.points, triangle.normals, 1, 1, none);
    EXPECT_TRUE(none.empty());
    triangle.normals[1] = {};
    EXPECT_TRUE(throwsWith("triangleNormals", [&] { search(cloud, triangle, 3, 1, 1); }));
    cloud.normals.pop_back();
    EXPECT_TRUE(throwsWith("50 points", [&] { search(cloud, triangle, 3, 1, 1); }));
}

} // namespace
} // namespace opencv_test
