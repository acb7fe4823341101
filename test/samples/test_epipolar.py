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

    def test_a_stereo_pair_gives_its_pose(self):
        result = self.result(PROGRAM, PHOTOS / "aloeL.jpg", PHOTOS / "aloeR.jpg", "--features=2000",
                             "--camera=3740,3740,641,555", "--out=out.png")
        np.testing.assert_allclose(result["t"], [-1, 0, 0], atol=0.05)
        self.assertFalse(result["rotation_only"])

    def test_a_warped_photo_gives_its_homography(self):
        truth = np.array([[0.8, 0.2, 20], [-0.1, 0.9, 60], [3e-4, 1e-4, 1]])
        photo = cv2.imread(str(PHOTOS / "box.png"))
        cv2.imwrite(str(self.folder / "warped.png"), cv2.warpPerspective(photo, truth, (400, 300)))
        result = self.result(PROGRAM, PHOTOS / "box.png", "warped.png", "--model=homography",
                             "--out=out.png")
        points = np.array(result["matches"])[None, :, :2]
        found, expected = (cv2.perspectiveTransform(points, np.reshape(H, (3, 3)))
                           for H in (result["H"], truth))
        self.assertGreater(points.shape[1], 200)
        self.assertLess(abs(found - expected).max(), 0.3)
        self.assertNotIn("F", result)

    def test_dim_photos_still_match(self):
        for side in "LR":
            photo = cv2.imread(str(PHOTOS / f"aloe{side}.jpg"), cv2.IMREAD_REDUCED_GRAYSCALE_4)
            cv2.imwrite(str(self.folder / f"{side}.png"), photo // 10)
        rows = np.array(self.result(PROGRAM, "L.png", "R.png")["matches"])
        self.assertGreater(len(rows), 100)
        self.assertLess(abs(rows[:, 1] - rows[:, 3]).mean(), 0.4)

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

    def test_a_sorted_list_needs_few_right_matches(self):
        wrong = np.random.default_rng(3).uniform(0, 1000, (2000, 4))
        path = self.write_table("matches.txt", np.r_[rectified_matches(40), wrong])
        result = self.result(PROGRAM, f"--matches={path}", "--best-first", "--max-samples=2000")
        self.assertLess(np.median(line_distances(result, rectified_matches(100))), 0.5)

    def test_two_cameras_and_a_lens_give_the_pose(self):
        points = np.random.default_rng(2).uniform([-2, -2, 4], [2, 2, 9], (80, 3))
        turn, shift = np.array([0.02, -0.1, 0.05]), np.array([0.8, 0, 0.6])
        lens = np.array([-0.2, 0.05, 0, 0])
        first = 900 * points[:, :2] / points[:, 2:] + 500
        camera = np.array([[600, 0, 320], [0, 610, 240], [0, 0, 1.0]])
        second = cv2.projectPoints(points, turn, shift, camera, lens)[0][:, 0]
        path = self.write_table("matches.txt", np.c_[first, second])
        result = self.result(PROGRAM, f"--matches={path}", "--camera=900,900,500,500",
                             "--camera2=600,610,320,240,-0.2,0.05,0,0", "--out=out.png")
        np.testing.assert_allclose(result["R"], cv2.Rodrigues(turn)[0].ravel(), atol=1e-5)
        np.testing.assert_allclose(result["t"], shift, atol=1e-5)
        self.assertEqual(len(result["matches"]), 80)
        ideal = cv2.projectPoints(points, turn, shift, camera, None)[0][:, 0]
        self.assertLess(line_distances(result, np.c_[first, ideal]).max(), 1e-2)

    def test_a_refusal_names_its_cause(self):
        for cause, rows in (("eps_too_large", rectified_matches(50) / 1000),
                            ("duplicates", np.tile(rectified_matches(3), (9, 1)))):
            path = self.write_table("matches.txt", rows)
            result = self.result(PROGRAM, f"--matches={path}", exit_code=1)
            self.assertEqual(result["refusal"], cause)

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
        for flags in (["--camera=1,2,3"], ["--camera=0,1,2,3"], ["--camera2=1,1,0,0"],
                      ["--camera=1,1,0,0", "--model=homography"]):
            self.assert_refused(PROGRAM, f"--matches={good}", *flags, naming="--camera")
        self.assert_refused(PROGRAM, photo, photo, "--best-first", naming="--best-first")
        self.assert_refused(PROGRAM, photo, naming="SECOND")
        self.assert_refused(PROGRAM, photo, "missing.png", naming="missing.png")
        self.assert_refused(PROGRAM, photo, photo, "--features=0", naming="--features")


if __name__ == "__main__":
    unittest.main()
