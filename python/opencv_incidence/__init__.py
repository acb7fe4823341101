"""Approximate incidences: batched search, model fitting, two-view geometry and registration.

The names, arguments and results are those of cv2.incidence. Matrices are NumPy arrays, and an empty
one comes back as None. Calls release the GIL, and Ctrl-C stops an estimator.
"""
from ._incidence import *  # noqa: F401, F403
from ._support import error as error  # noqa: F401
