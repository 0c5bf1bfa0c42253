"""A background whose mean is drawn from a normal law (b, σ), cut off at zero.

Given j background counts, let t_j be the expected value of that mean. The weights of the counts
follow w(j + 1) = w(j) t_j/(j + 1), and by parts t_j = a + σ² j/t_(j−1), with a = b − σ².
"""

import math
from fractions import Fraction

from fcexact import inputs
from fcexact.constructions.base import DEEPEST, Construction, Sides
from fcexact.constructions.declarations import B_SIGMA
from fcexact.errors import RangeError
from fcexact.exact import calls, levels, ordering
from fcexact.exact.ball import Ball, Undecided, sqrt
from fcexact.exact.precision import Real, escalate, size_of, zero
from fcexact.inputs import Level
from fcexact.results import input_text
from fcexact.search import normal
from fcexact.search.bounded import LARGEST
from fcexact.search.convolution import Table
from fcexact.search.profiled import Background, ProfiledSide

# A tiny σ puts edges of the size of σ⁴ beside zero, which sets the working precision.
_SMALLEST_SIGMA = Fraction(1, 10**100)
_LARGEST_SIGMA = 1000


class UncertainBackground(Construction):
    """Feldman and Cousins' ordering, for the probabilities averaged over that law."""

    name, title = "uncertain-background", "Uncertain-background"
    parameters = (B_SIGMA,)
    largest, is_slow, limits_rise = LARGEST, True, True

    def check(self, n: int, b: Fraction, cl: Level, digits: int) -> None:
        super().check(n, b, cl, digits)
        sigma = self.values_at(b)["b_sigma"]
        if sigma and not _SMALLEST_SIGMA <= sigma <= _LARGEST_SIGMA:
            raise RangeError(
                f"b_sigma = {inputs.shorten(input_text(sigma))} is out of range; use 0, or "
                f"{input_text(_SMALLEST_SIGMA)} to {_LARGEST_SIGMA:,}"
            )

    def sides(self, n: int, b: Fraction, cl: Level) -> Sides:
        sigma = self.values_at(b)["b_sigma"]
        if not sigma:  # With nothing to average over, the law is Poisson's.
            return calls.sides(n, b, cl)
        law, alpha = Averaged(b, sigma), levels.alpha(cl)
        variance = max(n, float(b)) + float(sigma**2)
        below = ProfiledSide(n, law, variance, alpha, -1) if n > law.mode else None
        return below, ProfiledSide(n, law, variance, alpha, +1)

    def upper_bound(self, b: Fraction, cl: Level) -> tuple[Fraction, Fraction]:
        return Fraction(3), Fraction(DEEPEST)  # R(n) ≤ e √(n + 1) F(n; μ)


class Averaged(Background):
    """A Poisson count, averaged over its mean."""

    def __init__(self, b: Fraction, sigma: Fraction) -> None:
        super().__init__()
        self.b, self.sigma, self.a, self.offset = b, sigma, b - sigma**2, b + sigma
        self._tables: dict[int, Table] = {}
        self.mode = escalate(self._find_mode, size_of(self.offset))

    def table(self, k: int, bits: int) -> Table:
        if bits not in self._tables or self._tables[bits].length <= k:
            most = 3 * max(k, math.ceil(self.offset)) // 2 + 8  # Room for the next few questions.
            self._tables[bits] = self._table(most, bits)
        return self._tables[bits]

    def crossing(self, smaller: int, larger: int) -> Real:
        signal = super().crossing(smaller, larger)
        return signal if signal is zero else ordering.marked(signal, smaller, larger)

    def below_best_fit(self, k: int) -> Fraction:
        return self.offset

    def _find_mode(self, bits: int) -> int:
        """The first j with t_j < j + 1. That is never so while j + 1 ≤ a, and always from b on."""
        latest = max(math.ceil(self.b) - 1, 0)
        means = self._means(latest + 1, bits)
        counts = range(max(math.floor(self.a), 0), latest)
        return next((j for j in counts if not (means[j] - (j + 1)).is_positive()), latest)

    def _table(self, most: int, bits: int) -> Table:
        """The weights go on past `most` until the rest is negligible beside that one's."""
        length, fall = most + 1, 0.0
        while fall < bits + length.bit_length():
            fall += math.log2(length / self._rough_mean(length))
            length += 1
        wide = bits + 2 * length.bit_length() + 8
        means, weights = self._means(length, wide), [Ball.of(1, wide)]
        for j, mean in enumerate(means[:-1], 1):
            weights.append(weights[-1] * mean / j)
        # By log-concavity the later weights fall faster than a geometric series.
        slack = length - means[-1]
        if not slack.is_positive():
            raise Undecided
        return Table(weights, zero(wide).widened(weights[-1] * means[-1] / slack), most + 1)

    def _rough_mean(self, j: int) -> float:
        """At least t_(j−1), near enough to choose a table's length."""
        a, variance = float(self.a), float(self.sigma**2)
        return max((a + math.sqrt(a * a + 4 * variance * j)) / 2, 1e-6)

    def _means(self, count: int, bits: int) -> list[Ball]:
        """t_j for j below `count`.

        For a < 0 a step up magnifies errors by exp(2 asinh(|a|/2σ√j)), and a step down damps them
        as much. The first is taken while it costs fewer bits than are wanted.
        """
        slant = float(-self.a / self.sigma) if self.a < 0 else 0.0
        lost = math.ceil(3 * slant * math.sqrt(count))
        if lost <= bits:
            return [mean.with_bits(bits) for mean in self._upwards(count, bits + lost)]
        start, damping = count, 0.0
        while damping < bits * math.log(2):
            start += 1
            damping += 2 * math.asinh(slant / (2 * math.sqrt(start)))
        return self._downwards(start, bits)[:count]

    def _upwards(self, count: int, bits: int) -> list[Ball]:
        a, variance = Ball.of(self.a, bits), Ball.of(self.sigma**2, bits)
        cut = Ball.of(-self.a / self.sigma, bits)
        means = [a + normal.density(cut) / normal.tail(cut) * self.sigma]
        for j in range(1, count):
            means.append(a + variance * j / means[-1])
        return means

    def _downwards(self, start: int, bits: int) -> list[Ball]:
        a, variance = Ball.of(self.a, bits), Ball.of(self.sigma**2, bits)
        # As t_j rises with j, it lies between the roots of t (t − a) = σ² i for i = j and j + 1.
        low, high = (
            variance * (2 * i) / (sqrt(a * a + variance * (4 * i)) - a) for i in (start, start + 1)
        )
        means = [low.widened(high - low)]
        for j in range(start, 0, -1):
            means.append(variance * j / (means[-1] - a))
        return means[::-1]
