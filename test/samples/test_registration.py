"""incidence_register, on made-up scans and on the scans that come with OpenCV."""
import json
import os
import subprocess
import unittest

import cv2
import numpy as np

from harness import BIN, SCANS, SampleTest

PROGRAM = "incidence_register"
TURN = cv2.Rodrigues(np.array([1.0, -2.0, 1.5]))[0]


def terrain(seed, count, left=0.0):
    x, y = np.random.default_rng(seed).random((2, count)) + [[left], [0]]
    return np.c_[x, y, 0.08 * np.sin(7 * x + 3 * y * y) + 0.06 * np.cos(11 * y - 4 * x * y)]


def apply(result, points):
    size = points.shape[1]
    motion = np.reshape(result["T"], (size + 1, size + 1))
    return points @ motion[:size, :size].T + motion[:size, size]


class Register(SampleTest):
    def write_ply(self, name, points):
        head = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
        head += "".join(f"property double {axis}\n" for axis in "xyz") + "end_header\n"
        (self.folder / name).write_bytes(head.encode() + points.astype("<f8").tobytes())
        return name

    def write_scans(self, count):
        """Returns the source, where it belongs, and the two files."""
        placed = terrain(1, count)
        source = placed @ TURN + 5
        return source, placed, [self.write_ply("source.ply", source),
                                self.write_ply("target.ply", terrain(2, count, left=0.3))]

    def test_scans_give_a_motion_a_picture_and_a_moved_cloud(self):
        source, placed, files = self.write_scans(8000)
        result = self.result(PROGRAM, *files, "--out=out.png", "--out-cloud=moved.xyz")
        np.testing.assert_allclose(apply(result, source), placed, atol=1e-3)
        np.testing.assert_allclose(np.loadtxt(self.folder / "moved.xyz"), placed, atol=1e-3)
        self.assertAlmostEqual(result["overlap"], 0.7, delta=0.03)
        self.assertTrue(0 < result["rmse"] < result["eps"])
        for panel in np.array_split(cv2.imread(str(self.folder / "out.png")), 2):
            self.assertGreater((np.ptp(panel, axis=2) > 50).mean(), 0.01)

    def test_normals_turn_with_the_cloud(self):
        points = np.random.default_rng(3).random((30, 3))
        head = "ply\nformat ascii 1.0\nelement vertex 30\n" + "".join(
            f"property double {name}\n" for name in "x y z nx ny nz".split()) + "end_header"
        np.savetxt(self.folder / "source.ply", np.c_[points @ TURN + 5, np.tile(TURN[2], (30, 1))],
                   header=head, comments="")
        self.result(PROGRAM, "source.ply", self.write_ply("target.ply", points),
                    "--out-cloud=moved.xyz")
        np.testing.assert_allclose(np.loadtxt(self.folder / "moved.xyz"),
                                   np.c_[points, np.tile([0, 0, 1], (30, 1))], atol=1e-6)

    def test_points_in_the_plane(self):
        target = np.random.default_rng(4).random((500, 2))
        source = 3 - target[:50]
        result = self.result(PROGRAM, self.write_table("a.txt", source),
                             self.write_table("b.txt", target), "--out=out.png")
        np.testing.assert_allclose(result["T"], [-1, 0, 3, 0, -1, 3, 0, 0, 1], atol=1e-9)
        self.assertEqual((result["overlap"], result["mode"]), (1, "pattern"))

    def test_nothing_found_gives_no_motion_and_no_cloud(self):
        points = np.random.default_rng(5).random((2, 100, 3))
        result = self.result(PROGRAM, self.write_ply("a.ply", points[0]),
                             self.write_ply("b.ply", points[1]), "--max-samples=200",
                             "--out=out.png", "--out-cloud=moved.ply", exit_code=1)
        self.assertNotIn("T", result)
        self.assertEqual(result["stop"], "budget")
        self.assertTrue((self.folder / "out.png").exists())
        self.assertFalse((self.folder / "moved.ply").exists())

    def test_a_guess_comes_as_a_matrix_or_from_an_earlier_result(self):
        source, placed, files = self.write_scans(4000)
        guess = np.r_[np.c_[TURN, 0.04 - TURN @ np.full(3, 5)], [[0, 0, 0, 1]]]
        self.write_table("rows.txt", guess)
        self.write_table("line.txt", guess[:3].reshape(1, 12))
        (self.folder / "earlier.json").write_text(json.dumps(self.result(PROGRAM, *files)))
        for name in ("rows.txt", "line.txt", "earlier.json"):
            result = self.result(PROGRAM, *files, f"--initial={name}")
            np.testing.assert_allclose(apply(result, source), placed, atol=2e-3)
            self.assertEqual(result["samples"], 0)
            self.assertGreater(result["confidence"], 0.99)
        self.write_table("small.txt", np.eye(3))
        self.assert_refused(PROGRAM, *files, "--initial=small.txt", naming="4 x 4")
        (self.folder / "empty.json").write_text("{}")
        self.assert_refused(PROGRAM, *files, "--initial=empty.json", naming="empty.json")

    def test_up_is_kept_and_best_effort_always_answers(self):
        placed = terrain(1, 4000)
        target = self.write_ply("target.ply", terrain(2, 4000))
        upright, unrelated = placed * [-1, -1, 1], placed * [0.6, 0.6, 1.5]
        result = self.result(PROGRAM, self.write_ply("a.ply", upright), target, "--up=0,0,1")
        np.testing.assert_allclose(apply(result, upright), placed, atol=2e-3)
        result = self.result(PROGRAM, self.write_ply("b.ply", unrelated), target, "--up=0,0,1",
                             "--best-effort", "--max-samples=300")
        self.assertGreater(result["T"][10], 0.95)
        self.assertLess(result["confidence"], 0.6)
        self.assertIn("refusal", result)
        self.assert_refused(PROGRAM, "a.ply", target, "--up=0,0,0", naming="--up")

    def test_another_unit_is_named(self):
        result = self.result(PROGRAM, self.write_ply("m.ply", terrain(1, 2000)),
                             self.write_ply("mm.ply", 1000 * terrain(2, 2000)), exit_code=1)
        self.assertEqual((result["refusal"], result["confidence"]), ("units", 0))
        self.assertEqual(result["suggested_scale"], 1000)

    def test_a_range_of_scales_gives_a_similarity(self):
        placed = terrain(1, 4000)
        files = [self.write_ply("a.ply", placed @ TURN / 1.7),
                 self.write_ply("b.ply", terrain(2, 4000))]
        result = self.result(PROGRAM, *files, "--scale=0.5,2")
        self.assertAlmostEqual(result["scale"], 1.7, delta=0.005)
        np.testing.assert_allclose(apply(result, placed @ TURN / 1.7), placed, atol=3e-3)
        self.assertTrue((np.linalg.eigvalsh(np.reshape(result["information"], (6, 6))) > 0).all())
        self.assert_refused(PROGRAM, *files, "--scale=2,1", naming="--scale")

    def test_copies_are_listed(self):
        part = np.random.default_rng(1).random((12, 2))
        places = [part + [3, 0], part @ [[0, 1], [-1, 0]]]
        files = [self.write_table("part.txt", part), self.write_table("all.txt", np.vstack(places))]
        result = self.result(PROGRAM, *files, "--instances=5", "--out-cloud=moved.xyz")
        found = sorted((apply(copy, part) for copy in result["instances"]), key=lambda p: -p[0, 0])
        np.testing.assert_allclose(found, places, atol=1e-9)
        self.assertTrue(all(copy["confidence"] > 0.9 for copy in result["instances"]))
        self.assertEqual(result["T"], result["instances"][0]["T"])
        self.assertEqual(len(np.loadtxt(self.folder / "moved.xyz")), 24)

    def test_a_mesh_stands_for_its_faces(self):
        corners = np.array([[0, 0, 0], [9, 0, 0], [2, 6, 0], [1, 1, 4]])
        faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]
        (self.folder / "part.obj").write_text(
            "".join("v {} {} {}\n".format(*corner) for corner in corners)
            + "".join("f {} {} {}\n".format(*np.add(face, 1)) for face in faces))
        weights = np.random.default_rng(1).dirichlet([1, 1, 1], 1500)
        scan = self.write_ply("scan.ply", np.vstack([weights @ corners[f] for f in faces]) @ TURN)
        result = self.result(PROGRAM, "part.obj", scan, "--out-cloud=moved.xyz")
        self.assertEqual(result["source_face_points"], 20000)
        np.testing.assert_allclose(np.loadtxt(self.folder / "moved.xyz"), corners @ TURN, atol=0.03)

        result = self.result("incidence_shapes3d", "part.obj", "--labels=labels.txt")
        self.assertEqual((len(result["models"]), result["points"]), (4, 4))
        self.assertEqual(result["bounds"], [0, 0, 0, 9, 6, 4])
        self.assertEqual(len(np.loadtxt(self.folder / "labels.txt")), 4)

    def test_the_thread_count_does_not_change_the_result(self):
        files = self.write_scans(8000)[2]
        one, four = (self.result(PROGRAM, *files, "--seed=3", f"--threads={n}") for n in (1, 4))
        self.assertEqual(one | {"time_ms": 0}, four | {"time_ms": 0})

    def test_bad_input_is_named(self):
        flat, solid = self.write_table("flat.txt", np.eye(2)), self.write_ply("a.ply", np.eye(3))
        self.assert_refused(PROGRAM, flat, solid, naming="flat.txt has 2D points")
        self.assert_refused(PROGRAM, solid, "absent.ply", naming="absent.ply")
        self.assert_refused(PROGRAM, solid, naming="TARGET")
        self.assert_refused(PROGRAM, solid, solid, "--out-cloud=moved.doc", naming="moved.doc")
        self.assert_refused(PROGRAM, solid, solid, "--voxel-size=0", naming="voxel-size")

    @unittest.skipUnless(SCANS.is_dir(), "needs OpenCV's sample data")
    def test_two_models_of_the_parasaurolophus_land_on_one_place_in_each_scene(self):
        body = np.array([[0, -40, -640], [150, 40, -620], [-40, -150, -640]], float)
        for scene, least_overlap in (("rs1_normals", 0.3), ("rs22_proc2", 0.2)):
            coarse, fine = (
                self.result(PROGRAM, SCANS / f"parasaurolophus_{model}.ply", SCANS / f"{scene}.ply")
                for model in ("6700", "low_normals2"))
            np.testing.assert_allclose(apply(coarse, body), apply(fine, body), atol=1)
            self.assertGreater(fine["overlap"], least_overlap)
            self.assertLess(fine["rmse"], 0.7)  # millimetres, on a model 300 long

    def test_five_million_points_fit_in_a_gigabyte(self):
        if b"__asan_init" in (BIN / PROGRAM).read_bytes():
            self.skipTest("the sanitizer needs memory of its own")
        source, placed, files = self.write_scans(5_000_000)
        source, placed = source[::1000].copy(), placed[::1000].copy()
        with subprocess.Popen([BIN / PROGRAM, *files], cwd=self.folder,
                              stdout=subprocess.PIPE, text=True) as process:
            motion = np.loadtxt(process.stdout, skiprows=1, max_rows=4)
            peak_kilobytes = os.wait4(process.pid, 0)[2].ru_maxrss
        np.testing.assert_allclose(apply({"T": motion}, source), placed, atol=1e-4)
        self.assertLess(peak_kilobytes, 1e6 / 1.024)


if __name__ == "__main__":
    unittest.main()
