"""Makes the extension's structs values: built from keywords, copied, compared and pickled."""
import inspect
import operator
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._calls import Kinds, unknown_keyword


def same(first: Any, second: Any) -> bool:
    """NaN equals NaN here, so that a copy equals its original."""
    if isinstance(first, (np.ndarray, float)) and isinstance(second, (np.ndarray, float)):
        return bool(np.array_equal(first, second, equal_nan=True))
    if isinstance(first, list):
        return len(first) == len(second) and all(map(same, first, second))
    return type(first) is type(second) and bool(first == second)


def brief(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"<{' x '.join(map(str, value.shape))} {value.dtype}>"
    return repr(value)


def checked(plain: property, name: str, kind: str, kinds: Kinds) -> property:
    def assign(self: Any, value: Any) -> None:
        try:
            plain.__set__(self, value)
        except TypeError:
            raise TypeError(kinds.complaint(name, kind, value)) from None

    result = property(plain.fget, assign)
    result.__doc__ = plain.__doc__
    return result


def make_value(struct: Any, fields: Mapping[str, str], kinds: Kinds) -> None:
    construct = struct.__init__

    def __init__(self: Any, **values: Any) -> None:
        construct(self)
        for name, value in values.items():
            if name not in fields:
                raise TypeError(f"{struct.__name__}(): {unknown_keyword(name, fields)}")
            setattr(self, name, value)

    def values_of(self: Any) -> dict[str, Any]:
        return {name: getattr(self, name) for name in fields}

    def __eq__(self: Any, other: Any) -> Any:
        if type(other) is not type(self):
            return NotImplemented
        return all(same(getattr(self, name), getattr(other, name)) for name in fields)

    def __repr__(self: Any) -> str:
        listed = ", ".join(f"{name}={brief(value)}" for name, value in values_of(self).items())
        return f"{struct.__name__}({listed})"

    for name, kind in fields.items():
        if name in vars(struct):
            setattr(struct, name, checked(vars(struct)[name], name, kind, kinds))
    keywords = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=value)
                for name, value in values_of(struct()).items()]
    struct.__signature__ = inspect.Signature(keywords)
    struct.__init__, struct.__eq__, struct.__repr__ = __init__, __eq__, __repr__
    # With a state of None and a dict, pickle and copy assign each item.
    struct.__reduce__ = lambda self: (type(self), (), (None, values_of(self)))


def inliers(self: Any, model: int) -> NDArray[np.intp]:
    """The indices of one model's points, as in `points[result.inliers(0)]`.

    Points that were given as an image are counted row by row.
    """
    if not -len(self) <= operator.index(model) < len(self):
        raise IndexError(f"there is no model {model} among {len(self)}")
    return np.flatnonzero(np.ravel(self.labels) == model % len(self))


def make_result(struct: Any, fields: Mapping[str, str]) -> None:
    """A result's first field has a row for each thing that was found."""
    first = next(iter(fields))

    def __len__(self: Any) -> int:
        rows = getattr(self, first)
        return 0 if rows is None else len(rows)

    struct.__len__ = __len__
    struct.__repr__ = lambda self: \
        f"<{struct.__name__} of {len(self)} {first.removesuffix('s') if len(self) == 1 else first}>"
    if "labels" in fields:
        struct.inliers = inliers
