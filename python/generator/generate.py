"""usage: generate.py HEADER CODE STUB. Writes the pybind11 definitions of a header, and a stub."""
import json
import sys
from pathlib import Path
from typing import Optional

from declarations import Class, Function, Module, Variable, read_module
from stubs import docstring, module_stub, prose


def literal(text: str) -> str:
    """A C++ string, in pieces that are short enough for every compiler."""
    return "\n".join(json.dumps(line) for line in text.splitlines(keepends=True)) or '""'


def parameter(argument: Variable) -> str:
    if not argument.is_input:
        return f"const Target& {argument.name}Target"
    return f"{'' if argument.is_output else 'const '}{argument.type}& {argument.name}"


def keyword(argument: Variable) -> str:
    if not argument.is_input or (argument.default and argument.type == "Mat"):
        return f'py::arg("{argument.name}") = py::none()'
    if argument.default:
        return f'py::arg_v("{argument.name}", {argument.type}({argument.default}), "...")'
    return f'py::arg("{argument.name}")'


def body(function: Function, callee: str) -> str:
    call = f"{callee}({', '.join(argument.name for argument in function.arguments)})"
    if not function.returns:
        return f"return withoutGil([&] {{ return {call}; }});"
    lines = [f"{argument.type} {argument.name}{{}};"
             for argument in function.arguments if not argument.is_input]
    lines.append(("" if function.returns == "void" else "const auto retval = ")
                 + f"withoutGil([&] {{ return {call}; }});")
    results = [f"deliver({result.name}, {result.name}Target)"
               if result.type == "Mat" and not result.is_input else result.name
               for result in function.results()]
    if results:
        lines.append(f"return {results[0]};" if len(results) == 1
                     else f"return py::make_tuple({', '.join(results)});")
    return "\n".join(lines)


def definition(function: Function, owner: Optional[Class] = None) -> str:
    arguments = function.python_arguments()
    parameters = [parameter(argument) for argument in arguments]
    callee = f"incidence::{function.name}"
    if owner and function.static:
        callee = f"{owner.name}::{function.name}"
    elif owner and function.returns:
        parameters, callee = [f"{owner.name}& self", *parameters], f"self.{function.name}"
    wrapper = f"[]({', '.join(parameters)}) {{\n{body(function, callee)}\n}}"
    start = f'"{function.python_name}", {wrapper}' if function.returns else f"py::init({wrapper})"
    parts = [start, *map(keyword, arguments), literal(docstring(function))]
    return f".def{'_static' * function.static}({', '.join(parts)})"


def class_definition(wrapped: Class) -> str:
    types = f"{wrapped.name}, {wrapped.base}" if wrapped.base else wrapped.name
    lines = [f'py::class_<{types}>(module, "{wrapped.name}", {literal(prose(wrapped.doc))})']
    for field in wrapped.fields:
        member = f"&{wrapped.name}::{field.name}"
        access = (f'def_readonly("{field.name}", {member}' if field.read_only else
                  f'def_property("{field.name}", getterOf({member}), setterOf({member})')
        lines.append(f".{access}, {literal(prose(field.doc))})")
    if wrapped.fields:
        lines.append('.def("__repr__", describe)')
    return "\n".join(lines + [definition(method, wrapped) for method in wrapped.methods]) + ";"


def definitions(module: Module) -> str:
    lines = [f'module.attr("{name}") = static_cast<int>({name});' for name in module.constants]
    lines += map(class_definition, module.classes)
    lines += [f"module{definition(function)};" for function in module.functions]
    return "\n".join(lines) + "\n"


def main() -> None:
    header, code, stub = map(Path, sys.argv[1:])
    module = read_module(header)
    code.write_text(definitions(module), encoding="utf-8")
    stub.write_text(module_stub(module), encoding="utf-8")


if __name__ == "__main__":
    main()
