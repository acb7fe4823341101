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

    def test_a_guess_is_refined(self):
        guess = np.c_[TURN, [0.03, -0.04, 0.02]]
        motion, _, report = cv.incidence.refineRigid3D(hills(1)[0] @ TURN, hills(2)[0], guess)
        np.testing.assert_allclose(motion[:3], np.c_[TURN, np.zeros(3)], atol=2e-3)
        self.assertGreater(report.confidence, 0.99)
        markers = np.random.RandomState(4).rand(100, 2)
        motion, _, _ = cv.incidence.refineRigid2D(markers + 0.01, markers, np.eye(3))
        np.testing.assert_allclose(motion[:2, 2], -0.01)

    def test_up_and_best_effort(self):
        params = cv.incidence.RegistrationParams()
        params.up = (0, 0, 1)
        params.bestEffort = True
        params.maxSamples = 100
        source, target = hills(1)[0], hills(2)[0]
        motion, _, _ = cv.incidence.registerRigid3D(source * [-1, -1, 1], target, params=params)
        np.testing.assert_allclose(motion, np.diag([-1, -1, 1, 1]), atol=2e-3)
        motion, _, report = cv.incidence.registerRigid3D(source @ TURN, target, params=params)
        self.assertTrue(motion is None or report.confidence < 0.5)
        self.assertEqual(report.refusal, cv.incidence.REGISTRATION_NO_OVERLAP)

    def test_oriented_triangles(self):
        points, normals = (rows[:300] for rows in hills(5))
        triples = cv.incidence.findOrientedTriangles(
            points, normals, points[[7, 3, 9]] @ TURN, -normals[[7, 3, 9]] @ TURN, 1e-3, 0.01)
        np.testing.assert_array_equal(triples, [[7, 3, 9]])

    def test_nothing_found_is_none(self):
        motion, _, report = cv.incidence.registerRigid3D(np.eye(3)[:2], np.eye(3))
        self.assertIsNone(motion)
        self.assertEqual(report.stopReason, cv.incidence.STOP_TOO_FEW_DATA)

    def test_prepared_target_and_instances(self):
        source, target = hills(1)[0] @ TURN, hills(2)[0]
        motion, _, report = cv.incidence.RegistrationTarget(target).registerRigid(source)
        np.testing.assert_array_equal(motion, cv.incidence.registerRigid3D(source, target)[0])
        self.assertEqual(report.information.shape, (6, 6))
        copies, _ = cv.incidence.registerInstances(source, target, 1)
        np.testing.assert_allclose(copies[0].motion, motion, atol=1e-3)
        self.assertGreater(copies[0].report.confidence, 0.9)

    def test_mesh_is_sampled(self):
        points, normals = cv.incidence.sampleMesh(np.eye(3), np.int32([[0, 1, 2]]), 50)
        np.testing.assert_allclose(points.sum(axis=1), np.ones(50))
        np.testing.assert_allclose(normals, np.full((50, 3), 3 ** -0.5))

    def test_wrong_argument_is_named(self):
        with self.assertRaisesRegex(cv.error, "target"):
            cv.incidence.registerRigid3D(np.eye(3), np.eye(2))


if __name__ == "__main__":
    NewOpenCVTests.bootstrap()
