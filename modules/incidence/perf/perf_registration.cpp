// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "perf_precomp.hpp"

#include "../test/registration_scenes.hpp"

namespace opencv_test {
namespace {

using namespace registration_scenes;

using PointCount = TestBaseWithParam<int>;

PERF_TEST_P(PointCount, registerScans, testing::Values(40000, 400000))
{
    RNG rng(1);
    const Points source = moved(terrain(rng, GetParam()), motionOf({1, 2, 3}, 130));
    const Points target = terrain(rng, GetParam(), 0.4);
    Mat motion;
    TEST_CYCLE() motion = registerRigid3D(source, target);
    EXPECT_FALSE(motion.empty());
    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(PointCount, refineScans, testing::Values(40000, 400000))
{
    RNG rng(1);
    const Points source = terrain(rng, GetParam());
    const Points target = terrain(rng, GetParam(), 0.4);
    const Matx44d guess = motionOf({1, 2, 3}, 2, {0.01, 0, 0.01});
    Mat motion;
    TEST_CYCLE() motion = refineRigid3D(source, target, guess);
    EXPECT_FALSE(motion.empty());
    SANITY_CHECK_NOTHING();
}

PERF_TEST_P(PointCount, refineAgainstPreparedMap, testing::Values(40000, 400000))
{
    RNG rng(1);
    const RegistrationTarget map(terrain(rng, GetParam(), 0, 3));
    const Points source = terrain(rng, 20000, 0.4);
    const Matx44d guess = motionOf({1, 2, 3}, 2, {0.01, 0, 0.01});
    RegistrationReport report;
    Mat motion = map.refineRigid(source, guess, noArray(), report);
    TEST_CYCLE() motion = map.refineRigid(source, guess, noArray(), report);
    EXPECT_FALSE(motion.empty());
    SANITY_CHECK_NOTHING();
}

using MarkerCount = TestBaseWithParam<tuple<int, int>>;

PERF_TEST_P(MarkerCount, registerPatterns,
            testing::Combine(testing::Values(2, 3), testing::Values(500, 5000)))
{
    const int dims = get<0>(GetParam()), count = get<1>(GetParam());
    RNG rng(1);
    const Points target = scatter(rng, count, {1, 1, dims - 2.});
    const Points source =
        moved(withNoise(rng, Points(target.begin(), target.begin() + count / 10), 1e-4),
              motionOf({0, 0, 1}, 130));
    Mat motion;
    TEST_CYCLE()
    motion =
        dims == 2 ? registerRigid2D(flat(source), flat(target)) : registerRigid3D(source, target);
    EXPECT_FALSE(motion.empty());
    SANITY_CHECK_NOTHING();
}

} // namespace
} // namespace opencv_test
