#!/usr/bin/python3
"""Run the experiment of the paper's section 10 and draw its plots."""
import argparse
import json
import subprocess
import sys
from pathlib import Path
from statistics import mean
from typing import Any

from matplotlib.figure import Figure

Run = dict[str, Any]

# A method of the paper is dashed; its tuned counterpart in the module has the same colour.
STYLES = {
    "Naive": "C0o--", "Naive-duality": "C1s--", "Large-n": "C4v--", "Efficient-duality": "C2^--",
    "SEARCH_PRIMAL": "C0o-", "SEARCH_DUAL": "C1s-", "SEARCH_PRIMAL_DUAL": "C2^-",
    "SEARCH_AUTO, slack 5": "C3d-", "vector brute force": "kx-",
}
TITLES = {"random": "as many random points as lines", "edges": "20,000 edge points"}


def measure(program: Path, report: Path) -> None:
    subprocess.run([program, "--benchmark_filter=^paper/", f"--benchmark_out={report}"],
                   check=True, stdout=subprocess.DEVNULL)


def read_runs(report: Path) -> list[Run]:
    runs: list[Run] = json.loads(report.read_text())["benchmarks"]
    for run in runs:
        if run.get("error_occurred"):
            sys.exit(f"{run['name']}: {run['error_message']}")
        run["data"], run["task"], run["eps"], lines = run["name"].split("/")[1:5]
        run["lines"] = int(lines)
    return runs


def draw(runs: list[Run], title: str, path: Path) -> None:
    tolerances = sorted({run["eps"] for run in runs})
    figure = Figure(figsize=(12, 7.5))
    panels = figure.subplots(2, len(tolerances), sharex=True, sharey="row", squeeze=False)
    for row, task in zip(panels, ("counting", "reporting")):
        for panel, eps in zip(row, tolerances):
            chosen = [run for run in runs if (run["task"], run["eps"]) == (task, eps)]
            for method, style in STYLES.items():
                if f"ms {method}" in chosen[0]:
                    panel.loglog([run["lines"] for run in chosen],
                                 [run[f"ms {method}"] for run in chosen], style, label=method)
            panel.set_title(f"{task}, eps {eps}")
            panel.grid(alpha=0.3)
        row[0].set_ylabel("milliseconds")
    for panel in panels[-1]:
        panel.set_xlabel("lines")
    figure.suptitle(title)
    figure.legend(*panels[0][0].get_legend_handles_labels(), loc="lower center", ncol=5)
    figure.tight_layout(rect=(0, 0.07, 1, 1))
    figure.savefig(path, dpi=80)


def summarise(runs: list[Run]) -> None:
    counting = [run for run in runs if run["task"] == "counting"]
    print(f"{'':24}inspected / true   slower than the vector brute force at")
    for method in list(STYLES)[:-1]:
        ratio = mean(run[f"inspected {method}"] for run in counting)
        losses = sorted({run["lines"] for run in counting
                         if run[f"ms {method}"] > run["ms vector brute force"]})
        print(f"{method:24}{ratio:<19.2f}{', '.join(map(str, losses)) or 'no size'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=Path("build/bin/incidence_benchmark"))
    parser.add_argument("--out", type=Path, default=Path("build/paper"), help="folder for results")
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"{arguments.program} is missing; build the target incidence_benchmark")
    arguments.out.mkdir(parents=True, exist_ok=True)
    report = arguments.out / "paper.json"
    print("Measuring, for a minute or two", flush=True)
    measure(arguments.program.resolve(), report)
    runs = read_runs(report)
    for data, title in TITLES.items():
        chosen = [run for run in runs if run["data"] == data]
        picture = arguments.out / f"paper_{data}.png"
        draw(chosen, title, picture)
        print(f"\n{title}, counting: {picture}")
        summarise(chosen)


if __name__ == "__main__":
    main()
