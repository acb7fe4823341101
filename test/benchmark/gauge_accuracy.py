#!/usr/bin/python3
"""Measure drawn holes with incidence_circles, and by least squares on sub-pixel contours."""
import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
GROUND, DEPTH = 200, 150
ZOOM = 5  # samples across a pixel
SIDE = 10  # holes in a row


def draw_hole(size: int, centre: Array, radius: float, blur: float) -> Array:
    """As a lens blurs it and square pixels collect it."""
    grid = (np.arange(size * ZOOM) + 0.5) / ZOOM - 0.5
    distance = np.hypot(grid[None] - centre[0], grid[:, None] - centre[1])
    cover = cv2.GaussianBlur(np.clip((radius - distance) * ZOOM + 0.5, 0, 1), (0, 0), blur * ZOOM)
    return np.asarray(GROUND - DEPTH * cover.reshape(size, ZOOM, size, ZOOM).mean((1, 3)))


def contour_radius(tile: Array) -> float:
    """Of the circle through the crossings of the middle grey, which it is told."""
    crossings = []
    for flip, excess in enumerate((tile - (GROUND - DEPTH / 2), tile.T - (GROUND - DEPTH / 2))):
        y, x = np.nonzero((excess[:, :-1] < 0) != (excess[:, 1:] < 0))
        along = x + excess[y, x] / (excess[y, x] - excess[y, x + 1])
        crossings.append(np.c_[y, along] if flip else np.c_[along, y])
    points = np.vstack(crossings)
    terms = np.c_[2 * points, np.ones(len(points))]
    cx, cy, rest = np.linalg.lstsq(terms, (points ** 2).sum(1), rcond=None)[0]
    return float(np.sqrt(rest + cx * cx + cy * cy))


def measure(program: Path, image: Array) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        cv2.imwrite(f"{folder}/holes.png", image)
        done = subprocess.run([str(program), f"{folder}/holes.png", "--max-models=1000",
                               "--json=-"], capture_output=True, check=True)
    return list(json.loads(done.stdout)["models"])


def trial(program: Path, radius: float, blur: float, noise: float, rng: np.random.Generator) -> str:
    size = int(2 * radius + 10 * blur + 10)
    centres = size / 2 + rng.uniform(-0.5, 0.5, (SIDE * SIDE, 2))
    tiles = np.array([draw_hole(size, centre, radius, blur) for centre in centres])
    tiles = np.round(tiles + rng.normal(0, noise, tiles.shape))
    image = tiles.reshape(SIDE, SIDE, size, size).swapaxes(1, 2).reshape(SIDE * size, -1)
    models = measure(program, image.astype(np.uint8))
    rows, sigmas = (np.array([model[key] for model in models]) for key in ("model", "sigmas"))
    cells = (rows[:, :2] // size).astype(int)
    shifts = rows[:, :2] - size * cells - centres[cells @ (1, SIDE)]
    ours = 2 * (rows[:, 2] - radius)
    theirs = 2 * (np.array([contour_radius(tile) for tile in tiles]) - radius)
    return (f"{radius:6} {blur:5} {len(rows):6} {ours.mean():+7.3f} {ours.std():8.3f} "
            f"{theirs.mean():+13.3f} {ours.std() / theirs.std():14.2f} "
            f"{np.sqrt(np.mean((shifts / sigmas[:, :2]) ** 2)):14.2f} "
            f"{ours.std() / 2 / np.sqrt(np.mean(sigmas[:, 2] ** 2)):14.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=Path("build/bin"))
    parser.add_argument("--noise", type=float, default=3, help="in grey levels")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    print("Errors of the diameter in pixels, and errors over their sigmas")
    print("radius  blur  found    bias  scatter  contour bias  scatter ratio  centre/sigma"
          "   radius/sigma")
    for radius in (5, 8, 25):
        for blur in (0.5, 1.0, 1.5):
            print(trial(options.bin / "incidence_circles", radius, blur, options.noise, rng))


if __name__ == "__main__":
    main()
