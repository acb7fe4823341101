"""Runs the sample programs as a user does. The tests beside this file build on SampleTest."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

BIN = Path(os.environ.get("INCIDENCE_BIN", Path(__file__).parents[2] / "build/bin")).resolve()
EXAMPLES = Path(os.environ.get("INCIDENCE_OPENCV_DOC", "/usr/share/doc/opencv-doc/examples"))
PHOTOS = EXAMPLES / "data"
SCANS = EXAMPLES / "surface_matching/data"


class SampleTest(unittest.TestCase):
    """Each test has an empty folder, self.folder, in which the programs run."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_sample(self, program, *arguments, **options):
        """Returns the finished process."""
        options = {"capture_output": True, "text": True, "timeout": 600} | options
        return subprocess.run([BIN / program, *map(str, arguments)], cwd=self.folder, **options)

    def result(self, program, *arguments, exit_code=0):
        """Returns the JSON of a run that must end with exit_code and a silent stderr."""
        done = self.run_sample(program, *arguments, "--json=result.json")
        self.assertEqual((done.returncode, done.stderr), (exit_code, ""))
        result = json.loads((self.folder / "result.json").read_text(), parse_constant=self.fail)
        self.assertGreaterEqual(result["time_ms"], 0)
        return result

    def assert_refused(self, program, *arguments, naming):
        """The run must end with exit code 2 and one line on stderr that holds `naming`."""
        done = self.run_sample(program, *arguments)
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertEqual(len(done.stderr.splitlines()), 1, done.stderr)
        self.assertIn(str(naming), done.stderr)

    def write_table(self, name, rows):
        """Writes points or matches as text, and returns the file's path."""
        np.savetxt(self.folder / name, rows, fmt="%.17g")
        return self.folder / name
