"""Fundamental matrices, poses and homographies, from matches and from photos."""
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import cv2
import numpy as np

from shapes import read_image
from trial import (Answer, Array, Tally, Trial, angle_of, read_pairs, read_rows, rotation_error,
                   unit_grid)

POSE_DEGREES, WRONG_DEGREES, TRANSFER_PIXELS = 10, 20, 10
EPS = 1  # pixels, for both sides
MAGSAC = {"method": cv2.USAC_MAGSAC, "maxIters": 10000}
FEWEST_INLIERS = 15  # OpenCV always answers; below this, its answer counts as none


def recall_area(error: float, limit: float) -> float:
    """Its mean over a set is the area under the curve of recall against error, up to `limit`."""
    return max(0, 1 - error / limit) if np.isfinite(error) else 0


def with_ones(points: Array) -> Array:
    return np.column_stack([points, np.ones(len(points))])


def matches_file(first: Path, second: Path) -> Path:
    return first.with_name(f"{first.stem}-{second.stem}.matches.txt")


def supported(matrix: Array | None, mask: Array) -> bool:
    return matrix is not None and np.count_nonzero(mask) >= FEWEST_INLIERS


def magsac_fundamental(rows: Array) -> Answer:
    if len(rows) < FEWEST_INLIERS:
        return {}
    F, mask = cv2.findFundamentalMat(rows[:, :2], rows[:, 2:], ransacReprojThreshold=EPS,
                                     confidence=0.999, **MAGSAC)
    return {"F": F} if supported(F, mask) else {}


def judge_fundamental(truth: Array, answer: Answer) -> Tally:
    error = np.inf
    if "F" in answer:
        F = np.reshape(answer["F"], (3, 3))
        first, second = with_ones(truth[:, :2]), with_ones(truth[:, 2:])
        slopes = np.column_stack([first @ F[:2].T, second @ F[:, :2]])
        error = np.mean(abs((second @ F * first).sum(1)) / np.linalg.norm(slopes, axis=1))
    return {"px": min(error, 5), "solved": error < 1}


def fundamental(folder: Path) -> Iterator[Trial]:
    for labels in sorted(folder.glob("*.truth.txt")):
        path = folder / labels.name.replace(".truth", "")
        yield Trial(path.name, ["incidence_epipolar", f"--matches={path}", f"--eps={EPS}"],
                    partial(judge_fundamental, read_rows(labels, 4)),
                    {"MAGSAC": partial(magsac_fundamental, read_rows(path, 4))})


def sift_matches(first: Array, second: Array) -> Array:
    sift = cv2.SIFT_create(8000)
    points1, looks1 = sift.detectAndCompute(first, None)
    points2, looks2 = sift.detectAndCompute(second, None)
    if len(points1) < 2 or len(points2) < 2:
        return np.empty((0, 4))
    return np.reshape([(*points1[best.queryIdx].pt, *points2[best.trainIdx].pt)
                       for best, runner_up in cv2.BFMatcher().knnMatch(looks1, looks2, k=2)
                       if best.distance < 0.8 * runner_up.distance], (-1, 4))


def magsac_pose(cameras: Array, match: Callable[[], Array]) -> Answer:
    if len(rows := match()) < FEWEST_INLIERS:
        return {}
    first, second = (cv2.undistortPoints(rows[:, None, 2 * i:2 * i + 2].copy(), camera, None)
                     for i, camera in enumerate(cameras))
    E, mask = cv2.findEssentialMat(first, second, np.eye(3), prob=0.999,
                                   threshold=EPS / cameras[:, 0, 0].mean(), **MAGSAC)
    if not supported(E, mask):
        return {}
    _, R, t, _ = cv2.recoverPose(E[:3], first, second, np.eye(3), mask=mask)
    return {"R": R, "t": t}


def judge_pose(R: Array, t: Array, answer: Answer) -> Tally:
    if "R" not in answer:
        return {"auc": 0, "wrong": 0}
    direction = np.ravel(answer["t"])  # of either sign, as the Image Matching Challenge has it
    error = max(rotation_error(np.reshape(answer["R"], (3, 3)), R),
                angle_of(float(abs(direction @ t) / np.linalg.norm(t))))
    return {"auc": recall_area(error, POSE_DEGREES),
            "wrong": error > WRONG_DEGREES and not answer.get("degenerate")}


def poses(from_photos: bool, folder: Path) -> Iterator[Trial]:
    for first, second, numbers in read_pairs(folder, 30):
        cameras, R = numbers[:18].reshape(2, 3, 3), numbers[18:27].reshape(3, 3)
        command: list[str | Path] = ["incidence_epipolar"]
        for flag, K in zip(("camera", "camera2"), cameras):
            command.append(f"--{flag}={K[0, 0]},{K[1, 1]},{K[0, 2]},{K[1, 2]}")
        if from_photos:
            command += [first, second]
            match = partial(sift_matches, read_image(first), read_image(second))
        else:
            command += [f"--matches={matches_file(first, second)}", f"--eps={EPS}"]
            match = partial(np.array, read_rows(matches_file(first, second), 4))
        yield Trial(f"{first.name} {second.name}", command, partial(judge_pose, R, numbers[27:]),
                    {"MAGSAC": partial(magsac_pose, cameras, match)})


def magsac_homography(rows: Array) -> Answer:
    if len(rows) < 5:
        return {}
    H, _ = cv2.findHomography(rows[:, :2], rows[:, 2:], **MAGSAC)
    return {} if H is None else {"H": H}


def judge_homography(truth: Array, sizes: list[Array], answer: Answer) -> Tally:
    """By the mean error over the part of the first photo that the second shows."""
    if "H" not in answer:
        return {"auc": 0}
    grid = (unit_grid(50) * sizes[0])[:, None]
    true, found = (cv2.perspectiveTransform(grid, np.reshape(H, (3, 3)))[:, 0]
                   for H in (truth, answer["H"]))
    shown = ((true >= 0) & (true <= sizes[1])).all(1)
    return {"auc": recall_area(np.linalg.norm(found - true, axis=1)[shown].mean(), TRANSFER_PIXELS)}


def homographies(folder: Path) -> Iterator[Trial]:
    for first, second, truth in read_pairs(folder, 9):
        path = matches_file(first, second)
        sizes = [np.array(read_image(photo).shape[::-1]) for photo in (first, second)]
        yield Trial(path.name, ["incidence_epipolar", f"--matches={path}", "--model=homography"],
                    partial(judge_homography, truth, sizes),
                    {"MAGSAC": partial(magsac_homography, read_rows(path, 4))})
