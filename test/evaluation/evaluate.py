#!/usr/bin/python3
"""Scores the samples beside OpenCV's functions, on one thread. README.md describes the data."""
import argparse
import itertools
import json
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import cv2

import registration
import shapes
import two_views
from trial import Tally, Trial, run_peer, run_sample, summarise

# For each task: the folders that are its sets, and what makes the trials of one.
TASKS: dict[str, tuple[str, Callable[[Path], Iterator[Trial]]]] = {
    "segments": ("lines", shapes.lines),
    "circles": ("coins/*", shapes.circles),
    "ellipses": ("ellipses/*", shapes.ellipses),
    "surfaces": ("surfaces/*", shapes.surfaces),
    "fundamental": ("matches", two_views.fundamental),
    "pose_matches": ("poses/*", partial(two_views.poses, False)),
    "pose_photos": ("poses/*", partial(two_views.poses, True)),
    "homographies": ("homographies/*", two_views.homographies),
    "scans": ("scans/*", registration.scans),
    "scenes": ("scenes/*", registration.scans),
}


def shown(tally: Tally) -> str:
    return "  ".join(f"{key} {value:.{1 if key == 'ms' else 3}f}" for key, value in tally.items())


def score(trials: Iterable[Trial], options: argparse.Namespace) -> dict[str, list[Tally]]:
    tallies: dict[str, list[Tally]] = {}
    for trial in itertools.islice(trials, 0, None, options.every):
        answers = {"incidence": run_sample(options.bin, trial.command)}
        if not options.no_peers:
            answers |= {name: run_peer(peer) for name, peer in trial.peers.items()}
        for method, answer in answers.items():
            tally = trial.judge(answer) | {"ms": answer["time_ms"]}
            tallies.setdefault(method, []).append(tally)
            if options.verbose:
                print(f"  {trial.name:40} {method:13} {shown(summarise([tally]))}", flush=True)
    return tallies


def find_sets(data: Path, wanted: list[str]) -> Iterator[tuple[str, Iterator[Trial]]]:
    for task, (pattern, make_trials) in TASKS.items():
        for folder in sorted(filter(Path.is_dir, data.glob(pattern))):
            name = f"{task}/{folder.name}" if "*" in pattern else task
            if not wanted or task in wanted or name in wanted:
                yield name, make_trials(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds the sets")
    parser.add_argument("tasks", nargs="*", metavar="TASK[/SET]",
                        help=f"of {', '.join(TASKS)} (default: all that have data)")
    parser.add_argument("--bin", type=Path, default=Path(__file__).parents[2] / "build/bin",
                        help="the folder of the samples")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every N-th input")
    parser.add_argument("--no-peers", action="store_true", help="run only the samples")
    parser.add_argument("--json", action="store_true", help="print one JSON object, not a table")
    parser.add_argument("--verbose", action="store_true", help="print the figures of each input")
    options = parser.parse_intermixed_args()
    if options.every < 1 or (options.json and options.verbose):
        parser.error("--every must be 1 or more, and --json excludes --verbose")
    for wanted in [[task] for task in options.tasks] or [[]]:
        if not any(find_sets(options.data, wanted)):
            parser.error(f"{options.data} has no data for {wanted[0] if wanted else 'any task'}")

    cv2.setNumThreads(1)
    figures: dict[str, dict[str, Tally]] = {}
    for name, trials in find_sets(options.data.resolve(), options.tasks):
        tallies_of = score(trials, options)
        if not tallies_of:
            raise ValueError(f"{name}: its folder holds no input")
        for method, tallies in tallies_of.items():
            summary = summarise(tallies)
            figures.setdefault(name, {})[method] = summary | {"inputs": len(tallies)}
            if not options.json:
                print(f"{name:26} {method:13} {len(tallies):4} inputs ", shown(summary), flush=True)
    if options.json:
        print(json.dumps(figures, indent=1))


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError) as error:
        sys.exit(f"evaluate.py: {error}")
