"""Checks the measures on known answers, and runs evaluate.py on a small generated set."""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import cv2
import numpy as np

import registration
import shapes
import two_views
from trial import detections, summarise

HERE = Path(__file__).resolve().parent
BIN = os.environ.get("INCIDENCE_BIN", HERE.parents[1] / "build/bin")
K = np.array([[400, 0, 160], [0, 400, 120], [0, 0, 1.0]])
R, T = cv2.Rodrigues(np.array([0.05, -0.1, 0.02]))[0], np.array([1, 0.1, 0.2])


class Measures(unittest.TestCase):
    def test_detections_are_pooled(self):
        summary = summarise([detections(1, 1, 1, 2), detections(1, 3, 1, 6)])
        self.assertEqual(summary, {"precision": 0.5, "recall": 0.25, "F": 1 / 3})

    def test_segments_count_by_length_and_direction(self):
        found = [[0, 1, 48, 1], [70, -2, 70, 2], [0, 3, 100, 3]]
        tally = shapes.judge_segments(np.array([[0, 0, 100, 0]]), {"models": [{"segments": found}]})
        self.assertEqual(tally, detections(48, 152, 50, 100))

    def test_an_ellipse_matches_once(self):
        label = np.array([50, 50, 20, 10, 0.3])
        self.assertAlmostEqual(shapes.overlap(label, label * [1, 1, 0.5, 1, 1]), 0.5, delta=0.01)
        rows = [label, [50, 50, 10, 20, 0.3 + np.pi / 2], [50, 50, 20, 10, 1.5]]
        for answer, correct in ((rows, 1), (rows[1:], 1), (rows[2:], 0)):
            models = [{"model": row} for row in answer]
            tally = shapes.judge_ellipses([label], False, {"models": models})
            self.assertEqual(tally, detections(correct, len(answer), correct, 1))

    def test_a_split_surface_is_wrong_and_an_unlabelled_one_does_not_count(self):
        tally = shapes.judge_patches(np.repeat([1, 2, 2, 0], 5), np.repeat([0, 1, 2, 3], 5))
        self.assertEqual(tally, detections(1, 3, 1, 2))

    def test_errors_of_matrices(self):
        turned = cv2.Rodrigues(np.radians([0, 4.0, 0]))[0] @ R
        pose = two_views.judge_pose(R, T, {"R": turned, "t": T / np.linalg.norm(T)})
        self.assertAlmostEqual(pose["auc"], 0.6)
        self.assertEqual(two_views.judge_pose(R, T, {"R": R, "t": [0, 0, 1]}),
                         {"auc": 0, "wrong": 1})
        rectified = {"F": [0, 0, 0, 0, 0, -1, 0, 1, 0]}
        self.assertAlmostEqual(
            two_views.judge_fundamental(np.array([[5, 7, 9, 9]]), rectified)["px"], 2 ** 0.5)
        shifted = {"H": [1, 0, 3, 0, 1, 4, 0, 0, 1.0]}
        self.assertAlmostEqual(
            two_views.judge_homography(np.eye(3), [np.array([99, 99])] * 2, shifted)["auc"], 0.5)
        self.assertEqual(registration.judge_motion(np.eye(3), (5, 4.9), {"T": shifted["H"]}),
                         {"solved": False, "wrong": True})


