"""Numbers and pairs of numbers in cells, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from fcexact import inputs
from fcexact.errors import InputError

LONGEST = 3100  # Characters in a number: the longest input that the oracle takes.
_LARGEST_EXPONENT = 5000

_UNSIGNED = r"(?:\d++(?:[.,]\d*+)?|[.,]\d++)(?:[ed][+-]?\d++)?|nan|inf(?:inity)?"
PRINTED = r"[+-]?(?:(?:\d++(?:\.\d++|\.(?!\.))?|\.\d++)(?:[eEdD][+-]?\d++)?|(?i:nan|inf(?:inity)?))"
_PLAIN = re.compile(rf"[+-]?(?:{_UNSIGNED})", re.I | re.ASCII)
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}(?:[ '\u2019{other}]\d{{3}})++(?:[{mark}]\d++)?", re.ASCII
    )
    for mark, other in (".,", ",.")
}
_SAVETXT = re.compile(r"-?\d\.\d{18}e[+-]\d{2,3}")
_BETWEEN = r"\s*+;\s*+|\s*+[\u2013\u2014\u2026]\s*+|\s*+(?:--|\.\.++|to)\s*+|\s++-\s++|(?<=\d)-"
_PAIR_SPLIT = {
    ".": re.compile(rf"{_BETWEEN}|\s*+,\s*+|\s++"),
    ",": re.compile(rf"{_BETWEEN}|\s*+,\s++|\s++"),
}
_WRAPPING = "[](){}<=\u2264' "
_FRACTION_OR_LEVEL = re.compile(r"\d++/\d++|[\d.,]++ ?(?:%|sigma|σ)", re.I | re.ASCII)
_BLANK = re.compile(r"-*|[\u2013\u2014]|n/?a|#n/a|null|none|<na>", re.I)
_WITH_ERROR = re.compile(rf"({_UNSIGNED}) ?(?:±|\+/?-) ?((?:{_UNSIGNED})(?: ?%)?)", re.I | re.ASCII)
_DISTANCE = rf" ?[/^_(,]* ?([+-]) ?({_UNSIGNED})\)?"
_WITH_DISTANCES = re.compile(rf"({_UNSIGNED}){_DISTANCE}{_DISTANCE}", re.I | re.ASCII)
_POINT, _COMMA = re.compile(r"\d\.\d"), re.compile(r"\d,\d")


def plain_number(text: str) -> Decimal | None:
    """A number as C, Fortran or Python prints it. One beyond any range is infinite or zero."""
    if len(text) > LONGEST or "," in text or not _PLAIN.fullmatch(text):
        return None
    if _SAVETXT.fullmatch(text) and f"{float(text):.18e}" == text:
        return Decimal(repr(float(text)))  # numpy.savetxt pads a float with its binary noise.
    figures, _, power = text.lower().replace("d", "e").partition("e")
    if len(power) > 9 or abs(int(power or 0)) > _LARGEST_EXPONENT:
        return Decimal(repr(float(f"{figures}e{power}")))
    return Decimal(f"{figures}e{power}" if power else figures)


def is_number(cell: str) -> bool:
    """Whether a cell is one number, with either decimal mark."""
    if len(cell) > LONGEST:
        return False
    text = cell.strip(_WRAPPING)
    patterns = _PLAIN, _FRACTION_OR_LEVEL, *_GROUPED.values()
    return any(pattern.fullmatch(text) for pattern in patterns)


def is_numeric(cell: str) -> bool:
    """Whether a cell is a number, perhaps with errors, or a pair, or stands for a pair."""
    if is_number(cell) or is_empty(cell) or with_error(cell) or with_distances(cell):
        return True
    return any(Notation(mark).halves(cell) for mark in ".,")


def with_error(cell: str) -> tuple[str, str] | None:
    """The value and the error in a cell such as "0.5 ± 0.2"."""
    match = _WITH_ERROR.fullmatch(cell)
    return match and (match[1], match[2])


def with_distances(cell: str) -> tuple[str, str, str] | None:
    """The best fit and the distances down and up, in a cell such as "3.00^+5.47_-2.85"."""
    match = _WITH_DISTANCES.fullmatch(cell)
    if match is None or match[2] == match[4]:
        return None
    return (match[1], match[3], match[5]) if match[2] == "-" else (match[1], match[5], match[3])


def is_empty(cell: str) -> bool:
    """Whether a cell says that its interval holds no signal."""
    return cell.lower() == "empty"


def is_blank(cell: str) -> bool:
    """Whether a cell says that it has no value."""
    return bool(_BLANK.fullmatch(cell))


class Notation(NamedTuple):
    """A file's decimal mark."""

    mark: str

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Notation":
        """The mark that more of these cells use."""
        lead = sum(1 if _POINT.search(cell) else -bool(_COMMA.search(cell)) for cell in cells)
        return cls("," if lead < 0 else ".")

    def text(self, cell: str) -> str:
        """One number, with a point and no grouping, for `fcexact.inputs`."""
        text = cell.strip(_WRAPPING)
        if _GROUPED[self.mark].fullmatch(text):
            if self.mark == "," and "," not in text and text.count(".") == 1:
                raise InputError(
                    f"{inputs.quote(cell)} is unclear in a table with decimal commas; write it "
                    "with a decimal comma, or without the point"
                )
            text = re.sub(rf"[^\d+\-{self.mark}]", "", text)
        text = text.replace(self.mark, ".")
        number = plain_number(text)
        return str(number) if number is not None and number and number.is_finite() else text

    def limit(self, cell: str) -> Decimal:
        """One limit."""
        number = plain_number("nan" if is_empty(cell) else self.text(cell))
        if number is None:
            slip = (
                "; the other rows have a decimal point" if is_number(cell) and "," in cell else ""
            )
            raise InputError(f"{inputs.quote(cell)} is not a number{slip}")
        return number

    def halves(self, cell: str) -> list[str] | None:
        """The two numbers in a cell such as "[0.00, 2.44]", if it has two."""
        if len(cell) > 2 * LONGEST:
            return None
        text = cell.strip(_WRAPPING)
        parts = _PAIR_SPLIT[self.mark].split(text, 2)
        if self.mark == "," and len(parts) == 1 and len(figures := text.split(",")) == 4:
            parts = [",".join(figures[:2]), ",".join(figures[2:])]
        return parts if len(parts) == 2 and all(map(_PLAIN.fullmatch, parts)) else None
