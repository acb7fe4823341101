// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Prepared targets, guesses, and the information matrix.

#include "test_registration.hpp"

#include <thread>

namespace opencv_test {
namespace {

const std::vector<Box> CORRIDOR = {{{-200, -1, -1}, {400, 2.2, 3}}};

Points within(Points points, double range)
{
    points.erase(std::remove_if(points.begin(), points.end(),
                                [&](const Point3d& p) { return cv::norm(p) > range; }),
                 points.end());
    return points;
}

Matx33d planar(const Matx44d& m)
{
    return {m(0, 0), m(0, 1), m(0, 3), m(1, 0), m(1, 1), m(1, 3), 0, 0, 1};
}

// The squared length of a small error, in standard deviations, for each degree of freedom.
double chiSquare(const Mat& found, const Mat& truth, const Mat& information)
{
    const Mat_<double> e = found.inv() * truth;
    const Mat error = e.rows == 3
                          ? Mat(Vec3d(e(0, 2), e(1, 2), e(1, 0)))
                          : Mat(Vec6d(e(2, 1), e(0, 2), e(1, 0), e(0, 3), e(1, 3), e(2, 3)));
    return error.dot(information * error) / error.rows;
}

TEST(Incidence_RegistrationTarget, equalsTheFreeFunctionsOnAnyThread)
{
    RNG rng(1);
    Points map = terrain(rng, 6000);
    const Points original = map;
    const RegistrationTarget target(map);
    std::fill(map.begin(), map.end(), Point3d()); // it has its own copy

    const Matx44d away = motionOf({0, 0, 1}, 70);
    const Points sources[] = {moved(terrain(rng, 3000, 0.2), away),
                              moved(terrain(rng, 2000, 0.1, 0.6), away),
                              moved(Points(original.begin(), original.begin() + 3000), away)};
    struct Call
    {
        RegistrationParams params;
        Mat motion, pairs;
        RegistrationReport report;
    } calls[6];
    calls[2].params.up = calls[3].params.up = Vec3d(0, 0, 1);
    std::vector<std::thread> threads;
    threads.reserve(6);
    for (int i = 0; i < 6; i++)
        threads.emplace_back([&, i] {
            Call& c = calls[i];
            c.motion =
                i < 3 ? target.registerRigid(sources[i], c.pairs, c.report, c.params)
                      : target.refineRigid(sources[i - 3], away.inv(), c.pairs, c.report, c.params);
        });
    for (std::thread& thread : threads)
        thread.join();

    for (int i = 0; i < 6; i++)
    {
        const Call& c = calls[i];
        Mat pairs;
        RegistrationReport report;
        const Mat motion =
            i < 3 ? registerRigid3D(sources[i], original, pairs, report, c.params)
                  : refineRigid3D(sources[i - 3], original, away.inv(), pairs, report, c.params);
        ASSERT_FALSE(motion.empty() || c.motion.empty()) << i;
        EXPECT_LT(cv::norm(motion, Mat(away.inv())), 0.02);
        EXPECT_EQ(cv::norm(motion, c.motion), 0);
        EXPECT_EQ(cv::norm(pairs, c.pairs), 0);
        EXPECT_EQ(cv::norm(report.information, c.report.information), 0);
        EXPECT_EQ(report.confidence, c.report.confidence);
    }
}

TEST(Incidence_RegistrationTarget, takes2DPointsAndChecksTheSource)
{
    RNG rng(2);
    const Points marks = scatter(rng, 40, {1, 1, 0});
    const RegistrationTarget target(flat(marks));
    RegistrationReport report;
    const Matx44d away = motionOf({0, 0, 1}, 50);
    EXPECT_LT(cv::norm(target.registerRigid(flat(moved(marks, away)), noArray(), report),
                       Mat(planar(away.inv()))),
              1e-9);
    EXPECT_THROW(target.registerRigid(marks, noArray(), report), Exception);
    EXPECT_TRUE(RegistrationTarget(Points()).registerRigid(marks, noArray(), report).empty());
}

TEST(Incidence_Tracking, keepsTheGuessAlongACorridor)
{
    RegistrationParams params = budgetOf(64);
    params.bestEffort = true;
    for (const int rings : {1, 16})
        for (int seed = 1; seed <= 3; seed++)
        {
            SCOPED_TRACE(format("%d rings, seed %d", rings, seed));
            RNG rng(seed);
            const Points source = within(scan(rng, CORRIDOR, {1, 0.1, 0}, 360, rings, 5), 10);
            const Points target = within(scan(rng, CORRIDOR, {0, 0, 0}, 360, rings, 5), 10);
            const Matx44d guess = motionOf({0, 0, 1}, 1, {1.04, 0.14, 0});
            RegistrationReport report;
            const Mat_<double> motion =
                rings == 1 ? refineRigid2D(flat(source), flat(target), planar(guess), noArray(),
                                           report, params)
                           : refineRigid3D(source, target, guess, noArray(), report, params);
            ASSERT_FALSE(motion.empty());
            EXPECT_EQ(report.refusal, REGISTRATION_SLIDING);
            EXPECT_NEAR(motion(0, motion.cols - 1), 1.04, 0.02);
            EXPECT_NEAR(motion(1, motion.cols - 1), 0.1, 0.01);
            const Mat_<double> information = report.information;
            const int x = rings == 1 ? 0 : 3;
            EXPECT_LT(information(x, x), 1e-3 * information(x + 1, x + 1));
        }
}

// The frames are far from the data, of another unit and turned, and either cloud may be the smaller
// or the sparser, so a wrong convention would be off by orders of magnitude.
TEST(Incidence_Tracking, errorsAreAsLargeAsTheInformationSays)
{
    constexpr int TRIALS = 12;
    const std::vector<Box> room = {
        {{-4, -3, -1}, {10, 7, 3}}, {{3, 2, -1}, {3, 2, 2}}, {{1, -2, -1}, {0.5, 0.5, 2}}};
    const Matx44d enlarge = Matx44d::diag({30, 30, 30, 1});
    RNG rng(3);
    for (const int dims : {2, 3})
        for (const bool isPattern : {false, true})
        {
            double mean = 0;
            for (int trial = 0; trial < TRIALS; trial++)
            {
                const int counts[] = {trial % 2 ? 2 : 3, trial % 2 ? 3 : 2};
                const Points marks = scatter(rng, 60, {1, 1, dims - 2.});
                const auto measure = [&](int side) {
                    const Vec3d eye(0.7 * side, 0.3 * side, 0);
                    return moved(
                        isPattern
                            ? withNoise(rng,
                                        Points(marks.begin(), marks.begin() + 20 * counts[side]),
                                        1e-3)
                        : dims == 2
                            ? moved(scan(rng, room, eye, 200 * counts[side]),
                                    motionOf({0, 0, 1}, 0, eye))
                            : withNoise(rng, terrain(rng, 2000 * counts[side], 0.2 * side), 2e-3),
                        enlarge);
                };
                const Matx44d truth =
                    motionOf({dims - 2., 0, 1}, 100, {200, -100, 50. * (dims - 2)});
                const Points source = moved(measure(0), truth.inv()), target = measure(1);
                const Mat guess = dims == 2 ? Mat(planar(truth)) : Mat(truth);
                RegistrationReport report;
                const Mat motion =
                    dims == 2 ? refineRigid2D(flat(source), flat(target), guess, noArray(), report)
                              : refineRigid3D(source, target, guess, noArray(), report);
                ASSERT_FALSE(motion.empty());
                mean += chiSquare(motion, guess, report.information) / TRIALS;
            }
            EXPECT_NEAR(std::log(mean), 0, std::log(2.5)) << dims << "D, pattern " << isPattern;
        }
}

} // namespace
} // namespace opencv_test
