"""Runs the Python snippets of the manual and tutorials, on small inputs."""
import contextlib
import io
import os
import re
import tempfile
import textwrap
import unittest
from pathlib import Path
from unittest.mock import Mock

import cv2
import numpy as np

import opencv_incidence

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *ROOT.glob("doc/*.md"), *ROOT.glob("modules/*/tutorials/*.markdown")]
SNIPPET = re.compile(r"```python\n(.*?)```|@code\{\.py\}\n(.*?)@endcode", re.DOTALL)
cv2.incidence = opencv_incidence


def inputs():
    """Writes the files that snippets read, and returns the variables that they assume."""
    rng = np.random.default_rng(1)
    image = np.full((120, 160), 40, np.uint8)
    cv2.circle(image, (50, 60), 30, 200, -1, cv2.LINE_AA)
    cv2.rectangle(image, (100, 20), (145, 100), 160, -1)
    cv2.imwrite("smarties.png", image)
    x, y = rng.random((2, 1500))
    np.savetxt("scan.xyz", np.c_[x, y, 0.2 * x + rng.normal(0, 1e-3, 1500)])
    hills = np.c_[x, y, 0.2 * np.sin(7 * x * y) + 0.1 * np.cos(9 * x)]
    return {"cv": cv2, "cv2": cv2, "np": np, "image": image, "points": np.c_[x, 0.5 * x],
            "source": hills, "target": hills + 0.01, "guess": np.eye(4), "scan": hills,
            "vertices": hills[:4], "triangles": [[0, 1, 2], [1, 2, 3]],
            "targets": [opencv_incidence.RegistrationTarget(hills)], "scans": [hills, hills + 0.01],
            "poses": [np.eye(4)] * 2, "i": 0, "k": 1, "gtsam": Mock(), "graph": Mock()}


class Manual(unittest.TestCase):
    def test_every_snippet_runs(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        snippets = [(page, "".join(code))
                    for page in PAGES for code in SNIPPET.findall(page.read_text())]
        self.assertGreater(len(snippets), 4)
        for page, code in snippets:
            with self.subTest(page=page.name), contextlib.redirect_stdout(io.StringIO()):
                exec(textwrap.dedent(code), inputs())


if __name__ == "__main__":
    unittest.main()
