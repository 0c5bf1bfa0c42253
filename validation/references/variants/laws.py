"""Each construction's probabilities and ratios, written out as its definition has them."""

import functools
from collections.abc import Callable
from fractions import Fraction

from flint import arb, arb_poly, ctx


def number(value: Fraction | int) -> arb:
    """A rational number, at the current precision."""
    return arb(value.numerator) / value.denominator


def poisson(k: int, mean: arb) -> arb:
    """p(k; mean)."""
    return (-mean).exp() * (mean**k if k else 1) / arb.fac_ui(k)


def zero_of(rising: Callable[[arb], arb], low: arb, high: arb) -> arb:
    """By bisection, to half the working precision."""
    for _ in range(ctx.prec // 2):
        middle = ((low + high) / 2).mid()
        low, high = (low, middle) if rising(middle).mid() > 0 else (middle, high)
    return low


class Law:
    """A count's probability q(k; μ), and the one that its ratio is taken to."""

    def probability(self, k: int, mu: arb) -> arb:
        raise NotImplementedError

    def reference(self, k: int) -> arb:
        raise NotImplementedError

    def ratio(self, k: int, mu: arb) -> arb:
        return self.probability(k, mu) / self.reference(k)


class Giunti(Law):
    """Poisson, with μ_ref = k + 1 − b F(k − 1; b)/F(k; b)."""

    def __init__(self, b: Fraction) -> None:
        self.b = number(b)
        self._reference = functools.cache(self._at_reference)

    def probability(self, k: int, mu: arb) -> arb:
        return poisson(k, mu + self.b)

    def reference(self, k: int) -> arb:
        return self._reference(k)

    def _at_reference(self, k: int) -> arb:
        below = sum((poisson(j, self.b) for j in range(k)), arb(0))
        return self.probability(k, k + 1 - self.b * below / (below + poisson(k, self.b)))


class Convolved(Law):
    """A Poisson signal plus a background count, with the ratio taken to the largest q(k; μ)."""

    def __init__(self, weight: Callable[[int], arb]) -> None:
        self._weight = functools.cache(weight)
        self._polynomial = functools.cache(self._without_decay)
        self._reference = functools.cache(self._largest)

    def probability(self, k: int, mu: arb) -> arb:
        value: arb = self._polynomial(k)(mu)
        return (-mu).exp() * value

    def reference(self, k: int) -> arb:
        return self._reference(k)

    def _without_decay(self, k: int) -> arb_poly:
        return arb_poly([self._weight(k - i) / arb.fac_ui(i) for i in range(k + 1)])

    def _largest(self, k: int) -> arb:
        """A maximum is flat, so half the precision in its place gives all of it in its height."""
        fall = self._polynomial(k) - self._polynomial(k).derivative()
        return self.probability(k, zero_of(fall, arb(0), arb(k + 1)))


def roe_woodroofe(n: int, b: Fraction) -> Law:
    """The background count is Poisson, given that it is at most n."""
    total = sum((poisson(j, number(b)) for j in range(n + 1)), arb(0))
    return Convolved(lambda j: poisson(j, number(b)) / total if j <= n else arb(0))


def uncertain_background(b: Fraction, sigma: Fraction) -> Law:
    """The mean of p(j; t) over t ≥ 0 from a normal law, by Kummer's function.

    With u = b/σ − σ and h = (j + 1)/2, ∫ s^j exp(us − s²/2) ds over s ≥ 0 is
    2^(h − 1) (Γ(h) M(h, 1/2, u²/2) + √2 u Γ(h + 1/2) M(h + 1/2, 3/2, u²/2)).
    """

    def weight(j: int) -> arb:
        cancelled = 0 if b >= sigma**2 else int(2 * sigma**2 + 4 * sigma * (j + 1) ** 0.5)
        with ctx.workprec(ctx.prec + cancelled + 64):
            u, h, half = number(b / sigma - sigma), arb(j + 1) / 2, arb(1) / 2
            even = h.gamma() * (u * u / 2).hypgeom_1f1(h, half)
            odd = (h + half).gamma() * (u * u / 2).hypgeom_1f1(h + half, half + 1)
            integral = arb(2) ** (h - 1) * (even + arb(2).sqrt() * u * odd)
            z = number(b / sigma)
            height = (-z * z / 2).exp() / (2 * arb.pi()).sqrt() / above(-z)
            value: arb = height * number(sigma**j) * integral / arb.fac_ui(j)
        return value

    return Convolved(weight)


def above(x: arb) -> arb:
    """The unit normal's probability above x."""
    return (x / arb(2).sqrt()).erfc() / 2
