"""Reads what the public headers mark for Python, with the macros of OpenCV's own bindings."""
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

TOKEN = re.compile(r"//[^\n]*|/\*.*?\*/|^\s*#[^\n]*|.", re.DOTALL | re.MULTILINE)
MARK = re.compile(r"\bCV_(?:EXPORTS_W|WRAP|(?:EXPORTS|WRAP)_AS\((\w+)\))(?!\w)")
ARRAYS = ("InputArray", "OutputArray", "InputOutputArray")


@dataclass
class Variable:
    """An argument or a field."""
    type: str
    name: str
    default: str = ""
    doc: str = ""
    is_input: bool = True
    is_output: bool = False
    read_only: bool = False


@dataclass
class Function:
    name: str
    python_name: str
    returns: str  # empty for a constructor
    arguments: list[Variable]
    doc: str
    static: bool

    def python_arguments(self) -> list[Variable]:
        """As in cv2, output arrays are optional arguments in front of the next optional input."""
        ordered: list[Variable] = []
        waiting: list[Variable] = []
        for argument in self.arguments:
            if argument.is_input:
                if argument.default:
                    ordered, waiting = ordered + waiting, []
                ordered.append(argument)
            elif argument.type == "Mat":
                waiting.append(argument)
        return ordered + waiting

    def results(self) -> list[Variable]:
        returned = [] if self.returns in ("", "void") else [Variable(self.returns, "retval")]
        return returned + [argument for argument in self.arguments if argument.is_output]


@dataclass
class Class:
    name: str
    base: Optional[str]
    doc: str
    fields: list[Variable] = field(default_factory=list)
    methods: list[Function] = field(default_factory=list)


@dataclass
class Module:
    constants: list[str] = field(default_factory=list)
    classes: list[Class] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)

    def fields_of(self, name: Optional[str]) -> list[Variable]:
        """Those of a class, after the ones that it inherits. Other types have none."""
        found = [one for one in self.classes if one.name == name]
        return self.fields_of(found[0].base) + found[0].fields if found else []


@dataclass
class Statement:
    """Code up to a semicolon or an opening brace, and what the braces hold."""
    code: str
    doc: str
    body: list["Statement"]


def documentation(comment: str) -> str:
    """The text of a Doxygen comment; nothing for other comments and for Doxygen's grouping."""
    if not comment.startswith(("//!", "/**")) or re.search(r"@(\w*group|[{}]|\w*cond)", comment):
        return ""
    return comment[3:].removesuffix("*/").lstrip("<") + "\n"


def statements(tokens: Iterator[str]) -> list[Statement]:
    found: list[Statement] = []
    code = doc = ""
    for token in tokens:
        if token.startswith(("//!<", "/**<")) and found:
            found[-1].doc += documentation(token)
        elif len(token) > 1:
            doc += documentation(token)
        elif token in ";{}" and code.count("(") == code.count(")"):
            if code.strip():
                found.append(Statement(" ".join(code.split()), doc,
                                       statements(tokens) if token == "{" else []))
            if token == "}":
                break
            code = doc = ""
        else:
            code += token
    return found


def split_at_commas(code: str) -> list[str]:
    parts, depth = [""], 0
    for letter in code:
        depth += (letter in "(<{") - (letter in ")>}")
        if letter == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += letter
    return [part.strip() for part in parts if part.strip()]


def plain_type(code: str) -> str:
    words = r"\b(CV_(OUT|IN_OUT|PROP|PROP_RW)|const|explicit|inline|static|virtual)\b|cv::|&"
    return "".join(re.sub(words, "", code).split())


def variable(code: str, doc: str = "") -> Variable:
    declared, _, default = code.partition("=")
    name = re.findall(r"\w+", declared)[-1]
    kind = plain_type(declared.rstrip().removesuffix(name))
    both = kind == "InputOutputArray" or "CV_IN_OUT" in declared
    output = kind == "OutputArray" or "CV_OUT" in declared
    return Variable("Mat" if kind in ARRAYS else kind, name, default.strip(), doc,
                    is_input=not output, is_output=output or both,
                    read_only="CV_PROP " in declared)


def function(statement: Statement) -> Optional[Function]:
    mark = MARK.search(statement.code)
    parts = re.search(r"(.*?)(\w+) ?\((.*)\)", statement.code[mark.end():]) if mark else None
    if not mark or not parts:
        return None
    return Function(parts[2], mark[1] or parts[2], plain_type(parts[1]),
                    [variable(code) for code in split_at_commas(parts[3])], statement.doc,
                    static="static " in statement.code[:mark.end()] + parts[1])


def add(module: Module, statement: Statement) -> None:
    code = statement.code
    if code.startswith("namespace"):
        for inner in statement.body:
            add(module, inner)
    elif code.startswith("enum"):
        module.constants += [item.split("=")[0].strip()
                             for item in split_at_commas(statement.body[0].code)]
    elif head := re.match(r"(?:class|struct) CV_EXPORTS_W\w* (\w+)(?: ?: public (\w+))?", code):
        wrapped = Class(head[1], head[2], statement.doc)
        for member in statement.body:
            if declared := re.search(r"CV_PROP.*", member.code):
                wrapped.fields.append(variable(declared[0], member.doc))
            elif method := function(member):
                wrapped.methods.append(method)
        module.classes.append(wrapped)
    elif found := function(statement):
        module.functions.append(found)


def read_module(umbrella: Path) -> Module:
    """Reads a header and those beside it that it includes, in the order that a compiler would."""
    module = Module()
    seen = set()

    def read(header: Path) -> None:
        seen.add(header)
        text = header.read_text(encoding="utf-8")
        for name in re.findall(r'#include ["<]opencv2/(.+)[">]', text):
            if (included := umbrella.parent / name).exists() and included not in seen:
                read(included)
        for statement in statements(iter(TOKEN.findall(text))):
            add(module, statement)

    read(umbrella)
    return module
