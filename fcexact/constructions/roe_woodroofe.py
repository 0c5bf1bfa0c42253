"""Roe and Woodroofe's construction: the background count is known to be at most n."""

import math
from fractions import Fraction

from fcexact.constructions.base import DEEPEST, Construction, Sides
from fcexact.constructions.feldman_cousins import FeldmanCousins
from fcexact.exact import calls, levels
from fcexact.exact.ball import Ball
from fcexact.exact.guesses import NoGuesses
from fcexact.exact.precision import Real, remembered, zero
from fcexact.exact.segments import Side
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level, Sigma
from fcexact.search.bounded import LARGEST
from fcexact.search.convolution import TotalLaw
from fcexact.search.profiled import Background, ProfiledSide, logarithm

_PRIME = 2**127 - 1


class RoeWoodroofe(Construction):
    """Its limit at n = 0 does not depend on b. Each n has a belt of its own."""

    name, title = "roe-woodroofe", "Roe-Woodroofe"
    largest, is_slow = LARGEST, True

    def sides(self, n: int, b: Fraction, cl: Level) -> Sides:
        if not b:  # With no background to condition on, the law is Poisson's.
            return calls.sides(n, b, cl)
        return _below(n, b, cl), ProfiledSide(n, Conditioned(n, b), n, levels.alpha(cl), +1)

    def upper_bound(self, b: Fraction, cl: Level) -> tuple[Fraction, Fraction]:
        return Fraction(3), Fraction(DEEPEST)  # R(n) ≤ e √(n + 1) F(n; μ)

    def last_covering(self, mu: Fraction, b: Fraction, cl: Level) -> int:
        """Its lower limit is Feldman and Cousins' at a lower level, so never below theirs."""
        if not mu + b:
            return 0
        return FeldmanCousins().covering(mu, b, cl, (0, 2 * math.ceil(mu + b) + DEEPEST))[0][1]


def _below(n: int, b: Fraction, cl: Level) -> Side | None:
    """Feldman and Cousins' lower side, at another level.

    For k ≤ n, q(k; μ) is p(k; μ + b)/F(n; b). So those counts rank as they do there, and the ones
    that outrank n must hold less than CL × F(n; b) of the Poisson law.
    """
    if n <= b or (not isinstance(cl, Sigma) and _ties_at_zero(n, b, 1 - cl)):
        return None  # From a tie the p-value rises, so every small positive signal is accepted.
    alpha = levels.alpha(cl)

    @remembered
    def widened(bits: int) -> Ball:
        background = Ball.of(b, bits)
        return alpha(bits) * at_most(n, background) + at_least(n + 1, background)

    return Side(n, b, widened, -1, NoGuesses())


def _ties_at_zero(n: int, b: Fraction, alpha: Fraction) -> bool:
    """Whether the p-value of μ = 0, which is the rational p(n; b)/F(n; b), is exactly α."""

    def difference(modulus: int | None) -> int:
        own = total = 1
        for k in range(1, n + 1):
            own *= b.numerator
            total = total * k * b.denominator + own
            if modulus:
                own, total = own % modulus, total % modulus
        return own * alpha.denominator - total * alpha.numerator

    # The exact numbers have n times the digits of b, so a remainder rules most cases out first.
    return difference(_PRIME) % _PRIME == 0 and difference(None) == 0


class Conditioned(Background):
    """A Poisson count, given that it is at most n. It serves for n and the counts above it."""

    is_late = True

    def __init__(self, n: int, b: Fraction) -> None:
        super().__init__()
        self.n, self.b, self.offset, self.mode = n, b, Fraction(0), min(n, math.floor(b))
        self._tables: dict[int, TotalLaw] = {}

    def table(self, k: int, bits: int) -> TotalLaw:
        if bits not in self._tables:
            wide = bits + 2 * self.n.bit_length()
            background, weights = Ball.of(self.b, wide), [Ball.of(1, wide)]
            for j in range(1, self.n + 1):
                weights.append(weights[-1] * background / j)
            self._tables[bits] = TotalLaw(weights, zero(wide), self.n + 1)
        return self._tables[bits]

    def rational_fit(self, k: int) -> Fraction | None:
        return max(k - self.b, Fraction(0)) if k <= self.n else None

    def below_best_fit(self, k: int) -> Fraction:
        return k - self.n - Fraction(1, 2)  # At least k − n of the counts are signal.

    def below_edge(self, k: int) -> Real:
        # If n's best fit is below 1/4, then R(n) > 0.77 and R(n + 1) < 0.53 at μ = 1/4.
        return logarithm(max(self.n - self.b, Fraction(1, 4)))
