"""The digits of an interval's limits, and of their distances from the best fit."""

from fractions import Fraction

from fcexact.exact.precision import Real, settle, signed, zero
from fcexact.multiprecision import Dyadic


def settled(
    lower: Real | Fraction, upper: Real | Fraction, best: Fraction, digits: int, size: int
) -> tuple[Dyadic, Dyadic, Dyadic, Dyadic]:
    """The lower and upper limits, `minus` and `plus`. A limit that is rational is a Fraction."""
    low, high = (Fraction(0) if limit is zero else limit for limit in (lower, upper))
    ends = settle(low, digits, size), settle(high, digits, size)
    if not best:
        return *ends, _negated(ends[0]), ends[1]
    below, above = (_offset(limit, best, digits, size) for limit in (low, high))
    return *ends, _negated(below), above


def _offset(limit: Real | Fraction, best: Fraction, digits: int, size: int) -> Dyadic:
    """limit − best, of either sign."""
    if isinstance(limit, Fraction):
        above, distance = limit > best, settle(abs(limit - best), digits, size)
    else:
        above = signed(lambda bits: limit(bits) - best, size).is_positive()
        distance = settle(lambda bits: (limit(bits) - best) * (1 if above else -1), digits, size)
    return distance if above else _negated(distance)


def _negated(value: Dyadic) -> Dyadic:
    return -value[0], value[1]
