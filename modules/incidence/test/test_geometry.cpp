// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "geometry/groups.hpp"
#include "geometry/least_squares.hpp"
#include "geometry/motion.hpp"
#include "geometry/pca.hpp"
#include "geometry/statistics.hpp"
#include "geometry/thinning.hpp"

#include <array>
#include <map>

namespace opencv_test {
namespace {

using namespace cv::incidence::geometry;

Vec3d gaussian3(RNG& rng)
{
    return {rng.gaussian(1), rng.gaussian(1), rng.gaussian(1)};
}

TEST(Incidence_Geometry, quantiles_are_those_of_a_sort)
{
    RNG rng(1);
    std::vector<double> values(101);
    rng.fill(values, RNG::UNIFORM, -1, 1);
    std::vector<double> sorted = values;
    std::sort(sorted.begin(), sorted.end());
    for (int percent = 0; percent <= 100; percent++)
        EXPECT_EQ(sorted[percent], quantile(values, percent / 100.0));
    EXPECT_EQ(3, median(std::vector<int>{4, 1, 3, 2}));
    EXPECT_EQ(7, median(std::vector<int>{7}));
}

TEST(Incidence_Geometry, robust_scale_ignores_outliers)
{
    RNG rng(2);
    std::vector<float> residuals(5000);
    rng.fill(residuals, RNG::NORMAL, 0, 3);
    std::fill_n(residuals.begin(), 100, FLT_MAX);
    EXPECT_NEAR(3, robustScale(residuals), 0.2);
}

TEST(Incidence_Geometry, groups_are_stable_and_may_be_empty)
{
    const Groups groups = groupByLabel({2, 0, -1, 2, 0, 2}, 4);
    ASSERT_EQ(4, groups.count());
    EXPECT_EQ((std::vector<int>{1, 4, 0, 3, 5}), groups.members);
    EXPECT_EQ((std::vector<int>{0, 2, 2, 5, 5}), groups.starts);
    EXPECT_EQ(3, groups[2][1]);
    EXPECT_EQ(0, groupByLabel({}, 0).count());
}

template <int Size>
void checkAlgebra(RNG& rng)
{
    Matx<double, Size, Size> root;
    rng.fill(root, RNG::NORMAL, 0, 1);
    const Matx<double, Size, Size> matrix = root * root.t();
    const Eigensystem<Size> system = symmetricEigen(matrix);
    EXPECT_TRUE(std::is_sorted(system.values.val, system.values.val + Size));
    for (int i = 0; i < Size; i++)
    {
        EXPECT_NEAR(1, cv::norm(system.vectors[i]), 1e-12);
        EXPECT_LT(cv::norm(matrix * system.vectors[i] - system.vectors[i] * system.values[i]),
                  1e-9);
    }
    Matx<double, Size, Size> sides = matrix * root;
    ASSERT_TRUE(solveSymmetric(matrix, sides));
    EXPECT_LT(cv::norm(sides - root), 1e-6);
    EXPECT_FALSE(solveSymmetric(-matrix, sides));
    EXPECT_EQ(0, cv::norm(sides));
}

TEST(Incidence_Geometry, symmetric_matrices)
{
    RNG rng(3);
    for (int round = 0; round < 20; round++)
    {
        checkAlgebra<2>(rng);
        checkAlgebra<3>(rng);
        checkAlgebra<9>(rng);
    }
}

TEST(Incidence_Geometry, principal_axes_of_a_thin_strip_far_away)
{
    RNG rng(4);
    const Matx33d frame = rotationBy(gaussian3(rng));
    const Vec3d centre(4e5, 5e6, 100);
    std::vector<Vec3d> points;
    for (int x = -10; x <= 10; x++)
        for (const double y : {-0.01, 0.01})
            points.push_back(centre + frame * Vec3d(10 * x, y, 0));
    const PrincipalAxes<3> found = principalAxes(points);
    EXPECT_LT(cv::norm(found.mean - centre), 1e-8);
    EXPECT_LT(cv::norm(found.normal().cross(frame * Vec3d(0, 0, 1))), 1e-6);
    EXPECT_LT(cv::norm(found.direction().cross(frame * Vec3d(1, 0, 0))), 1e-9);
    EXPECT_NEAR(1e-4, found.variances[1], 1e-9);
}

TEST(Incidence_Geometry, levenberg_marquardt_follows_rosenbrocks_valley)
{
    const auto solve = [](bool holdFirst) {
        const auto linearize = [&](const Vec2d& p) {
            NormalEquations<2> equations;
            equations.add({-20 * p[0], 10}, 10 * (p[1] - p[0] * p[0]));
            equations.add({-1, 0}, 1 - p[0]);
            equations.cost = square(10 * (p[1] - p[0] * p[0])) + square(1 - p[0]);
            if (holdFirst)
                equations.hold(0);
            return equations;
        };
        return levenbergMarquardt(Vec2d(-1.2, 1), linearize, std::plus<>(), 100);
    };
    EXPECT_LT(cv::norm(solve(false) - Vec2d(1, 1)), 1e-6);
    EXPECT_LT(cv::norm(solve(true) - Vec2d(-1.2, 1.44)), 1e-6);
}

TEST(Incidence_Geometry, motions_are_recovered_and_never_reflect)
{
    RNG rng(5);
    EXPECT_LT(cv::norm(rotationBy({0, 0, CV_PI / 2}) * Vec3d(1, 0, 0) - Vec3d(0, 1, 0)), 1e-15);
    for (int round = 0; round < 40; round++)
    {
        const int dims = 2 + round % 2;
        const Vec3d flat(1, 1, dims - 2);
        const RigidMotion<double> truth{
            rotationBy(gaussian3(rng).mul(Vec3d(dims - 2, dims - 2, 2))), gaussian3(rng).mul(flat)};
        std::vector<Vec3d> from, to;
        for (int i = 0; i < dims; i++)
        {
            from.push_back(gaussian3(rng).mul(flat));
            to.push_back(truth(from.back()));
        }
        const RigidMotion<double> error = fitMotion(from, to, dims).after(truth.inverse());
        EXPECT_LT(cv::norm(error.rotation - Matx33d::eye()) + cv::norm(error.shift), 1e-9);

        const Vec3d axis = normalize(gaussian3(rng));
        EXPECT_LT(cv::norm(frameAround(axis) * axis - Vec3d(0, 0, 1)), 1e-12);
        EXPECT_NEAR(1, determinant(frameAround(axis)), 1e-12);
    }
    EXPECT_LT(cv::norm(nearestRotation(Matx33d::diag({3, 2, -1})) - Matx33d::eye()), 1e-12);
}

TEST(Incidence_Geometry, thinning_agrees_with_a_map)
{
    RNG rng(6);
    const double side = 0.25;
    std::vector<Vec3d> points(20000);
    for (Vec3d& point : points)
        point = gaussian3(rng) + Vec3d(rng.uniform(0, 2) * side * (1 << 21), 0, 0);
    std::map<std::array<int, 3>, std::vector<int>> cells;
    for (int i = 0; i < static_cast<int>(points.size()); i++)
        cells[{cvRound(points[i][0] / side), cvRound(points[i][1] / side),
               cvRound(points[i][2] / side)}]
            .push_back(i);
    points.insert(points.end(), 2, Vec3d::all(FLT_MAX));

    const Thinned<double, 3> thinned(points, side);
    ASSERT_EQ(cells.size() + 1, thinned.means.size());
    for (const auto& [cell, members] : cells)
    {
        const int voxel = thinned.voxels.find(Vec3i(cell.data()));
        ASSERT_EQ(members[0], thinned.firsts.at(voxel));
        ASSERT_EQ(static_cast<int>(members.size()), thinned.counts[voxel]);
        Vec3d sum;
        for (const int member : members)
        {
            ASSERT_EQ(voxel, thinned.voxelOf[member]);
            sum += points[member];
        }
        ASSERT_LT(cv::norm(sum / thinned.counts[voxel] - thinned.means[voxel]), 1e-8);
    }
    EXPECT_EQ(-1, thinned.voxels.find({0, 1000, 0}));
}

} // namespace
} // namespace opencv_test
