"""What every task is made of: trials, in which the sample and its peers get one input."""
import json
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Answer = dict[str, Any]  # a sample's JSON; a peer fills in the same keys
Tally = dict[str, float]


@dataclass
class Trial:
    name: str
    command: list[str | Path]  # a sample, and its arguments
    judge: Callable[[Answer], Tally]
    peers: dict[str, Callable[[], Answer]] = field(default_factory=dict)


def run_sample(programs: Path, command: list[str | Path]) -> Answer:
    done = subprocess.run([programs / command[0], *command[1:], "--threads=1", "--json=-"],
                          capture_output=True, text=True)
    if done.returncode not in (0, 1):  # 1: nothing was found
        raise ValueError(done.stderr.strip() or f"{command[0]} ended with {done.returncode}")
    return dict(json.loads(done.stdout))


def run_peer(peer: Callable[[], Answer]) -> Answer:
    start = time.perf_counter()
    answer = peer()
    return answer | {"time_ms": 1000 * (time.perf_counter() - start)}


def detections(correct: float, returned: float, found: float, labelled: float) -> Tally:
    """`correct` of the things returned are right, and `found` of those labelled were returned."""
    return {"correct": correct, "returned": returned, "found": found, "labelled": labelled}


def summarise(tallies: list[Tally]) -> Tally:
    """Detections are pooled over a set, times give their median, and all else its mean."""
    columns = {key: [tally[key] for tally in tallies] for key in tallies[0]}
    summary = {}
    if "correct" in columns:
        precision = sum(columns.pop("correct")) / max(sum(columns.pop("returned")), 1)
        recall = sum(columns.pop("found")) / max(sum(columns.pop("labelled")), 1)
        balanced = 2 * precision * recall / (precision + recall) if precision > 0 else 0
        summary = {"precision": precision, "recall": recall, "F": balanced}
    return summary | {key: float(np.median(values) if key == "ms" else np.mean(values))
                      for key, values in columns.items()}


def read_rows(path: Path, width: int) -> Array:
    numbers = re.sub("#.*", "", path.read_text()).split()
    if len(numbers) % width != 0:
        raise ValueError(f"{path}: its rows do not have {width} numbers each")
    return np.array(numbers, float).reshape(-1, width)


def read_pairs(folder: Path, *counts: int) -> Iterator[tuple[Path, Path, Array]]:
    """The rows of pairs.txt: two files, then as many numbers as one of `counts`."""
    listing = folder / "pairs.txt"
    for number, line in enumerate(listing.read_text().splitlines(), 1):
        if words := line.split("#")[0].split():
            if len(words) - 2 not in counts:
                raise ValueError(
                    f"{listing}: line {number} is not 2 files and {counts[0]} numbers")
            yield folder / words[0], folder / words[1], np.array(words[2:], float)


def unit_grid(side: int) -> Array:
    """Points that cover the unit square, one a row."""
    return np.array(np.indices((side, side)).reshape(2, -1).T / (side - 1))


def angle_of(cosine: float) -> float:
    return float(np.degrees(np.arccos(np.clip(cosine, -1, 1))))


def rotation_error(first: Array, second: Array) -> float:
    """In degrees, for 2D and 3D rotations."""
    return angle_of((np.trace(first.T @ second) - (len(first) - 2)) / 2)
