"""incidence_epipolar on photos and on tables of matches."""
import unittest

import cv2
import numpy as np

from harness import PHOTOS, SampleTest

PROGRAM = "incidence_epipolar"


def line_distances(result, rows):
    """From each second point to the epipolar line of its first."""
    lines = np.c_[rows[:, :2], np.ones(len(rows))] @ np.reshape(result["F"], (3, 3)).T
    return abs((lines[:, :2] * rows[:, 2:]).sum(1) + lines[:, 2]) / np.hypot(*lines[:, :2].T)


def rectified_matches(count):
    rng = np.random.default_rng(1)
    first = rng.uniform(0, 1000, (count, 2))
    return np.c_[first, first[:, 0] - rng.uniform(20, 200, count), first[:, 1]]


class Photos(SampleTest):
    def test_a_stereo_pair_of_two_sizes_matches_its_true_disparity(self):
        right = cv2.imread(str(PHOTOS / "aloeR.jpg"))
        small = cv2.resize(right, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        cv2.imwrite(str(self.folder / "right.png"), small)
        result = self.result(PROGRAM, PHOTOS / "aloeL.jpg", "right.png", "--out=out.png")

        rows = np.array(result["matches"])
        columns, heights = rows[:, :2].round().astype(int).T
        disparity = cv2.imread(str(PHOTOS / "aloeGT.png"), 0)[heights, columns]
        truth = np.c_[rows[:, :2], (rows[:, 0] - disparity) / 2 - 0.25, rows[:, 1] / 2 - 0.25]
        rows, truth = rows[disparity > 0], truth[disparity > 0]
        self.assertGreater(len(rows), 1000)
        self.assertGreater(np.mean(np.linalg.norm(rows - truth, axis=1) < 1), 0.95)
        self.assertLess(line_distances(result, truth).mean(), 0.1)
        self.assertFalse(result["degenerate"])
        self.assertGreater(cv2.imread(str(self.folder / "out.png")).std(), 20)

    def test_large_photos_are_matched_all_over(self):
        for side in "LR":
            photo = cv2.imread(str(PHOTOS / f"aloe{side}.jpg"), 0)
            cv2.imwrite(str(self.folder / f"{side}.png"), cv2.resize(photo, (1700, 1110)))
        rows = np.array(self.result(PROGRAM, "L.png", "R.png", "--features=20000")["matches"])
        self.assertLess(abs(rows[:, 1] - rows[:, 3]).mean(), 0.3)
        self.assertGreater(np.histogram2d(rows[:, 0], rows[:, 1], 2)[0].min(), 500)

    def test_a_turning_camera_is_degenerate_at_any_thread_count(self):
        photos = [PHOTOS / f"Blender_Suzanne{i}.jpg" for i in (1, 2)]
        one, two = (self.result(PROGRAM, *photos, f"--threads={n}") for n in (1, 2))
        self.assertTrue(one["degenerate"])
        self.assertGreater(len(one["matches"]), 50)
        self.assertEqual((one["F"], one["matches"]), (two["F"], two["matches"]))

    def test_identical_unrelated_and_blank_photos_give_nothing(self):
        cv2.imwrite(str(self.folder / "dot.png"), np.zeros((1, 1), np.uint8))
        for second in (PHOTOS / "box.png", PHOTOS / "left.jpg", "dot.png"):
            with self.subTest(second=second):
                result = self.result(PROGRAM, PHOTOS / "box.png", second, "--out=out.png",
                                     exit_code=1)
                self.assertNotIn("F", result)
                self.assertEqual(result["matches"], [])


class Tables(SampleTest):
    def test_inliers_come_back_unchanged(self):
        inliers = rectified_matches(100)
        outliers = rectified_matches(80) + [0, 0, 0, 1] * np.arange(20, 420, 5)[:, None]
        path = self.write_table("matches.txt", np.r_[inliers, outliers])
        result = self.result(PROGRAM, f"--matches={path}", "--out=out.png")
        self.assertEqual(result["matches"], inliers.tolist())
        self.assertLess(line_distances(result, inliers).max(), 1e-6)
        self.assertGreater(cv2.imread(str(self.folder / "out.png")).std(), 5)

    def test_six_matches_give_nothing(self):
        path = self.write_table("matches.txt", rectified_matches(6))
        result = self.result(PROGRAM, f"--matches={path}", "--out=out.png", exit_code=1)
        self.assertNotIn("F", result)

    def test_wrong_input_is_named(self):
        good = self.write_table("matches.txt", rectified_matches(20))
        narrow = self.write_table("narrow.txt", rectified_matches(20)[:, :3])
        photo = PHOTOS / "box.png"
        self.assert_refused(PROGRAM, f"--matches={narrow}", naming="narrow.txt")
        self.assert_refused(PROGRAM, f"--matches={good}", photo, naming="box.png")
        self.assert_refused(PROGRAM, f"--matches={good}", "--features=9", naming="--features")
        self.assert_refused(PROGRAM, photo, naming="SECOND")
        self.assert_refused(PROGRAM, photo, "missing.png", naming="missing.png")
        self.assert_refused(PROGRAM, photo, photo, "--features=0", naming="--features")


if __name__ == "__main__":
    unittest.main()
