"""Enclosures of the Poisson distribution function, each aiming at an error of 2^−bits.

The mean comes with the precision that its size needs, which is also the one in force.
"""

import math

from flint import acb, acb_poly, arb, ctx


def by_either(k: int, mean: arb, bits: int) -> arb:
    """From the incomplete gamma function, except where that would take seconds."""
    slow = k > 10**13 or (k > 10**6 and bits > 400)
    return (by_quadrature if slow else by_gamma)(k, mean, bits)


def by_gamma(k: int, mean: arb, bits: int) -> arb:
    """From Arb's incomplete gamma function, which loses about as many bits as k has."""
    with ctx.workprec(bits + k.bit_length() + 16):
        return mean.gamma_upper(k + 1, regularized=1)


def by_quadrature(k: int, mean: arb, bits: int) -> arb:
    """From Arb's rigorous integration of p(k; t) over t > mean, for a k of any size above 1e6.

    A smaller k is served only where the mean is so far from it that a bound will do.
    """
    direction = 1 if mean.mid() > k else -1
    tail = _chernoff(k, mean)
    if not tail < arb(2) ** -bits:
        # In the variable y = ±(t − k)/√k the integrand is close to a Gaussian.
        spread, end = arb(k).sqrt(), math.sqrt(1.5 * bits) + 1
        peak = (arb(k).log() * k - k - arb(k + 1).lgamma()).exp()
        integral = _integral(abs(mean - k) / spread, end, spread * direction, bits)
        tail = peak * spread * integral + _chernoff(k, k + spread * direction * end)
    return tail if direction > 0 else 1 - tail


def _chernoff(k: int, mean: arb) -> arb:
    """A ball that holds the tail on the side of k away from the mean."""
    exponent = -mean if k == 0 else (mean / k).log() * k + k - mean
    return arb(0, 1) * exponent.upper().max(arb(-(10**6))).exp()


def _integral(start: arb, end: float, spread: arb, bits: int) -> arb:
    """∫ exp(−y² h(y/spread)) dy, where h(w) = (w − ln(1 + w))/w² = 1/2 − w/3 + w²/4 − …"""
    with ctx.workprec(bits + 32):
        terms = int(bits * math.log(2) / float((abs(spread) / (4 * end)).log())) + 2
        series, scale = acb_poly([arb(-1) ** m / (m + 2) for m in range(terms)]), 1 / spread

        def integrand(y: acb, analytic: bool) -> acb:
            w = y * scale
            size = w.abs_upper()
            if not size < 0.5:
                return acb("nan")
            left_out = arb(0, 1) * size**terms
            return (-y * y * (series(w) + acb(left_out, left_out))).exp()

        goal = arb(2) ** -bits
        return acb.integral(integrand, start, end, rel_tol=goal, abs_tol=goal).real
