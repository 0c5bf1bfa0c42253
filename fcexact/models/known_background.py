"""A Poisson count, whose mean is the signal plus a known background."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from fcexact.exact import tails
from fcexact.exact.ball import Ball
from fcexact.exact.precision import size_of
from fcexact.exact.probability import deviance, probability
from fcexact.inputs import Level
from fcexact.models.base import HasRatio, Law, Run
from fcexact.models.declarations import BACKGROUND
from fcexact.search import quantiles

# Above 3 ln(4/α) at every level that is allowed. Bounds on upper limits are written with it.
DEEPEST = 2100


@dataclass(frozen=True)
class KnownBackground(Law, HasRatio):
    """It serves at any size."""

    second = truth = BACKGROUND
    parameters = ()
    highest_signal = largest = None
    is_slow = False

    b: Fraction

    def highest_count(self) -> None:
        return None

    def known_background(self) -> None:
        return None

    def check(self, n: int, cl: Level) -> None:
        """Any count can occur."""

    def size(self, n: int) -> int:
        return size_of(n, self.b)

    def best_fit(self, n: int) -> Fraction:
        above, below = self.b.as_integer_ratio()  # Arithmetic on fractions is slow.
        return Fraction(max(n * below - above, 0), below)

    def spread(self, n: int) -> Fraction:
        root = Fraction(math.isqrt(max(n, math.floor(self.b))) + 1)
        return min(root, self.b / (self.b - n)) if n < self.b else root

    def law(self) -> Self:
        return self

    def audit_cases(self) -> None:
        return None

    def at_most(self, k: int, mu: Ball) -> Ball:
        return tails.at_most(k, mu + self.b)

    def at_least(self, k: int, mu: Ball) -> Ball:
        return tails.at_least(k, mu + self.b)

    def probability(self, k: int, mu: Ball) -> Ball:
        return probability(k, mu + self.b)

    flow = probability

    def exact_chance(self, run: Run, mu: Fraction) -> Fraction | None:
        """At a positive rational mean it is transcendental."""
        return None if mu + self.b else Fraction(run[0] <= 0 <= run[1])

    def tail_bound(self, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return Fraction(2), Fraction(DEEPEST)  # The quotient is at most F(n; μ) ≤ 2^n e^(−μ/2).

    def deficit(self, n: int, mu: Ball) -> tuple[Ball, Ball]:
        mean = mu + self.b
        if not n:
            return mu, Ball.of(1, mu.bits)
        value = deviance(n, mean)
        if n < self.b:
            value -= deviance(n, Ball.of(self.b, mu.bits))
        return value, (mean - n) / mean

    def exact_deficit(self, n: int, mu: Fraction) -> Fraction | float | None:
        if mu == self.best_fit(n):
            return Fraction(0)
        if not n:
            return mu
        return None if mu + self.b else math.inf

    def ratio_bound(self) -> tuple[Fraction, Fraction]:
        return Fraction(2), Fraction(DEEPEST)  # 2n + 3 ln(1/R): see docs/proofs.md.

    def mean(self, mu: Fraction) -> Fraction:
        return mu + self.b

    def chance(self, run: Run, mu: Ball) -> Ball:
        return 1 - tails.two_tails(run[0] - 1, run[1] + 1, mu + self.b)

    def likely_counts(self, mu: Fraction, bits: int) -> Run:
        return quantiles.likely_counts(mu + self.b, bits) if mu + self.b else (0, 0)
