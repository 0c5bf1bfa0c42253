"""Kraft, Burrows and Nousek's interval: the shortest that holds CL of the posterior.

With a flat prior on the signal, the posterior density of the mean λ is p(n; λ)/F(n; b), for λ ≥ b.
Two means have the same density if they are ns/(e^s − 1) and that plus ns, for some *stretch* s.
"""

from fractions import Fraction

from fcexact.exact import levels
from fcexact.exact.ball import Ball, exp, log
from fcexact.exact.precision import Real, exceeds, real, remembered, size_of, zero
from fcexact.exact.probability import deviance, probability
from fcexact.exact.roots import Curve
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level
from fcexact.models.known_background import KnownBackground
from fcexact.rules.base import Limits, Rule
from fcexact.rules.cls import CLs
from fcexact.search.rounding import Limit
from fcexact.search.signals import signal_where


class Bayes(Rule[KnownBackground]):
    """It is the CLs interval, unless both of its ends are positive."""

    name, title, aliases = "bayes", "Kraft-Burrows-Nousek", ("kraft-burrows-nousek", "kbn")
    covers, is_one_sided, limits_rise = False, False, True  # docs/proofs.md has the last.

    def limits(self, model: KnownBackground, n: int, cl: Level) -> Limits | None:
        if n <= model.b:
            return CLs().limits(model, n, cl)

        @remembered
        def wanted(bits: int) -> Ball:
            none = zero(bits)
            return levels.alpha(cl)(bits) * model.at_most(n, none) + model.at_least(n + 1, none)

        def curve(s: Ball) -> tuple[Ball, Ball]:
            low, high = _means(n, s)
            outside = _outside(n, low, high)
            return log(outside / wanted(s.bits)), -probability(n, low) * n / outside

        stretch = _stretch(curve, model, n, rising=False)
        lower = remembered(lambda bits: _means(n, stretch(bits))[0] - model.b)
        if not exceeds(lower, zero, model.size(n)):
            return CLs().limits(model, n, cl)
        return lower, remembered(lambda bits: _means(n, stretch(bits))[1] - model.b)

    def p_value(self, model: KnownBackground, n: int, mu: Fraction) -> Limit:
        """The posterior probability of the signals with a lower density."""
        mean, best = mu + model.b, model.best_fit(n)
        if mu == best or not mean:
            return Fraction(mu == best)
        if mu > best and _is_denser_at_zero(n, mean, model.b):
            return CLs().p_value(model, n, mu)

        def curve(s: Ball) -> tuple[Ball, Ball]:
            own, other = _means(n, s)[:: -1 if mu > best else 1]
            return log(own / mean), (1 - other / n) / s

        stretch = _stretch(curve, model, n, rising=mu > best)

        def value(bits: int) -> Ball:
            low, high = _means(n, stretch(bits))
            outside = at_most(n, high)
            if mu:
                outside += at_least(n + 1, low) - model.at_least(n + 1, zero(bits))
            return outside / model.at_most(n, zero(bits))

        return value

    def upper_bound(self, model: KnownBackground, alpha: Fraction) -> tuple[Fraction, Fraction]:
        """Where it is not CLs, F(n; b) > 1/2, so Chernoff's bound gives α ≤ 4R at the limit."""
        return max(model.tail_bound(alpha), model.ratio_bound())


def _means(n: int, s: Ball) -> tuple[Ball, Ball]:
    """The two with this stretch."""
    wide = s.with_bits(s.bits - min(s.magnitude(), 0))  # e^s − 1 cancels so many bits.
    low = (wide * n / (exp(wide) - 1)).with_bits(s.bits)
    return low, low + s * n


def _outside(n: int, low: Ball, high: Ball) -> Ball:
    """The integral of p(n; λ) over all means but those between two."""
    return at_least(n + 1, low) + at_most(n, high)


def _stretch(curve: Curve, model: KnownBackground, n: int, *, rising: bool) -> Real:
    start = model.spread(n) / n
    return signal_where(curve, start, start, rising=rising)


def _is_denser_at_zero(n: int, mean: Fraction, b: Fraction) -> bool:
    """Whether the density is higher with no signal than at a mean above the best fit."""
    if n <= b or not b:
        return n <= b
    at_mean, at_zero = (real(x) for x in (mean, b))
    return exceeds(
        lambda bits: deviance(n, at_mean(bits)),
        lambda bits: deviance(n, at_zero(bits)),
        size_of(mean),
    )
