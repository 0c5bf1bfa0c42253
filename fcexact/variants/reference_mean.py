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
from fcexact.exact.segments import Side
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level
from fcexact.variants.bounded import BoundedSide


def sides(n: int, b: Fraction, cl: Level) -> tuple[Side | None, Side]:
    """The segments below the signals at which n ranks first, and those above them."""
    if not is_convex(b):
        raise PrecisionError("Giunti's ratio may have two maxima at this background")
    alpha = levels.alpha(cl)
    return GiuntiSide(n, b, alpha, -1) if n else None, GiuntiSide(n, b, alpha, +1)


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
