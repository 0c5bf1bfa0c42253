"""Source code and settings, which are only ever read as text."""

import dataclasses
import os
import re

from fcexact.audit.reading.containers.source import Source, Span, masked

_C = r"//.*|/\*(?s:.*?)(?:\*/|\Z)|^[ \t]*+#(?! *+define).*"
_ANY = r"(?<!\S)(?:#|//).*|^[ \t]*+[%!].*|<!--(?s:.*?)(?:-->|\Z)"
_COMMENTS = {
    "c cc cpp cxx c++ h hh hpp hxx cu icc inc cs java kt scala js ts go rs swift": _C,
    "py pyi pyx pxd r jl rb pl sh yaml yml toml": "#.*",
    "f for f77": "!.*|^[Cc*].*",
    "f90 f95 f03": "!.*",
    "m": "%.*",
    "pro lisp": ";.*",
    "lua sql": "--.*",
    "wl": r"\(\*(?s:.*?)(?:\*\)|\Z)",
}
_BY_LANGUAGE = {name: marks for names, marks in _COMMENTS.items() for name in names.split()}
_STRING = r""""[^"\n]{0,500}+"|'[^'\n]{0,500}+'"""
_CONTINUED = re.compile(r"^ {5}[^\s0]", re.MULTILINE)  # Fixed-form Fortran's sixth column.
_IMPLIED_LOOP = re.compile(r"\bdata *+\( *+(\w++) *+\([^/\n]*+/", re.IGNORECASE)

DATA = ("json", "yaml", "yml", "toml", "numpy")  # Their keys are settings, and not variables.
COUNTING_FROM_ONE = ("r", "jl", "lua", "m", "wl")


def is_program(path: str) -> bool:
    """Whether a file's name says that it is one that can be run."""
    return _extension(path) in _BY_LANGUAGE and _extension(path) not in DATA


def _extension(path: str) -> str:
    return os.path.splitext(path.lower().removesuffix(".gz"))[1][1:]


def source(plain: Source, path: str) -> Source | None:
    """The program or the settings, if the file's name says that it holds them."""
    extension = _extension(path)
    if extension not in _BY_LANGUAGE:
        return None
    text = plain.text
    if extension in ("f", "for", "f77"):
        text = masked(text, _CONTINUED)
    if extension.startswith("f"):
        text = masked(text, _IMPLIED_LOOP, r"\1 +=")
    return dataclasses.replace(plain, form="source code", text=text, language=extension)


def comments(text: str, language: str) -> list[Span]:
    """Where the comments are. Text of no known language may have any of the usual kinds."""
    marks = _BY_LANGUAGE.get(language, _ANY)
    found = re.finditer(f"{_STRING}|({marks})", text, re.MULTILINE)
    return [match.span() for match in found if match[1]]
