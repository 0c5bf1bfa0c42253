"""A tail by Temme's uniform expansion, which gets shorter as k grows.

The tail is the integral of p(k; t) over the means t beyond the given one. With t = k (1 + w(ζ)),
as in `fcexact.reversion`, that is p(k; k) k ∫ exp(−k ζ²/2) w′(ζ) dζ. The series of w′ is
integrated term by term. After N terms it is within 4 |ζ|^N of w′ on the whole real line
(docs/proofs.md), so the error is at most four times the next moment of the Gaussian.
"""

from fcexact import reversion
from fcexact.exact.ball import Ball, erfc, exp, root_pi, sqrt
from fcexact.exact.probability import deviance


def lower(k: int, mean: Ball) -> Ball:
    """Of k counts or fewer, for a mean ≥ k > 0."""
    return _expansion(k, mean, 1)


def upper(k: int, mean: Ball) -> Ball:
    """Of more than k counts, for a mean ≤ k."""
    return _expansion(k, mean, -1)


def _expansion(k: int, mean: Ball, direction: int) -> Ball:
    *moments, left_out = _moments(k, deviance(k, mean))
    width = _rounded_up(mean.bits + 32)  # Room for the coefficients' errors, times their orders.
    coefficients = reversion.coefficients(_rounded_up(len(moments)), width)
    total = Ball.of(0, mean.bits)
    for m, (moment, w) in enumerate(zip(moments, coefficients, strict=False)):
        total += moment * Ball(w, reversion.ERROR_UNITS, -width, width) * ((m + 1) * direction**m)
    return total.widened(left_out * 4)


def _moments(k: int, d: Ball) -> list[Ball]:
    """k e^d ∫ ζ^m exp(−k ζ²/2) dζ from η = √(2d/k) up, until one is negligible or they grow."""
    bits, eta = d.bits, sqrt(d * 2 / k)
    power = Ball.of(1, bits)
    moments = [root_pi(bits) * sqrt(power * k / 2) * exp(d) * erfc(sqrt(d)), power]
    for m in range(1, min(k, bits)):
        if moments[-1].magnitude() < moments[0].magnitude() - bits:
            break
        power *= eta
        moments.append(power + moments[-2] * m / k)  # By parts.
    return moments


def _rounded_up(size: int) -> int:
    """At most a quarter more, so that nearby calls share one table of coefficients."""
    shift = max(size.bit_length() - 3, 0)
    return -(-size >> shift) << shift
