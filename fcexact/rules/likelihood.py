"""The profile-likelihood interval: the signals with −2 ln R ≤ z², for the normal quantile z."""

import functools
import math
from fractions import Fraction

from fcexact.exact import levels
from fcexact.exact.ball import Ball, sqrt
from fcexact.exact.precision import exceeds, real, remembered, size_of, zero
from fcexact.inputs import Level, Sigma
from fcexact.models.base import HasRatio
from fcexact.rules.base import Limits, Rule
from fcexact.search import normal
from fcexact.search.rounding import Limit
from fcexact.search.signals import signal_where


class Likelihood(Rule[HasRatio]):
    """By Wilks' theorem it covers only in the limit of large counts."""

    name, title, aliases = "likelihood", "Profile-likelihood", ("profile", "rolke")
    covers, is_one_sided, limits_rise = False, False, True

    def limits(self, model: HasRatio, n: int, cl: Level) -> Limits:
        highest = model.highest_signal
        lower = zero if self.holds(model, n, cl, Fraction(0)) else _limit(model, n, cl, False)
        if highest and self.holds(model, n, cl, highest):
            return lower, highest
        return lower, _limit(model, n, cl, True)

    def p_value(self, model: HasRatio, n: int, mu: Fraction) -> Limit:
        exact = model.exact_deficit(n, mu)
        if exact in (0, math.inf):
            return Fraction(not exact)

        def value(bits: int) -> Ball:
            deficit = model.deficit(n, Ball.of(mu, bits))[0]
            return normal.precise_tail(sqrt(deficit * 2)) * 2

        return value

    def upper_bound(self, model: HasRatio, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return model.ratio_bound()  # At a limit R is exp(−z²/2), which is at least α.

    def holds(self, model: HasRatio, n: int, cl: Level, mu: Fraction) -> bool:
        exact, most = model.exact_deficit(n, mu), most_deficit(cl)
        if exact in (0, math.inf, most):
            return exact != math.inf
        size = max(model.size(n), size_of(mu))
        return exceeds(real(most), lambda bits: model.deficit(n, Ball.of(mu, bits))[0], size)


def _limit(model: HasRatio, n: int, cl: Level, is_upper: bool) -> Limit:
    most, highest = most_deficit(cl), model.highest_signal
    if is_upper and isinstance(most, Fraction) and model.exact_deficit(n, most) == most:
        return most  # With no count, −ln R is the signal itself.

    def curve(mu: Ball) -> tuple[Ball, Ball]:
        deficit, slope = model.deficit(n, mu)
        return deficit - real(most)(mu.bits), slope

    start, spread = model.best_fit(n), model.spread(n)
    if start in (0, highest):
        start = abs(start - spread)
    return signal_where(curve, start, spread, rising=is_upper, is_share=bool(highest))


@functools.lru_cache(maxsize=16)
def most_deficit(cl: Level) -> Limit:
    """z²/2: the largest −ln R that is accepted."""
    if isinstance(cl, Sigma):
        return cl.z**2 / 2
    z = normal.quantile(lambda bits: levels.alpha(cl)(bits) / 2)
    return remembered(lambda bits: z(bits) * z(bits) / 2)
