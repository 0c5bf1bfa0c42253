"""The sizes at which a study that needs many exact intervals would run for over ten minutes."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction

from fcexact.constructions import Construction
from fcexact.errors import RangeError
from fcexact.inputs import Level
from fcexact.models.binomial import ANY_COUNT
from fcexact.models.declarations import shown
from fcexact.studies.sweep import Walk, Window

# The largest size for up to so many digits.
SENSITIVITY = {30: 10**6, 100: 10**5, 300: 3000, 1000: 100}  # About 30 √b intervals.
SLOW_SENSITIVITY = {100: 300, 1000: 50}  # The same, for a construction that tabulates its law.
_SLOW_COVERAGE = {100: 5000, 1000: 300}  # About twenty of its intervals.

# The most counts that one end of a belt or of a coverage curve may pass over.
_COUNTS = {100: 15_000, 300: 3000, 1000: 1500}
_SLOW_COUNTS = {100: 1500, 1000: 750}
_PLAIN_BITS, _PLAIN_ROOT = 32, 100  # The length and the square root of b up to which those hold.


def check_count(construction: Construction, n: int, b: Fraction, cl: Level, digits: int) -> None:
    """Refuses a study that needs an interval which would be refused."""
    try:
        construction.check(n, b, cl, digits)
    except RangeError as error:  # A call that stands in for that one interval is no help here.
        cause = str(error).partition("; use fcexact")[0]
        raise RangeError(f"this needs the interval for n = {shown(n)}, and {cause}") from None


def check_coverage(construction: Construction, mean: Fraction, digits: int) -> None:
    """Refuses a true mean that is too large for a construction that limits its counts."""
    largest = _at(digits, _SLOW_COVERAGE)
    if mean > largest:
        fewer = f"ask for {min(_SLOW_COVERAGE)} digits or fewer, or "
        raise RangeError(
            f"b + mu = {shown(mean)} is above the limit of {largest:,} for the coverage of "
            f"{construction} at {digits} digits; {fewer * (mean <= _at(1, _SLOW_COVERAGE))}use fc, "
            "upper or central with a known b, which take any size"
        )


def most_counts(construction: Construction, b: Fraction, window: Window, digits: int) -> int:
    """How many counts a sweep may visit at one end of its run. Larger ones take longer."""
    if construction.is_slow:
        table = b + window.high + 3 * construction.values_at(b).get("b_sigma", 0)
        plain = _at(digits, SLOW_SENSITIVITY)
        most = _at(digits, _SLOW_COUNTS) * plain // max(int(table), plain)
        return min(most, construction.largest or most)
    if total := construction.highest_count(b):  # Passes or failures, whichever are fewer, count.
        b = min(total * window.high, total * (1 - window.low), Fraction(ANY_COUNT))
    if construction.largest:  # Its tails are sums of about √b terms.
        return _at(digits, _COUNTS) * _PLAIN_ROOT // max(math.isqrt(int(b)), _PLAIN_ROOT)
    return _at(digits, _COUNTS) * _PLAIN_BITS // max(window.size, _PLAIN_BITS)


def check_walks(subject: str, walks: Iterable[Walk], most: int) -> None:
    """Refuses a window in which a count changes that is too far along one of these walks."""
    for changes, first, step in walks:
        if (n := first + step * most) >= 0 and changes(n):
            raise too_many(subject, most)


def too_many(subject: str, most: int) -> RangeError:
    """The refusal of a window that is too wide."""
    return RangeError(
        f"{subject} is above the limit of {most:,} stretches for this size and these "
        "digits; take a narrower range of signals"
    )


def _at(digits: int, limits: Mapping[int, int]) -> int:
    return limits[min(most for most in limits if most >= digits)]
