"""What a Python user reads: docstrings and type stubs."""
import re
import textwrap
from typing import Optional

from declarations import Class, Function, Module, Variable

HEAD = """from collections.abc import Callable, Sequence
from typing import Any, Optional, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._support import DMatchLike, KeyPointLike

_version: str

def setNumThreads(nthreads: int) -> None: ...
def getNumThreads() -> int: ...
"""
SIMPLE_TYPES = {"double": "float", "String": "str", "std::string": "str",
                "DMatch": "DMatchLike", "KeyPoint": "KeyPointLike"}


def python_type(kind: str, given: bool) -> str:
    """An argument, which is `given`, may have more types than a result."""
    if kind == "Mat":  # an empty one is None
        return "Optional[ArrayLike]" if given else "Optional[NDArray[Any]]"
    if kind == "DMatch" and not given:  # a cv2.DMatch, which cannot be named where cv2 is missing
        return "Any"
    if items := re.fullmatch(r"std::vector<(.+)>", kind):
        return f"Sequence[{python_type(items[1], given)}]"
    if re.fullmatch(r"Vec\d[df]", kind):
        return "Sequence[float] | NDArray[Any]"
    return SIMPLE_TYPES.get(kind, kind)


def plain_formula(latex: str) -> str:
    latex = latex.replace("\\times", "x").replace("\\top", "T")
    return re.sub(r"[\\{}]|_(?=\w)", "", latex)


def prose(doxygen: str) -> str:
    text = re.sub(r"@code.*?@endcode|@snippet[^\n]*|@(brief|cite|ref|overload)\b *|cv::incidence::",
                  "", doxygen, flags=re.DOTALL)
    text = re.sub(r"\\f\$(.*?)\\f\$", lambda formula: f"`{plain_formula(formula[1])}`", text,
                  flags=re.DOTALL)
    text = re.sub(r"(cv::)?noArray\(\)", "None", text)
    text = text.replace("cv::Exception", "error").replace("cv::", "cv2.").replace("::", ".")
    text = re.sub(r"@param(?:\[[a-z,]*\])? +(\w+)", r"\n\n:param \1:", text)
    text = re.sub(r"@returns?\b", "\n\n:return:", text)
    text = re.sub(r"@(\w+)", lambda command: f"\n\n{command[1].capitalize()}:", text)  # @note
    paragraphs = [" ".join(part.split()) for part in re.split(r"\n\s*\n", text) if part.strip()]
    wrapped = [textwrap.fill(part, 88, subsequent_indent="    " if part[0] == ":" else "")
               for part in paragraphs]
    return re.sub(r"(?m)(^:.*(?:\n    .*)*)\n(?=\n:)", r"\1", "\n\n".join(wrapped))


def is_optional(argument: Variable) -> bool:
    return bool(argument.default) or not argument.is_input


def docstring(function: Function) -> str:
    """Starts with the signature, as cv2 writes it."""
    arguments = function.python_arguments()
    optional = [argument.name for argument in arguments if is_optional(argument)]
    listed = ", ".join(argument.name for argument in arguments if not is_optional(argument))
    listed += "".join(f"[, {name}" for name in optional) + "]" * len(optional)
    results = ", ".join(result.name for result in function.results())
    signature = f"{function.python_name}({listed})" + (f" -> {results}" if results else "")
    return f"{signature}\n\n{prose(function.doc)}\n"


def quoted(text: str) -> str:
    return '"""' + text.replace("\\", "\\\\").replace('"', '\\"') + '"""'


def argument_stub(argument: Variable) -> str:
    kind = python_type(argument.type, True)
    if not is_optional(argument):
        return f"{argument.name}: {kind}"
    return f"{argument.name}: {kind if kind.startswith('Optional') else f'Optional[{kind}]'} = ..."


def keyword_stubs(module: Module, function: Function, owner: Optional[Class]) -> list[str]:
    """The keywords that the package adds: the fields of a struct, or of a function's structs."""
    structs = [argument.type for argument in function.arguments if argument.type.endswith("Params")]
    keywords = {}
    if any(struct != "SearchParams" for struct in structs):
        keywords["progress"] = "Optional[Callable[[str, float], object]]"
    if owner and not function.returns:
        structs.append(owner.name)
    taken = {argument.name for argument in function.arguments}
    for struct in structs:
        for field in module.fields_of(struct):
            if field.name not in taken:
                keywords.setdefault(field.name, python_type(field.type, True))
    return ["*"] * bool(keywords) + [f"{name}: {kind} = ..." for name, kind in keywords.items()]


def function_stubs(module: Module, owner: Optional[Class] = None) -> str:
    functions = owner.methods if owner else module.functions
    text = ""
    # Overloads must follow one another.
    names = [function.python_name for function in functions]
    for function in sorted(functions, key=lambda one: names.index(one.python_name)):
        arguments = ["self"] if owner and not function.static else []
        arguments += map(argument_stub, function.python_arguments())
        arguments += keyword_stubs(module, function, owner)
        results = [python_type(result.type, False) for result in function.results()] or ["None"]
        returns = results[0] if len(results) == 1 else f"tuple[{', '.join(results)}]"
        name = function.python_name if function.returns else "__init__"
        text += "\n" + "@overload\n" * (names.count(function.python_name) > 1)
        text += "@staticmethod\n" * function.static
        text += f"def {name}({', '.join(arguments)}) -> {returns}:\n"
        text += textwrap.indent(quoted(prose(function.doc)), "    ") + "\n"
    return text


def class_stub(module: Module, wrapped: Class) -> str:
    body = quoted(prose(wrapped.doc)) + "\n"
    for field in wrapped.fields:
        body += f"{field.name}: {python_type(field.type, False)}\n{quoted(prose(field.doc))}\n"
    body += function_stubs(module, wrapped)
    if wrapped.name.endswith("Result"):
        body += "def __len__(self) -> int: ...\n"
        if any(field.name == "labels" for field in wrapped.fields):
            body += "def inliers(self, model: int) -> NDArray[np.intp]: ...\n"
    base = f"({wrapped.base})" if wrapped.base else ""
    return f"\nclass {wrapped.name}{base}:\n{textwrap.indent(body, '    ')}"


def module_stub(module: Module) -> str:
    return "".join([HEAD, "\n", *(f"{name}: int\n" for name in module.constants),
                    *(class_stub(module, wrapped) for wrapped in module.classes),
                    function_stubs(module)])
