"""The right answers. Intervals are judged by the oracle; float64 only suggests where to ask it."""

import functools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fcexact import fast, ulps
from fcexact.audit import sensitivities
from fcexact.audit.answers import Answer, Case
from fcexact.audit.tolerance import Pair, Tolerance
from fcexact.constructions import FC, Construction
from fcexact.errors import InputError, RangeError
from fcexact.exact.calls import accepted_set
from fcexact.exact.segments import Side
from fcexact.fast.calls import LARGEST
from fcexact.inputs import MAX_DIGITS, Level, Sigma
from fcexact.results import exactly

DIGITS = 20  # Unless the subject prints more.
FLOAT64_ERROR = Fraction(1, 10**11)  # Relative to max(1, limit), with a margin of ten.


class Limits(NamedTuple):
    """The limits in both conventions. Those of an empty interval are held as zeros."""

    lower: Fraction
    monotone: Fraction
    raw: Fraction
    is_empty: bool = False

    def pair(self, monotone: bool) -> Pair:
        """The interval in one convention."""
        return self.lower, self.monotone if monotone else self.raw

    def agree(self, answer: Answer, tolerance: Tolerance, monotone: bool) -> bool:
        """Whether the answer is right in one convention."""
        return answer.is_empty if self.is_empty else tolerance.accepts(answer, self.pair(monotone))


def check(case: Case, method: Construction) -> None:
    """Refuses a case that this construction cannot answer."""
    if case.n is not None:
        method.check(case.n, Fraction(case.b), _level(case), DIGITS)
    elif method != FC:
        raise InputError(f"sensitivities are checked only for Feldman-Cousins, not {method.name}")


def digits(answer: Answer) -> int:
    """How many digits the oracle needs to judge this answer."""
    printed = max((len(limit.as_tuple().digits) for limit in answer.limits), default=0)
    return min(max(DIGITS, printed + 3), MAX_DIGITS)


def exact(case: Case, digits: int = DIGITS, method: Construction = FC) -> Limits:
    """The oracle's limits, or float64's sensitivities."""
    if case.n is None:
        return Limits(Fraction(0), *sensitivities.means(float(case.b), _level(case)))
    return _limits(case.n, Fraction(case.b), _level(case), digits, method)


def estimate(case: Case, method: Construction = FC) -> Limits:
    """The same from float64, if it can give them."""
    if case.n is not None and method == FC:
        try:
            result = fast.interval(case.n, case.b, case.cl)
            return Limits(
                Fraction(result.lower), Fraction(result.upper), Fraction(result.raw_upper)
            )
        except RangeError:
            pass
    return exact(case, DIGITS, method)


def pieces(n: int, case: Case) -> list[Pair]:
    """The accepted set."""
    found = accepted_set(n, Fraction(case.b), _level(case), digits=DIGITS)
    return [(exactly(start), exactly(end)) for start, end in found]


def sides(answer: Answer) -> tuple[Side | None, Side] | None:
    """The segments of its construction, if that ranks the counts."""
    case = answer.case
    return answer.method.sides(case.n or 0, Fraction(case.b), _level(case))


def neighbours(case: Case, method: Construction = FC) -> Iterator[Case]:
    """The cases that a subject working in floats may answer instead.

    There are none if the inputs have more digits than a float holds, since that claims exactness.
    """
    if case.size > LARGEST or isinstance(case.cl, Sigma):
        return
    b, cl = float(case.b), float(case.cl)
    if case.b in (b, Fraction(repr(b))) and case.cl in (cl, Fraction(repr(cl))):
        for moved in (Case(case.n, *each) for each in ulps.neighbours(b, cl)):
            # Without float64 each is costly, and a jump that passes among them parts the corners.
            is_corner = moved.cl != cl and (moved.b != b or not b)
            if method == FC or (is_corner and moved.b <= (method.largest or math.inf)):
                yield moved


def _level(case: Case) -> Level:
    return Fraction(case.cl) if isinstance(case.cl, float) else case.cl


@functools.lru_cache(maxsize=2048)  # Holds the default suite, for a second audit in one process.
def _limits(n: int, b: Fraction, cl: Level, digits: int, method: Construction) -> Limits:
    result = method.interval(n, b, cl, digits)
    if result.is_empty:
        return Limits(Fraction(0), Fraction(0), Fraction(0), is_empty=True)
    return Limits(exactly(result.lower), exactly(result.upper), exactly(result.raw_upper))
