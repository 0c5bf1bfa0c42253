"""Text as numbers, words and marks. Titles, cells and source code are all read as these."""

import enum
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from fcexact.audit.reading import numbers


class Kind(enum.Enum):
    NUMBER = enum.auto()
    MEASURE = enum.auto()  # A number of per cent or of sigmas.
    COMPUTED = enum.auto()  # Worked out from what is typed, as in 2.75 - 1.
    FORMULA = enum.auto()  # A coefficient, as in n + 1.28 * sqrt(n).
    BROKEN = enum.auto()  # It starts as a number does, as in 9.9.9.
    BLANK = enum.auto()  # An empty cell, or a word for one.
    WORD = enum.auto()
    MARK = enum.auto()


class Token(NamedTuple):
    """A number's `text` is its plain spelling. What was typed is from `start` to `end`."""

    kind: Kind
    text: str
    start: int = -1
    end: int = -1
    value: float = math.nan

    @property
    def is_number(self) -> bool:
        """Whether it has a value."""
        return self.kind in (Kind.NUMBER, Kind.MEASURE, Kind.COMPUTED)


_TOKENS = {
    mark: re.compile(
        rf"(?P<number>(?:(?<![\w.)\]}}%+-])[+-])?(?:(?<!\.)|(?=\d))(?:{typed}))"
        r"(?:(?P<unit> ?\\?%(?! ?\d)|[ $-]{0,2}(?:\\?sigma|σ)(?!\w| ?=))"
        r"|(?i:(?=cl\b|events?\b))|(?P<tail>(?:_?[^\W_]|\.[0-9])*+))"
        r"|(?P<word>[^\W0-9](?:\w|\.(?=[0-9]))*+)"
        r"|\n(?:[\s,;]*\n)?|[=!<>+]=|<-|<<|[=-]>|::|\+/?-|\.{2,}+|\S"
    )
    for mark, typed in numbers.TYPED.items()
}
_SUFFIX = re.compile(r"[fdlum]|_?f(?:32|64)|_\w{1,9}", re.IGNORECASE)
_MISTYPED = re.compile(r"[lIOoSZ]\d*\.\d\w*")  # With a letter for its first digit.
_NOT_FINITE = {"nan", "inf", "infinity"}
_BLANKS = {"na", "null", "none", "nil", "missing"}


def tokens(
    text: str, start: int = 0, end: int | None = None, mark: str = ".", is_code: bool = False
) -> Iterator[Token]:
    """The tokens in a part of a text. Only in code may a number have a suffix, as in 2.44f."""
    for match in _TOKENS[mark].finditer(text, start, len(text) if end is None else end):
        typed = match[0]
        if match["number"]:
            yield _number(match, is_code)
        elif not match["word"]:
            yield Token(Kind.MARK, "\n" if typed[0] == "\n" else typed, *match.span())
        elif _MISTYPED.fullmatch(typed):
            yield Token(Kind.BROKEN, typed, *match.span())
        elif typed.lower() in _NOT_FINITE:
            yield Token(Kind.NUMBER, typed.lower(), *match.span(), float(typed))
        else:
            yield Token(Kind.BLANK if typed.lower() in _BLANKS else Kind.WORD, typed, *match.span())


def made(text: str, start: int = -1, end: int = -1) -> Token:
    """A value that is not typed as such: a row's position, an option, or the result of a sum."""
    try:
        return Token(Kind.COMPUTED, text, start, end, numbers.value_of(text))
    except ValueError:  # A level such as 2sigma, or a method's name.
        return Token(Kind.COMPUTED, text, start, end)


def _number(match: re.Match[str], is_code: bool) -> Token:
    figures, unit, tail = match.group("number", "unit", "tail")
    if len(figures) > numbers.LONGEST or (tail and not (is_code and _SUFFIX.fullmatch(tail))):
        return Token(Kind.BROKEN, match[0], *match.span())
    is_plain = len(figures) < 20 and figures.isascii() and figures.replace(".", "").isdigit()
    text = figures if is_plain else numbers.spelling(figures)
    if unit:
        suffix = "%" if "%" in unit else "sigma"
        return Token(Kind.MEASURE, text + suffix, *match.span(), numbers.value_of(text))
    return Token(Kind.NUMBER, text, *match.span("number"), numbers.value_of(text))
