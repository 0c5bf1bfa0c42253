"""A subject's limits, one end at a time, and what a detector may claim about them."""

import enum
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from fcexact.audit.answers import Case, Cause
from fcexact.audit.judging import Judgement, Trial
from fcexact.audit.reference import Limits
from fcexact.audit.tolerance import largest_error
from fcexact.models.declarations import BACKGROUND

Floats: TypeAlias = NDArray[np.float64]

PATTERN = 3  # Fewer failures than this are no pattern.
NEAR = 0.3  # Of the width. A limit that is further off is not even roughly the exact one.
LOWER, UPPER = -1, 1
HUGE = 1e150  # Larger numbers are held as this, whose square fits a float.

_LARGEST_MEASURED = 10**9  # Up to here a float holds a limit to seven decimals.
_Item = TypeVar("_Item")


@dataclass(frozen=True, slots=True, eq=False)
class End:
    """One finite end of an answer."""

    row: int
    trial: Trial
    side: int  # LOWER or UPPER, which is also the way outwards.
    text: Decimal
    got: float
    exact: float
    excess: float  # How much too long it makes the interval. It is negative if too short.
    allowed: float
    is_wrong: bool
    width: float  # Of the exact interval.
    n: float  # Or the signal, for accepted counts. It is 0 for a sensitivity.
    b: float
    step: float = 0.0  # Of the subject's grid, if one was found.
    grid: str = ""  # What shows that grid.

    @property
    def case(self) -> Case:
        """What was asked."""
        return self.trial.answer.case

    @property
    def slack(self) -> float:
        """How far from the value that the subject means its limit may be."""
        return self.allowed + self.step

    @property
    def is_measured(self) -> bool:
        """Whether it is a signal, and small enough for floats to show its error."""
        return self.case.mu is None and max(self.n, self.b, self.got) <= _LARGEST_MEASURED

    @property
    def has_background(self) -> bool:
        """Whether it is a signal to which b adds, giving the mean count."""
        return self.trial.answer.method.second is BACKGROUND and self.case.mu is None

    @property
    def name(self) -> str:
        """What it is, in a sentence."""
        if self.case.mu is not None:
            return "first count" if self.side == LOWER else "last count"
        if self.case.n is None:
            return "sensitivity"
        return "lower limit" if self.side == LOWER else "upper limit"

    def miss(self, limits: Limits) -> float:
        """How far it is from this end of other limits, in the nearer convention."""
        values = (limits.raw, limits.monotone) if self.side == UPPER else (limits.lower,)
        return min(abs(self.got - as_float(value)) for value in values)


class Support(enum.IntEnum):
    """What a claim rests on. A claim with more takes a limit from one with less."""

    SINGLE = 1  # Each limit fits by itself, as a few limits with another fault would by chance.
    PLAIN = 2  # The numbers show it on their face.
    JOINT = 3  # Many limits fit together.


class Claim(NamedTuple):
    """A cause, and for each wrong limit that it would explain, the evidence in words."""

    cause: Cause
    support: Support
    evidence: Mapping[End, str]


def ends_of(judgement: Judgement) -> list[End]:
    """Those of every case whose exact interval is not empty."""
    found = []
    for row, trial in enumerate(judgement.trials):
        if trial.exact.is_empty:
            continue
        answer, pair, failed = trial.answer, judgement.expected(trial), row in judgement.failures
        if failed and judgement.convention == "either":
            pair = min(pair, trial.exact.pair(False), key=lambda x: largest_error(answer, x))
        tolerance, width = judgement.allowed(trial), as_float(pair[1] - pair[0])
        inputs = as_float(answer.case.n or answer.case.mu or 0), as_float(answer.case.b)
        for side, text, exact in ((LOWER, answer.lower, pair[0]), (UPPER, answer.upper, pair[1])):
            if text is not None and text.is_finite():
                got = Fraction(text)
                excess, allowed = got - exact, tolerance.allowance(got, exact)
                sizes = as_float(got), as_float(exact), side * as_float(excess), as_float(allowed)
                is_wrong = failed and abs(excess) > allowed
                found.append(End(row, trial, side, text, *sizes, is_wrong, width, *inputs))
    return found


def near(limits: Iterable[End]) -> list[End]:
    """Those that are estimates of a limit above 0, so that their errors tell of a method."""
    measured = (x for x in limits if x.is_measured and x.got > 0 and x.exact > 0)
    return [limit for limit in measured if abs(limit.excess) < NEAR * limit.width]


def series(limits: Iterable[End], along_n: bool) -> list[list[End]]:
    """The limits at each end and level: in order of n at each b, or in order of b at each n."""
    found: dict[tuple[float, ...], list[End]] = {}
    for limit in sorted(limits, key=lambda limit: (limit.n, limit.b)):
        key = limit.side, float(limit.case.cl), limit.b if along_n else limit.n
        found.setdefault(key, []).append(limit)
    return list(found.values())


def last_place(limits: Sequence[End]) -> float:
    """A unit of the last decimal that the subject prints."""
    places = (int(limit.text.as_tuple().exponent) for limit in spread(limits, 50))
    return 10.0 ** min(0, *places)


def spread(items: Sequence[_Item], count: int) -> list[_Item]:
    """At most so many of them, evenly spaced, with the first and the last."""
    if len(items) <= count:
        return list(items)
    return [items[round(i * (len(items) - 1) / (count - 1))] for i in range(count)]


def as_float(value: Fraction | float) -> float:
    """The nearest float, up to `HUGE`."""
    try:
        return max(-HUGE, min(float(value), HUGE))
    except OverflowError:
        return HUGE if value > 0 else -HUGE


def about(value: float, digits: int = 2, up: bool = False) -> str:
    """A positive number to a few digits, perhaps rounded up."""
    if up and value > 0:
        unit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
        value = math.ceil(value / unit) * unit
    return f"{float(f'{value:.{digits}g}'):g}" + (" or more" if value >= HUGE else "")
