"""The right answers. Intervals are judged by the oracle; float64 only suggests where to ask it."""

import functools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fcexact import fast, notation, ulps
from fcexact.audit import sensitivities
from fcexact.audit.answers import Answer, Case
from fcexact.audit.tolerance import Pair, Tolerance
from fcexact.constructions import FC, Construction
from fcexact.errors import InputError, RangeError
from fcexact.exact.calls import acceptance
from fcexact.fast.calls import LARGEST, LARGEST_SENSITIVITY
from fcexact.inputs import MAX_DIGITS, Level, Sigma
from fcexact.models.declarations import BACKGROUND
from fcexact.results import exactly
from fcexact.studies import means

DIGITS = 20  # Unless the subject prints more.
_DECIMALS = 7  # What that leaves at 1e12.
SENSITIVITY_DIGITS = 12
_ESTIMATE_DIGITS = 12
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


def has_float64(method: Construction) -> bool:
    """Whether `fcexact.fast` computes it, with its accepted counts and its sensitivity."""
    return "fast" in method.engines


def check(case: Case, method: Construction) -> None:
    """Refuses a case that this construction cannot answer."""
    b, cl = Fraction(case.b), _level(case)
    if case.n is not None:
        method.check(case.n, b, cl, DIGITS)
    elif has_float64(method):
        return
    elif not case.is_sensitivity:
        raise InputError(f"accepted counts are checked for Feldman-Cousins, not {method.name}")
    elif method.second is not BACKGROUND:
        raise InputError(f"a sensitivity needs a background b, and {method.name} has none")
    else:
        means.check(method, b, cl, SENSITIVITY_DIGITS)
        means.upper_limit(method, 0, b, cl)  # It refuses an empty interval.


def sensitivity_error(case: Case) -> Fraction:
    """How well a sensitivity is known, as a share of it."""
    if case.b <= LARGEST_SENSITIVITY:
        return FLOAT64_ERROR
    certain = means.most_digits(FC, Fraction(case.b), _level(case), SENSITIVITY_DIGITS)
    return Fraction(10) ** (1 - certain)


def digits(answer: Answer) -> int:
    """How many digits the oracle needs to judge this answer. A huge limit needs its units."""
    printed = max((len(limit.as_tuple().digits) for limit in answer.limits), default=0)
    whole = len(str(int(answer.case.size)))
    return min(max(DIGITS, printed + 3, whole + _DECIMALS), MAX_DIGITS + whole)


def exact(case: Case, digits: int = DIGITS, method: Construction = FC) -> Limits:
    """The oracle's limits, accepted counts or sensitivity; Feldman-Cousins' is from float64."""
    b, cl = Fraction(case.b), _level(case)
    if case.n is not None:
        return _limits(case.n, b, cl, digits, method)
    if case.mu is not None:
        first, last = map(Fraction, _accepted_counts(Fraction(case.mu), b, cl))
        return Limits(first, last, last)
    if has_float64(method) and b <= LARGEST_SENSITIVITY:
        return Limits(Fraction(0), *sensitivities.means(float(b), cl))
    mean = _mean_limit(b, cl, min(digits, SENSITIVITY_DIGITS), method)
    return Limits(Fraction(0), mean, mean)


def estimate(case: Case, method: Construction = FC) -> Limits:
    """The same, from float64 if it can give them, and otherwise to about as many digits."""
    if case.n is not None and has_float64(method):
        try:
            result = fast.interval(case.n, case.b, case.cl)
            return Limits(
                Fraction(result.lower), Fraction(result.upper), Fraction(result.raw_upper)
            )
        except RangeError:
            pass
    return exact(case, max(_ESTIMATE_DIGITS, len(str(int(case.size))) + 3), method)


def neighbours(case: Case, method: Construction = FC) -> Iterator[Case]:
    """The cases that a subject working in floats may answer instead.

    There are none if the inputs have more digits than a float holds, since that claims exactness.
    """
    if case.size > LARGEST or isinstance(case.cl, Sigma) or case.is_sensitivity:
        return
    b, cl = float(case.b), float(case.cl)
    if case.b not in (b, Fraction(repr(b))) or case.cl not in (cl, Fraction(repr(cl))):
        return
    is_fixed = method.second.is_count or not b
    for moved, level in ulps.neighbours(0.0 if is_fixed else b, cl):
        # Without float64 each is costly, and a jump that passes among them parts the corners.
        is_corner = level != cl and (is_fixed or moved != b)
        if has_float64(method) or (is_corner and moved <= (method.largest or math.inf)):
            yield case._replace(b=case.b if is_fixed else moved, cl=level)


def _level(case: Case) -> Level:
    return Fraction(case.cl) if isinstance(case.cl, float) else case.cl


@functools.lru_cache(maxsize=2048)  # Holds the default suite, for a second audit in one process.
def _limits(n: int, b: Fraction, cl: Level, digits: int, method: Construction) -> Limits:
    result = method.interval(n, b, cl, digits)
    if result.is_empty:
        return Limits(Fraction(0), Fraction(0), Fraction(0), is_empty=True)
    return Limits(exactly(result.lower), exactly(result.upper), exactly(result.raw_upper))


@functools.lru_cache(maxsize=2048)
def _mean_limit(b: Fraction, cl: Level, digits: int, method: Construction) -> Fraction:
    most = means.most_digits(method, b, cl, digits)
    certain, mean = means.bounded(method, b, cl, most, or_fewer=True)
    return mean if certain == digits else Fraction(notation.rounded(mean, certain))


def _accepted_counts(mu: Fraction, b: Fraction, cl: Level) -> tuple[int, int]:
    found = acceptance(mu, b, cl, digits=1)
    return found.n1, found.n2
