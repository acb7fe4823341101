#!/usr/bin/env python
import cv2 as cv
import numpy as np

from tests_common import NewOpenCVTests

EPS = 0.02


def as_rows(array):
    """OpenCV returns None for an empty matrix."""
    return [] if array is None else array.tolist()


class incidence_search_test(NewOpenCVTests):

    def setUp(self):
        super().setUp()
        rng = np.random.default_rng(1)
        self.points = rng.random((300, 3))
        self.spheres = rng.random((40, 4))
        reach = np.linalg.norm(self.points - self.spheres[:, None, :3], axis=2)
        self.near = abs(reach - self.spheres[:, 3:]) <= EPS  # a row for each sphere
        self.query = (self.spheres, cv.incidence.SHAPE_SPHERE, EPS)
        self.counts = self.near.sum(1, keepdims=True).tolist()
        self.pairs = np.argwhere(self.near)[:, ::-1].tolist()

    def test_count_and_find(self):
        self.assertEqual(as_rows(cv.incidence.countIncidences(self.points, *self.query)),
                         self.counts)
        self.assertEqual(as_rows(cv.incidence.findIncidences(self.points, *self.query)), self.pairs)

    def test_index(self):
        index = cv.incidence.IncidenceIndex(self.points)
        self.assertEqual(index.size(), 300)
        self.assertEqual(as_rows(index.count(*self.query)), self.counts)
        self.assertEqual(as_rows(index.find(*self.query)), self.pairs)

    def test_oriented(self):
        normals = np.random.default_rng(2).normal(size=self.points.shape)
        outward = self.points - self.spheres[:, None, :3]
        lengths = np.linalg.norm(outward, axis=2) * np.linalg.norm(normals, axis=1)
        agree = self.near & (abs((outward * normals).sum(2)) >= np.cos(0.8) * lengths)
        counts = agree.sum(1, keepdims=True).tolist()
        pairs = np.argwhere(agree)[:, ::-1].tolist()
        self.assertTrue(0 < len(pairs) < len(self.pairs))
        given, query = (self.points, normals), (*self.query, 0.8)
        self.assertEqual(as_rows(cv.incidence.countOrientedIncidences(*given, *query)), counts)
        self.assertEqual(as_rows(cv.incidence.findOrientedIncidences(*given, *query)), pairs)
        index = cv.incidence.IncidenceIndex(*given)
        self.assertEqual(as_rows(index.countOriented(*query)), counts)
        self.assertEqual(as_rows(index.findOriented(*query)), pairs)

    def test_cylinder(self):
        upright = np.array([[0, 0, 1, 0.5, 0.5, 0, 0.3]])
        near = abs(np.linalg.norm(self.points[:, :2] - 0.5, axis=1) - 0.3) <= EPS
        counts = cv.incidence.countIncidences(
            self.points, upright, cv.incidence.SHAPE_CYLINDER, EPS)
        self.assertEqual(as_rows(counts), [[near.sum()]])

    def test_array_layouts(self):
        points = np.array([[0, 0], [1, 1], [2, 2], [2, 0]])
        diagonal = np.array([[1.0, -1, 0]])
        for layout in (points, np.int32(points), np.float32(points)[:, None], np.float64(points),
                       np.asfortranarray(points, float), np.repeat(points, 2, 1)[:, ::2]):
            counts = cv.incidence.countIncidences(layout, diagonal, cv.incidence.SHAPE_LINE_2D, 0)
            self.assertEqual(as_rows(counts), [[3]])

    def test_pairs_at_distance(self):
        first, second = self.points[:100], self.points[100:]
        near = abs(np.linalg.norm(first[:, None] - second, axis=2) - 0.5) <= EPS
        self.assertEqual(as_rows(cv.incidence.findPairsAtDistance(first, second, 0.5, EPS)),
                         np.argwhere(near).tolist())

    def test_blocks(self):
        blocks, points, shapes = cv.incidence.findIncidenceBlocks(self.points, *self.query)
        covered = np.zeros(self.near.shape, int)
        for first, last, first_shape, last_shape in blocks:
            covered[shapes[first_shape:last_shape], points[first:last].T] += 1
        self.assertEqual(covered.tolist(), self.near.astype(int).tolist())

    def test_congruent_triangles(self):
        triples = cv.incidence.findCongruentTriangles(self.points, self.points[[7, 3, 5]] + 1, 1e-9)
        self.assertEqual(as_rows(triples), [[7, 3, 5]])

    def test_params(self):
        params = cv.incidence.SearchParams()
        self.assertEqual((params.method, params.slack), (cv.incidence.SEARCH_AUTO, 1))
        params.method = cv.incidence.SEARCH_PRIMAL_DUAL
        pairs = cv.incidence.findIncidences(self.points, *self.query, params=params)
        self.assertEqual(as_rows(pairs), self.pairs)
        params.maxResults = len(self.pairs) - 1
        with self.assertRaisesRegex(cv.error, "maxResults"):
            cv.incidence.findIncidences(self.points, *self.query, params=params)

    def test_a_wrong_argument_is_named(self):
        with self.assertRaisesRegex(cv.error, "eps"):
            cv.incidence.countIncidences(self.points, self.spheres, cv.incidence.SHAPE_SPHERE, -1)


if __name__ == "__main__":
    NewOpenCVTests.bootstrap()
