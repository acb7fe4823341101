// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_search_scenes.hpp"

#include <functional>

namespace opencv_test {
namespace {

class Incidence_Search : public testing::TestWithParam<ShapeKind>
{
protected:
    void makeScene(Cloud cloud, int pointCount, int shapeCount, double unit = 1, double origin = 0)
    {
        points = makeCloud(cloud, pointCount, dimsOf(type), rng) * unit + origin;
        shapes = makeShapes(GetParam(), points, shapeCount, unit, rng);
    }

    std::vector<Pair> find(double eps, const SearchParams& params) const
    {
        Mat pairs;
        findIncidences(points, shapes, type, eps, pairs, params);
        return rowsOf<2>(pairs);
    }

    std::vector<int> count(double eps, const SearchParams& params) const
    {
        std::vector<int> counts;
        countIncidences(points, shapes, type, eps, counts, params);
        return counts;
    }

    // The blocks' pairs in the order of findIncidences, and how many ints the blocks took.
    std::vector<Pair> expandBlocks(double eps, const SearchParams& params,
                                   size_t* ints = nullptr) const
    {
        std::vector<Vec4i> blocks;
        std::vector<int> pointIndices, shapeIndices;
        findIncidenceBlocks(points, shapes, type, eps, blocks, pointIndices, shapeIndices, params);
        std::vector<Pair> pairs;
        for (const Vec4i& block : blocks)
            for (int s = block[2]; s < block[3]; s++)
                for (int p = block[0]; p < block[1]; p++)
                    pairs.push_back({pointIndices.at(p), shapeIndices.at(s)});
        std::sort(pairs.begin(), pairs.end(), byShape);
        if (ints)
            *ints = 4 * blocks.size() + pointIndices.size() + shapeIndices.size();
        return pairs;
    }

    // Returns the number of incidences.
    size_t expectExact(double eps) const
    {
        const std::vector<Pair> expected = plainPairs(points, shapes, type, eps);
        for (const int method : methods)
        {
            SCOPED_TRACE(format("method %d, eps %g", method, eps));
            EXPECT_EQ(countsOf(expected, shapes.rows), count(eps, withMethod(method)));
            EXPECT_EQ(expected, find(eps, withMethod(method)));
        }
        return expected.size();
    }

    void expectCountsBetween(const std::vector<Pair>& needed, const std::vector<Pair>& allowed,
                             const std::vector<int>& counts) const
    {
        const std::vector<int> least = countsOf(needed, shapes.rows),
                               most = countsOf(allowed, shapes.rows);
        ASSERT_EQ(least.size(), counts.size());
        for (size_t s = 0; s < counts.size(); s++)
            ASSERT_TRUE(least[s] <= counts[s] && counts[s] <= most[s])
                << "shape " << s << ": " << counts[s] << " is not from " << least[s] << " to "
                << most[s];
    }

