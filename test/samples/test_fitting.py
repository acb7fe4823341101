"""incidence_lines, incidence_circles, incidence_ellipses and incidence_shapes3d."""
import unittest

import cv2
import numpy as np
from harness import PHOTOS, SCANS, SampleTest


def rows_of(result):
    return np.array([model["model"] for model in result["models"]])


def coloured_pixels(path):
    return int((np.ptp(cv2.imread(str(path)), axis=2) > 100).sum())


class FittingTest(SampleTest):
    def setUp(self):
        super().setUp()
        self.rng = np.random.default_rng(1)

    def labels(self):
        return np.loadtxt(self.folder / "labels.txt", int, ndmin=2)

    def cluttered(self, points):
        """A file of the points with noise, and as many outliers in the unit square or cube."""
        noisy = points + self.rng.normal(0, 0.002, points.shape)
        return self.write_table("points.txt", np.vstack([noisy, self.rng.random(points.shape)]))


class Lines(FittingTest):
    def test_the_grid_of_a_sudoku(self):
        result = self.result("incidence_lines", PHOTOS / "sudoku.png", "--max-models=30",
                             "--out=lines.png")
        lines = rows_of(result)
        self.assertEqual(lines.shape, (30, 3))
        self.assertGreaterEqual((abs(lines[:, 0]) > 0.98).sum(), 8)
        self.assertGreaterEqual((abs(lines[:, 1]) > 0.98).sum(), 8)
        inliers = [model["inliers"] for model in result["models"]]
        self.assertEqual(inliers, sorted(inliers, reverse=True))
        for line, model in zip(lines, result["models"]):
            ends = np.reshape(model["segments"], (-1, 2))
            np.testing.assert_allclose(ends @ line[:2] + line[2], 0, atol=1e-6)
        self.assertGreater(coloured_pixels(self.folder / "lines.png"), 5000)

    def test_the_thread_count_changes_nothing(self):
        one, two = (self.result("incidence_lines", PHOTOS / "building.jpg", f"--threads={count}")
                    for count in (1, 2))
        self.assertEqual(one["models"], two["models"])

    def test_a_table_of_points(self):
        x = self.rng.random(200)
        path = self.cluttered(np.c_[x, 0.25 + 0.5 * x])
        (a, b, c), = rows_of(self.result("incidence_lines", path, "--out=lines.png"))
        np.testing.assert_allclose([-a / b, -c / b], [0.5, 0.25], atol=0.002)
        self.assertGreater(coloured_pixels(self.folder / "lines.png"), 1000)

    def test_an_axis_picks_lines_by_their_normal(self):
        t = np.linspace(0, 1, 100)
        path = self.write_table("corner.txt", np.r_[np.c_[t, 0 * t], np.c_[0 * t, t]])
        for flags, normal in (([], [0, 1]), (["--across-axis"], [1, 0])):
            result = self.result("incidence_lines", path, "--axis=0.1,2", *flags)
            np.testing.assert_allclose(rows_of(result), [normal + [0]], atol=1e-3)
            self.assertEqual(len(result["models"][0]["sigmas"]), 3)
        self.assert_refused("incidence_lines", path, "--axis=0,0,1", naming="--axis")

    def test_nothing_in_noise_or_a_plain_image(self):
        cv2.imwrite(str(self.folder / "noise.png"), self.rng.integers(0, 256, (200, 300), np.uint8))
        cv2.imwrite(str(self.folder / "plain.png"), np.full((9, 9, 4), 99, np.uint16))
        self.write_table("noise.txt", self.rng.random((1000, 2)))
        self.write_table("same.txt", np.ones((20, 2)))
        for program in ("incidence_lines", "incidence_circles", "incidence_ellipses"):
            for name in ("noise.png", "plain.png", "noise.txt", "same.txt"):
                with self.subTest(program=program, name=name):
                    result = self.result(program, name, "--out=none.png", exit_code=1)
                    self.assertEqual(result["models"], [])

    def test_labels_have_a_row_for_each_point_or_pixel(self):
        path = self.write_table("line.txt", [[x, np.nan if x == 3 else 2 * x] for x in range(30)])
        model, = self.result("incidence_lines", path, "--labels=labels.txt")["models"]
        self.assertEqual(self.labels().tolist(), [[-(x == 3)] * 2 for x in range(30)])
        self.assertLess(model["rmse"], 1e-9)
        self.assertGreater(model["score"], 2)

        image = np.zeros((60, 80), np.uint8)
        image[:, 30] = 255
        cv2.imwrite(str(self.folder / "rule.png"), image)
        self.result("incidence_lines", "rule.png", "--labels=labels.txt")
        on_line = self.labels()[:, 0].reshape(image.shape) == 0
        self.assertEqual((on_line.sum(), on_line[:, 30].sum()), (58, 58))

    def test_the_summary_names_the_limit_that_was_reached(self):
        for count, told in ((5, True), (5000, False)):
            done = self.run_sample("incidence_lines", PHOTOS / "sudoku.png",
                                   f"--max-models={count}")
            self.assertEqual("raise --max-models" in done.stdout, told)


