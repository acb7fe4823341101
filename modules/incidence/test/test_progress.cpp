// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "runtime/progress.hpp"

#include <functional>
#include <thread>

namespace opencv_test {
namespace {

TEST(Incidence_Progress, cancellingLastsUntilResetOrTheEndOfTheScope)
{
    {
        int calls = 0;
        ProgressObserver observer([&](const char*, double) { return ++calls != 2; });
        EXPECT_TRUE(reportProgress("sampling", 0.5));
        EXPECT_EQ(unlessCancelled(STOP_BUDGET), STOP_BUDGET);
        EXPECT_TRUE(cancelRequested());
        EXPECT_FALSE(reportProgress("refining", 0));
        EXPECT_EQ(calls, 2);
        EXPECT_EQ(unlessCancelled(STOP_BUDGET), STOP_CANCELLED);
        observer.reset();
        EXPECT_FALSE(cancelRequested());
    }
    EXPECT_FALSE(cancelRequested());
    EXPECT_TRUE(throwsWith("callback", [] { const ProgressObserver empty(nullptr); }));
}

TEST(Incidence_Progress, onlyTheInnermostObserverOfTheThreadIsCalled)
{
    std::vector<double> outerSaw;
    const ProgressObserver outer([&](const char*, double fraction) {
        outerSaw.push_back(fraction);
        return true;
    });
    {
        const ProgressObserver inner([](const char*, double) { return false; });
        EXPECT_FALSE(reportProgress("sampling", 0.1));
        std::thread([] { EXPECT_TRUE(reportProgress("sampling", 0.2)); }).join();
    }
    for (const double fraction : {0.3, 7.0, std::nan("")})
        EXPECT_TRUE(reportProgress("sampling", fraction));
    EXPECT_EQ(outerSaw, (std::vector<double>{0.3, 1, 0}));
}

struct Outcome
{
    Mat model;
    int stopReason;
};

// Cancels the estimator at its first, middle and last poll.
void expectCancellable(const std::function<Outcome()>& estimate)
{
    const Outcome unobserved = estimate();
    ASSERT_FALSE(unobserved.model.empty());
    int polls = 0;
    {
        const ProgressObserver counter([&](const char*, double) { return ++polls > 0; });
        const Outcome observed = estimate();
        EXPECT_EQ(observed.stopReason, unobserved.stopReason);
        EXPECT_EQ(cv::norm(observed.model, unobserved.model), 0);
    }
    ASSERT_GT(polls, 0);
    for (const int last : {1, (polls + 1) / 2, polls})
    {
        int calls = 0;
        const ProgressObserver canceller([&](const char*, double) { return ++calls < last; });
        const Outcome cancelled = estimate();
        EXPECT_EQ(cancelled.stopReason, STOP_CANCELLED) << "at poll " << last;
        EXPECT_TRUE(last < polls || !cancelled.model.empty()) << "the best so far was lost";
    }
}

Outcome outcomeOf(const FitResult& result)
{
    return {result.models, result.stopReason};
}

// `count` points of place(u, v), for u and v from 0 to 1, then `clutter` points in the unit cube.
template <class Place>
Mat_<double> scattered(int count, int clutter, Place place)
{
    RNG rng(1);
    Mat_<double> points(count + clutter, 3);
    rng.fill(points, RNG::UNIFORM, 0, 1);
    for (int row = 0; row < count; row++)
        points.at<Vec3d>(row) =
            place(points(row, 0), points(row, 1)) + Vec3d::all(rng.gaussian(1e-4));
    return points;
}

TEST(Incidence_Progress, fittingCanBeCancelled)
{
    const Mat line = scattered(100, 300, [](double u, double) { return Vec3d(u, u, 0); });
    const Mat roof =
        scattered(1000, 0, [](double u, double v) { return Vec3d(u, v, std::abs(u - 0.5)); });
    Mat image(120, 160, CV_8U, Scalar(30));
    rectangle(image, Rect(10, 10, 50, 90), 220, FILLED);
    circle(image, {110, 60}, 35, 220, FILLED, LINE_AA);
    expectCancellable([&] { return outcomeOf(fitLines(line.colRange(0, 2))); });
    expectCancellable([&] { return outcomeOf(fitSurfaces(roof)); });
    for (const int shape : {SHAPE_LINE_2D, SHAPE_CIRCLE_2D})
        expectCancellable([&] { return outcomeOf(fitImage(image, shape)); });
}

TEST(Incidence_Progress, twoViewsCanBeCancelled)
{
    // A camera that moves along x sees a curved wall, and a flat one. Most matches are false.
    const Mat_<double> wall =
        500 * scattered(100, 200, [](double u, double v) {
            return Vec3d(u, v, u - 0.1 - 0.05 * std::sin(6 * u) * std::cos(5 * v));
        });
    const Mat first = wall.colRange(0, 2).clone();
    Mat second = first.clone();
    wall.col(2).copyTo(second.col(0));
    RNG(2).fill(second.rowRange(100, 300), RNG::UNIFORM, 0, 500);
    Mat flat = second.clone();
    Mat(0.9 * first.rowRange(0, 100)).copyTo(flat.rowRange(0, 100));
    const Matx33d camera(500, 0, 250, 0, 500, 250, 0, 0, 1);

    FundamentalReport report;
    const auto outcome = [&](const Mat& matrix) { return Outcome{matrix, report.stopReason}; };
    expectCancellable(
        [&] { return outcome(estimateFundamental(first, second, 1, noArray(), report)); });
    expectCancellable(
        [&] { return outcome(estimateHomography(first, flat, 1, noArray(), report)); });
    expectCancellable([&] {
        Mat R, t;
        return outcome(estimateRelativePose(first, second, camera, noArray(), camera, noArray(), 1,
                                            R, t, noArray(), report));
    });
}

TEST(Incidence_Progress, registrationCanBeCancelled)
{
    const Mat hills = scattered(2000, 0, [](double u, double v) {
        return Vec3d(u, v,
                     0.08 * std::sin(7 * u + 3 * v * v) + 0.06 * std::cos(11 * v - 4 * u * v));
    });
    const Mat moved = hills + 0.01, pattern = hills(Rect(0, 0, 2, 60)).clone();
    RegistrationReport report;
    const auto outcome = [&](const Mat& motion) { return Outcome{motion, report.stopReason}; };
    expectCancellable([&] { return outcome(registerRigid3D(hills, moved, noArray(), report)); });
    expectCancellable(
        [&] { return outcome(registerRigid2D(pattern, Mat(1 - pattern), noArray(), report)); });
    expectCancellable(
        [&] { return outcome(refineRigid3D(hills, moved, Matx44d::eye(), noArray(), report)); });
}

} // namespace
} // namespace opencv_test
