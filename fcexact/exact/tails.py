"""Poisson tails, each with a small relative error however small it is, and a bounded cost.

The rest of the oracle knows `at_most`, `at_least` and `two_tails`, and not how a tail is computed.
"""

from collections.abc import Callable

from fcexact.exact import tail_fraction, tail_series, tail_uniform
from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.probability import probability

# The series is the quickest up to about this many counts for each bit of precision.
SERIES_COUNTS_PER_BIT = 128

# The counts between two tails are quicker to add up than the tails are, if they are few, or span
# few standard deviations and are not very many. One minus their sum is used unless it loses more
# than so many bits.
FEW_COUNTS = 200
_FEW_DEVIATIONS, _MANY_COUNTS = 30, 3000
_CANCELLED_BITS = 24


def at_most(k: int, mean: Ball) -> Ball:
    """The probability of k counts or fewer."""
    below, tail = _outer_tail(k, mean)
    return tail if below else 1 - tail


def at_least(k: int, mean: Ball) -> Ball:
    """The probability of k counts or more."""
    below, tail = _outer_tail(k - 1, mean)
    return 1 - tail if below else tail


def two_tails(n: int, rival: int, mean: Ball) -> Ball:
    """The probability of the counts that are not strictly between n and the rival."""
    low, high = min(n, rival), max(n, rival)
    if _is_short(low, high) and mean.mid > mean.rad:
        # The two tails change at the rate p(high − 1) − p(low), which is at most 1 in size.
        point = mean.centre()
        inside = probability(low + 1, point) * tail_series.run(low + 1, high - 1, point)
        tails = (1 - inside).widened(mean.radius())
        if tails.magnitude() > -_CANCELLED_BITS and tails.mid > tails.rad << _CANCELLED_BITS:
            return tails
    return at_most(low, mean) + at_least(high, mean)


def _is_short(low: int, high: int) -> bool:
    span = high - low
    narrow = span <= _MANY_COUNTS and span * span <= _FEW_DEVIATIONS**2 * low
    return span > 1 and (span <= FEW_COUNTS or narrow)


def _outer_tail(k: int, mean: Ball) -> tuple[bool, Ball]:
    """The tail away from the mean at a cut between k and k + 1, and whether it is the lower."""
    if k < 0 or mean.is_zero():
        return k < 0, Ball.of(0, mean.bits)
    if mean.holds_zero():
        raise Undecided
    point = mean.centre()
    whole = point.in_units(0)[0]
    below = whole >= max(k, 1)
    quotient = algorithm(k, whole, mean.bits, below)(k, point)
    # Away from the point the tail changes at the rate p(k), which the first factor holds too.
    return below, probability(k, mean) * quotient.widened(mean.radius())


def algorithm(k: int, mean: int, bits: int, below: bool) -> Callable[[int, Ball], Ball]:
    """The algorithm to use. Each is right wherever it is defined, so this only affects the time."""
    if k <= SERIES_COUNTS_PER_BIT * bits:
        return tail_series.lower if below else tail_series.upper
    if (mean - k) ** 2 > k * bits:  # More than √bits standard deviations out.
        return tail_fraction.lower if below else tail_fraction.upper
    return tail_uniform.lower if below else tail_uniform.upper
