"""The package's keywords, values, progress and errors."""
import copy
import inspect
import multiprocessing
import pickle
import re
import unittest
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import opencv_incidence as incidence

RNG = np.random.default_rng(1)
X = RNG.uniform(0, 100, 300)
# 200 points on one line and 100 on another.
POINTS = np.c_[X, np.r_[0.5 * X[:200], 160 - X[200:]]] + RNG.normal(0, 0.01, (300, 2))
STRUCTS = [item for name, item in vars(incidence).items()
           if name.endswith(("Params", "Result", "Report"))]


class Keywords(unittest.TestCase):
    def test_a_keyword_does_what_its_field_does(self):
        params = incidence.FitParams(maxModels=1)
        self.assertEqual(len(incidence.fitLines(POINTS, params=None)), 2)
        self.assertEqual(len(incidence.fitLines(POINTS, None, params)), 1)
        self.assertEqual(incidence.fitLines(POINTS, maxModels=1),
                         incidence.fitLines(POINTS, params=params))
        both = incidence.fitLines(POINTS, params=params, eps=0.05)
        self.assertEqual((len(both), both.eps, params.eps), (1, 0.05, 0))

    def test_methods_and_inherited_fields_have_them_too(self):
        index = incidence.IncidenceIndex(points=POINTS)
        with self.assertRaisesRegex(incidence.error, "maxResults"):
            index.find([[0.5, -1, 0]], incidence.SHAPE_LINE_2D, eps=1, maxResults=5)
        self.assertEqual(incidence.FundamentalParams(maxSamples=7).maxSamples, 7)

    def test_signatures_show_the_defaults_of_cpp(self):
        listed = inspect.signature(incidence.fitPlanes).parameters
        self.assertEqual(list(listed)[:3], ["points", "normals", "params"])
        self.assertEqual(listed["maxModels"].default, incidence.FitParams().maxModels)
        self.assertEqual(inspect.signature(incidence.SearchParams).parameters["slack"].default, 1)

    def test_a_mistake_gets_one_short_sentence(self):
        fit, two_views = partial(incidence.fitLines, POINTS), incidence.estimateFundamental
        for call, message in (
                (partial(fit, maxmodels=1),
                 "fitLines(): no keyword 'maxmodels'; did you mean 'maxModels'?"),
                (partial(fit, eps="wide"), "eps must be a number, not str"),
                (partial(fit, maxModels=1.5), "maxModels must be a 32-bit integer, not 1.5"),
                (partial(fit, axis=(1, 2)), "axis must be 3 numbers, not tuple"),
                (partial(fit, search=None), "search must be of type SearchParams, not None"),
                (partial(fit, params={}, eps=1),
                 "fitLines(): params must be of type FitParams, not dict"),
                (partial(fit, progress=1), "progress must be a function, not 1"),
                (partial(fit, points=POINTS), "fitLines(): points is given twice"),
                (incidence.fitLines, "fitLines(): points is missing"),
                (partial(incidence.fitLines, "scan.xyz"),
                 "fitLines(): points must be an array of numbers, not str"),
                (partial(two_views, POINTS, POINTS, "1"),
                 "estimateFundamental(): eps must be a number, not str"),
                (partial(incidence.FitParams, colour=1), "FitParams(): no keyword 'colour'")):
            with self.assertRaises(TypeError) as raised:
                call()
            self.assertEqual(str(raised.exception), message)


class Values(unittest.TestCase):
    def test_structs_are_copied_pickled_and_compared(self):
        values = [struct() for struct in STRUCTS] + [
            incidence.fitLines(POINTS), incidence.FitParams(eps=np.nan, axis=(0, 0, 1)),
            incidence.FitParams(search=incidence.SearchParams(slack=2))]
        for value in values:
            self.assertEqual(sum(value == other for other in values), 1, value)
            for twin in copy.copy(value), copy.deepcopy(value), pickle.loads(pickle.dumps(value)):
                self.assertEqual(twin, value)
                self.assertIsNot(twin, value)

    def test_a_process_pool_returns_results(self):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            found = pool.submit(incidence.fitLines, POINTS, params=incidence.FitParams(eps=0.05))
            self.assertEqual(found.result(), incidence.fitLines(POINTS, eps=0.05))

    def test_a_result_has_a_length_and_each_model_s_inliers(self):
        found, nothing = incidence.fitLines(POINTS, eps=0.05), incidence.fitLines(POINTS[:1])
        self.assertEqual((repr(found), len(nothing)), ("<FitResult of 2 models>", 0))
        np.testing.assert_array_equal(POINTS[found.inliers(0)], POINTS[:200])
        np.testing.assert_array_equal(found.inliers(-1), np.arange(200, 300))
        self.assertRaises(IndexError, found.inliers, 2)
        self.assertRaises(IndexError, nothing.inliers, 0)

    def test_a_mask_marks_holes(self):
        points = np.ma.array([[k, k] for k in range(4)], mask=[[0, 0], [0, 1], [0, 0], [1, 1]])
        pairs = incidence.findIncidences(points, [[1.0, -1, 0]], incidence.SHAPE_LINE_2D, 0)
        self.assertEqual(pairs[:, 0].tolist(), [0, 2])


class Control(unittest.TestCase):
    def test_progress_follows_and_cancels(self):
        sweep, seen = partial(incidence.sweepShapes, POINTS, incidence.SHAPE_LINE_2D), []
        self.assertEqual(sweep(progress=lambda *step: seen.append(step)), sweep())
        self.assertEqual(seen[0], ("sweeping", 0))
        self.assertEqual(sweep(progress=lambda *_: False).stopReason, incidence.STOP_CANCELLED)
        self.assertRaises(ZeroDivisionError, sweep, progress=lambda *_: 1 / 0)
        self.assertEqual(len(sweep()), 2)

    def test_threads(self):
        self.addCleanup(incidence.setNumThreads, -1)
        incidence.setNumThreads(1)
        self.assertEqual(incidence.getNumThreads(), 1)

    def test_the_version_is_the_project_s(self):
        project = (Path(__file__).parents[2] / "CMakeLists.txt").read_text()
        self.assertRegex(project, rf"project\(\w+ VERSION {re.escape(incidence.__version__)}\s")


if __name__ == "__main__":
    unittest.main()
