"""Limits as real numbers, brought to a number of digits or of decimal places."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from fcexact import notation
from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import Real, escalate, settle, zero
from fcexact.multiprecision import Dyadic, to_fraction
from fcexact.results import Stored

Limit: TypeAlias = Real | Fraction  # One that is rational is a fraction, or else `zero`.


def stored_ends(
    limits: tuple[Limit, Limit, Limit] | None, best: Fraction, digits: int, size: int
) -> tuple[Stored, Stored, Stored, Stored, Stored]:
    """The lower, upper and raw upper limits, then the first two's distances from the best fit."""
    if limits is None:
        return None, None, None, None, None
    lower, upper, raw = limits
    below, above = low, high = settle(lower, digits, size), settle(upper, digits, size)
    if best:
        below, above = _offset(lower, best, digits, size), _offset(upper, best, digits, size)
    return low, high, high if raw is upper else settle(raw, digits, size), _negated(below), above


def rational_ends(limits: Sequence[Limit] | None) -> tuple[Fraction | None, ...]:
    """The lower and upper limits, where they are known to be fractions."""
    return tuple(None if callable(x) else x for x in (limits or (None, None))[:2])


def to_decimals(limit: Limit, decimals: int, size: int) -> str:
    """A limit, correctly rounded to so many places."""
    if isinstance(limit, Fraction):
        return notation.fixed(limit, decimals)

    def attempt(bits: int) -> str:
        mid, rad = limit(bits).in_units(-bits)
        low, high = (notation.fixed(to_fraction((mid + x, -bits)), decimals) for x in (-rad, rad))
        if low != high:
            raise Undecided
        return low

    return escalate(attempt, size, 10 * decimals // 3)


def _offset(limit: Limit, best: Fraction, digits: int, size: int) -> Dyadic:
    """limit − best, of either sign, for a positive best fit."""
    if limit is zero:
        return _negated(settle(best, digits, size))
    if not callable(limit):
        settled = settle(abs(limit - best), digits, size)
        return settled if limit > best else _negated(settled)
    is_above = False

    def distance(bits: int) -> Ball:
        nonlocal is_above
        offset = limit(bits) - best
        is_above = offset.is_positive()
        return offset if is_above else -offset

    settled = settle(distance, digits, size)
    return settled if is_above else _negated(settled)


def _negated(value: Dyadic) -> Dyadic:
    return -value[0], value[1]
