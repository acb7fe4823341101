#!/usr/bin/env python
import cv2 as cv
import numpy as np

from tests_common import NewOpenCVTests


def with_eps(eps):
    params = cv.incidence.FitParams()
    params.eps = eps
    return params


class incidence_fitting_test(NewOpenCVTests):

    def test_each_shape(self):
        rng = np.random.default_rng(1)
        s, t, zero = np.linspace(-1, 1, 200), rng.uniform(-1, 1, 200), np.zeros(200)
        ring = np.c_[np.cos(3 * s), np.sin(3 * s)]
        cases = [(cv.incidence.fitLines, np.c_[s, zero + 0.5], [0, 1, -0.5]),
                 (cv.incidence.fitCircles, ring, [0, 0, 1]),
                 (cv.incidence.fitPlanes, np.c_[s, t, zero + 0.5], [0, 0, 1, -0.5]),
                 (cv.incidence.fitSpheres, np.c_[ring * np.sqrt(1 - t * t)[:, None], t],
                  [0, 0, 0, 1]),
                 (cv.incidence.fitLines3D, np.c_[s, zero, zero], [1, 0, 0, 0, 0, 0]),
                 (cv.incidence.fitCircles3D, np.c_[ring, zero], [0, 0, 0, 0, 0, 1, 1])]
        for fit, points, expected in cases:
            outliers = rng.uniform(-1, 1, points.shape)
            result = fit(np.vstack([points, outliers]), params=with_eps(0.005))
            np.testing.assert_allclose(result.models, [expected], atol=0.005)
            self.assertEqual(result.labels[:200].ravel().tolist(), [0] * 200)
            self.assertEqual(result.support.tolist(), [[(result.labels == 0).sum()]])

    def test_lines_of_an_image(self):
        image = np.zeros((200, 200, 3), np.uint8)
        image[:, 80:] = 255
        edge_params = cv.incidence.EdgeParams()
        edge_params.sigma = 1.5
        points, normals = cv.incidence.extractEdgePoints(image, params=edge_params)
        np.testing.assert_allclose(normals, [[1, 0]] * 198)
        params = with_eps(0.75)
        search = cv.incidence.SearchParams()
        search.method = cv.incidence.SEARCH_BRUTE_FORCE
        params.search = search
        result = cv.incidence.fitLines(points, normals, params)
        np.testing.assert_allclose(result.models, [[1, 0, -79.5]], atol=1e-6)
        np.testing.assert_allclose(result.segments, [[79.5, 198, 79.5, 1]], atol=1e-6)
        self.assertEqual(result.segmentLabels.tolist(), [[0]])
        self.assertEqual(result.stopReason, cv.incidence.STOP_CONFIDENT)

    def test_surfaces_and_normals(self):
        turn, height = np.random.default_rng(1).uniform(0, 6, (2, 1000))
        pipe = np.c_[np.cos(turn), np.sin(turn), height]
        result = cv.incidence.fitSurfaces(pipe)
        self.assertEqual(result.shapes.tolist(), [[cv.incidence.SHAPE_CYLINDER]])
        np.testing.assert_allclose(result.models[0, [2, 6]], [1, 1], atol=1e-6)
        self.assertEqual(result.patches.ravel().tolist(), [0] * 1000)
        params = cv.incidence.FitParams()
        params.axis = (0, 0, 1)
        self.assertEqual(len(cv.incidence.fitCylinders(pipe, params=params).models), 1)
        normals = cv.incidence.estimateNormals(pipe)
        np.testing.assert_allclose((normals * pipe)[:, :2].sum(axis=1), -1, atol=0.1)

    def test_no_model_and_wrong_arguments(self):
        result = cv.incidence.fitPlanes(np.ones((8, 6, 3), np.float32))
        self.assertEqual(result.stopReason, cv.incidence.STOP_TOO_FEW_DATA)
        self.assertEqual(result.labels.ravel().tolist(), [-1] * 48)
        with self.assertRaisesRegex(cv.error, "eps"):
            cv.incidence.fitLines(np.ones((9, 2)), params=with_eps(-1))


if __name__ == "__main__":
    NewOpenCVTests.bootstrap()
