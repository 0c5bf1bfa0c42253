"""A subject's limits as floats, one end at a time, and the causes found for them so far."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from fcexact.audit.answers import Case, Cause, Why
from fcexact.audit.judging import Judgement, Trial
from fcexact.audit.reference import Limits
from fcexact.audit.tolerance import largest_error
from fcexact.models.declarations import BACKGROUND

Floats: TypeAlias = NDArray[np.float64]

# So many failures that fit one pattern are taken not to do so by chance.
PATTERN = 3

NEAR = 0.3  # Of the width. A limit that is further off is not even roughly the exact one.

# A subject with these faults still computes the construction that it is judged by.
IMPRECISE = (Cause.GRID_STEP, Cause.MISSED_WEDGE, Cause.OTHER_CONVENTION)

LOWER, UPPER = -1, 1

_LARGEST = 1e150  # Squares of it fit a float.
_Item = TypeVar("_Item")


@dataclass(slots=True, eq=False)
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
    why: Why | None = None

    @property
    def case(self) -> Case:
        """What was asked."""
        return self.trial.answer.case

    @property
    def slack(self) -> float:
        """How far from the value that the subject means its limit may be."""
        return self.allowed + self.step

    def miss(self, limits: Limits) -> float:
        """How far it is from this end of other limits, in the nearer convention."""
        values = (limits.raw, limits.monotone) if self.side == UPPER else (limits.lower,)
        return min(abs(self.got - as_float(value)) for value in values)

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


def limits_of(judgement: Judgement) -> list[End]:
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


def unexplained(limits: Iterable[End]) -> list[End]:
    """The wrong ones that have no cause yet."""
    return [limit for limit in limits if limit.is_wrong and limit.why is None]


def blame(limits: Iterable[End], why: Why) -> None:
    """Gives a cause to those that lack one."""
    for limit in unexplained(limits):
        limit.why = why


def series(limits: Iterable[End], along_n: bool) -> list[list[End]]:
    """The limits at each end and level: in order of n at each b, or in order of b at each n."""
    found: dict[tuple[float, ...], list[End]] = {}
    for limit in sorted(limits, key=lambda limit: (limit.n, limit.b)):
        key = limit.side, float(limit.case.cl), limit.b if along_n else limit.n
        found.setdefault(key, []).append(limit)
    return list(found.values())


def spread(items: Sequence[_Item], count: int) -> list[_Item]:
    """At most so many of them, evenly spaced, with the first and the last."""
    if len(items) <= count:
        return list(items)
    return [items[round(i * (len(items) - 1) / (count - 1))] for i in range(count)]


def correlation(one: Sequence[float], other: Sequence[float]) -> float:
    """That of their ranks, or 0 if either is constant."""
    ranks = np.array([np.searchsorted(np.sort(values), values) for values in (one, other)])
    return float(np.corrcoef(ranks)[0, 1]) if ranks.any(axis=1).all() else 0.0


def as_float(value: Fraction | float) -> float:
    """The nearest float, or a very large one."""
    try:
        return max(-_LARGEST, min(float(value), _LARGEST))
    except OverflowError:
        return _LARGEST if value > 0 else -_LARGEST


def rough(value: float, digits: int = 2, up: bool = False) -> str:
    """A positive number to a few digits, perhaps rounded up."""
    if up and value > 0:
        unit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
        value = math.ceil(value / unit) * unit
    return f"{float(f'{value:.{digits}g}'):g}"
