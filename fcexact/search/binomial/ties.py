"""The places at which the binomial search can meet a tie, in exact arithmetic.

Edges are algebraic and p-values are polynomials in p, so either can be rational. A segment is named
by its counts, rival < n, and a place in it by the odds p/(1 − p).
"""

import collections
import math
from collections.abc import Iterator
from fractions import Fraction

from fcexact.exact.ball import Ball, Undecided, exp, log
from fcexact.exact.precision import Real, escalate, size_of
from fcexact.inputs import Level, Sigma
from fcexact.search.binomial import law


def rational_edge(rival: int, n: int, total: int) -> Fraction | None:
    """The odds at which the two counts tie, if every prime has a whole exponent in them."""
    if rival < 0:
        return None
    powers: collections.Counter[int] = collections.Counter()
    for k, sign in ((n, 1), (total - n, 1), (rival, -1), (total - rival, -1)):
        for prime in _prime_factors(k):
            powers[prime] += sign * k
    if any(power % (n - rival) for power in powers.values()):
        return None
    exponents = [(prime, power // (n - rival)) for prime, power in powers.items()]
    if sum(abs(power) * math.log2(prime) for prime, power in exponents) > law.LONGEST_FRACTION:
        return None
    return math.prod((Fraction(prime) ** power for prime, power in exponents), start=Fraction(1))


def rational_root(rival: int, n: int, total: int, cl: Level, root: Real) -> Fraction | None:
    """The root at which the segment leaves the accepted set, if it is a fraction.

    Odds of u/w in lowest terms make CL a multiple of u^(rival + 1) w^(total − n + 1), over a power
    of u + w. So both powers divide the numerator of CL.
    """
    if isinstance(cl, Sigma):
        return None
    scale = cl.numerator

    def nearest(bits: int) -> Fraction | None:
        scaled = root(bits) * scale
        if scaled.radius().magnitude() > -2:
            raise Undecided
        whole = (scaled.in_units(-1)[0] + 1) // 2
        return Fraction(whole, scale) if (scaled - whole).holds_zero() else None

    odds = escalate(nearest, size_of(total), scale.bit_length())
    is_root = odds and gives_level(rival, n, total, cl, odds)
    return odds if odds and is_root and reaches_dip(rival, n, total, odds) else None


def gives_level(rival: int, n: int, total: int, cl: Level, odds: Fraction) -> bool:
    """Whether the counts strictly between the two hold exactly CL."""
    return law.exactly_between(rival + 1, n - 1, total, odds / (1 + odds)) == cl


def dip(rival: int, n: int, total: int) -> Real:
    """The odds at which the segment's p-value formula is least, for a rival of 0 or more."""
    power = _dip_power(rival, n, total)
    return lambda bits: exp(log(Ball.of(power, bits)) / (n - 1 - rival))


def reaches_dip(rival: int, n: int, total: int, odds: Fraction) -> bool:
    """Whether the odds are at the dip or above it, where the formula rises with them."""
    return rival < 0 or odds ** (n - 1 - rival) >= _dip_power(rival, n, total)


def _dip_power(rival: int, n: int, total: int) -> Fraction:
    return Fraction(math.comb(total - 1, rival), math.comb(total - 1, n - 1))


def _prime_factors(k: int) -> Iterator[int]:
    """Each as often as it divides k. There are none for 0."""
    prime = 2
    while prime * prime <= k:
        if k % prime:
            prime += 1 + prime % 2
        else:
            k //= prime
            yield prime
    if k > 1:
        yield k
