"""What the installed package offers beyond cv2.incidence."""
import gc
import pickle
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import cv2
import numpy as np

import opencv_incidence as incidence

HEADERS = Path(__file__).resolve().parents[2] / "modules/incidence/include"
POINTS = np.array([[0, 0], [1, 1], [2, 2], [2, 0]])
DIAGONAL = ([[1.0, -1, 0]], incidence.SHAPE_LINE_2D, 0)

WITHOUT_CV2 = """
import sys
sys.modules["cv2"] = None
import numpy as np
import opencv_incidence as incidence
points, looks = np.random.default_rng(1).uniform(0, 500, (2, 99, 2)).astype(np.float32)
params = incidence.EpipolarMatchParams()
params.minNeighbors = 0
F = [[0, 0, 0], [0, 0, -1], [0, 1, 0.0]]
print(incidence.matchEpipolar(F, points, looks, points, looks, 1, params)[5])
try:
    incidence.fitLines(np.eye(5))
except incidence.error:
    print("refused")
"""

TYPED = """
import numpy as np
import opencv_incidence as incidence
params = incidence.FitParams(maxModels=1)
params.eps = "wide"  # wrong
found = incidence.fitLines(np.eye(2), params=None, eps=1, progress=print)
found.models.shape  # wrong
count: int = len(found) + len(found.inliers(0)) + incidence.getNumThreads()
incidence.fitLines(np.eye(2), epsilon=1)  # wrong
F, mask, report = incidence.estimateFundamental(np.eye(2), np.eye(2), 1, maxSamples=9)
report.outliers  # wrong
failure: type[Exception] = incidence.error
class DMatch: ...
from typing import Sequence
matches: Sequence[DMatch] = incidence.matchEpipolar(F, F, F, F, F, 1)
version: str = incidence.__version__
"""


class Package(unittest.TestCase):
    def test_all_that_the_headers_mark_is_there_and_documented(self):
        code = "".join(header.read_text() for header in HEADERS.rglob("*.hpp"))
        names = re.findall(r"(?:class|struct) CV_EXPORTS_W\w* (\w+)|CV_EXPORTS_AS\((\w+)\)|"
                           r"^CV_EXPORTS_W\s[^;(]*?(\w+)\(", code, re.MULTILINE)
        self.assertGreater(len(names), 20)
        marked = [getattr(incidence, "".join(name)) for name in names]
        classes = [item for item in marked if isinstance(item, type)]
        for name in re.findall(r"CV_PROP\w* \S+ (\w+)", code):
            marked.append(next(getattr(one, name) for one in classes if hasattr(one, name)))
        for item in marked:
            self.assertRegex(item.__doc__, r"\w+ \w+")
            self.assertNotRegex(item.__doc__, r"[@\\]\w|::|^ *\* ")
        for name, value in re.findall(r"^    ([A-Z_0-9]+) = (\d+)", code, re.MULTILINE):
            self.assertEqual(getattr(incidence, name), int(value))
        self.assertIn("(points, shapes, shapeType, eps[, counts[, params]]) -> counts",
                      incidence.countIncidences.__doc__)

    def test_any_array_of_numbers_is_taken(self):
        frozen = np.float64(POINTS)
        frozen.flags.writeable = False
        for points in (POINTS.tolist(), POINTS + 2**40, POINTS.astype(">f8"), np.float16(POINTS),
                       np.uint32(POINTS), frozen, frozen[::-1], POINTS.reshape(2, 2, 2)):
            self.assertEqual(incidence.countIncidences(points, *DIAGONAL).tolist(), [[3]])
        for points in ("points", 3, [[1, 2], [3]], POINTS * 1j):
            self.assertRaises(TypeError, incidence.countIncidences, points, *DIAGONAL)

    def test_an_output_array_is_filled_if_it_fits(self):
        counts = np.zeros((1, 1), np.int32)
        self.assertIs(incidence.countIncidences(POINTS, *DIAGONAL, counts), counts)
        self.assertEqual(counts.tolist(), [[3]])
        self.assertEqual(incidence.countIncidences(POINTS, *DIAGONAL, np.zeros(5)).tolist(), [[3]])

    def test_fields_outlive_what_they_came_from(self):
        result, source = incidence.FitResult(), np.ones((100, 3))
        result.models = source
        source[:] = 7
        models, search = result.models, incidence.FitParams().search
        del result, source
        gc.collect()
        self.assertEqual((models.sum(), search.slack), (300, 1))
        self.assertIn("slack=1.0", repr(search))

    def test_an_error_is_one_of_cv2_too_and_can_leave_a_worker_process(self):
        with self.assertRaisesRegex(incidence.error, "points") as raised:
            incidence.fitLines(np.eye(5))
        self.assertIsInstance(raised.exception, cv2.error)
        self.assertEqual(pickle.loads(pickle.dumps(raised.exception)).err, raised.exception.err)

    def test_cv2_is_not_needed(self):
        printed = subprocess.check_output([sys.executable, "-c", WITHOUT_CV2], text=True)
        self.assertEqual(printed,
                         "DMatch(queryIdx=5, trainIdx=5, imgIdx=0, distance=0.0)\nrefused\n")

    def test_the_stubs_find_mistakes(self):
        with tempfile.TemporaryDirectory() as cache:
            command = [sys.executable, "-m", "mypy", f"--cache-dir={cache}", "-c", TYPED]
            done = subprocess.run(command, capture_output=True, text=True)
        self.assertEqual(re.findall(r"^(.*): error", done.stdout, re.MULTILINE),
                         [f"<string>:{number}" for number, line in enumerate(TYPED.split("\n"), 1)
                          if line.endswith("# wrong")], done.stdout + done.stderr)


if __name__ == "__main__":
    unittest.main()
