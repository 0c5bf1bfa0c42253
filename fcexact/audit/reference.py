"""The right answers. Intervals are judged by the oracle; float64 only suggests where to ask it."""

import functools
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fcexact import fast, ulps
from fcexact.audit.answers import Answer, Case
from fcexact.audit.tolerance import Pair
from fcexact.errors import RangeError
from fcexact.exact.calls import accepted_set, interval
from fcexact.fast import averages
from fcexact.fast.calls import LARGEST, float_level
from fcexact.inputs import MAX_DIGITS, Level, Sigma
from fcexact.results import LIMITS, exactly

DIGITS = 20  # Unless the subject prints more.
FLOAT64_ERROR = Fraction(1, 10**11)  # Relative to max(1, limit), with a margin of ten.


class Limits(NamedTuple):
    """The limits in both conventions."""

    lower: Fraction
    monotone: Fraction
    raw: Fraction

    def pair(self, monotone: bool) -> Pair:
        """The interval in one convention."""
        return self.lower, self.monotone if monotone else self.raw


def digits(answer: Answer) -> int:
    """How many digits the oracle needs to judge this answer."""
    printed = max((len(limit.as_tuple().digits) for limit in answer.limits), default=0)
    return min(max(DIGITS, printed + 3), MAX_DIGITS)


def exact(case: Case, digits: int = DIGITS) -> Limits:
    """The oracle's limits, or float64's sensitivities."""
    if case.n is None:
        return _sensitivities(float(case.b), _level(case))
    return _limits(case.n, Fraction(case.b), _level(case), digits)


def estimate(case: Case) -> Limits:
    """The same from float64, if it can give them."""
    if case.n is not None:
        try:
            result = fast.interval(case.n, case.b, case.cl)
            return Limits(*(Fraction(getattr(result, name)) for name in LIMITS))
        except RangeError:
            pass
    return exact(case)


def pieces(n: int, case: Case) -> list[Pair]:
    """The accepted set."""
    found = accepted_set(n, Fraction(case.b), _level(case), digits=DIGITS)
    return [(exactly(start), exactly(end)) for start, end in found]


def neighbours(case: Case) -> Iterator[Case]:
    """The cases that a subject working in floats may answer instead.

    There are none if the inputs have more digits than a float holds, since that claims exactness.
    """
    if case.size > LARGEST or isinstance(case.cl, Sigma):
        return
    b, cl = float(case.b), float(case.cl)
    if case.b in (b, Fraction(repr(b))) and case.cl in (cl, Fraction(repr(cl))):
        yield from (Case(case.n, *moved) for moved in ulps.neighbours(b, cl))


def _level(case: Case) -> Level:
    return Fraction(case.cl) if isinstance(case.cl, float) else case.cl


@functools.lru_cache(maxsize=2048)  # Holds the default suite, for a second audit in one process.
def _limits(n: int, b: Fraction, cl: Level, digits: int) -> Limits:
    result = interval(n, b, cl, digits=digits)
    return Limits(*(exactly(getattr(result, name)) for name in LIMITS))


@functools.lru_cache(maxsize=2048)
def _sensitivities(b: float, level: Level) -> Limits:
    _, cl, alpha = float_level(level)
    return Limits(Fraction(0), *map(Fraction, averages.mean_upper_limits(b, cl, alpha, True)))
