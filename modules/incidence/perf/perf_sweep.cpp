// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../test/test_sweep_scenes.hpp"
#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

typedef TestBaseWithParam<tuple<int, int>> Incidence_Sweep;

PERF_TEST_P(Incidence_Sweep, sweepShapes,
            testing::Combine(testing::Values<int>(SHAPE_LINE_2D, SHAPE_CIRCLE_2D, SHAPE_PLANE),
                             testing::Values(1000, 100000)))
{
    const int type = get<0>(GetParam()), size = get<1>(GetParam());
    const needles::Needle needle(theRNG(), type, size, 100 + size / 200, 1e-3);
    SweepResult found;

    TEST_CYCLE() found = sweepShapes(needle.points, type);

    EXPECT_TRUE(needle.isRow(found.shapes, 0));
    SANITY_CHECK_NOTHING();
}

} // namespace
} // namespace opencv_test
