#!/usr/bin/env python
import cv2 as cv
import numpy as np

from tests_common import NewOpenCVTests

COUNT = 600
RECTIFIED = np.array([[0, 0, 0], [0, 0, -1], [0, 1, 0]], float)


def keypoints_at(points):
    return [cv.KeyPoint(float(x), float(y), 3) for x, y in points]


class incidence_epipolar_test(NewOpenCVTests):

    def setUp(self):
        super().setUp()
        rng = np.random.default_rng(1)
        self.first = rng.uniform(0, 500, (COUNT, 2))
        self.second = self.first.copy()
        self.second[:, 0] -= 50 + 20 * np.sin(self.first / 100).prod(1)
        self.looks = rng.random((COUNT, 32), np.float32)

    def assert_rectified(self, F):
        np.testing.assert_allclose(F / F[2, 1], RECTIFIED, atol=1e-3)

    def assert_nearly_all_matched(self, matches):
        self.assertGreater(len(matches), 0.9 * COUNT)
        self.assertTrue(all(match.queryIdx == match.trainIdx for match in matches))

    def test_score(self):
        batch = np.vstack([RECTIFIED, [[0, 0, 1], [0, 0, 0], [-1, 0, 0]]])
        supported, expected, incidences = cv.incidence.scoreFundamental(
            batch, self.first, self.second, 0.1)
        near = abs(self.first[:, None] - self.second) <= 0.1
        self.assertEqual(supported.ravel().tolist(), near.any(1).sum(0)[::-1].tolist())
        self.assertEqual(incidences.ravel().tolist(), near.sum((0, 1))[::-1].tolist())
        self.assertLess(expected.max(), COUNT / 2)

        params = cv.incidence.EpipolarScoreParams()
        params.lookAlikes = 1
        supported, _, _ = cv.incidence.scoreFundamental(
            batch, self.first, self.looks, self.second, self.looks, 0.1, params=params)
        self.assertEqual(supported.ravel().tolist(), [COUNT, 0])

        candidates = [cv.DMatch(i, i, 0) for i in range(50)]
        supported, _, _ = cv.incidence.scoreFundamental(
            batch, self.first, self.second, candidates, 0.1)
        self.assertEqual(supported.ravel().tolist(), [50, 0])

    def test_match(self):
        params = cv.incidence.EpipolarMatchParams()
        params.ratio = 0.8
        for convert in (np.float32, keypoints_at):
            self.assert_nearly_all_matched(cv.incidence.matchEpipolar(
                RECTIFIED, convert(self.first), self.looks, convert(self.second), self.looks, 1,
                params=params))

    def test_estimate_from_matches(self):
        self.second[:100, 1] += np.linspace(20, 300, 100)
        params = cv.incidence.FundamentalParams()
        params.seed = 3
        F, mask, report = cv.incidence.estimateFundamental(
            self.first, self.second, 1, params=params)
        self.assert_rectified(F)
        self.assertEqual(mask.ravel().tolist(), [0] * 100 + [1] * (COUNT - 100))
        self.assertEqual((report.inliers, report.degenerate, report.stopReason),
                         (COUNT - 100, False, cv.incidence.STOP_CONFIDENT))
        self.assertIsNone(cv.incidence.estimateFundamental(self.first, self.first, 1)[0])

    def test_estimate_from_scores_and_from_a_matchers_list(self):
        K = np.array([[500, 0, 250], [0, 500, 250], [0, 0, 1.0]])
        pairs = [cv.DMatch(i, i, i) for i in range(COUNT)]
        for views in ((self.first, self.second, np.linspace(1, 0, COUNT)),
                      (keypoints_at(self.first), keypoints_at(self.second), pairs)):
            F, mask, _ = cv.incidence.estimateFundamental(
                *views, 1, params=cv.incidence.TwoViewParams())
            self.assert_rectified(F)
            self.assertEqual(mask.sum(), COUNT)
            pose = cv.incidence.estimateRelativePose(*views, K, None, K, None, eps=1)
            self.assert_rectified(pose[0])
            self.assertGreater(cv.incidence.estimateHomography(*views, 2)[2].inliers, 50)

    def test_estimate_from_keypoints(self):
        F, matches, report = cv.incidence.estimateFundamental(
            keypoints_at(self.first), self.looks, keypoints_at(self.second), self.looks, 1)
        self.assert_rectified(F)
        self.assert_nearly_all_matched(matches)
        self.assertEqual(report.inliers, len(matches))

    def test_pose(self):
        K = np.array([[500, 0, 250], [0, 500, 250], [0, 0, 1]], np.float32)
        cameras = (K, None, K, np.zeros(5))
        E, R, t, mask, report = cv.incidence.estimateRelativePose(
            self.first, self.second, *cameras, 1)
        self.assert_rectified(E)
        np.testing.assert_allclose(np.c_[R, t], np.c_[np.eye(3), [-1, 0, 0]], atol=1e-6)
        self.assertEqual((mask.sum(), report.rotationOnly), (COUNT, False))

        _, _, t, matches, _ = cv.incidence.estimateRelativePose(
            keypoints_at(self.first), self.looks, keypoints_at(self.second), self.looks,
            *cameras, 1, params=cv.incidence.TwoViewParams())
        np.testing.assert_allclose(t.ravel(), [-1, 0, 0], atol=1e-4)
        self.assert_nearly_all_matched(matches)

        report = cv.incidence.estimateRelativePose(self.first, self.first, *cameras, 1)[-1]
        self.assertTrue(report.rotationOnly)

    def test_homography(self):
        truth = np.array([[0.9, 0.1, 30], [-0.2, 1.1, 10], [2e-4, 1e-4, 1]])
        moved = cv.perspectiveTransform(self.first[None], truth)[0]
        H, mask, _ = cv.incidence.estimateHomography(self.first, moved, 2)
        np.testing.assert_allclose(H, truth, rtol=1e-6)
        self.assertEqual(mask.sum(), COUNT)

        H, matches, _ = cv.incidence.estimateHomography(
            keypoints_at(self.first), self.looks, keypoints_at(moved), self.looks, 2)
        np.testing.assert_allclose(H, truth, rtol=1e-3)
        self.assert_nearly_all_matched(matches)

        H, _, report = cv.incidence.estimateHomography(self.first / 500, moved / 500, 2)
        self.assertEqual((H, report.refusal), (None, cv.incidence.REFUSAL_EPS_TOO_LARGE))


if __name__ == "__main__":
    NewOpenCVTests.bootstrap()