class Ellipses(FittingTest):
    def test_the_cap_the_ball_and_the_coin_in_a_photo(self):
        found = rows_of(self.result("incidence_ellipses", PHOTOS / "stuff.jpg", "--min-radius=5",
                                    "--out=rims.png"))
        np.testing.assert_allclose(sorted(found[:, :2].tolist()),
                                   [[209, 307], [229, 57], [396, 186]], atol=5)
        self.assertGreater(coloured_pixels(self.folder / "rims.png"), 500)

    def test_a_table_of_points(self):
        turn = self.rng.uniform(0, 2 * np.pi, 300)
        rim = (0.4 * np.cos(turn) + 0.2j * np.sin(turn)) * np.exp(0.7j) + 0.5 + 0.5j
        result = self.result("incidence_ellipses", self.cluttered(np.c_[rim.real, rim.imag]))
        np.testing.assert_allclose(rows_of(result), [[0.5, 0.5, 0.4, 0.2, 0.7]], atol=0.005)


class Circles(FittingTest):
    def test_the_sweets_in_a_photo(self):
        circles = rows_of(self.result("incidence_circles", PHOTOS / "smarties.png",
                                      "--out=circles.png"))
        self.assertGreaterEqual((abs(circles[:, 2] - 27) < 4).sum(), 12)
        self.assertLessEqual(len(circles), 20)

    def test_a_mask_and_a_polarity_pick_among_discs(self):
        image = np.full((100, 300), 120, np.uint8)
        for x, grey in ((50, 200), (150, 40), (250, 200)):
            cv2.circle(image, (x, 50), 30, grey, -1, cv2.LINE_AA)
        mask = np.zeros((100, 300, 3), np.uint8)
        mask[:, 100:, 2] = 1
        for name, picture in (("discs", image), ("mask", mask), ("small", mask[1:])):
            cv2.imwrite(str(self.folder / f"{name}.png"), picture)
        model, = self.result("incidence_circles", "discs.png", "--mask=mask.png",
                             "--polarity=bright")["models"]
        np.testing.assert_allclose(model["model"][:2], [250, 50], atol=0.1)
        self.assertEqual((model["polarity"], round(model["contrast"], -1)), (1, 80))
        self.assertGreater(model["coverage"], 0.99)
        self.assertTrue(all(0 < sigma < 0.1 for sigma in model["sigmas"]))
        self.result("incidence_circles", "discs.png", "--mask=mask.png", "--min-arc=350")
        self.assert_refused("incidence_circles", "discs.png", "--mask=small.png", naming="--mask")
        table = self.write_table("points.txt", self.rng.random((9, 2)))
        self.assert_refused("incidence_circles", table, "--mask=mask.png", naming="--mask")

    def test_radius_limits(self):
        angle = self.rng.uniform(0, 2 * np.pi, (400, 1))
        radius = np.repeat([[0.2], [0.4]], 200, axis=0)
        path = self.cluttered(0.5 + radius * np.c_[np.cos(angle), np.sin(angle)])
        for flag, expected in (("--min-radius=0.3", 0.4), ("--max-radius=0.3", 0.2)):
            circles = rows_of(self.result("incidence_circles", path, flag, "--out=circles.png"))
            np.testing.assert_allclose(circles, [[0.5, 0.5, expected]], atol=0.002)
        self.assert_refused("incidence_circles", path, "--min-radius=2", "--max-radius=1",
                            naming="--max-radius")


