"""Roe and Woodroofe's construction: the background count is known to be at most n."""

import math
from fractions import Fraction

from fcexact.exact import calls, levels
from fcexact.exact.ball import Ball
from fcexact.exact.guesses import NoGuesses
from fcexact.exact.precision import Real, real, remembered, zero
from fcexact.exact.segments import Side
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level, Sigma
from fcexact.models.declarations import check_counts
from fcexact.models.known_background import DEEPEST, KnownBackground
from fcexact.rules.base import Limited
from fcexact.rules.coverage import covering
from fcexact.rules.ordering.feldman_cousins import FeldmanCousins
from fcexact.rules.ordering.segmented import Segmented, Sides
from fcexact.search.bounded import LARGEST
from fcexact.search.convolution import TotalLaw
from fcexact.search.profiled import Background, ProfiledSide, logarithm
from fcexact.search.rounding import Limit

_PRIME = 2**127 - 1
_LONGEST = 1 << 15  # The bits of a fraction that is still quick to write out.


class RoeWoodroofe(Segmented[KnownBackground], Limited[KnownBackground]):
    """Its limit at n = 0 does not depend on b. Each n has a belt of its own."""

    name, title, aliases = "roe-woodroofe", "Roe-Woodroofe", ()
    covers = limits_rise = False
    largest, is_slow = LARGEST, True

    def check(self, model: KnownBackground, n: int, cl: Level, digits: int) -> None:
        check_counts(n, model.b, LARGEST, self.name)

    def sides(self, model: KnownBackground, n: int, cl: Level) -> Sides:
        if not (b := model.b):  # With no background to condition on, the law is Poisson's.
            return calls.sides(n, b, cl)
        return _below(n, b, cl), ProfiledSide(n, Conditioned(n, b), n, levels.alpha(cl), +1)

    def p_value(self, model: KnownBackground, n: int, mu: Fraction) -> Limit:
        """Below the best fit it is Feldman and Cousins', given that the count is at most n."""
        if not model.b or mu >= model.best_fit(n):
            return super().p_value(model, n, mu)
        if not mu and n * max(model.b.as_integer_ratio()).bit_length() < _LONGEST:
            return Fraction(*_at_zero(n, model.b, None))
        plain = real(FeldmanCousins().p_value(model, n, mu))
        return lambda bits: (
            (plain(bits) - model.at_least(n + 1, zero(bits))) / model.at_most(n, zero(bits))
        )

    def upper_bound(self, model: KnownBackground, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return Fraction(3), Fraction(DEEPEST)  # R(n) ≤ e √(n + 1) F(n; μ)

    def last_covering(self, model: KnownBackground, cl: Level, mu: Fraction) -> int:
        """Its lower limit is Feldman and Cousins' at a lower level, so never below theirs."""
        if not mu + model.b:
            return 0
        window = 0, 2 * math.ceil(mu + model.b) + DEEPEST
        return covering(FeldmanCousins(), model, cl, mu, window)[0][1]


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
        own, total = _at_zero(n, b, modulus)
        return own * alpha.denominator - total * alpha.numerator

    # The exact numbers have n times the digits of b, so a remainder rules most cases out first.
    return difference(_PRIME) % _PRIME == 0 and difference(None) == 0


def _at_zero(n: int, b: Fraction, modulus: int | None) -> tuple[int, int]:
    """A numerator and a denominator of that p-value, or their remainders."""
    own = total = 1
    for k in range(1, n + 1):
        own *= b.numerator
        total = total * k * b.denominator + own
        if modulus:
            own, total = own % modulus, total % modulus
    return own, total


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
