// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "geometry/neighbor_index.hpp"

namespace opencv_test {
namespace {

using geometry::NeighborIndex;

enum Layout
{
    EVEN,
    LATTICE, // full of ties and repeats
    SENTINELS,
    ALL_SCALES,
    LAYOUT_COUNT
};

template <class Real, int Dim>
std::vector<Vec<Real, Dim>> makePoints(int layout, int count, RNG& rng)
{
    std::vector<Vec<Real, Dim>> points(count);
    for (int i = 0; i < count; i++)
    {
        const double scale = layout == ALL_SCALES ? std::exp(rng.uniform(-15., 15.)) : 1;
        for (Real& x : points[i].val)
            x = static_cast<Real>(layout == LATTICE ? rng.uniform(0, 12) : scale * rng.gaussian(1));
        const Real far[] = {FLT_MAX, -FLT_MAX, 1e4, NAN, INFINITY};
        if (layout == SENTINELS && i % 4 == 1)
            points[i][Dim - 1] = far[i % 5];
        if (layout == SENTINELS && i % 4 == 2)
            points[i] = {};
    }
    return points;
}

template <class Real, int Dim>
Real squaredDistance(const Vec<Real, Dim>& a, const Vec<Real, Dim>& b)
{
    Real sum = 0;
    for (int i = 0; i < Dim; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
}

template <class Real, int Dim>
void checkRows(const NeighborIndex<Real, Dim>& index, const std::vector<Vec<Real, Dim>>& points)
{
    const std::vector<int> places = index.placesOfRows();
    ASSERT_EQ(points.size(), places.size());
    for (size_t row = 0; row < points.size(); row++)
    {
        ASSERT_EQ(std::isfinite(points[row][Dim - 1]), places[row] >= 0);
        if (places[row] < 0)
            continue;
        ASSERT_EQ(points[row], index[places[row]]);
        ASSERT_EQ(std::find(points.begin(), points.end(), points[row]) - points.begin(),
                  index.rowAt(places[row]));
    }
}

template <class Real, int Dim>
void checkQueries(const NeighborIndex<Real, Dim>& index, int count)
{
    using Neighbors = typename NeighborIndex<Real, Dim>::Neighbors;
    std::vector<Neighbors> all(index.size());
    index.forEachNeighborhood(count, [&](int place, const Neighbors& near) { all[place] = near; });
    for (int place = 0; place < index.size(); place += 3)
    {
        const Vec<Real, Dim> beside = index[place] * 1.1;
        const auto expectNearest = [&](const Vec<Real, Dim>& query, const Neighbors& found,
                                       size_t most, Real bound) {
            std::vector<Real> expected, distances;
            for (int other = 0; other < index.size(); other++)
                if (squaredDistance(index[other], query) < bound)
                    expected.push_back(squaredDistance(index[other], query));
            const size_t size = std::min(most, expected.size());
            std::partial_sort(expected.begin(), expected.begin() + size, expected.end());
            expected.resize(size);
            std::vector<bool> seen(index.size());
            for (const auto& neighbor : found)
            {
                ASSERT_FALSE(seen.at(neighbor.place));
                seen[neighbor.place] = true;
                ASSERT_EQ(squaredDistance(index[neighbor.place], query), neighbor.squaredDistance);
                distances.push_back(neighbor.squaredDistance);
            }
            ASSERT_EQ(expected, distances);
        };
        expectNearest(index[place], all[place], count, INFINITY);
        Neighbors found;
        index.nearest(beside, count, found, 0.5);
        expectNearest(beside, found, count, 0.25);
        const auto one = index.nearest(beside);
        expectNearest(beside, Neighbors(one.place >= 0, one), 1, INFINITY);

        std::vector<int> expected, places;
        for (int other = 0; other < index.size(); other++)
            if (squaredDistance(index[other], index[place]) <= 1)
                expected.push_back(other);
        index.within(index[place], 1, found);
        for (const auto& neighbor : found)
            places.push_back(neighbor.place);
        ASSERT_EQ(expected, places);
    }
}

template <class Real, int Dim>
void checkAgainstLoops()
{
    RNG rng(Dim);
    for (int layout = 0; layout < LAYOUT_COUNT; layout++)
        for (const int size : {0, 1, 7, 600})
        {
            SCOPED_TRACE(format("layout %d, %d points", layout, size));
            const auto points = makePoints<Real, Dim>(layout, size, rng);
            const NeighborIndex<Real, Dim> index(points);
            checkRows(index, points);
            for (const int count : {1, 12, 150})
                checkQueries(index, count);
        }
}

TEST(Incidence_NeighborIndex, agrees_with_loops)
{
    checkAgainstLoops<float, 2>();
    checkAgainstLoops<float, 3>();
    checkAgainstLoops<float, 4>();
    checkAgainstLoops<double, 2>();
    checkAgainstLoops<double, 3>();
}

TEST(Incidence_NeighborIndex, keeps_one_of_many_equal_points)
{
    const NeighborIndex<float, 3> index(std::vector<Vec3f>(100000, Vec3f(1, 2, 3)));
    ASSERT_EQ(1, index.size());
    EXPECT_EQ(0, index.rowAt(0));
    EXPECT_EQ(-1, index.nearest(Vec3f(NAN, 0, 0)).place);
}

} // namespace
} // namespace opencv_test