class Shapes3D(FittingTest):
    def test_each_shape_without_an_eps(self):
        s, t = self.rng.random((2, 500))
        half = np.full(500, 0.5)
        spokes = self.rng.normal(size=(500, 3))
        spokes /= np.linalg.norm(spokes, axis=1, keepdims=True)
        ring = np.c_[np.cos(2 * np.pi * s), np.sin(2 * np.pi * s), 0 * s]
        cases = {"plane": (np.c_[s, t, half], [0, 0, 1, -0.5]),
                 "sphere": (0.5 + 0.3 * spokes, [0.5, 0.5, 0.5, 0.3]),
                 "line": (np.c_[half, np.linspace(0, 1, 500), half], [0, 1, 0, 0.5, 0.5, 0.5]),
                 "circle": (0.5 + 0.3 * ring, [0.5, 0.5, 0.5, 0, 0, 1, 0.3])}
        for shape, (points, expected) in cases.items():
            with self.subTest(shape):
                result = self.result("incidence_shapes3d", self.cluttered(points),
                                     f"--shape={shape}", "--out=cloud.png")
                np.testing.assert_allclose(rows_of(result), [expected], atol=0.005)
                self.assertEqual((result["points"], len(result["bounds"])), (1000, 6))
                self.assertEqual("segments" in result["models"][0], shape == "line")
                self.assertGreater(coloured_pixels(self.folder / "cloud.png"), 1000)

    def write_pipe_before_a_wall(self):
        """A depth image in fifths of a millimetre, with a hole. Returns where the pipe is."""
        slope = np.tile((np.arange(160) - 80) / 200, (120, 1))
        root = 1 - (1 + slope ** 2) * (1 - 0.15 ** 2)
        depth = np.where(root > 0, (1 - np.sqrt(abs(root))) / (1 + slope ** 2), 1.5)
        depth += self.rng.normal(0, 0.0005, depth.shape)
        depth[:10, :10] = 0
        cv2.imwrite(str(self.folder / "depth.png"), np.uint16(np.round(5000 * depth)))
        return root > 0

    def test_the_surfaces_of_a_depth_image(self):
        on_pipe = self.write_pipe_before_a_wall()
        for scale in (5000, 0.0002):
            result = self.result("incidence_shapes3d", "depth.png", "--camera=200,200,80,60",
                                 f"--depth-scale={scale}", "--shape=surface", "--out=patches.png",
                                 "--labels=labels.txt", "--out-cloud=patches.xyz")
            wall, pipe = result["models"]
            self.assertEqual((wall["shape"], pipe["shape"]), ("plane", "cylinder"))
            np.testing.assert_allclose(wall["model"], [0, 0, 1, -1.5], atol=0.001)
            np.testing.assert_allclose(np.delete(pipe["model"], 4), [0, 1, 0, 0, 1, 0.15],
                                       atol=0.002)
            self.assertEqual((wall["patches"], pipe["patches"]), ([0, 1], [2]))
        models, patches = self.labels().T.reshape(2, 120, 160)
        self.assertGreater(((models == 1) == on_pipe).mean(), 0.97)
        self.assertTrue((patches[:10, :10] == -1).all())
        height, width, _ = cv2.imread(str(self.folder / "patches.png")).shape
        self.assertEqual(3 * width, 4 * height)
        colours = np.loadtxt(self.folder / "patches.xyz")[:, 3:]
        self.assertEqual(len(np.unique(np.c_[patches.ravel(), colours], axis=0)), 4)
        self.assertEqual(len(np.unique(colours, axis=0)), 4)

    def test_an_axis_picks_the_floor_or_the_wall(self):
        s, t = self.rng.random((2, 1500))
        path = self.write_table("corner.xyz", np.r_[np.c_[s, t, 0 * s], np.c_[0 * s, s, t]])
        for flags, normal in (([], [0, 0, 1]), (["--across-axis"], [1, 0, 0])):
            result = self.result("incidence_shapes3d", path, "--axis=0,0.1,2", *flags)
            np.testing.assert_allclose(rows_of(result), [normal + [0]], atol=1e-3)
        self.result("incidence_shapes3d", path, "--axis=0,0.1,2", "--axis-angle=1", exit_code=1)

    def test_flags_that_need_another_are_refused(self):
        self.write_pipe_before_a_wall()
        cloud = self.write_table("few.xyz", self.rng.random((9, 3)))
        for arguments, naming in ((["depth.png"], "--camera"),
                                  (["depth.png", "--camera=0,1,2,3"], "--camera"),
                                  ([PHOTOS / "stuff.jpg", "--camera=1,1,0,0"], "16 bits"),
                                  ([cloud, "--depth-scale=1000"], "--depth-scale"),
                                  ([cloud, "--axis-angle=5"], "--axis"),
                                  ([cloud, "--axis=0,0,0"], "--axis")):
            self.assert_refused("incidence_shapes3d", *arguments, naming=naming)

    def test_normals_come_from_the_file(self):
        result = self.result("incidence_shapes3d", SCANS / "parasaurolophus_6700.ply", "--normals",
                             "--max-models=2", "--eps=2")
        np.testing.assert_allclose(np.linalg.norm(rows_of(result)[:, :3], axis=1), [1, 1])
        path = self.write_table("bare.xyz", self.rng.random((50, 3)))
        self.assert_refused("incidence_shapes3d", path, "--normals", naming="bare.xyz")

    def test_too_few_points_still_give_a_report_and_a_picture(self):
        for rows in ([[1, 2, 3]], [[1, 2, 3]] * 9, [[np.nan] * 3] * 9):
            path = self.write_table("few.xyz", rows)
            result = self.result("incidence_shapes3d", path, "--out=cloud.png", exit_code=1)
            self.assertEqual((result["models"], result["stop_reason"]), ([], "too few data"))


if __name__ == "__main__":
    unittest.main()
