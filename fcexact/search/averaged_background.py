"""A background count whose mean is drawn from a normal law (b, σ), cut off at zero.

Its weights follow w(j + 1) = w(j) t_j/(j + 1), with the t_j of `cut_normal`.
"""

import math
from fractions import Fraction

from fcexact.exact import ordering
from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import Real, zero
from fcexact.search import cut_normal
from fcexact.search.convolution import TotalLaw
from fcexact.search.profiled import Background

_LARGE_TABLE = 10**8  # Counts times bits, from which a table takes 30 MB and so is kept alone.


class AveragedBackground(Background):
    """A Poisson count, averaged over its mean."""

    def __init__(self, b: Fraction, sigma: Fraction) -> None:
        super().__init__()
        self.b, self.sigma, self.a, self.offset = b, sigma, b - sigma**2, b + sigma
        self._tables: dict[int, TotalLaw] = {}
        self.mode = cut_normal.mode(b, sigma)

    def table(self, k: int, bits: int) -> TotalLaw:
        if bits not in self._tables or self._tables[bits].length <= k:
            most = 3 * max(k, math.ceil(self.offset)) // 2 + 8  # Room for the next few questions.
            if most * bits > _LARGE_TABLE:
                self._tables.clear()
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
        means = cut_normal.means(self.a, self.sigma, length, wide)[::-1]
        weights = [Ball.of(1, wide)]
        for j in range(1, length):  # Each mean makes room for a weight, and the last one is left.
            weights.append(weights[-1] * means.pop() / j)
        # By log-concavity the later weights fall faster than a geometric series.
        slack = length - means[-1]
        if not slack.is_positive():
            raise Undecided
        return TotalLaw(weights, zero(wide).widened(weights[-1] * means[-1] / slack), most + 1)

    def _rough_mean(self, j: int) -> float:
        """At least t_(j−1), near enough to choose a table's length."""
        a, variance = float(self.a), float(self.sigma**2)
        return max((a + math.sqrt(a * a + 4 * variance * j)) / 2, 1e-6)
