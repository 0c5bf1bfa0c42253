"""How unlikely a count is with no signal: its p-value, and that as standard deviations."""

from fractions import Fraction
from typing import TypeAlias

from fcexact.errors import RangeError
from fcexact.exact.ball import Ball
from fcexact.exact.precision import Real, exceeds, real, remembered, settled_bits, zero
from fcexact.models.averaged import Averaged
from fcexact.models.binomial import ANY_COUNT
from fcexact.models.declarations import shown
from fcexact.models.known_background import KnownBackground
from fcexact.models.on_off import OnOff
from fcexact.search import normal
from fcexact.search.binomial import law
from fcexact.search.rounding import Limit

Counted: TypeAlias = KnownBackground | Averaged
Measurement: TypeAlias = Counted | OnOff

HALF = Fraction(1, 2)


def tails(model: Measurement, n: int) -> tuple[Limit, Limit]:
    """The probabilities of fewer than n counts and of at least n, with no signal.

    They add up to 1. Both are fractions, or else both are real numbers and neither is 0 or 1/2.
    """
    if not n:
        return Fraction(0), Fraction(1)
    if isinstance(model, OnOff):
        return _given_the_sum(n, model.off, model.tau)
    model.check(n, HALF)
    if (fewer := model.exact_chance((0, n - 1), Fraction(0))) is not None:
        return fewer, 1 - fewer
    if n > model.b:
        return _with_rest(lambda bits: model.at_least(n, zero(bits)))[::-1]
    return _with_rest(lambda bits: model.at_most(n - 1, zero(bits)))


def _given_the_sum(n: int, off: int, tau: Fraction) -> tuple[Limit, Limit]:
    """Each of the n + off events is in the on region with the odds 1/τ."""
    total = n + off
    if tau == 1 and n == off + 1:  # By symmetry, at any size.
        return HALF, HALF
    if min(n, off) > ANY_COUNT:
        raise RangeError(
            f"n = {shown(n)} and off = {shown(off)} are too large; one of them must be at most "
            f"{ANY_COUNT:,}. A known background may have any size"
        )
    is_short = total < law.LONGEST_FRACTION
    if is_short and (p := law.exactly_between(n, total, total, 1 / (1 + tau))) is not None:
        return 1 - p, p
    if n * tau > off:
        return _with_rest(lambda bits: law.at_least(n, total, Ball.of(1 / tau, bits)))[::-1]
    return _with_rest(lambda bits: law.at_most(n - 1, total, Ball.of(1 / tau, bits)))


def _with_rest(tail: Real) -> tuple[Real, Real]:
    """The tail away from the mean, which keeps its digits however small it is, and 1 less that."""
    kept = remembered(tail)
    return kept, lambda bits: 1 - kept(bits)


def deviations(fewer: Limit, p_value: Limit, size: int, digits: int) -> tuple[int, Limit]:
    """The sign and the size of z, for a p-value that is neither 0 nor 1."""
    if p_value == HALF:
        return 1, Fraction(0)
    if exceeds(real(p_value), real(HALF), size, settled_bits(digits)):
        return -1, normal.quantile(real(fewer))
    return 1, normal.quantile(real(p_value))
