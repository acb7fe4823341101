"""usage: generate.py HEADER CODE STUB. Writes the pybind11 definitions of a header, and a stub."""
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Optional

from declarations import Class, Function, Module, Variable, read_module
from stubs import docstring, is_optional, module_stub, prose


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
    if wrapped.fields and all(method.returns for method in wrapped.methods):
        lines.append(".def(py::init<>())")  # copies and pickles start from it
    return "\n".join(lines + [definition(method, wrapped) for method in wrapped.methods]) + ";"


def packed(items: Iterable[str]) -> str:
    return f"py::make_tuple({', '.join(items)})"


def argument_entry(argument: Variable) -> str:
    """Its name, its type, and any default. None stands for an empty array or a default struct."""
    items = [literal(argument.name), literal(argument.type if argument.is_input else "Target")]
    if is_optional(argument):
        plain = argument.type in ("bool", "int", "float", "double")
        items.append(f"{argument.type}({argument.default})" if plain else "py::none()")
    return packed(items)


def tables(module: Module) -> list[str]:
    """The types of all arguments and fields, for opencv_incidence/_install.py."""
    lines = ['py::dict checks, fields;', 'py::list functions;']
    kinds = {"Target"}
    functions: list[tuple[str, list[str], Function]] = [
        (function.python_name, [], function) for function in module.functions]
    for wrapped in module.classes:
        fields = module.fields_of(wrapped.name)
        kinds |= {field.type for field in fields}
        entries = (packed(map(literal, (field.name, field.type))) for field in fields)
        lines.append(f'fields["{wrapped.name}"] = py::dict({packed(entries)});')
        instance = [packed(map(literal, ("self", wrapped.name)))]
        functions += [(f"{wrapped.name}.{method.python_name if method.returns else '__init__'}",
                       instance, method) for method in wrapped.methods
                      if not method.static and (method.returns or not fields)]
    for name, first, function in functions:
        arguments = function.python_arguments()
        kinds |= {argument.type for argument in arguments}
        entry = packed([literal(name), *first, *map(argument_entry, arguments)])
        lines.append(f"functions.append({entry});")
    lines += [f'checks["{kind}"] = py::cpp_function(accepts<{kind}>);' for kind in sorted(kinds)]
    return lines + ['module.attr("_accepts") = checks;', 'module.attr("_fields") = fields;',
                    'module.attr("_functions") = functions;']


def definitions(module: Module) -> str:
    lines = [f'module.attr("{name}") = static_cast<int>({name});' for name in module.constants]
    lines += map(class_definition, module.classes)
    lines += [f"module{definition(function)};" for function in module.functions]
    return "\n".join(lines + tables(module)) + "\n"


def main() -> None:
    header, code, stub = map(Path, sys.argv[1:])
    module = read_module(header)
    code.write_text(definitions(module), encoding="utf-8")
    stub.write_text(module_stub(module), encoding="utf-8")


if __name__ == "__main__":
    main()
