"""Replaces what the extension defines by its Python forms, from the tables that it carries."""
from typing import Any

from ._calls import Form, Kinds, wrap
from ._structs import make_result, make_value


def install(extension: Any) -> None:
    classes = {name: item for name, item in vars(extension).items()
               if isinstance(item, type) and not name.startswith("_")}
    kinds = Kinds(extension._accepts, extension._fields, classes)
    for name, struct in classes.items():
        struct.__module__ = "opencv_incidence"
        if fields := kinds.fields.get(name):
            make_value(struct, fields, kinds)
            if name.endswith("Result"):
                make_result(struct, fields)

    overloads: dict[str, list[Form]] = {}
    for name, *arguments in extension._functions:
        overloads.setdefault(name, []).append(Form(arguments, kinds))
    for name, forms in overloads.items():
        owner, _, own_name = name.rpartition(".")
        scope = classes[owner] if owner else extension
        setattr(scope, own_name, wrap(getattr(scope, own_name), name, forms))
