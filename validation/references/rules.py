"""The tail, likelihood and Bayesian rules, as their definitions have them.

Each gives the p-value of a signal, which is accepted if that is at least 1 − CL.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly

from validation.references.averaged import smeared
from validation.references.variants.laws import above, number, poisson, zero_of

PValue = Callable[[arb], arb]


class Count(NamedTuple):
    """At a signal, the probabilities of fewer than n counts, and of exactly n."""

    fewer: Callable[[arb], arb]
    exactly: Callable[[arb], arb]


def known_background(n: int, b: Fraction) -> Count:
    """A Poisson count."""
    return Count(
        lambda mu: (mu + number(b)).gamma_upper(n, regularized=1) if n else arb(0),
        lambda mu: poisson(n, mu + number(b)),
    )


def binomial(n: int, total: int) -> Count:
    """n of a total pass."""

    def chance(k: int, p: arb) -> arb:
        return arb(total).bin(k) * (p**k if k else 1) * ((1 - p) ** (total - k) if k < total else 1)

    return Count(lambda p: sum((chance(k, p) for k in range(n)), arb(0)), lambda p: chance(n, p))


def averaged(n: int, b: Fraction, b_sigma: Fraction, efficiency_sigma: Fraction) -> Count:
    """A Poisson count, averaged over a background and an efficiency."""
    background = arb_poly(smeared(number(b), number(b_sigma), n + 1))

    def law(mu: arb) -> arb_poly:
        sigma = mu * number(efficiency_sigma)
        signal = _far_out if efficiency_sigma and sigma - mu / sigma > 100 else smeared
        return arb_poly(signal(mu, sigma, n + 1)) * background

    return Count(lambda mu: sum(law(mu).coeffs()[:n], arb(0)), lambda mu: law(mu)[n])


def _far_out(mean: arb, sigma: arb, count: int) -> list[arb]:
    """`smeared` by Tricomi's function, for y = σ − mean/σ too large for its recurrence.

    ∫ x^k exp(−x²/2 − yx) dx over x ≥ 0 is k! U((k + 1)/2, 1/2, y²/2) / 2^((k + 1)/2).
    """
    z = mean / sigma
    height = (-z * z / 2).exp() / (2 * arb.pi()).sqrt() / above(-z)
    argument, orders = (sigma - z) ** 2 / 2, [arb(k + 1) / 2 for k in range(count)]
    return [
        height * sigma**k * argument.hypgeom_u(order, 0.5) / 2**order
        for k, order in enumerate(orders)
    ]


def by_tails(rule: str, count: Count) -> PValue:
    """`upper`, `cls`, `central` or `mid-p`. The last two may exceed 1."""

    def p_value(mu: arb) -> arb:
        fewer, own = count.fewer(mu), count.exactly(mu)
        if rule == "upper":
            return fewer + own
        if rule == "cls":
            return (fewer + own) / (count.fewer(arb(0)) + count.exactly(arb(0)))
        left_out = own / 2 if rule == "mid-p" else 0
        return 2 * ((fewer + own).min(1 - fewer) - left_out)

    return p_value


def by_likelihood(likelihood: Callable[[arb], arb], best: Fraction) -> PValue:
    """The two normal tails beyond √(−2 ln R)."""
    peak = likelihood(number(best))
    return lambda mu: 2 * above((-2 * (likelihood(mu) / peak).log()).nonnegative_part().sqrt())


def on_off_likelihood(n: int, off: int, tau: Fraction) -> Callable[[arb], arb]:
    """At the best background, which is found by bisection. A maximum is flat, so that is enough."""

    def likelihood(mu: arb) -> arb:
        def fall(b: arb) -> arb:
            return 1 + number(tau) - n / (mu + b) - off / b

        b = zero_of(fall, arb(0), arb(n + off + 1))
        return poisson(n, mu + b) * poisson(off, number(tau) * b)

    return likelihood


def by_posterior(n: int, b: Fraction) -> PValue:
    """The posterior probability of the signals with a lower density, for a flat prior."""
    mode = number(max(n - b, Fraction(0)))

    def density(mu: arb) -> arb:
        return poisson(n, mu + number(b))

    def beyond(mu: arb) -> arb:
        return (mu + number(b)).gamma_upper(n + 1, regularized=1)

    def p_value(mu: arb) -> arb:
        low, high = mu, mu
        if mu > mode:
            low = zero_of(lambda x: density(x) - density(mu), arb(0), mode)
        else:
            high = zero_of(lambda x: density(mu) - density(x), mode, arb(500 * (n + 1)))
        return 1 - (beyond(low) - beyond(high)) / beyond(arb(0))

    return p_value
