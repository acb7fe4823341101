#!/usr/bin/env python3
"""usage: fit_lines.py [PHOTO]. Prints the lines of a photo, or of a drawn triangle."""
import sys

import cv2 as cv
import numpy as np

if len(sys.argv) > 1:
    image = cv.imread(sys.argv[1])
    if image is None:
        sys.exit(f"{sys.argv[1]}: cannot be read as an image")
else:
    corners = np.array([[40, 50], [280, 80], [120, 210]])
    image = cv.fillPoly(np.zeros((240, 320), np.uint8), [corners], 255, cv.LINE_AA)

points, normals = cv.incidence.extractEdgePoints(image)
params = cv.incidence.FitParams()
params.eps = 1.5
params.maxModels = 20
lines = cv.incidence.fitLines(points, normals, params)

if lines.models is None:
    sys.exit("no lines")
for (a, b, c), (inliers,) in zip(lines.models, lines.support):
    print(f"{a:+.4f} x {b:+.4f} y {c:+.2f} = 0 has {inliers} edge points")
