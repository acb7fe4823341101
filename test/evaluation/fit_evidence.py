#!/usr/bin/python3
"""Fits the weights of a pose's evidence, WEIGHTS in src/registration/evidence.cpp.

It runs incidence_register on every pair of DATA/scans and DATA/scenes, which README.md describes,
and reads the candidates of each from OpenCV's debug log. The weights maximise the likelihood of
the true pose among them, with "none of them" as a further choice. Every other pair is left out of
a second fit, and tests it.
"""
import argparse
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from registration import LIMITS, NOTES, USUAL_LIMITS, judge_motion
from trial import Array, read_pairs

CANDIDATE = re.compile(r"candidate \[(.*)\] flaw 0 evidence (\S+) terms (.+)")
Pair = tuple[Array, Array, Array]  # for each candidate: its terms, its evidence, whether it is true


def candidates(program: Path, source: Path, target: Path, truth: Array | None) -> Pair:
    """`truth` is None for unrelated clouds."""
    log = subprocess.run([program, source, target, "--threads=1"], capture_output=True, text=True,
                         env=os.environ | {"OPENCV_LOG_LEVEL": "DEBUG"}).stdout
    limits, rows = LIMITS.get(source.parent.name, USUAL_LIMITS), CANDIDATE.findall(log)
    return (np.array([terms.split() for _, _, terms in rows], float),
            np.array([evidence for _, evidence, _ in rows], float),
            np.array([truth is not None and judge_motion(
                truth, limits, {"T": np.array(motion.split(","), float)})["solved"]
                for motion, _, _ in rows], bool))


def collect(options: argparse.Namespace) -> list[Pair]:
    """Sets whose scenes differ in their files' first word also give unrelated pairs."""
    pairs = []
    for folder in sorted([*options.data.glob("scans/*"), *options.data.glob("scenes/*")]):
        rows = list(read_pairs(folder, NOTES + 16, NOTES + 9))[::options.every]
        jobs: list[tuple[Path, Path, Array | None]] = [
            (source, target, numbers[NOTES:].reshape(4 if len(numbers) == NOTES + 16 else 3, -1))
            for source, target, numbers in rows]
        if folder.name == "rooms":
            jobs += [(first[0], second[1], None) for first, second in zip(rows[::4], rows[::-4])
                     if first[0].name.split("_")[0] != second[1].name.split("_")[0]]
        pairs += [candidates(options.bin / "incidence_register", *job) for job in jobs]
    return [pair for pair in pairs if len(pair[1]) > 0]


def loss(weights: Array, pairs: list[Pair]) -> tuple[float, Array, Array]:
    """The negative log likelihood, its gradient, and a positive stand-in for its Hessian."""
    total, gradient, hessian = 0.0, np.zeros(len(weights)), np.zeros((len(weights),) * 2)
    for terms, _, is_true in pairs:
        choices = np.vstack([terms, np.zeros(len(weights))])
        right = np.append(is_true, not is_true.any())
        logits = choices @ weights
        shares = np.exp(logits - np.logaddexp.reduce(logits))
        of_right = np.exp(logits[right] - np.logaddexp.reduce(logits[right]))
        total += np.logaddexp.reduce(logits) - np.logaddexp.reduce(logits[right])
        centred = choices - shares @ choices
        gradient -= of_right @ centred[right]
        hessian += centred.T * shares @ centred
    return total, gradient, hessian


def fit(pairs: list[Pair], start: Array, stiffness: float) -> Array:
    weights = start.copy()
    for _ in range(50):
        _, gradient, hessian = loss(weights, pairs)
        weights -= 0.5 * np.linalg.solve(hessian + stiffness * np.eye(len(start)),
                                         gradient + stiffness * (weights - start))
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--bin", type=Path, default=Path(__file__).parents[2] / "build/bin")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every N-th pair")
    parser.add_argument("--stiffness", type=float, default=1,
                        help="of a spring to the built weights, which also served simulated parts")
    parser.add_argument("--cache", type=Path, help="keeps the candidates for another run")
    options = parser.parse_args()
    if options.cache and options.cache.exists():
        pairs = [(np.array(terms), np.array(evidence), np.array(is_true))
                 for terms, evidence, is_true in json.loads(options.cache.read_text())]
    else:
        pairs = collect(options)
    if len(pairs) < 2:
        sys.exit(f"fit_evidence.py: {options.data} has fewer than two pairs of surfaces")
    if options.cache:
        options.cache.write_text(json.dumps([[part.tolist() for part in pair] for pair in pairs]))

    built = np.linalg.lstsq(np.vstack([pair[0] for pair in pairs]),
                            np.hstack([pair[1] for pair in pairs]), rcond=None)[0]
    tuning, held_out = pairs[::2], pairs[1::2]
    print(f"{len(pairs)} pairs\nbuilt: ", *built.round(2))
    print("fitted:", *fit(pairs, built, options.stiffness).round(2))
    for name, weights in ("built", built), ("fitted", fit(tuning, built, options.stiffness)):
        print(f"{name}: {loss(weights, held_out)[0] / len(held_out):.3f} nats a held-out pair")


if __name__ == "__main__":
    main()
