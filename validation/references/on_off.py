"""The profile construction for counts in an on and an off region, as its definition has it."""

import functools
import itertools
from collections.abc import Hashable
from fractions import Fraction

from flint import arb

from validation.references.ranking import Experiment, Outcome
from validation.references.variants.acceptance import is_below
from validation.references.variants.laws import number, poisson


class OnOff(Experiment):
    """n is Poisson(μ + b) and `off` is Poisson(τb), with b unknown."""

    def __init__(self, n: int, off: int, tau: Fraction, cl: Fraction | str) -> None:
        super().__init__(cl)
        self.observed, self.tau, self._tau = (n, off), tau, number(tau)
        self._best = functools.cache(self._at_best_fit)

    def outcomes(self, mu: Fraction, least: float) -> dict[Hashable, Outcome]:
        signal = number(mu)
        b = self._background(*self.observed, signal)
        own = self._log_ratio(*self.observed, signal) if mu else None

        def outranks(x: int, y: int) -> bool:
            if own is None:
                return self._ratio_at_zero(x, y) > self._ratio_at_zero(*self.observed)
            if (x, y) == self.observed or x == self.observed[0] == 0:  # Each (0, y) has e^(−μ).
                return False
            return is_below(own, self._log_ratio(x, y, signal))

        pairs = itertools.product(_likely(signal + b, least), _likely(self._tau * b, least))
        return {
            (x, y): Outcome(on * off, outranks(x, y))
            for (x, on), (y, off) in pairs
            if on * off > least
        }

    def _background(self, x: int, y: int, mu: arb) -> arb:
        """The best one at this signal."""
        scale = 1 + self._tau
        a = x + y - scale * mu
        if not y:
            return (a / scale).max(arb(0))
        return (a + (a * a + 4 * scale * y * mu).sqrt()) / (2 * scale)

    def _log_likelihood(self, x: int, y: int, mu: arb, b: arb) -> arb:
        on, off = mu + b, self._tau * b
        return (x * on.log() if x else 0) + (y * off.log() if y else 0) - on - off

    def _at_best_fit(self, x: int, y: int) -> arb:
        mu = number(max(x - y / self.tau, Fraction(0)))
        return self._log_likelihood(x, y, mu, self._background(x, y, mu))

    def _log_ratio(self, x: int, y: int, mu: arb) -> arb:
        return self._log_likelihood(x, y, mu, self._background(x, y, mu)) - self._best(x, y)

    def _ratio_at_zero(self, x: int, y: int) -> Fraction:
        """With no signal the ratios are rational, and many tie."""
        if x * self.tau <= y:
            return Fraction(1)
        b = (x + y) / (1 + self.tau)
        return (b / x) ** x * (self.tau * b / (y or 1)) ** y


def _likely(mean: arb, least: float) -> list[tuple[int, arb]]:
    found, chance = [], poisson(0, mean)
    for k in itertools.count():
        if chance > least:
            found.append((k, chance))
        elif k > mean:
            break
        chance *= mean / (k + 1)
    return found
