#!/usr/bin/env python
import cv2 as cv
import numpy as np

from tests_common import NewOpenCVTests


class incidence_sweep_test(NewOpenCVTests):

    def setUp(self):
        super().setUp()
        rng = np.random.default_rng(1)
        self.points = rng.random((10000, 2))
        self.points[:100, 1] = 0.5 * self.points[:100, 0] + 0.2 + rng.normal(0, 1e-4, 100)

    def test_finds_a_faint_line_with_its_exact_count(self):
        params = cv.incidence.SweepParams()
        params.eps = 4e-4
        found = cv.incidence.sweepShapes(self.points, cv.incidence.SHAPE_LINE_2D, params=params)
        (a, b, c), = found.shapes
        np.testing.assert_allclose([-a / b, -c / b], [0.5, 0.2], atol=2e-4)
        self.assertEqual(found.counts[0, 0], (abs(self.points @ [a, b] + c) <= 4e-4).sum())

    def test_weights_of_zero_leave_points_out(self):
        weights = np.ones(len(self.points))
        for weight, stop in (1, cv.incidence.STOP_BUDGET), (0, cv.incidence.STOP_CONFIDENT):
            weights[:100] = weight
            params = cv.incidence.SweepParams()
            params.maxShapes = 1
            found = cv.incidence.sweepShapes(self.points, cv.incidence.SHAPE_LINE_2D, weights,
                                             params)
            self.assertEqual(found.stopReason, stop)


if __name__ == "__main__":
    NewOpenCVTests.bootstrap()
