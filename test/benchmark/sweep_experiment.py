#!/usr/bin/python3
"""Plot the time to find one shape against its share of the points, for the sweep and for RANSAC."""
import argparse
import json
import subprocess
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure


def draw(runs: list[dict[str, Any]], path: Path) -> None:
    figure = Figure(figsize=(12, 4.2))
    panels = figure.subplots(1, 3, sharey=True, squeeze=False)[0]
    for panel, shape in zip(panels, ("line", "circle", "plane")):
        own = {100 * float(run["name"].split("/")[2]): run for run in runs
               if run["name"].split("/")[1] == shape}
        for key, style, label in (("vector_ransac_s", "kx-", "RANSAC, vector brute force"),
                                  ("search_ransac_s", "C0s-", "RANSAC on the search")):
            panel.loglog(list(own), [run[key] for run in own.values()], style, label=label)
        for found, style, label in ((True, "C3o-", "the sweep"),
                                    (False, "C3o", "the sweep, if it missed in any draw")):
            times = {share: run["real_time"] / 1000 for share, run in own.items()
                     if (run["found"] == run["draws"]) == found}
            panel.loglog(list(times), list(times.values()), style, label=label,
                         fillstyle="full" if found else "none")
        panel.set_title(f"one {shape} among 100,000 points")
        panel.set_xlabel("inliers, %")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("seconds")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="lower center", ncol=4)
    figure.tight_layout(rect=(0, 0.08, 1, 1))
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=Path("build/bin/incidence_benchmark"))
    parser.add_argument("--out", type=Path, default=Path("build/sweep_shares.png"))
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"{arguments.program} is missing; build the target incidence_benchmark")
    report = subprocess.check_output([arguments.program.resolve(), "--benchmark_filter=^share/",
                                      "--benchmark_format=json"])
    draw(json.loads(report)["benchmarks"], arguments.out)
    print(arguments.out)


if __name__ == "__main__":
    main()
