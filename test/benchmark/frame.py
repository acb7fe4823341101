#!/usr/bin/python3
"""Times the planes of a scanner's frame, beside one plane by Open3D on one thread.

It needs python3-open3d and the opencv_incidence package.
"""
import argparse
import os
import timeit
from collections.abc import Callable
from importlib import import_module

os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402

# Neither has type hints in a source tree.
o3d, incidence = import_module("open3d"), import_module("opencv_incidence")


def milliseconds(job: Callable[[], object]) -> float:
    return 1000 * min(timeit.repeat(job, number=1, repeat=3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("frame", help="a PCD or PLY file, in metres")
    cloud = o3d.io.read_point_cloud(parser.parse_args().frame)
    points = np.array(cloud.points)
    rival = milliseconds(lambda: cloud.segment_plane(0.1, 3, 1000, 0.999))
    print(f"{len(points)} points; Open3D, one plane: {rival:.0f} ms")
    for threads in (1, 2):
        incidence.setNumThreads(threads)
        for most in (1, 5, 100):
            ours = milliseconds(lambda: incidence.fitPlanes(points, maxModels=most))
            print(f"{threads} thread(s), maxModels={most}: {ours:.0f} ms,"
                  f" {ours / rival:.2f} of Open3D's")


if __name__ == "__main__":
    main()