class GeneratedSet(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.data = Path(scratch.name)
        self.rng = np.random.default_rng(1)

    def save(self, name, contents):
        path = self.data / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".png":
            cv2.imwrite(str(path), contents)
        elif isinstance(contents, str):
            path.write_text(contents)
        else:
            np.savetxt(path, contents)

    def save_pair(self, folder, first, second, *numbers):
        row = [first, second, *np.concatenate([np.ravel(part) for part in numbers])]
        self.save(f"{folder}/pairs.txt", " ".join(map(str, row)))

    def evaluate(self, *arguments):
        command = [sys.executable, "-B", HERE / "evaluate.py", self.data, f"--bin={BIN}", "--json"]
        return subprocess.run([*command, *arguments], capture_output=True, text=True)

    def assert_all_do_well(self, measures):
        done = self.evaluate(*measures)
        self.assertEqual(done.returncode, 0, done.stderr)
        for name, measure in measures.items():
            methods = json.loads(done.stdout)[name]
            self.assertIn("incidence", methods)
            for method, figures in methods.items():
                self.assertGreater(figures[measure], 0.8, (name, method, figures))

    def test_photos(self):
        def photo(draw, *arguments):
            image = np.full((240, 320), 30, np.uint8)
            draw(image, *arguments, 220, cv2.FILLED, cv2.LINE_AA)
            return image

        self.save("lines/a.png", photo(cv2.rectangle, (50, 40), (250, 200)))
        self.save("lines/a.all.truth.txt",
                  "50 40 250 40\n250 40 250 200\n250 200 50 200\n50 200 50 40")
        self.save("coins/drawn/a.png", photo(cv2.circle, (150, 110), 60))
        self.save("coins/drawn/a.truth.txt", "150 110 60")
        self.save("ellipses/drawn/a.png", photo(cv2.ellipse, (150, 110), (80, 45), 30, 0, 360))
        self.save("ellipses/drawn/a.truth.txt", "150 110 80 45 0.5236")
        self.assert_all_do_well({"segments": "F", "circles/drawn": "F", "ellipses/drawn": "F"})

    def test_two_views(self):
        def seen(points):
            views = (points, points @ R.T + T)
            image = np.hstack([(view @ K.T)[:, :2] / view[:, 2:] for view in views])
            return np.vstack([image, self.rng.uniform(0, 240, (40, 4))])

        points = self.rng.uniform([-2, -2, 4], [2, 2, 9], (150, 3))
        self.save("matches/a.txt", seen(points))
        self.save("matches/a.truth.txt", seen(points)[:150])
        self.save("poses/made/a-b.matches.txt", seen(points))
        self.save_pair("poses/made", "a.png", "b.png", K, K, R, T)
        points[:, 2] = 6
        self.save("homographies/made/a-a.matches.txt", seen(points))
        self.save("homographies/made/a.png", np.zeros((240, 320), np.uint8))
        self.save_pair("homographies/made", "a.png", "a.png",
                       K @ (R + np.outer(T, [0, 0, 1 / 6])) @ np.linalg.inv(K))
        self.assert_all_do_well(
            {"fundamental": "solved", "pose_matches/made": "auc", "homographies/made": "auc"})

    def test_clouds(self):
        x, y = np.mgrid[-1:1:60j, 0:1:30j].reshape(2, -1)
        roof = np.c_[x, y, -abs(x)] + self.rng.normal(0, 0.002, (len(x), 3))
        header = f"ply\nformat ascii 1.0\nelement vertex {len(roof)}\n"
        header += "".join(f"property float {axis}\n" for axis in "xyz") + "end_header\n"
        self.save("surfaces/made/a.ply", header + "".join("%f %f %f\n" % tuple(p) for p in roof))
        self.save("surfaces/made/a.labels.png", np.uint8(1 + (x > 0)).reshape(60, 30))
        pattern = self.rng.random((100, 2))
        self.save("scans/made/a.txt", pattern)
        self.save("scans/made/b.txt", 2 - pattern)
        self.save_pair("scans/made", "a.txt", "b.txt", [1, 1, 0, 180],
                       [-1, 0, 2, 0, -1, 2, 0, 0, 1])
        self.assert_all_do_well({"surfaces/made": "F", "scans/made": "solved"})

    def test_missing_and_faulty_data_is_named(self):
        self.assertIn("no data for any task", self.evaluate().stderr)
        self.save("scans/made/pairs.txt", "a.ply b.ply 1 2 3")
        self.assertIn("no data for circles", self.evaluate("scans", "circles").stderr)
        self.assertIn("pairs.txt: line 1", self.evaluate().stderr)


if __name__ == "__main__":
    unittest.main()
