// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Frames of spinning scanners.

#include "test_precomp.hpp"

namespace opencv_test {
namespace {

// A scanner at the origin, in a walled yard with upright poles. Its noise is along the rays, and it
// writes zeros for one ray in twenty.
struct Frame
{
    Frame(int seed, int rings, int poleCount) : rng(seed * 2654435761ULL)
    {
        height = rng.uniform(1.0, 1.8);
        for (double& wall : walls)
            wall = rng.uniform(7.0, 11.0);
        for (int k = 0; k < poleCount; k++)
        {
            const double turn = (k + rng.uniform(0.2, 0.8)) * CV_2PI / poleCount;
            const double range = rng.uniform(2.5, 4.5);
            poles.emplace_back(range * std::cos(turn), range * std::sin(turn),
                               rng.uniform(0.14, 0.3));
        }
        const double noise = rng.uniform(0.004, 0.01), unit = std::pow(10, seed % 4);
        const int steps = 24000 / rings;
        for (int ring = 0; ring < rings; ring++)
            for (int step = 0; step < steps; step++)
            {
                const double tilt = (ring * 40.0 / rings - 24.3) * CV_PI / 180,
                             turn = step * CV_2PI / steps;
                const Vec3d ray(std::cos(tilt) * std::cos(turn), std::cos(tilt) * std::sin(turn),
                                std::sin(tilt));
                const double range =
                    rng.uniform(0, 20) == 0 ? 0 : rangeAlong(ray) + rng.gaussian(noise);
                points.push_back(ray * (range * unit));
            }
        for (Vec3d& pole : poles)
            pole *= unit;
        height *= unit;
    }

    double rangeAlong(const Vec3d& ray) const
    {
        double range = 1 / std::max({ray[0] / walls[0], -ray[0] / walls[1], ray[1] / walls[2],
                                     -ray[1] / walls[3], -ray[2] / height});
        const double level = ray[0] * ray[0] + ray[1] * ray[1];
        for (const Vec3d& pole : poles)
        {
            const double along = (ray[0] * pole[0] + ray[1] * pole[1]) / level;
            const double miss = std::hypot(pole[0] - along * ray[0], pole[1] - along * ray[1]);
            if (along > 0 && miss < pole[2])
                range =
                    std::min(range, along - std::sqrt((pole[2] * pole[2] - miss * miss) / level));
        }
        return range;
    }

    RNG rng;
    double height, walls[4]{};
    std::vector<Vec3d> poles; // x, y and the radius
    std::vector<Vec3d> points;
};

TEST(Incidence_FitScans, polesAreCylindersAndRingsAreNot)
{
    for (int seed = 1; seed <= 4; seed++)
    {
        const Frame frame(seed, 16 << seed % 2, seed - 1);
        FitParams params;
        params.maxSamples = 20000;
        const Mat_<double> found = fitCylinders(frame.points, noArray(), params).models;
        ASSERT_EQ(found.rows, seed - 1) << found;
        for (const Vec3d& pole : frame.poles)
        {
            double error = DBL_MAX;
            for (int k = 0; k < found.rows; k++)
                error =
                    std::min(error, cv::norm(Vec3d(found(k, 3), found(k, 4), found(k, 6)) - pole));
            EXPECT_LT(error, 0.1 * pole[2]) << seed;
        }
    }
}

TEST(Incidence_FitScans, anAxisAndOneModelGiveTheGround)
{
    for (int seed = 1; seed <= 4; seed++)
    {
        const Frame frame(seed, 8 << seed, 3);
        FitParams params;
        params.maxModels = 1;
        params.axis = Vec3d(0, 0, 1);
        const Mat_<double> found = fitPlanes(frame.points, noArray(), params).models;
        ASSERT_EQ(found.rows, 1) << seed;
        EXPECT_NEAR(found(0, 3) / frame.height, 1, 0.005) << seed;
    }
}

} // namespace
} // namespace opencv_test
