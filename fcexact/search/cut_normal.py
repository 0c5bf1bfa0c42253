"""A Poisson count whose mean is μ times a normal number (c, σ) that is cut off at zero.

Given j counts, that number has the density x^j exp(−(x − a)²/2σ²), with a = c − σ²μ. Let t_j be its
expected value. The probabilities follow w(j + 1) = w(j) μ t_j/(j + 1), and by parts
t_j = a + σ² j/t_(j−1). The slope of t_j in a is a variance over σ², so it is between 0 and 1.
"""

import functools
import math
from fractions import Fraction

from fcexact.exact.ball import Ball, Undecided, exp, log
from fcexact.exact.precision import escalate, size_of
from fcexact.search import normal

_SHARED_BITS = 160  # Above each precision that the bounds in float64 ask for.


def means(a: Fraction, sigma: Fraction, count: int, bits: int) -> list[Ball]:
    """t_j for j below `count`."""
    if not sigma:
        return [Ball.of(a, bits)] * count
    bounds, shift = bounded_means(a, sigma, count, bits)
    pairs = (bounds.pop() for _ in range(count))  # A long table is never held twice.
    return [Ball(low + high, high - low, -shift - 1, bits) for low, high in pairs][::-1]


def bounded_means(
    a: Fraction, sigma: Fraction, count: int, bits: int
) -> tuple[list[tuple[int, int]], int]:
    """Whole numbers below and above each t_j 2^shift, and that shift. σ > 0.

    For a < 0 a step up magnifies errors by exp(2 asinh(|a|/2σ√j)), and a step down damps them
    as much. The first is taken while it costs fewer bits than are wanted.
    """
    slant = float(-a / sigma) if a < 0 else 0.0
    lost = math.ceil(3 * slant * math.sqrt(count))
    least = max(a, sigma / (2 + math.ceil(slant)))  # No t_j is much below this.
    shift = max(bits + count.bit_length() + math.ceil(1 / least).bit_length(), 0)
    if lost <= 2 * bits:
        return _upwards(a, sigma, count, shift + lost), shift + lost
    start, damping = count, 0.0
    while damping < bits * math.log(2):
        stride = 1 + start // 16
        start += stride
        damping += 2 * stride * math.asinh(slant / (2 * math.sqrt(start)))
    return _downwards(a, sigma, start, shift)[:count], shift


def _upwards(a: Fraction, sigma: Fraction, count: int, shift: int) -> list[tuple[int, int]]:
    bits = shift + math.ceil(abs(a) + sigma).bit_length() + 16
    density = normal.density(Ball.of(a / sigma, bits))
    mid, rad = (density / _kept(a / sigma, bits) * sigma + a).in_units(-shift)
    base, (above, below) = math.floor(a * 2**shift), (sigma**2 * 4**shift).as_integer_ratio()
    low, high = mid - rad, mid + rad
    bounds = [(low, high)]
    for j in range(1, count):
        if low <= 0:
            raise Undecided
        pull = above * j // below
        low, high = base + pull // high, base + (pull + 1) // low + 2
        bounds.append((low, high))
    return bounds


def _downwards(a: Fraction, sigma: Fraction, start: int, shift: int) -> list[tuple[int, int]]:
    """For a < 0. It starts from 0 < t_j < σ² (j + 1)/|a|."""
    base, (above, below) = math.floor(-a * 2**shift), (sigma**2 * 4**shift).as_integer_ratio()
    low, high = 0, above * (start + 1) // (below * base) + 1
    bounds = []
    for j in range(start, 0, -1):
        pull = above * j // below
        low, high = pull // (high + base + 1), (pull + 1) // (low + base) + 1
        bounds.append((low, high))
    return bounds[::-1]


def log_none(centre: Fraction, sigma: Fraction, mu: Fraction, first: Ball) -> Ball:
    """ln w(0), given t_0. w(0) is exp(σ²μ²/2 − cμ) Φ(a/σ)/Φ(c/σ)."""
    bits, a = first.bits, centre - sigma**2 * mu
    if not sigma or not mu:
        return Ball.of(-centre * mu, bits)
    if a >= 0:
        kept = _kept(a / sigma, bits) / _kept(centre / sigma, bits)
        return log(kept) + (sigma**2 * mu / 2 - centre) * mu
    # Here Φ(a/σ) may be tiny, and is σ φ(a/σ)/(t_0 − a).
    kept = normal.density(Ball.of(0, bits)) * sigma / (first - a) / _kept(centre / sigma, bits)
    return log(kept) - (centre / sigma) ** 2 / 2


def _kept(height: Fraction, bits: int) -> Ball:
    """Φ of a centre over its σ. It is half of the cost at a signal, so precisions share it."""
    return _normal_share(height, -(-bits // _SHARED_BITS) * _SHARED_BITS).with_bits(bits)


@functools.lru_cache(maxsize=16)
def _normal_share(height: Fraction, bits: int) -> Ball:
    return normal.tail(Ball.of(-height, bits))


def probabilities(
    centre: Fraction, sigma: Fraction, mu: Ball, count: int
) -> tuple[list[Ball], list[Ball]]:
    """w(j) and t_j for j below `count`. They are smooth through μ = 0."""
    point = Fraction(mu.mid) * Fraction(2) ** mu.exp
    expected = means(centre - sigma**2 * point, sigma, count, mu.bits)
    logarithm = log_none(centre, sigma, point, expected[0])
    if mu.rad:  # The slope of ln w(0) is −t_0.
        moved = mu.radius() * sigma**2
        expected = [mean.widened(moved) for mean in expected]
        logarithm = logarithm.widened(expected[0] * mu.radius())
    weights = [Ball.of(1, mu.bits) if logarithm.is_zero() else exp(logarithm)]
    for j, mean in enumerate(expected[:-1], 1):
        weights.append(weights[-1] * mean * mu / j)
    return weights, expected


def mode(centre: Fraction, sigma: Fraction) -> int:
    """The likeliest count at μ = 1; the larger, if two are.

    It is the first j with t_j < j + 1. That is never so while j + 1 ≤ a, and always from c on.
    """
    if not sigma:
        return math.floor(centre)
    a, latest = centre - sigma**2, max(math.ceil(centre) - 1, 0)

    def attempt(bits: int) -> int:
        expected, counts = means(a, sigma, latest + 1, bits), range(max(math.floor(a), 0), latest)
        return next((j for j in counts if not (expected[j] - (j + 1)).is_positive()), latest)

    return escalate(attempt, size_of(centre + sigma))
