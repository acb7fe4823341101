"""Line segments, circles and ellipses in photos, and the surfaces of clouds."""
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from trial import Answer, Array, Tally, Trial, detections, read_rows, unit_grid

SEGMENT_PIXELS, SEGMENT_DEGREES = 2, 10
LEAST_OVERLAP = 0.8  # of two ellipses' areas, and of a patch and a surface


def read_image(path: Path, mode: int = cv2.IMREAD_GRAYSCALE) -> Any:
    if (image := cv2.imread(str(path), mode)) is None:
        raise ValueError(f"{path}: cannot be read as an image")
    return image


def photos_with(folder: Path, suffix: str) -> Iterator[tuple[Path, Path]]:
    for photo in sorted(folder.iterdir()):
        if photo.suffix.lower() in (".jpg", ".jpeg", ".png", ".bmp", ".pgm"):
            yield photo, photo.with_suffix(suffix)


def length_near(segments: Array, others: Array) -> tuple[float, float]:
    """How much of the segments' length runs along one of the others, and their whole length."""
    starts, spans = others[:, :2], others[:, 2:] - others[:, :2]
    lengths = np.maximum(np.linalg.norm(spans, axis=1), 1e-9)
    near = whole = 0.0
    for start, end in segments.reshape(-1, 2, 2):
        if (length := float(np.linalg.norm(end - start))) == 0:
            continue
        steps = int(np.ceil(length))
        places = start + np.outer((np.arange(steps) + 0.5) / steps, end - start)
        cosines = abs(spans @ (end - start)) / (lengths * length)
        parallel = cosines >= np.cos(np.radians(SEGMENT_DEGREES))
        offsets = places[:, None] - starts[parallel]
        along = np.clip((offsets * spans[parallel]).sum(2) / lengths[parallel] ** 2, 0, 1)
        gaps = np.linalg.norm(offsets - along[..., None] * spans[parallel], axis=2)
        near += length * (gaps <= SEGMENT_PIXELS).any(1).mean()
        whole += length
    return near, whole


def judge_segments(truth: Array, answer: Answer) -> Tally:
    found = np.reshape([row for model in answer["models"] for row in model["segments"]], (-1, 4))
    return detections(*length_near(found, truth), *length_near(truth, found))


def lsd(image: Array) -> Answer:
    rows = cv2.createLineSegmentDetector().detect(image)[0]
    return {"models": [] if rows is None else [{"segments": rows[:, 0]}]}


def lines(folder: Path) -> Iterator[Trial]:
    for photo, labels in photos_with(folder, ".all.truth.txt"):
        yield Trial(photo.name, ["incidence_lines", photo, "--max-models=5000"],
                    partial(judge_segments, read_rows(labels, 4)),
                    {"LSD": partial(lsd, read_image(photo))})


def as_ellipse(row: Any) -> Array:
    return np.array([*row, row[2], 0] if len(row) == 3 else row, float)


def overlap(first: Array, second: Array) -> float:
    """Intersection over union of two ellipses, counted on a grid that covers the first."""
    def axes(ellipse: Array) -> Array:
        cosine, sine = np.cos(ellipse[4]), np.sin(ellipse[4])
        return np.array(np.diag(ellipse[2:4]) @ [[cosine, sine], [-sine, cosine]])

    if np.linalg.norm(first[:2] - second[:2]) > max(first[2:4]) or min(second[2:4]) <= 0:
        return 0
    grid = 2 * unit_grid(101) - 1
    inside = first[:2] + grid[(grid ** 2).sum(1) <= 1] @ axes(first)
    share = ((((inside - second[:2]) @ np.linalg.inv(axes(second))) ** 2).sum(1) <= 1).mean()
    return float(share / (1 + second[2] * second[3] / (first[2] * first[3]) - share))


def judge_ellipses(truth: list[Array], rims_only: bool, answer: Answer) -> Tally:
    found = [as_ellipse(model["model"]) for model in answer["models"]]
    if rims_only:  # a ring inside a coin counts neither way
        found = [ring for ring in found if not any(
            np.linalg.norm(ring[:2] - rim[:2]) < 0.12 * rim[2] and ring[2] < 0.85 * rim[2]
            for rim in truth)]
    unmatched = list(found)
    for label in truth:
        overlaps = [overlap(label, candidate) for candidate in unmatched]
        if max(overlaps, default=0) >= LEAST_OVERLAP:
            del unmatched[int(np.argmax(overlaps))]
    matched = len(found) - len(unmatched)
    return detections(matched, len(found), matched, len(truth))


def hough_circles(image: Array) -> Answer:
    """With the settings that OpenCV's reference recommends."""
    rows = cv2.HoughCircles(cv2.GaussianBlur(image, (7, 7), 1.5), cv2.HOUGH_GRADIENT_ALT, dp=1.5,
                            minDist=10, param1=300, param2=0.9, minRadius=5)
    return {"models": [{"model": row} for row in ([] if rows is None else rows[0])]}


def edge_drawing(image: Array, least_roundness: float) -> Answer:
    detector = cv2.ximgproc.createEdgeDrawing()
    detector.detectEdges(image)
    rows = detector.detectEllipses()
    found = [(x, y, radius + a, radius + b, np.radians(degrees))
             for x, y, radius, a, b, degrees in ([] if rows is None else rows[:, 0])]
    return {"models": [{"model": row} for row in found
                       if min(row[2:4]) >= least_roundness * max(row[2:4])]}


def round_things(program: str, width: int, folder: Path) -> Iterator[Trial]:
    for photo, labels in photos_with(folder, ".truth.txt"):
        truth, image = [as_ellipse(row) for row in read_rows(labels, width)], read_image(photo)
        trial = Trial(photo.name, [program, photo],
                      partial(judge_ellipses, truth, folder.name.startswith("euros")))
        if width == 3:
            trial.peers["HoughCircles"] = partial(hough_circles, image)
        if hasattr(cv2, "ximgproc"):
            trial.peers["EdgeDrawing"] = partial(edge_drawing, image, 0.8 if width == 3 else 0)
        yield trial


circles = partial(round_things, "incidence_circles", 3)
ellipses = partial(round_things, "incidence_ellipses", 5)


def judge_patches(truth: Array, patches: Array) -> Tally:
    """Hoover's rule. In `truth` 0 is unlabelled, and in `patches` -1."""
    correct = returned = 0
    for patch in np.unique(patches[patches >= 0]):
        votes = np.bincount(truth[patches == patch], minlength=2)
        if 2 * votes[0] < votes.sum():
            surface = 1 + votes[1:].argmax()
            returned += 1
            larger = max(votes[1:].sum(), (truth == surface).sum())
            correct += votes[surface] >= LEAST_OVERLAP * larger
    return detections(correct, returned, correct, len(np.unique(truth[truth > 0])))


def surfaces(folder: Path) -> Iterator[Trial]:
    with tempfile.TemporaryDirectory() as scratch:
        written = Path(scratch) / "labels.txt"
        for cloud in sorted([*folder.glob("*.ply"), *folder.glob("*.pcd")]):
            truth = read_image(cloud.with_suffix(".labels.png"), cv2.IMREAD_UNCHANGED).ravel()
            shape = "surface" if folder.name.startswith("fit4cad") else "plane"
            yield Trial(cloud.name,
                        ["incidence_shapes3d", cloud, f"--shape={shape}", f"--labels={written}"],
                        lambda _: judge_patches(truth, read_rows(written, 2)[:, 1]))
