"""JSON, which is read as source code is, and notebooks."""

import dataclasses
import json
import re

from fcexact.audit.reading.containers.source import Source, blank, masked
from fcexact.errors import InputError, RangeError

_DEEPEST = 50
_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
_COMMENT = re.compile(r"^[ \t]*+(?://|#|```).*", re.MULTILINE)
_START = re.compile(r'\s*+(?:\[\s*+)?\{\s*+"')
_CONTENT = re.compile(rf'"(?:source|text|text/plain)": ?\[?((?:\s*+{_STRING},?(?!:))++)')
_ESCAPE = re.compile(r"\\(?:u[0-9a-fA-F]{4}|.)")


def notebook(plain: Source) -> Source | None:
    """The cells and their printed output, with all else blanked."""
    text = plain.text
    if not (_START.match(text) and '"cell_type"' in text and '"nbformat"' in text):
        return None
    parts: list[str] = []
    done = 0
    for content in _CONTENT.finditer(text):
        for string in re.compile(_STRING).finditer(text, *content.span(1)):
            inside = _ESCAPE.sub(_unescaped, string[0][1:-1].removesuffix(r"\n"))
            parts += (" " * (string.start() - done), "\n", inside)
            done = string.start() + 1 + len(inside)
        parts.append("\n")
        done += 1
    return dataclasses.replace(plain, form="a notebook", text="".join(parts))


def _unescaped(escape: re.Match[str]) -> str:
    try:
        return str(json.loads(f'"{escape[0]}"')).rjust(len(escape[0]))
    except ValueError:
        return blank(escape[0])


def source(plain: Source) -> Source | None:
    """The text, if it is JSON with named keys."""
    if re.match(rf"(?:\s*+[\[{{]){{{_DEEPEST + 1}}}", plain.text):
        raise _too_deep()
    if not re.match(r"\s*+[\[{/#`]", plain.text) or not _START.match(masked(plain.text, _COMMENT)):
        return None
    try:
        values(plain)
    except InputError:
        if re.search(r'\{\s*+"[^\W\d]', plain.text[:1000]):
            raise
    text = masked(plain.text, _ESCAPE)
    return dataclasses.replace(plain, form="JSON", text=text, language="json")


def values(plain: Source) -> list[object]:
    """The one value in a file, or the one on each line. Numbers keep their digits, as text."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    text = masked(plain.original.replace("\ufeff", " "), _COMMENT)
    found, position = [], 0
    try:
        while following := re.compile(r"[^\s,\x00\x1a]").search(text, position):
            value, position = decoder.raw_decode(text, following.start())
            found.append(value)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise _too_deep() from None
    return found


def _too_deep() -> RangeError:
    return RangeError(f"its JSON is nested more than {_DEEPEST} deep; give the table alone")
