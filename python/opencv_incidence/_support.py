"""The binding's dealings with NumPy and cv2. In Python, they suit any version of either."""
import functools
import sys
from dataclasses import dataclass
from typing import Any, Callable, Optional, Protocol

import numpy as np
from numpy.typing import NDArray

DEPTHS = ["uint8", "int8", "uint16", "int16", "int32", "float32", "float64"]  # CV_8U to CV_64F
DEPTH_OF = {np.dtype(name): depth for depth, name in enumerate(DEPTHS)}


class error(Exception):
    """A cv::Exception, whose message names the cause. Once cv2 is imported, a cv2.error too."""

    __module__ = "opencv_incidence"

    @property
    def err(self) -> str:
        return str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return error, self.args


class KeyPointLike(Protocol):
    """A cv2.KeyPoint, or anything else with its attributes."""

    pt: Any
    size: float
    angle: float
    response: float
    octave: int
    class_id: int


class DMatchLike(Protocol):
    """A cv2.DMatch, or anything else with its attributes."""

    queryIdx: int
    trainIdx: int
    imgIdx: int
    distance: float


@dataclass
class DMatch:
    """Stands in for cv2.DMatch where there is no cv2."""

    queryIdx: int
    trainIdx: int
    imgIdx: int
    distance: float


@functools.cache
def match_type() -> Callable[[int, int, int, float], DMatchLike]:
    try:
        import cv2
    except ImportError:
        return DMatch
    return getattr(cv2, "DMatch", DMatch)


@functools.cache
def error_that_is_also(other: type) -> type:
    return type("error", (error, other), {"__module__": error.__module__})


def error_type() -> type:
    other = getattr(sys.modules.get("cv2"), "error", None)
    return error_that_is_also(other) if isinstance(other, type) else error


def nearest_type(array: NDArray[Any]) -> str:
    """One of DEPTHS that holds the array's values."""
    if array.dtype.name in DEPTHS:  # in the other byte order
        return array.dtype.name
    if array.dtype.kind == "f":
        return "float32" if array.dtype.itemsize < 4 else "float64"
    if array.dtype.kind == "b":
        return "uint8"
    fits = array.size == 0 or (array.min() >= -2**31 and array.max() < 2**31)
    return "int32" if fits else "float64"


def as_matrix(value: Any) -> Optional[tuple[NDArray[Any], int]]:
    """A contiguous array and its OpenCV depth, or None if the value is no array of numbers."""
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        return None
    if array.dtype.kind not in "buif" or array.ndim == 0:
        return None
    if isinstance(value, np.ma.MaskedArray) and value.mask.any():  # a hole is NaN
        array = np.where(value.mask, np.nan, array).astype(np.result_type(array.dtype, np.float32))
    dtype = array.dtype if array.dtype in DEPTH_OF else np.dtype(nearest_type(array))
    if dtype != array.dtype or not (array.flags.c_contiguous and array.flags.aligned):
        array = np.array(array, dtype, order="C")
    return array, DEPTH_OF[dtype]


def as_array(buffer: Any, depth: int, shape: list[int]) -> NDArray[Any]:
    return np.frombuffer(buffer, DEPTHS[depth]).reshape(shape)


def deliver(result: Any, target: Any) -> Any:
    """Like cv2, fills and returns an array that was passed for an output, if the result fits it."""
    if result is None or not isinstance(target, np.ndarray) or not target.flags.writeable \
            or (target.shape, target.dtype) != (result.shape, result.dtype):
        return result
    target[...] = result
    return target
