"""Pairs of scans, with no initial pose."""
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from trial import Answer, Array, Tally, Trial, read_pairs, rotation_error

# The largest errors of a solved pair, in degrees and metres, by the name of its set. Other sets
# have those of the 3DMatch benchmark.
LIMITS = {"bunny": (5, 0.005), "clutter": (15, 0.015), "kitti": (5, 0.6), "laser": (5, 0.3),
          "map": (5, 2), "nclt": (5, 0.6)}
USUAL_LIMITS = (15, 0.3)
NOTES = 4  # numbers in front of the motion in a row of pairs.txt


def judge_motion(truth: Array, limits: tuple[float, float], answer: Answer) -> Tally:
    if "T" not in answer:
        return {"solved": 0, "wrong": 0}
    found = np.reshape(answer["T"], truth.shape)
    solved = bool(rotation_error(found[:-1, :-1], truth[:-1, :-1]) < limits[0]
                  and np.linalg.norm(found[:, -1] - truth[:, -1]) < limits[1])
    return {"solved": solved, "wrong": not solved}


def scans(folder: Path) -> Iterator[Trial]:
    for source, target, numbers in read_pairs(folder, NOTES + 16, NOTES + 9):
        truth = numbers[NOTES:].reshape((4, 4) if len(numbers) == NOTES + 16 else (3, 3))
        yield Trial(f"{source.name} {target.name}", ["incidence_register", source, target],
                    partial(judge_motion, truth, LIMITS.get(folder.name, USUAL_LIMITS)))
