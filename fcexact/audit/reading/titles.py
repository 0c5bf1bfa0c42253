"""The level or the background that a title or a comment states."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from fcexact import inputs
from fcexact.audit.reading.lines import Line
from fcexact.errors import InputError
from fcexact.inputs import Level

_LONGEST = 500
_NUMBER = r"(?<![\d.])(\d++(?:[.,]\d++)?(?:e[+-]?\d++|/\d++)?)"
_UNIT = r" ?(%|sigma|σ)"
_NAME = r"(?<![a-z])(?:c\.? ?l\b\.?|confidence(?:[ _]level)?)"
_NAMED_LEVEL = re.compile(
    rf"{_NAME}(?: of| is|[\s=:,;\"]){{0,5}}{_NUMBER}(?:{_UNIT})?|{_NUMBER}(?:{_UNIT})? ?{_NAME}"
)
_PER_CENT = re.compile(rf"{_NUMBER} ?%")
_USUAL_PER_CENT = {"68", "68.3", "68.27", "90", "95", "95.45", "99", "99.73"}
_BACKGROUND = re.compile(
    rf"(?<![a-z])(?:b|bkg|background)(?: ?[=:] ?| of ){_NUMBER}"
    r"(?! ?(?:to|and|[-\u2013:]|\.\.|, ?\d))"
)


class Stated(NamedTuple):
    """A value, and where it came from."""

    value: Level
    origin: str


def level(text: str) -> Level:
    """A level in a table, where 50 to 100 mean per cent."""
    try:
        return inputs.level(text)
    except InputError as error:
        try:
            if 50 <= inputs.real("cl", text) < 100:
                return inputs.level(f"{text}%")
        except InputError:
            pass
        raise error from None


def levels(lines: Iterable[Line]) -> list[Stated]:
    """Each level that is stated. A percentage with no name counts only if it is a usual level."""
    found: dict[Level, str] = {}
    for line in lines:
        text = _text(line)
        named = ["".join(match.groups("")) for match in _NAMED_LEVEL.finditer(text)]
        bare = (x for x in _PER_CENT.findall(text) if x.replace(",", ".") in _USUAL_PER_CENT)
        for candidate in [*named, *(f"{x}%" for x in bare)]:
            try:
                found.setdefault(level(candidate.replace(",", ".")), line.place)
            except InputError:
                continue  # Prose such as "Table 4 CL".
    return [Stated(*item) for item in found.items()]


def backgrounds(lines: Iterable[Line]) -> list[Stated]:
    """Each background that is stated as a single value."""
    found: dict[Fraction, str] = {}
    for line in lines:
        for text in _BACKGROUND.findall(_text(line)):
            try:
                found.setdefault(inputs.mean("b", text.replace(",", ".")), line.place)
            except InputError:
                continue
    return [Stated(*item) for item in found.items()]


def _text(line: Line) -> str:
    return re.sub(r"[\\$]", "", line.text[:_LONGEST].lower())
