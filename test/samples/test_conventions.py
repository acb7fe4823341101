"""What all samples have in common: flags, exit codes and the care taken with outputs."""
import json
import os
import resource
import signal
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np

from harness import BIN, SampleTest

PROGRAMS = sorted(main.stem for main in Path(__file__).parents[2].glob("samples/incidence_*.cpp"))
LINES = ("incidence_lines", "points.txt", "--eps=0.01")


class Conventions(SampleTest):
    def setUp(self):
        super().setUp()
        along = np.linspace(0, 1, 200)
        clutter = np.random.default_rng(1).random((100, 2))
        self.points = self.write_table("points.txt", np.r_[np.c_[along, 0.5 * along], clutter])

    def files(self):
        return sorted(file.name for file in self.folder.iterdir())

    def test_every_sample_explains_itself_and_refuses_what_it_does_not_know(self):
        self.assertIn("incidence_lines", PROGRAMS)
        for program in PROGRAMS:
            done = self.run_sample(program, "--help")
            self.assertEqual(done.returncode, 0)
            for flag in ("--eps", "--seed", "--threads", "--json", "--out", "--columns"):
                self.assertIn(flag, done.stdout)
            self.assert_refused(program, naming="missing input")
            self.assert_refused(program, "points.txt", "--epsilon=1", naming="--epsilon")

    def test_bad_values_name_their_flag(self):
        for flag in ("--eps=0", "--eps=-1", "--eps=nan", "--eps=inf", "--eps=1px", "--eps",
                     "--seed=1.5", "--seed=99999999999", "--threads=-1", "--json="):
            self.assert_refused(*LINES, flag, naming=flag.split("=")[0])

    def test_bad_inputs_are_named_on_one_line(self):
        self.assert_refused("incidence_lines", "no\nsuch.txt", naming="no such.txt")
        self.assert_refused(*LINES, "other.txt", naming="other.txt")

    def test_a_value_may_be_the_next_argument(self):
        self.assertEqual(self.result("incidence_lines", "--eps", "0.01", "points.txt")["models"],
                         self.result(*LINES)["models"])

    def test_every_sample_reads_the_columns_that_it_is_told_and_says_which(self):
        rows = np.random.default_rng(1).random((12, 5))
        np.savetxt(self.folder / "t.csv", rows, delimiter=",", header="a,b,c,d,e", comments="")
        for *command, columns in (("incidence_lines", "t.csv", "e,2"),
                                  ("incidence_circles", "t.csv", "e,2"),
                                  ("incidence_ellipses", "t.csv", "e,2"),
                                  ("incidence_shapes3d", "t.csv", "e,2,c"),
                                  ("incidence_register", "t.csv", "t.csv", "e,2"),
                                  ("incidence_epipolar", "--matches=t.csv", "e,2,c,a")):
            self.assert_refused(*command, naming="--columns")
            done = self.run_sample(*command, f"--columns={columns}", "--json=-")
            self.assertIn("t.csv: columns 5 'e', 2 'b'", done.stderr)
            self.assertEqual(json.loads(done.stdout)["columns"][0][:2], [5, 2])
        (self.folder / "a.obj").write_text("v 1 2 3\n")
        self.assert_refused("incidence_shapes3d", "a.obj", "--columns=1,2,3", naming="no input is")

    def test_pipes_work_and_json_has_standard_output_to_itself(self):
        for source, sink in (("-", "-"), ("/dev/stdin", "/dev/stdout")):
            done = self.run_sample("incidence_lines", source, "--eps=0.01", f"--json={sink}",
                                   input=self.points.read_text())
            self.assertEqual(len(json.loads(done.stdout)["models"]), 1)
        self.assert_refused(*LINES, "--json=-", "--out=/dev/stdout", naming="both")

    def test_an_input_is_never_overwritten(self):
        before = self.points.read_text()
        (self.folder / "link").symlink_to("points.txt")
        for name in ("points.txt", "./points.txt", "link"):
            self.assert_refused(*LINES, f"--json={name}", naming="is an input")
        self.assertEqual(self.points.read_text(), before)

    def test_outputs_are_checked_before_the_input_is_read(self):
        for flag in ("--json=absent/a.json", "--json=.", "--out=a.unknown"):
            self.assert_refused("incidence_lines", "absent.txt", flag, naming=flag.split("=")[1])
        self.assert_refused(*LINES, "--json=a.png", "--out=./a.png", naming="both")
        self.assertEqual(self.files(), ["points.txt"])

    def test_a_failed_write_leaves_the_old_outputs(self):
        for name in ("a.json", "a.png"):
            (self.folder / name).write_text("old")
        done = self.run_sample(
            *LINES, "--json=a.json", "--out=a.png",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.assertEqual(done.returncode, 2)
        self.assertIn("a.png: cannot write", done.stderr)
        self.assertEqual(self.files(), ["a.json", "a.png", "points.txt"])
        for name in ("a.json", "a.png"):
            self.assertEqual((self.folder / name).read_text(), "old")

    def test_an_interrupt_leaves_the_old_outputs(self):
        # Writing to a pipe that nobody reads holds the program up with a temporary file open.
        os.mkfifo(self.folder / "pipe")
        (self.folder / "a.json").write_text("old")
        for interrupt in (signal.SIGINT, signal.SIGTERM):
            with subprocess.Popen(
                    [BIN / LINES[0], *LINES[1:], "--json=a.json", "--out=pipe"], cwd=self.folder,
                    preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                while process.poll() is None and len(self.files()) == 3:
                    time.sleep(0.01)
                process.send_signal(interrupt)
            self.assertEqual(process.returncode, -interrupt)
            self.assertEqual(self.files(), ["a.json", "pipe", "points.txt"])
            self.assertEqual((self.folder / "a.json").read_text(), "old")

    def test_a_replaced_output_keeps_its_link_and_permissions(self):
        kept = self.folder / "kept.json"
        kept.touch(0o600)
        (self.folder / "result.json").symlink_to(kept)
        self.assertEqual(self.result(*LINES), json.loads(kept.read_text()))
        self.assertEqual(os.stat(kept).st_mode & 0o777, 0o600)


if __name__ == "__main__":
    unittest.main()
