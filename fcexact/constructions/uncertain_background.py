"""A background whose mean is drawn from a normal law (b, σ), cut off at zero.

The weights of its counts follow w(j + 1) = w(j) t_j/(j + 1), with the t_j of `cut_normal`.
"""

import math
from fractions import Fraction

from fcexact import inputs
from fcexact.constructions.base import DEEPEST, Construction, Sides
from fcexact.constructions.declarations import B_SIGMA
from fcexact.errors import RangeError
from fcexact.exact import calls, levels, ordering
from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import Real, zero
from fcexact.inputs import Level
from fcexact.results import input_text
from fcexact.search import cut_normal
from fcexact.search.bounded import LARGEST
from fcexact.search.convolution import TotalLaw
from fcexact.search.profiled import Background, ProfiledSide

# A tiny σ puts edges of the size of σ⁴ beside zero, which sets the working precision.
SMALLEST_SIGMA = Fraction(1, 10**100)
_LARGEST_SIGMA = 1000


class UncertainBackground(Construction):
    """Feldman and Cousins' ordering, for the probabilities averaged over that law."""

    name, title = "uncertain-background", "Uncertain-background"
    parameters = (B_SIGMA,)
    largest, is_slow, limits_rise = LARGEST, True, True

    def check(self, n: int, b: Fraction, cl: Level, digits: int) -> None:
        super().check(n, b, cl, digits)
        sigma = self.values_at(b)["b_sigma"]
        if sigma and not SMALLEST_SIGMA <= sigma <= _LARGEST_SIGMA:
            raise RangeError(
                f"b_sigma = {inputs.shorten(input_text(sigma))} is out of range; use 0, or "
                f"{input_text(SMALLEST_SIGMA)} to {_LARGEST_SIGMA:,}"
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
        self._tables: dict[int, TotalLaw] = {}
        self.mode = cut_normal.mode(b, sigma)

    def table(self, k: int, bits: int) -> TotalLaw:
        if bits not in self._tables or self._tables[bits].length <= k:
            most = 3 * max(k, math.ceil(self.offset)) // 2 + 8  # Room for the next few questions.
            self._tables[bits] = self._table(most, bits)
        return self._tables[bits]

    def crossing(self, smaller: int, larger: int) -> Real:
        signal = super().crossing(smaller, larger)
        return signal if signal is zero else ordering.marked(signal, smaller, larger)

    def below_best_fit(self, k: int) -> Fraction:
        return self.offset

    def _table(self, most: int, bits: int) -> TotalLaw:
        """The weights go on past `most` until the rest is negligible beside that one's."""
        length, fall = most + 1, 0.0
        while fall < bits + length.bit_length():
            fall += math.log2(length / self._rough_mean(length))
            length += 1
        wide = bits + 2 * length.bit_length() + 8
        means, weights = cut_normal.means(self.a, self.sigma, length, wide), [Ball.of(1, wide)]
        for j, mean in enumerate(means[:-1], 1):
            weights.append(weights[-1] * mean / j)
        # By log-concavity the later weights fall faster than a geometric series.
        slack = length - means[-1]
        if not slack.is_positive():
            raise Undecided
        return TotalLaw(weights, zero(wide).widened(weights[-1] * means[-1] / slack), most + 1)

    def _rough_mean(self, j: int) -> float:
        """At least t_(j−1), near enough to choose a table's length."""
        a, variance = float(self.a), float(self.sigma**2)
        return max((a + math.sqrt(a * a + 4 * variance * j)) / 2, 1e-6)
