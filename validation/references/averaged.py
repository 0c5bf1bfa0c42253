"""Conrad's and Hill's orderings, as their definitions have them.

Conrad's best fit is not proved here: it is the best of a grid, refined to the working precision.
"""

import abc
import functools
import itertools
import math
from collections.abc import Hashable, Iterator
from fractions import Fraction

from flint import arb, arb_poly, ctx

from validation.references.ranking import Experiment, Outcome
from validation.references.variants.acceptance import is_below
from validation.references.variants.laws import above, number, poisson


def smeared(mean: arb, sigma: arb, count: int) -> list[arb]:
    """The first Poisson probabilities, averaged over a normal mean that is cut off at 0.

    The recurrence can be unstable, so it is run at the inputs' midpoints with as many bits as it
    needs. 64 bits are then given up, for the inputs' own errors.
    """
    bits = wanted = ctx.prec
    while True:
        bits *= 2
        with ctx.workprec(bits):
            weights = _recurrence(mean.mid(), sigma.mid(), count)
        if weights[-1].is_zero() or weights[-1].rel_accuracy_bits() >= wanted:
            blur = arb(1, arb(2) ** (64 - wanted))
            return [weight * blur for weight in weights]


def _recurrence(mean: arb, sigma: arb, count: int) -> list[arb]:
    """Integrating by parts gives (k + 1) w(k + 1) = (mean − σ²) w(k) + σ² w(k − 1)."""
    square = sigma * sigma
    shifted, carried, weight = mean - square, arb(0), (-mean).exp()
    if not sigma.is_zero():
        kept = above(-mean / sigma)
        weight *= (square / 2).exp() * above(-shifted / sigma) / kept
        carried = sigma * (-mean * mean / square / 2).exp() / (2 * arb.pi()).sqrt() / kept
    weights = []
    for k in range(count):
        weights.append(weight)
        weight, carried = (shifted * weight + carried) / (k + 1), square * weight
    return weights


class Averaged(Experiment):
    """The count's probability q(k; μ) is averaged over the efficiency and the background."""

    def __init__(
        self, n: int, b: Fraction, b_sigma: Fraction, efficiency_sigma: Fraction, cl: Fraction | str
    ) -> None:
        super().__init__(cl)
        self.n, self.b, self.b_sigma, self.error = n, b, b_sigma, efficiency_sigma
        self._background = functools.cache(
            lambda count: arb_poly(smeared(number(b), number(b_sigma), count))
        )
        self.reference = functools.cache(self._reference)

    @abc.abstractmethod
    def _reference(self, k: int) -> arb: ...

    def _is_clearly_below(self, k: int, chance: arb, own: arb) -> bool:
        return False

    @abc.abstractmethod
    def _is_best_at_zero(self, k: int) -> bool:
        """Whether the ratio is exactly 1 with no signal, so that nothing outranks k there."""

    def _with_background(self, signal: list[arb]) -> list[arb]:
        count = len(signal)
        product = arb_poly(signal) * self._background(1 << count.bit_length())
        return [product[k] for k in range(count)]

    def law(self, mu: arb, count: int) -> list[arb]:
        """q(k; μ) for the first so many k."""
        return self._with_background(smeared(mu, mu * number(self.error), count))

    def outcomes(self, mu: Fraction, least: float) -> dict[Hashable, Outcome]:
        depth, mean = -math.log(least), float(mu + self.b)
        spread = math.sqrt(mean + (self.error * mu) ** 2 + self.b_sigma**2)
        count = self.n + 1 + math.ceil(mean + spread * math.sqrt(2 * depth) + depth)
        chances = self.law(number(mu), count)
        own = chances[self.n] / self.reference(self.n)
        is_top = not mu and self._is_best_at_zero(self.n)

        def outranks(k: int, chance: arb) -> bool:
            if is_top or k == self.n or self._is_clearly_below(k, chance, own):
                return False
            return is_below(own, chance / self.reference(k))

        return {k: Outcome(q, outranks(k, q)) for k, q in enumerate(chances) if q > least}


class Hill(Averaged):
    """The ratio is taken to the plain Poisson probability at its best fit."""

    def _reference(self, k: int) -> arb:
        return poisson(k, number(max(Fraction(k), self.b)))

    def _is_best_at_zero(self, k: int) -> bool:
        return not self.b_sigma and k <= self.b


class Conrad(Averaged):
    """The ratio is taken to the largest q(k; μ′) for μ′ ≥ 0."""

    def _grid(self, count: int) -> list[tuple[arb, list[arb]]]:
        if count not in self._grids:
            signals = (arb(step * step) / 4 for step in range(3 * math.isqrt(count) + 3))
            self._grids[count] = [(mu, self.law(mu, count)) for mu in signals]
        return self._grids[count]

    @functools.cached_property
    def _grids(self) -> dict[int, list[tuple[arb, list[arb]]]]:
        return {}

    def _heights(self, k: int) -> Iterator[tuple[arb, arb]]:
        return ((mu, law[k]) for mu, law in self._grid(max(32, 1 << k.bit_length())))

    def _is_clearly_below(self, k: int, chance: arb, own: arb) -> bool:
        return any(chance < own * height for _, height in self._heights(k))

    def _is_best_at_zero(self, k: int) -> bool:
        at_zero, *others = (height for _, height in self._heights(k))
        return all(height < at_zero for height in others) and self._slope(k, _tiny()) < 0

    def _reference(self, k: int) -> arb:
        signals, heights = zip(*self._heights(k), strict=True)
        if self._is_best_at_zero(k):
            return arb(heights[0])
        best = max(range(len(heights)), key=lambda step: heights[step].mid())
        low, high = signals[best - 1] if best > 1 else _tiny(), signals[best + 1]
        return self.law(self._stationary(k, low, high), k + 1)[k]

    def _slope(self, k: int, mu: arb) -> arb:
        """In a mixture over scales, μ times the slope of s(i) is i s(i) − (i + 1) s(i + 1)."""
        signal = [i * s for i, s in enumerate(smeared(mu, mu * number(self.error), k + 2))]
        return self._with_background([a - b for a, b in itertools.pairwise(signal)])[k] / mu

    def _stationary(self, k: int, low: arb, high: arb) -> arb:
        """By the Illinois method. A maximum is flat, so its height gets twice the digits."""
        (a, at_a), (b, at_b) = ((mu, self._slope(k, mu).mid()) for mu in (low, high))
        assert at_a > 0 > at_b
        while abs(b - a) > _tiny() and at_b != 0:
            new = (b - at_b * (b - a) / (at_b - at_a)).mid()
            at_new = self._slope(k, new)
            if at_new.contains(0):
                return new
            a, at_a = (b, at_b) if at_new * at_b < 0 else (a, at_a / 2)
            b, at_b = new, at_new.mid()
        return b


def _tiny() -> arb:
    return arb(2) ** -(ctx.prec // 6)
