"""What a subject was asked, and what it said. Its numbers keep the digits that it printed."""

import enum
import itertools
import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fcexact import inputs, notation
from fcexact.constructions import FC, Construction
from fcexact.errors import InputError
from fcexact.inputs import Level
from fcexact.results import input_text

_EXACT_DIGITS = 60  # Kept of a limit that a function returns as a fraction or an mpf.


class Cause(enum.StrEnum):
    MISSED_WEDGE = "missed wedge"
    OTHER_CONVENTION = "the other convention"
    OTHER_METHOD = "another construction"
    CAPPED = "capped range"
    SENTINEL = "sentinel value"
    OTHER_LEVEL = "another confidence level"
    SHIFTED = "shifted rows"
    EMPTY = "empty interval"
    CRASH = "crash"
    TIME_OUT = "time-out"
    NOT_A_NUMBER = "not a number"
    UNREADABLE = "unreadable output"
    UNKNOWN = "unknown"


class Why(NamedTuple):
    """A cause, and what points to it."""

    cause: Cause
    detail: str


class Case(NamedTuple):
    """With no n, this asks for a sensitivity. A float stands for its binary value."""

    n: int | None
    b: Fraction | float
    cl: Level | float

    def __str__(self) -> str:
        given = {"n": self.n, "b": self.b, "CL": self.cl}.items()
        return ", ".join(
            f"{k} = {inputs.shorten(input_text(v))}" for k, v in given if v is not None
        )

    @property
    def size(self) -> Fraction | float:
        """The larger of n and b."""
        return max(self.n or 0, self.b)


class Answer(NamedTuple):
    """A limit that was not given is None. A sensitivity counts as an upper limit."""

    case: Case
    lower: Decimal | None = None
    upper: Decimal | None = None
    place: str = ""  # In a file, such as "line 7".
    trouble: Why | None = None  # Why there are no limits at all.
    method: Construction = FC  # The construction that it is judged by.

    @property
    def limits(self) -> list[Decimal]:
        """Those that were given."""
        return [limit for limit in (self.lower, self.upper) if limit is not None]

    @property
    def is_empty(self) -> bool:
        """Whether it says that no signal is accepted, by giving NaN for each limit."""
        return bool(self.limits) and all(limit.is_nan() for limit in self.limits)


def returned(case: Case, result: object) -> Answer:
    """The answer in what a function returned."""
    if isinstance(result, Iterable) and not isinstance(result, str | bytes | dict | set):
        try:
            lower, upper = map(_limit, itertools.islice(result, 3))
        except (TypeError, ValueError):
            pass
        else:
            return Answer(case, lower, upper)
    detail = f"it returned {inputs.quote(result)}, not (lower, upper)"
    return Answer(case, trouble=Why(Cause.UNREADABLE, detail))


def raised(case: Case, error: BaseException) -> Answer:
    """The answer of a function that raised an exception."""
    return Answer(case, trouble=Why(Cause.CRASH, f"it raised {described(error)}"))


def described(error: BaseException) -> str:
    """An exception's type and message, fit for a report."""
    return printable(f"{type(error).__name__}: {error}".removesuffix(": "))


def printable(text: str, longest: int = 120) -> str:
    """A subject's text on one short line, with nothing in it that a terminal would act on."""
    line = " ".join(text[: 10 * longest].split())
    line = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in line)
    return line if len(line) <= longest else line[: longest - 3] + "..."


def _limit(value: object) -> Decimal:
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, numbers.Rational):
        number = float(value)
        if isinstance(value, float) or not math.isfinite(number):
            return Decimal(repr(number))
    try:
        return notation.rounded(inputs.real("limit", value), _EXACT_DIGITS)
    except InputError:
        if isinstance(value, bool) or not hasattr(value, "__float__"):
            raise
        return Decimal(repr(float(value)))  # Such as an array with no dimensions.
