"""Approximate incidences: batched search, model fitting, two-view geometry and registration.

The names, arguments and results are those of cv2.incidence, and each field of a function's
parameters is also a keyword: `fitPlanes(points, eps=0.01, maxModels=1)`. Matrices are NumPy arrays,
and an empty one comes back as None. Calls release the GIL, and Ctrl-C stops an estimator.

An estimator calls `progress(stage, fraction)`, if that is given, between its steps. Once that
returns False, the estimator returns its best result so far, with STOP_CANCELLED.
"""
from . import _incidence, _install

_install.install(_incidence)

from ._incidence import *  # noqa: E402, F401, F403
from ._support import error as error  # noqa: E402, F401

__version__: str = _incidence._version
