"""The mean upper limit with no signal: the ways to enclose it, and the digits that they give."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact import notation
from fcexact.constructions import Construction
from fcexact.errors import InputError, RangeError, spelt
from fcexact.exact.ball import Ball
from fcexact.exact.precision import FIRST_GUARD_BITS, escalate, real, remembered, size_of, zero
from fcexact.exact.probability import probability
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level
from fcexact.models.averaged import Averaged
from fcexact.models.declarations import shown
from fcexact.multiprecision import to_fraction
from fcexact.progress import steps
from fcexact.results import FLOAT_DIGITS
from fcexact.rules.likelihood import Likelihood
from fcexact.rules.ordering.averaging import Averaging
from fcexact.search.quantiles import likely_counts
from fcexact.search.rounding import Limit
from fcexact.studies import budget, large_background

if TYPE_CHECKING:
    from fcexact.search.enclosure.limits import Search

# The sum in float64 is much quicker than the exact one from the first of these backgrounds on. It
# ends where the formula gives four digits at every level.
_FLOAT_SUMS = 10**4, 2**36
_FLOAT_SUM_DIGITS = 6

FALLS = _FLOAT_SUMS[1], max(budget.SENSITIVITY.values())  # Just past these, the digits are fewest.

# Bits beyond the digits, tried in turn. The first serve 19 means in 20, and the last one of 1e-600.
_GUARDS = 8, 16, 64, 128, 256, 512, 1024, 2048, 4096

_LEAST_DEPTH = 6  # The search's bounds over a range that is wider than this are of no use.


def check(construction: Construction, b: Fraction, cl: Level, digits: int) -> None:
    """Refuses, at once, a mean that cannot be bounded or would take too long."""
    budget.check_count(construction, 0, b, cl, digits)
    advice = f"use {spelt('fcexact.expected_limits', '--expected')} for the median"
    if construction.upper_bound(b, cl) is None:
        raise InputError(f"no bound is known on {construction.name}'s mean upper limit; {advice}")
    most = most_digits(construction, b, cl, digits)
    if not most:
        upper_limit(construction, 0, b, cl)  # An empty interval is the better reason.
        raise RangeError(
            f"b = {shown(b)} is above the limit of {max(_sizes(construction).values()):,} for the "
            f"mean upper limit of {construction.name}; {advice}, or fc with a known b, which takes "
            "any size"
        )
    if most < digits:
        raise _too_many_digits(b, digits, most)
    if construction.largest and b:
        last = likely_counts(b, 4 * digits + FIRST_GUARD_BITS)[1]
        budget.check_count(construction, last, b, cl, digits)


def most_digits(construction: Construction, b: Fraction, cl: Level, wanted: int) -> int:
    """The digits that are wanted, or as many of them as can be given."""
    if (summed := _summed_digits(construction, b)) or not _takes_any_b(construction):
        return min(wanted, summed)
    if b <= _FLOAT_SUMS[1]:
        return min(wanted, _FLOAT_SUM_DIGITS)
    wanted = min(wanted, large_background.MOST_DIGITS)
    if b > 100 ** (wanted + 10):  # The remainder is ten digits further down.
        return wanted
    ball = large_background.mean_limit(b, cl, wanted, construction.has_correction)
    return min(wanted, max(_certain(ball, Fraction(1), wanted + 1)))


def is_cheap_to_settle(construction: Construction, b: Fraction, cl: Level, digits: int) -> bool:
    """Whether the mean can also be right as a float, as other results are, whatever `digits` is."""
    is_cheap = digits >= FLOAT_DIGITS or not _search(construction, 0, b, cl)
    return is_cheap and digits <= _summed_digits(construction, b)


def bounded(
    construction: Construction,
    b: Fraction,
    cl: Level,
    digits: int,
    scale: Fraction = Fraction(1),
    or_fewer: bool = False,
) -> tuple[int, Fraction]:
    """Some digits, and a number that rounds to them as the mean does, alone and over a scale."""
    if not b and isinstance(only := upper_limit(construction, 0, b, cl), Fraction):
        return digits, only
    for ball in _enclosures(construction, b, cl, digits):
        certain = _certain(ball, scale, digits)
        if digits in certain:
            break
    if not or_fewer and digits not in certain:  # On a boundary, one more digit can be certain.
        raise _too_many_digits(b, digits, max(_certain(ball, scale, digits + 1)))
    return max(certain), to_fraction((ball.mid, ball.exp))


def _enclosures(construction: Construction, b: Fraction, cl: Level, digits: int) -> Iterator[Ball]:
    """Ever narrower ones, which take ever longer."""
    if _takes_any_b(construction):
        if b >= large_background.SMALLEST:
            yield large_background.mean_limit(b, cl, digits, construction.has_correction)
        if _FLOAT_SUMS[0] <= b <= _FLOAT_SUMS[1] and digits <= _FLOAT_SUM_DIGITS:
            from fcexact.studies import float_sum  # It imports NumPy.

            yield float_sum.mean_limit(b, cl, construction.monotone, construction.has_correction)
    if digits <= _summed_digits(construction, b):
        for guard in _GUARDS:  # As a rule the mean is about √b.
            yield _summed(construction, b, cl, max(10 * digits // 3 - size_of(b) // 2, 0) + guard)


def _certain(ball: Ball, scale: Fraction, most: int) -> set[int]:
    """0, and the digits to which all of a ball rounds alike, alone and over a scale."""
    low, high = (to_fraction((ball.mid + error, ball.exp)) for error in (-ball.rad, ball.rad))

    def is_certain(digits: int) -> bool:
        return all(
            notation.rounded(low / divisor, digits) == notation.rounded(high / divisor, digits)
            for divisor in {Fraction(1), scale}
        )

    return {0, *filter(is_certain, range(1, most + 1))}


def _too_many_digits(b: Fraction, digits: int, most: int) -> RangeError:
    return RangeError(
        f"at b = {shown(b)} the mean upper limit can be given to {most} "
        f"digits, not {digits}; use {spelt(f'digits={most}', f'--digits {most}')}"
    )


def _takes_any_b(construction: Construction) -> bool:
    return construction.has_correction or isinstance(construction.pair.rule, Likelihood)


def _sizes(construction: Construction) -> dict[int, int]:
    return budget.SLOW_SENSITIVITY if construction.largest else budget.SENSITIVITY


def _summed_digits(construction: Construction, b: Fraction) -> int:
    return max((digits for digits, size in _sizes(construction).items() if b <= size), default=0)


def upper_limit(construction: Construction, n: int, b: Fraction, cl: Level) -> Limit:
    """The upper limit. An empty interval has none to average or to quote."""
    limit = construction.upper_limit(n, b, cl)
    if limit is None:
        raise InputError(
            f"with no signal the count can be {shown(n)}, for which the "
            f"interval of {construction.name} is empty; use a method that always has a limit, "
            "such as fc or cls"
        )
    return limit


def rough_limit(
    construction: Construction, n: int, b: Fraction, cl: Level, depth: int
) -> Ball | None:
    """The upper limit to about 2^−depth, if a search by enclosure can find that in float64."""
    if not (search := _search(construction, n, b, cl)):
        return None
    if math.log2(search.ends[-1]) < -depth:  # Where the search would start is near enough.
        return zero(FIRST_GUARD_BITS).widened(Ball.of(Fraction(search.ends[-1]), FIRST_GUARD_BITS))
    if not (ends := search.upper_between(2.0 ** -max(depth + size_of(n + 4), _LEAST_DEPTH))):
        return None
    low, high = (Ball.of(end, FIRST_GUARD_BITS) for end in ends)
    return ((low + high) / 2).widened((high - low) / 2)


def _search(construction: Construction, n: int, b: Fraction, cl: Level) -> "Search | None":
    rule, model = construction.pair.rule, construction.model(b)
    if isinstance(rule, Averaging) and isinstance(model, Averaged) and rule.needs_enclosure(model):
        return rule.search(model, n, cl)
    return None


def mean_limit(construction: Construction, b: Fraction, cl: Level) -> Limit:
    """The mean as a real number, by the exact sum."""
    if not b:
        return upper_limit(construction, 0, b, cl)
    spent = size_of(b) + FIRST_GUARD_BITS // 2
    return remembered(lambda bits: _summed(construction, b, cl, bits - spent))


def _summed(construction: Construction, b: Fraction, cl: Level, depth: int) -> Ball:
    """The sum over the likely counts, to about 2^−depth, with the most that the others can add."""
    lowest = upper_limit(construction, 0, b, cl)  # Where any interval is empty, as a rule this is.
    bits = size_of(b) + depth + FIRST_GUARD_BITS // 2
    if not b:
        return _enclosed(lowest, bits)
    bound = construction.upper_bound(b, cl)
    assert bound
    (slope, intercept), mean, inside = bound, Ball.of(b, bits), Ball.of(0, bits)
    first, last = likely_counts(b, depth + size_of(slope * b + intercept))
    wide = Ball.of(b, bits + (last - first).bit_length())  # Each step adds a rounding error.
    weight = probability(first, wide)
    for n in steps(range(first, last + 1), "Summing limits"):
        # A limit needs only the bits that its weight leaves it.
        limit = rough_limit(construction, n, b, cl, depth + weight.magnitude()) or _enclosed(
            upper_limit(construction, n, b, cl), bits + weight.magnitude(), size_of(n, b)
        )
        inside += weight * limit
        weight = weight * wide / (n + 1)
    below = at_most(first - 1, mean) * (slope * first + intercept)
    above = at_least(last, mean) * (slope * b + intercept)  # n p(n) = b p(n − 1)
    return inside.widened(below + above)


def _enclosed(limit: Limit, bits: int, size: int = 0) -> Ball:
    """A limit at this precision, or at a higher one if it needs that. The others do not pay."""
    return escalate(real(limit), size, max(bits - size - FIRST_GUARD_BITS, 0))
