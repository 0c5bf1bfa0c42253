"""Giunti's ordering: the ratio is taken to the probability at a Bayesian estimate of the mean.

That reference is r(k) = μ_ref + b = k + 1 + b p(k; b)/F(k; b). With g(k) = k ln r − r, counts cross
in closed form as they do for Feldman-Cousins, and all at positive signals.
"""

import functools
import itertools
from fractions import Fraction

from fcexact.errors import PrecisionError
from fcexact.exact import levels, ordering
from fcexact.exact.ball import Ball, exp, log
from fcexact.exact.precision import Real, escalate, remembered, size_of, zero
from fcexact.exact.probability import probability
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level
from fcexact.models.declarations import check_counts
from fcexact.models.known_background import DEEPEST, KnownBackground
from fcexact.rules.base import Limited
from fcexact.rules.ordering.segmented import Segmented, Sides
from fcexact.search.bounded import LARGEST, BoundedSide


class Giunti(Segmented[KnownBackground], Limited[KnownBackground]):
    """Its upper limits are higher than Feldman and Cousins' when n is below b."""

    name, title, aliases = "giunti", "Giunti", ()
    covers = limits_rise = True
    largest, is_slow = LARGEST, False

    def check(self, model: KnownBackground, n: int, cl: Level, digits: int) -> None:
        check_counts(n, model.b, LARGEST, self.name)

    def sides(self, model: KnownBackground, n: int, cl: Level) -> Sides:
        """The segments below the signals at which n ranks first, and those above them."""
        if not is_convex(model.b):
            raise PrecisionError("Giunti's ratio may have two maxima at this background")
        b, alpha = model.b, levels.alpha(cl)
        return GiuntiSide(n, b, alpha, -1) if n else None, GiuntiSide(n, b, alpha, +1)

    def upper_bound(self, model: KnownBackground, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return Fraction(2), model.b + DEEPEST  # R(n) ≤ e^(r − λ/2), and r ≤ n + 1 + b.


class GiuntiSide(BoundedSide):
    """One side, under the Poisson law itself."""

    def __init__(self, n: int, b: Fraction, alpha: Real, step: int) -> None:
        self._own = remembered(lambda bits: _g(n, b, bits))
        super().__init__(n, b, max(n, float(b)), alpha, step)

    def _last_tied(self) -> int:
        return 0

    def _crossing(self, rival: int) -> Real:
        if rival < 0:
            return zero

        @remembered
        def signal(bits: int) -> Ball:
            return exp((_g(rival, self.b, bits) - self._own(bits)) / (rival - self.n)) - self.b

        return ordering.marked(signal, self.n, rival)

    def _at_most(self, k: int, mean: Ball) -> Ball:
        return at_most(k, mean)

    def _at_least(self, k: int, mean: Ball) -> Ball:
        return at_least(k, mean)

    def _ratio(self, mean: Ball) -> Ball:
        return exp(log(mean) * self.n - mean - self._own(mean.bits))


def _g(k: int, b: Fraction, bits: int) -> Ball:
    background = Ball.of(b, bits)
    reference = background * probability(k, background) / at_most(k, background) + (k + 1)
    return log(reference) * k - reference


@functools.lru_cache(maxsize=64)
def is_convex(b: Fraction) -> bool:
    """Whether g is convex, so that R(k) has one maximum. No background is known where it is not.

    Once the falling r − (k + 1) is below 1/8, the rest is convex by a bound (docs/variants.md).
    """

    def attempt(bits: int) -> bool:
        background = excess = previous = Ball.of(b, bits)  # r − (k + 1)
        values: list[Ball] = []
        for k in itertools.count():
            reference = excess + (k + 1)
            values = [*values[-2:], log(reference) * k - reference]
            if k >= 2 and not (values[0] - values[1] * 2 + values[2]).is_positive():
                return False
            if previous.magnitude() <= -3:
                break
            previous, excess = excess, background / (Ball.of(k + 1, bits) / excess + 1)
        return True

    return not b or escalate(attempt, size_of(b))
