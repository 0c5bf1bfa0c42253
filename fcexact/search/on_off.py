"""The profile likelihood of a pair of counts (x, y) in an on and an off region.

A pair's *deficit* is −ln R. With the best background B at the signal μ, and r = x/(μ + B), it is
x ln r + y ln(y/τB) + μ (1 − r), less its value at μ = 0 if x < y/τ. It is convex in μ, with the
slope 1 − r. B falls as μ rises, and μ + B rises.
"""

from fractions import Fraction

from fcexact.exact.ball import Ball, log, sqrt
from fcexact.exact.precision import zero


def best_background(x: int, y: int, mu: Ball, tau: Fraction) -> tuple[Ball, Ball]:
    """B and its slope."""
    scale = Ball.of(1 + tau, mu.bits)
    a = x + y - mu * scale
    if not y:  # B is a/(1 + τ) or 0, whichever is more.
        if a.holds_zero():
            return zero(mu.bits).widened(a / scale), Ball(-1, 1, -1, mu.bits)
        return (a / scale, Ball.of(-1, mu.bits)) if a.mid > 0 else (zero(mu.bits), zero(mu.bits))
    root = sqrt(a * a + mu * scale * (4 * y))
    background = (a + root) / (scale * 2) if a.mid > 0 else mu * (2 * y) / (root - a)
    return background, (y - background * scale) / root


def deficit(x: int, y: int, mu: Ball, tau: Fraction) -> tuple[Ball, Ball]:
    """The deficit, and r."""
    if not x:
        return mu, zero(mu.bits)
    background = best_background(x, y, mu, tau)[0]
    ratio = Ball.of(x, mu.bits) / (mu + background)
    value = log(ratio) * x + mu * (1 - ratio)
    if y:
        value -= log(background * tau / y) * y
    if x * tau < y:
        value -= _deficit_at_zero(x, y, tau, mu.bits)
    return value, ratio


def _deficit_at_zero(x: int, y: int, tau: Fraction, bits: int) -> Ball:
    fit = (x + y) / (1 + tau)
    return log(Ball.of(x / fit, bits)) * x + log(Ball.of(y / (tau * fit), bits)) * y
