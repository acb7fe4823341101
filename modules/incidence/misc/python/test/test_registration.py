#!/usr/bin/env python
import cv2 as cv
import numpy as np

from tests_common import NewOpenCVTests

TURN = np.array([[0, 0, -1], [1, 0, 0], [0, -1, 0]], float)


def hills(seed):
    """Points of a surface, and their normals."""
    x, y = np.random.RandomState(seed).rand(2, 5000)
    a, b = 7 * x + 3 * y * y, 11 * y - 4 * x * y
    slopes = (0.56 * np.cos(a) + 0.24 * y * np.sin(b),
              0.48 * y * np.cos(a) - 0.06 * (11 - 4 * x) * np.sin(b))
    return (np.c_[x, y, 0.08 * np.sin(a) + 0.06 * np.cos(b)],
            np.c_[slopes[0], slopes[1], -np.ones_like(x)])


class incidence_registration_test(NewOpenCVTests):
    def test_surfaces_with_normals(self):
        (source, source_normals), (target, target_normals) = hills(1), hills(2)
        motion, pairs, report = cv.incidence.registerRigid3D(
            np.float32(source @ TURN), target,
            sourceNormals=source_normals @ TURN, targetNormals=target_normals)
        np.testing.assert_allclose(motion[:3], np.c_[TURN, np.zeros(3)], atol=1e-3)
        self.assertEqual(report.mode, cv.incidence.REGISTRATION_SURFACE)
        self.assertEqual(pairs.shape, (round(report.overlap * len(source)), 2))
        self.assertGreater(report.overlap, 0.95)

    def test_pattern_in_the_plane(self):
        target = np.random.RandomState(3).rand(200, 2)
        params = cv.incidence.RegistrationParams()
        params.eps = 1e-6
        search = cv.incidence.SearchParams()
        search.method = cv.incidence.SEARCH_BRUTE_FORCE
        params.search = search
        motion, pairs, report = cv.incidence.registerRigid2D(1 - target[:30], target, params=params)
        np.testing.assert_allclose(motion, [[-1, 0, 1], [0, -1, 1], [0, 0, 1]], atol=1e-9)
        np.testing.assert_array_equal(pairs, np.c_[:30, :30])
        self.assertEqual((report.eps, report.stopReason), (1e-6, cv.incidence.STOP_CONFIDENT))

    def test_nothing_found_is_none(self):
        motion, _, report = cv.incidence.registerRigid3D(np.eye(3)[:2], np.eye(3))
        self.assertIsNone(motion)
        self.assertEqual(report.stopReason, cv.incidence.STOP_TOO_FEW_DATA)

    def test_wrong_argument_is_named(self):
        with self.assertRaisesRegex(cv.error, "target"):
            cv.incidence.registerRigid3D(np.eye(3), np.eye(2))


if __name__ == "__main__":
    NewOpenCVTests.bootstrap()