    const int type = GetParam().type;
    const std::vector<int> methods = methodsFor(GetParam().congruent);
    RNG rng{static_cast<uint64>(100 + type)};
    Mat_<double> points, shapes;
};

TEST_P(Incidence_Search, is_exact_on_every_kind_of_cloud)
{
    for (int cloud = 0; cloud < static_cast<int>(Cloud::COUNT); cloud++)
    {
        SCOPED_TRACE(format("cloud %d", cloud));
        makeScene(static_cast<Cloud>(cloud), rng.uniform(300, 900), rng.uniform(200, 600));
        EXPECT_GT(expectExact(0.02), 0u);
        expectExact(0.7);
    }
}

TEST_P(Incidence_Search, is_exact_on_fine_grids)
{
    makeScene(Cloud::UNIFORM, 5000, 3000);
    EXPECT_GT(expectExact(0.03), 2000u);
}

TEST_P(Incidence_Search, keeps_pairs_at_exactly_eps)
{
    makeScene(Cloud::LATTICE, 900, 400);
    EXPECT_GT(expectExact(1), expectExact(std::nextafter(1.0, 0.0)));
    EXPECT_GT(expectExact(0), 0u);
}

// Points within a few roundings of a float from the edge of a shape's band.
TEST_P(Incidence_Search, decides_near_ties_in_double)
{
    const double eps = 0.01;
    makeScene(Cloud::UNIFORM, 400, 400);
    const Mat_<double> anchors = points.clone();
    for (int s = 0; s < shapes.rows; s++)
        for (int p = 0; p < anchors.rows; p++)
        {
            if (!isWithin(type, anchors[p], shapes[s], eps))
                continue;
            Mat_<double> point = anchors.row(p).clone();
            double inside = point(s % 2), outside = inside + 0.5;
            for (int halving = 0; halving < 18 + s % 20; halving++)
            {
                point(s % 2) = (inside + outside) / 2;
                (plainDistance(type, point[0], shapes[s]) <= eps ? inside : outside) = point(s % 2);
            }
            points.push_back(point);
        }
    EXPECT_GT(points.rows, 700);
    expectExact(eps);
}

TEST_P(Incidence_Search, is_exact_with_a_far_outlier)
{
    for (const double distant : {1e4, 1e9, 1e60})
    {
        makeScene(Cloud::UNIFORM, 500, 300);
        points(7, 0) = distant;
        shapes.push_back(makeShapes(GetParam(), points.row(7), 20, 1, rng));
        expectExact(0.05);
    }
}

// Each cluster gets a frame of its own, and some shapes pass through several.
TEST_P(Incidence_Search, is_exact_on_sentinels_and_distant_sites)
{
    const auto moveEvery = [&](int step, const std::function<void(double*, int)>& move) {
        makeScene(Cloud::UNIFORM, 600, 100);
        for (int i = 1; i < points.rows; i += step)
            move(points[i], i);
        shapes.push_back(makeShapes(GetParam(), points, 100, 1, rng));
        EXPECT_GT(expectExact(0.05), 50u);
        points = Mat_<float>(points);
        Mat counts;
        countIncidences(Mat_<float>(points), shapes, type, 0.05, counts);
        EXPECT_EQ(countsOf(plainPairs(points, shapes, type, 0.05), shapes.rows),
                  std::vector<int>(counts));
    };
    const int last = dimsOf(type) - 1;
    moveEvery(10, [&](double* p, int) { p[last] = 16e4; });
    moveEvery(10, [&](double* p, int) { p[last] = FLT_MAX; });
    moveEvery(5, [&](double* p, int i) { std::fill_n(p, last + 1, i % 2 ? FLT_MAX : -FLT_MAX); });
    moveEvery(2, [&](double* p, int) { p[0] += 48e3; });
    moveEvery(3, [&](double* p, int) { std::fill_n(p, last + 1, 32e5); });
    moveEvery(1, [&](double* p, int i) { p[i % 2] += 1e4 * (i % 40); });
    moveEvery(2, [&](double* p, int i) { p[0] *= std::pow(10, i % 60 - 30); });
}

TEST_P(Incidence_Search, is_exact_where_squares_overflow)
{
    makeScene(Cloud::UNIFORM, 200, 100);
    for (int i = 0; i < 8; i++)
        points(i, i % 2) = (i < 4 ? DBL_MAX : -1e200) / (1 + i % 3);
    EXPECT_GT(expectExact(0.1), 0u);
    expectExact(1e300);
}

TEST_P(Incidence_Search, is_exact_far_from_the_origin_and_at_any_scale)
{
    makeScene(Cloud::UNIFORM, 700, 400, 0.05, 5e6);
    EXPECT_GT(expectExact(0.001), 300u);
    makeScene(Cloud::CLUSTERED, 700, 400, 1000, 5e6);
    EXPECT_GT(expectExact(0.001), 300u);
    makeScene(Cloud::UNIFORM, 700, 400, 1e-6 / 16);
    EXPECT_GT(expectExact(2e-9), 300u);
    makeScene(Cloud::UNIFORM, 700, 400, 1e-6 / 16, 1e6);
    EXPECT_GT(expectExact(2e-9), 300u);
}

TEST_P(Incidence_Search, is_exact_when_eps_is_beyond_the_extent)
{
    makeScene(Cloud::UNIFORM, 300, 100);
    for (const double eps : {6.0, 50.0, 1e8})
        expectExact(eps);
    EXPECT_EQ(300u * 100u, expectExact(1e300));
}

TEST_P(Incidence_Search, skips_holes_and_keeps_their_indices)
{
    makeScene(Cloud::UNIFORM, 600, 200);
    const double holes[] = {NAN, -NAN, INFINITY, -INFINITY};
    for (int i = 0; i < points.rows; i += 1 + i % 3)
        points(i, i % points.cols) = holes[i % 4];
    EXPECT_GT(expectExact(0.1), 0u);
    expectExact(1e300);
    points = NAN;
    EXPECT_EQ(0u, expectExact(1e300));
}

TEST_P(Incidence_Search, takes_zero_or_one_of_each)
{
    makeScene(Cloud::UNIFORM, 1, 40);
    EXPECT_GT(expectExact(0.1), 0u);
    const Mat_<double> many = shapes;
    shapes = many.row(1);
    EXPECT_EQ(1u, expectExact(0.1));
    shapes = Mat_<double>();
    EXPECT_EQ(0u, expectExact(0.1));
    shapes = many;
    points = Mat_<double>();
    EXPECT_EQ(0u, expectExact(0.1));
}

TEST_P(Incidence_Search, slack_adds_only_pairs_within_it)
{
    size_t added = 0;
    for (const Cloud cloud : {Cloud::UNIFORM, Cloud::CLUSTERED, Cloud::LATTICE})
        for (const double slack : {1.3, 5.0, 25.0})
        {
            makeScene(cloud, 700, 250);
            const double eps = 0.2;
            const auto needed = plainPairs(points, shapes, type, eps);
            const auto allowed = plainPairs(points, shapes, type, slack * eps);
            for (const int method : methods)
            {
                SCOPED_TRACE(format("method %d, slack %g", method, slack));
                const auto found = find(eps, withMethod(method, slack));
                EXPECT_TRUE(std::includes(found.begin(), found.end(), needed.begin(), needed.end(),
                                          byShape));
                EXPECT_TRUE(std::includes(allowed.begin(), allowed.end(), found.begin(),
                                          found.end(), byShape));
                expectCountsBetween(needed, allowed, count(eps, withMethod(method, slack)));
                added += found.size() - needed.size();
            }
        }
    EXPECT_GT(added, 0u);
}

// 2D lines this many are snapped to representatives.
TEST_P(Incidence_Search, slack_holds_when_shapes_far_outnumber_points)
{
    for (const Cloud cloud : {Cloud::UNIFORM, Cloud::COLLINEAR})
    {
        makeScene(cloud, 40, type == SHAPE_LINE_2D ? 30000 : 3000, 1, 5e6);
        for (int s = 0; s < shapes.rows; s += 51) // the farthest would rule snapping out
            shapes.row(1).copyTo(shapes.row(s));
        const auto needed = plainPairs(points, shapes, type, 0.3);
        expectCountsBetween(needed, plainPairs(points, shapes, type, 1.2),
                            count(0.3, withMethod(SEARCH_AUTO, 4)));
    }
}

TEST_P(Incidence_Search, is_exact_on_long_windows)
{
    makeScene(Cloud::UNIFORM, 6000, 100);
    expectExact(3);
}

TEST_P(Incidence_Search, blocks_hold_each_pair_once)
{
    for (const Cloud cloud : {Cloud::CLUSTERED, Cloud::LATTICE})
    {
        makeScene(cloud, 400, 200);
        points(3, 1) = 1e12;
        const auto expected = plainPairs(points, shapes, type, 1);
        const auto allowed = plainPairs(points, shapes, type, 3);
        for (const int method : methods)
        {
            SCOPED_TRACE(format("method %d", method));
            EXPECT_EQ(expected, expandBlocks(1, withMethod(method)));
            const auto loose = expandBlocks(1, withMethod(method, 3));
            EXPECT_TRUE(std::includes(loose.begin(), loose.end(), expected.begin(), expected.end(),
                                      byShape));
            EXPECT_TRUE(
                std::includes(allowed.begin(), allowed.end(), loose.begin(), loose.end(), byShape));
        }
    }
}

TEST_P(Incidence_Search, blocks_are_smaller_than_the_pairs)
{
    makeScene(Cloud::CLUSTERED, 2000, 600);
    size_t ints = 0;
    const size_t pairs = expandBlocks(2, SearchParams(), &ints).size();
    EXPECT_LT(3 * ints, 2 * pairs);
}

// Even the results that the contract leaves open.
TEST_P(Incidence_Search, does_not_depend_on_threads_or_instruction_set)
{
    makeScene(Cloud::UNIFORM, 6000, 4000);
    const auto results = [&](int threads, bool vectorised) {
        const ScopedThreads scope(threads);
        const bool before = useOptimized();
        setUseOptimized(vectorised);
        std::vector<Mat> outputs(6);
        countIncidences(points, shapes, type, 0.05, outputs[0]);
        countIncidences(points, shapes, type, 0.05, outputs[1], withMethod(SEARCH_AUTO, 4));
        findIncidences(points, shapes, type, 0.02, outputs[2], withMethod(methods.back(), 4));
        findIncidenceBlocks(points, shapes, type, 0.02, outputs[3], outputs[4], outputs[5]);
        setUseOptimized(before);
        std::vector<int> all;
        for (const Mat& output : outputs)
            all.insert(all.end(), output.ptr<int>(), output.ptr<int>() + output.total());
        return all;
    };
    EXPECT_EQ(results(1, true), results(3, false));
}

INSTANTIATE_TEST_CASE_P(Shapes, Incidence_Search, testing::ValuesIn(allShapeKinds()));

} // namespace
} // namespace opencv_test
