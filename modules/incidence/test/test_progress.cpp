// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_precomp.hpp"

#include "consensus/progress.hpp"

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

} // namespace
} // namespace opencv_test
