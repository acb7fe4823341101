"""Gives the extension's functions Python's manners: signatures, keywords and short errors."""
import copy
import inspect
import threading
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from inspect import Parameter
from typing import Any, NamedTuple, Optional

EXPECTED = {"Mat": "an array of numbers", "Target": "an array or None", "double": "a number",
            "float": "a number", "int": "a 32-bit integer", "bool": "True or False",
            "Vec2d": "2 numbers", "Vec3d": "3 numbers",
            "std::vector<KeyPoint>": "a sequence of cv2.KeyPoint",
            "std::vector<DMatch>": "a sequence of cv2.DMatch"}


class Kinds(NamedTuple):
    """What the extension says of the C++ types, by name."""

    accepts: Mapping[str, Callable[[object], bool]]
    fields: Mapping[str, Mapping[str, str]]  # of each struct: the type of each field
    classes: Mapping[str, Any]

    def complaint(self, name: str, kind: str, value: object) -> Optional[str]:
        if self.accepts[kind](value):
            return None
        given = repr(value) if value is None or isinstance(value, (int, float)) \
            else type(value).__name__
        return f"{name} must be {EXPECTED.get(kind, f'of type {kind}')}, not {given}"


def unknown_keyword(name: str, known: Iterable[str]) -> str:
    close = get_close_matches(name, list(known), 1)
    return f"no keyword '{name}'" + (f"; did you mean '{close[0]}'?" if close else "")


class Running(threading.local):
    progress: Optional[Callable[[str, float], object]] = None


running = Running()


class Form:
    """One overload. The fields of its Params structs are further keywords."""

    def __init__(self, arguments: list[tuple[Any, ...]], kinds: Kinds) -> None:
        """Each argument is a name, a type, and a default if it has one."""
        self.kinds = kinds
        self.types = {name: kind for name, kind, *_ in arguments}
        self.defaults = {name: rest[0] for name, _, *rest in arguments if rest}
        self.owners: dict[str, str] = {}  # for each field, the argument that holds it
        for name, kind in self.types.items():
            for field in kinds.fields[kind] if kind.endswith("Params") else ():
                if field not in self.types:
                    self.owners.setdefault(field, name)
        # A plain search has no steps to report.
        self.reports = any(self.types[name] != "SearchParams" for name in self.owners.values())

    def signature(self) -> inspect.Signature:
        listed = [Parameter(name, Parameter.POSITIONAL_OR_KEYWORD,
                            default=self.defaults.get(name, Parameter.empty))
                  for name in self.types]
        listed += [Parameter(field, Parameter.KEYWORD_ONLY,
                             default=getattr(self.kinds.classes[self.types[name]](), field))
                   for field, name in self.owners.items()]
        listed += [Parameter("progress", Parameter.KEYWORD_ONLY, default=None)] * self.reports
        return inspect.Signature(listed)

    def mismatch(self, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> Optional[str]:
        """Why the names and the number of the arguments do not fit."""
        if len(args) > len(self.types):
            return f"at most {len(self.types)} arguments go by position, not {len(args)}"
        positional = list(self.types)[:len(args)]
        known = [*self.types, *self.owners] + ["progress"] * self.reports
        for name in kwargs:
            if name not in known:
                return unknown_keyword(name, known)
            if name in positional:
                return f"{name} is given twice"
        for name in list(self.types)[len(args):]:
            if name not in kwargs and name not in self.defaults:
                return f"{name} is missing"
        return None

    def complaints(self, given: Mapping[str, Any]) -> list[str]:
        found = (self.kinds.complaint(name, self.types[name], value)
                 for name, value in given.items() if name in self.types and name != "self")
        return [complaint for complaint in found if complaint]

    def call(self, raw: Callable[..., Any], given: Mapping[str, Any]) -> Any:
        arguments = {name: value for name, value in given.items() if name in self.types}
        for name in {self.owners[field] for field in given if field in self.owners}:
            # The caller's struct stays as it is.
            struct = self.kinds.classes[self.types[name]]
            arguments[name] = copy.copy(given[name]) if name in given else struct()
            if not isinstance(arguments[name], struct):
                raise TypeError(name)
        for field, value in given.items():
            if field in self.owners:
                setattr(arguments[self.owners[field]], field, value)
        progress = given.get("progress")
        if progress is not None and not callable(progress):
            raise TypeError(f"progress must be a function, not {progress!r:.40}")
        instance = [arguments.pop("self")] if "self" in arguments else []
        outer, running.progress = running.progress, progress
        try:
            return raw(*instance, **arguments)
        finally:
            running.progress = outer


def wrap(raw: Callable[..., Any], name: str, forms: list[Form]) -> Callable[..., Any]:
    """`name` is qualified by its class, if it has one."""
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        # Of the overloads that fail, the one that comes nearest explains.
        failures: list[tuple[int, str]] = []
        for form in forms:
            if mismatch := form.mismatch(args, kwargs):
                failures.append((100 + (not mismatch.startswith("no keyword")), mismatch))
                continue
            given = {key: value for key, value in (*zip(form.types, args), *kwargs.items())
                     if value is not None or key not in form.defaults}
            try:
                return form.call(raw, given)
            except TypeError:
                complaints = form.complaints(given)
                if not complaints:  # it is a field's, or the progress function's
                    raise
                failures.append((len(complaints), complaints[0]))
        raise TypeError(f"{name}(): {min(failures, key=lambda failure: failure[0])[1]}")

    wrapper.__module__ = "opencv_incidence"
    wrapper.__qualname__, wrapper.__name__ = name, name.rpartition(".")[2]
    wrapper.__doc__ = raw.__doc__
    setattr(wrapper, "__signature__", forms[0].signature())
    return wrapper
