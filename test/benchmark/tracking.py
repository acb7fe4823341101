#!/usr/bin/python3
"""Refines poses from a guess, beside Open3D's ICP, on one thread.

It needs python3-open3d and the opencv_incidence package. SET is a folder of scans with a
pairs.txt, as test/evaluation/README.md describes. Both sides prepare the target outside the timing:
Open3D thins it and estimates its normals. Open3D gets 2D scans with z = 0, and a
copy one voxel up, so that they have normals.
"""
import argparse
import os
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).parents[1] / "evaluation"))

import cv2  # noqa: E402
import numpy as np  # noqa: E402

from registration import LIMITS, NOTES, USUAL_LIMITS, judge_motion  # noqa: E402
from trial import Array, read_pairs  # noqa: E402

# Neither has type hints in a source tree.
o3d, incidence = import_module("open3d"), import_module("opencv_incidence")
Refine = Callable[[Array, Array], Any]  # from the source and the guess to a motion, or None
ICP = o3d.pipelines.registration


def read(path: Path) -> Array:
    if path.suffix == ".txt":
        return np.loadtxt(path)
    return np.array(o3d.io.read_point_cloud(str(path)).points)


def ours(target: Array, best_effort: bool) -> Refine:
    prepared, params = incidence.RegistrationTarget(target), incidence.RegistrationParams()
    params.bestEffort = best_effort
    return lambda source, guess: prepared.refineRigid(source, guess, params=params)[0]


def open3d(target: Array, voxel: float, reach: float, to_planes: bool) -> Refine:
    dims = target.shape[1]
    axes = np.ix_(*[[*range(dims), 3]] * 2)

    def thinned(points: Array) -> Any:
        if dims == 2:
            points = np.vstack([np.c_[points, np.full(len(points), z)] for z in (0, voxel)])
        return o3d.geometry.PointCloud(o3d.utility.Vector3dVector(points)).voxel_down_sample(voxel)

    fixed = thinned(target)
    fixed.estimate_normals(o3d.geometry.KDTreeSearchParamHybrid(4 * voxel, 30))
    method = (ICP.TransformationEstimationPointToPlane() if to_planes
              else ICP.TransformationEstimationPointToPoint())

    def refine(source: Array, guess: Array) -> Array:
        start = np.eye(4)
        start[axes] = guess
        found = ICP.registration_icp(thinned(source), fixed, reach, start, method)
        return np.array(found.transformation[axes])

    return refine


def spoil(truth: Array, metres: float, degrees: float, rng: np.random.Generator) -> Array:
    dims = len(truth) - 1
    shift, axis = rng.normal(size=dims), rng.normal(size=3) * [dims - 2, dims - 2, 1]
    error = np.eye(dims + 1)
    error[:dims, dims] = metres * shift / np.linalg.norm(shift)
    turn = cv2.Rodrigues(np.radians(degrees) * axis / np.linalg.norm(axis))[0]
    error[:dims, :dims] = turn[:dims, :dims]
    return np.array(truth @ error)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path)
    parser.add_argument("--voxel", type=float, required=True, help="Open3D's, in metres")
    parser.add_argument("--reach", type=float, required=True, help="of Open3D's pairs, in metres")
    parser.add_argument("--metres", type=float, default=0.1, help="the error of the guess")
    parser.add_argument("--degrees", type=float, default=3)
    options = parser.parse_args()
    cv2.setNumThreads(1)
    methods: dict[str, Callable[[Array], Refine]] = {
        "incidence": lambda target: ours(target, False),
        "incidence, best effort": lambda target: ours(target, True),
        "Open3D, to planes": lambda target: open3d(target, options.voxel, options.reach, True),
        "Open3D, to points": lambda target: open3d(target, options.voxel, options.reach, False)}
    limits, rng = LIMITS.get(options.set.name, USUAL_LIMITS), np.random.default_rng(1)
    rows: dict[str, list[tuple[float, float, float]]] = {name: [] for name in methods}
    for source_path, target_path, numbers in read_pairs(options.set, NOTES + 16, NOTES + 9):
        source, target = read(source_path), read(target_path)
        truth = numbers[NOTES:].reshape(source.shape[1] + 1, -1)
        guess = spoil(truth, options.metres, options.degrees, rng)
        for name, prepare in methods.items():
            refine, times = prepare(target), []
            for _ in range(3):
                start = time.perf_counter()
                found = refine(source, guess)
                times.append(1000 * (time.perf_counter() - start))
            tally = judge_motion(truth, limits, {} if found is None else {"T": found})
            rows[name].append((tally["solved"], tally["wrong"], min(times)))
    for name, table in rows.items():
        solved, wrong, times = np.transpose(table)
        print(f"{name:24} {sum(solved):3.0f} of {len(table)} solved, {sum(wrong):.0f} wrong, "
              f"{np.median(times):.1f} ms")


if __name__ == "__main__":
    main()
