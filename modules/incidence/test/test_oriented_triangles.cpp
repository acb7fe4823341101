// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "search/triangles/oriented_triangles.hpp"

namespace opencv_test {
namespace {

// Whole coordinates and a tolerance of k + 0.5 keep lengths off the limits, so that floats and
// doubles must agree.
class Incidence_OrientedTriangles : public testing::Test
{
protected:
    void scatter(int count)
    {
        points.resize(count);
        normals.resize(count);
        for (int i = 0; i < count; i++)
        {
            points[i] = Point3i{rng.uniform(0, 30), rng.uniform(0, 30), rng.uniform(0, 30)};
            normals[i] =
                Point3d(normalize(Vec3d{rng.gaussian(1), rng.gaussian(1), rng.gaussian(1)}));
        }
    }

    EdgeShape shapeOf(int a, int b) const
    {
        return {points[b] - points[a], normals[a], normals[b]};
    }

    bool matches(int a, int b, const EdgeShape& edge, double eps, int turn) const
    {
        if (std::abs(cv::norm(points[b] - points[a]) - edge.length) > eps)
            return false;
        const EdgeShape found = shapeOf(a, b);
        return std::equal(found.angles.begin(), found.angles.end(), edge.angles.begin(),
                          [&](int x, int y) { return std::abs(x - y) <= turn; });
    }

    RNG rng{8};
    std::vector<Point3f> points, normals;
};

TEST_F(Incidence_OrientedTriangles, anglesIgnoreTheSignsOfNormals)
{
    scatter(500);
    const auto steps = [](const Point3d& a, const Point3d& b) {
        return std::acos(std::min(1., std::abs(a.dot(b)) / cv::norm(a) / cv::norm(b))) * 72 / CV_PI;
    };
    for (int i = 1; i < 500; i++)
    {
        const Point3f edge = points[i] - points[0];
        const EdgeShape shape(edge, -normals[0], normals[i]);
        EXPECT_NEAR(shape.angles[0], steps(edge, normals[0]), 1);
        EXPECT_NEAR(shape.angles[1], steps(edge, normals[i]), 1);
        EXPECT_NEAR(shape.angles[2], steps(normals[0], normals[i]), 1);
    }
}

TEST_F(Incidence_OrientedTriangles, findsWhatAPlainLoopFinds)
{
    size_t total = 0;
    for (int round = 0; round < 40; round++)
    {
        const int count = rng.uniform(3, 200), turn = rng.uniform(0, 20);
        scatter(count);
        const auto leg = static_cast<float>(rng.uniform(0, 25)), eps = rng.uniform(0, 4) + 0.5f;
        TriangleShape shape{shapeOf(0, 1), shapeOf(0, 2), shapeOf(1, 2)};
        shape.ab.length = shape.ac.length = leg;
        shape.bc.length = static_cast<float>(rng.uniform(0, 25));

        std::vector<Vec2i> pairs;
        std::vector<Vec3i> triples;
        for (int a = 0; a < count; a++)
            for (int b = 0; b < count; b++)
                if (matches(a, b, shape.ab, eps, turn))
                {
                    pairs.emplace_back(a, b);
                    for (int c = 0; c < count; c++)
                        if (matches(a, c, shape.ac, eps, turn) &&
                            matches(b, c, shape.bc, eps, turn))
                            triples.emplace_back(a, b, c);
                }
        const OrientedTriangleSearch search(points, normals, leg, eps, turn, SearchParams());
        EXPECT_EQ(search.findPairs(shape.ab), pairs);
        EXPECT_EQ(search.findTriangles(shape, SIZE_MAX), triples);
        EXPECT_TRUE(search.findTriangles(shape, 0).empty());
        total += triples.size();
    }
    EXPECT_GT(total, 1000U);
}

} // namespace
} // namespace opencv_test
