"""What a subject was asked, and what it said. Its numbers keep the digits that it printed."""

import enum
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fcexact import inputs
from fcexact.constructions import FC, Construction
from fcexact.inputs import Level
from fcexact.results import input_text


class Cause(enum.StrEnum):
    MISSED_WEDGE = "missed wedge"
    OTHER_CONVENTION = "the other convention"
    OTHER_METHOD = "another construction"
    CAPPED = "capped range"
    SENTINEL = "sentinel value"
    OTHER_LEVEL = "another confidence level"
    OTHER_BACKGROUND = "another background"
    SHIFTED = "shifted rows"
    GRID_STEP = "grid step"
    NOISE = "random noise"
    SLIP = "typing slip"
    SWAPPED = "swapped limits"
    NO_LOWER = "no lower limit"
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


class Spot(NamedTuple):
    """Where a number stands in a file. Lines and columns are counted from 1."""

    file: str | None
    line: int | None = None
    column: int | None = None


class Unread(NamedTuple):
    """Something in a table that could not be placed, and so was not judged."""

    file: str | None
    line: int | None
    why: str

    def __str__(self) -> str:
        place = ", ".join(filter(None, (self.file, f"line {self.line}" if self.line else "")))
        return f"{printable(place, 500)}: {self.why}" if place else self.why


class Diff(NamedTuple):
    """The patch that corrects the wrong entries, and a sentence on each that it leaves alone."""

    patch: bytes = b""
    withheld: tuple[str, ...] = ()


class Case(NamedTuple):
    """With no n, this asks for a sensitivity or, given a signal mu, for the accepted counts.

    `b` holds the construction's second input. A float stands for its binary value.
    """

    n: int | None
    b: Fraction | float
    cl: Level | float
    mu: Fraction | float | None = None

    def text(self, second: str) -> str:
        """The inputs, with the second under this name."""
        given = {"n": self.n, "mu": self.mu, second: self.b, "CL": self.cl}.items()
        return ", ".join(
            f"{k} = {inputs.shorten(input_text(v))}" for k, v in given if v is not None
        )

    def __str__(self) -> str:
        return self.text("b")

    @property
    def size(self) -> Fraction | float:
        """The larger of the two inputs."""
        return max(self.n or self.mu or 0, self.b)

    @property
    def is_sensitivity(self) -> bool:
        """Whether it asks for a mean upper limit."""
        return self.n is None and self.mu is None


class Answer(NamedTuple):
    """A limit that was not given is None.

    A sensitivity counts as an upper limit, and the first and last accepted count as two limits.
    """

    case: Case
    lower: Decimal | None = None
    upper: Decimal | None = None
    place: str = ""  # In a file, such as "line 7".
    trouble: Why | None = None  # Why there are no limits at all.
    method: Construction = FC  # The construction that it is judged by.
    varies: bool = False  # The subject was asked again, and gave other limits.
    lower_at: Spot | None = None
    upper_at: Spot | None = None
    recognised: Why | None = None  # What the numbers are right for, if not for what is said.

    @property
    def file(self) -> str | None:
        """The file that it was read from."""
        spot = self.upper_at or self.lower_at
        return spot.file if spot else None

    @property
    def limits(self) -> list[Decimal]:
        """Those that were given."""
        return [limit for limit in (self.lower, self.upper) if limit is not None]

    @property
    def is_empty(self) -> bool:
        """Whether it says that no signal is accepted, by giving NaN for each limit."""
        return bool(self.limits) and all(limit.is_nan() for limit in self.limits)


def described(error: BaseException) -> str:
    """An exception's type and message, fit for a report."""
    return printable(f"{type(error).__name__}: {error}".removesuffix(": "))


def printable(text: str, longest: int = 120) -> str:
    """A subject's text on one short line, with nothing in it that a terminal would act on."""
    line = escaped(" ".join(text[: 10 * longest].split()))
    return line if len(line) <= longest else line[: longest - 3] + "..."


def escaped(text: str) -> str:
    """The text, with an escape for each character that cannot be printed."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
