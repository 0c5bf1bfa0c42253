"""An uncertain background, and perhaps an uncertain efficiency.

The Poisson probability at εμ + b′ is averaged over ε and b′, each from a normal law that is cut off
at zero. Studies take the nominal background and efficiency as true.
"""

import functools
import itertools
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from fcexact.errors import RangeError, option
from fcexact.exact import levels
from fcexact.exact.ball import Ball
from fcexact.exact.precision import exceeds, real, size_of, zero
from fcexact.inputs import Level
from fcexact.models.base import Cases, HasTails, Run
from fcexact.models.declarations import (
    B_SIGMA,
    BACKGROUND,
    EFFICIENCY_SIGMA,
    Parameter,
    check_counts,
    shown,
)
from fcexact.models.known_background import KnownBackground
from fcexact.search import cut_normal
from fcexact.search.averaged_background import AveragedBackground
from fcexact.search.bounded import LARGEST

# A tiny σ puts edges of the size of σ⁴ beside zero, which sets the working precision.
_SMALLEST_SIGMA = Fraction(1, 10**100)
_LARGEST_B_SIGMA = 1000

# As an efficiency can be near 0, upper limits come to grow as 1/(1 − CL).
_LEAST_ALPHA = Fraction(1, 10**30)


@dataclass(frozen=True)
class Averaged(HasTails):
    """Each standard deviation may be 0."""

    second = truth = BACKGROUND
    parameters: ClassVar[tuple[Parameter, ...]] = (
        B_SIGMA._replace(default=Fraction(0)),
        EFFICIENCY_SIGMA,
    )
    highest_signal, largest, is_slow = None, LARGEST, True

    b: Fraction
    b_sigma: Fraction
    efficiency_sigma: Fraction = Fraction(0)

    def highest_count(self) -> None:
        return None

    def known_background(self) -> Fraction:
        return self.b

    def check(self, n: int, cl: Level) -> None:
        check_counts(n, self.b, LARGEST, "an uncertain background or efficiency")
        self.check_sigmas(_LARGEST_B_SIGMA)
        if self.efficiency_sigma and exceeds(real(_LEAST_ALPHA / 2), levels.alpha(cl), 0):
            raise RangeError(
                f"cl = {shown(cl)} is too high for an uncertain efficiency; use 1 - 1e-30 or "
                f"less, or leave out {option(EFFICIENCY_SIGMA.name)}"
            )

    def check_sigmas(self, largest_b_sigma: int) -> None:
        """Refuses a standard deviation that is out of range."""
        given = {"b_sigma": self.b_sigma, "efficiency_sigma": self.efficiency_sigma}
        for (name, sigma), most in zip(given.items(), (largest_b_sigma, 1), strict=True):
            if sigma and not _SMALLEST_SIGMA <= sigma <= most:
                hint = "; it is relative, so 20% is 0.2" if sigma > most == 1 else ""
                raise RangeError(
                    f"{name} = {shown(sigma)} is out of range; use 0, or "
                    f"{shown(_SMALLEST_SIGMA)} to {most:,}{hint}"
                )

    def size(self, n: int) -> int:
        return size_of(n, self.b + self.b_sigma)

    def best_fit(self, n: int) -> Fraction:
        return self.law().best_fit(n)

    def spread(self, n: int) -> Fraction:
        return self.law().spread(n) + self.b_sigma + self.efficiency_sigma * self.best_fit(n)

    def law(self) -> KnownBackground:
        return KnownBackground(self.b)

    def audit_cases(self) -> Cases | None:
        """Small counts, and no level at which a limit would run away."""
        backgrounds = [Fraction(b) for b in ("0", "0.5", "2", "3", "6", "10")]
        usual = itertools.product(["0.9"], backgrounds, (0, 1, 2, 3, 4, 6, 10, 15))
        others = itertools.product(("0.6827", "0.95"), backgrounds[::3], (0, 2, 6))
        larger = ("0.9", Fraction(0), 30), ("0.9", Fraction(20), 20)
        return [(n, b, Fraction(cl)) for cl, b, n in (*usual, *others, *larger)]

    @functools.cached_property
    def background(self) -> AveragedBackground:
        """The law of the background count, for a positive `b_sigma`."""
        return AveragedBackground(self.b, self.b_sigma)

    @functools.cached_property
    def _count(self) -> "KnownBackground | _KnownEfficiency | _UncertainEfficiency":
        if self.efficiency_sigma:
            return _UncertainEfficiency(self.b, self.b_sigma, self.efficiency_sigma)
        return _KnownEfficiency(self.background) if self.b_sigma else self.law()

    def probability(self, k: int, mu: Ball) -> Ball:
        return self._count.probability(k, mu)

    def at_most(self, k: int, mu: Ball) -> Ball:
        return self._count.at_most(k, mu) if k >= 0 else zero(mu.bits)

    def at_least(self, k: int, mu: Ball) -> Ball:
        return self._count.at_least(k, mu) if k > 0 else Ball.of(1, mu.bits)

    def flow(self, k: int, mu: Ball) -> Ball:
        return self._count.flow(k, mu) if k >= 0 else zero(mu.bits)

    def exact_chance(self, run: Run, mu: Fraction) -> Fraction | None:
        return None if self.b_sigma else self.law().exact_chance(run, mu)

    def tail_bound(self, alpha: Fraction) -> tuple[Fraction, Fraction]:
        """The quotient is at most the chance of n signal counts or fewer. See docs/proofs.md."""
        if self.efficiency_sigma:  # From μ = 8n on, that is at most 3 (n + 1)/μ.
            return 8 / alpha, 8 / alpha
        return self.law().tail_bound(alpha)


class UncertainBackground(Averaged):
    """The same with a known efficiency, as a method that has no `efficiency_sigma` needs it."""

    parameters = (B_SIGMA,)

    def audit_cases(self) -> None:
        return None


class _KnownEfficiency:
    """A Poisson signal on top of the averaged background."""

    def __init__(self, background: AveragedBackground) -> None:
        self._table = background.table

    def at_most(self, k: int, mu: Ball) -> Ball:
        return self._table(k, mu.bits).at_most(k, mu)

    def at_least(self, k: int, mu: Ball) -> Ball:
        return self._table(k, mu.bits).at_least(k, mu)

    def probability(self, k: int, mu: Ball) -> Ball:
        return self._table(k, mu.bits).probability(k, mu)

    flow = probability


class _UncertainEfficiency:
    """A sum over the signal's count j, whose law is `cut_normal`'s, as is the background's."""

    def __init__(self, b: Fraction, b_sigma: Fraction, sigma: Fraction) -> None:
        @functools.lru_cache(maxsize=4)
        def background(k: int, bits: int) -> tuple[list[Ball], list[Ball]]:
            """For each j: the probability of k − j counts, and of that many or fewer."""
            each = cut_normal.probabilities(b, b_sigma, Ball.of(1, bits), k + 1)[0]
            return each[::-1], list(itertools.accumulate(each))[::-1]

        self._background, self._sigma = background, sigma
        self._last: tuple[Ball | None, list[Ball], list[Ball]] = None, [], []

    def _signal(self, k: int, mu: Ball) -> tuple[list[Ball], list[Ball]]:
        """The law of j, and its t_j, to k at least. Tails and slopes at one signal share them."""
        last = self._last
        if last[0] is not mu or len(last[1]) <= k:
            self._last = last = mu, *cut_normal.probabilities(Fraction(1), self._sigma, mu, k + 1)
        return last[1:]

    def probability(self, k: int, mu: Ball) -> Ball:
        terms = map(Ball.__mul__, self._signal(k, mu)[0], self._background(k, mu.bits)[0])
        return sum(terms, zero(mu.bits))

    def at_most(self, k: int, mu: Ball) -> Ball:
        terms = map(Ball.__mul__, self._signal(k, mu)[0], self._background(k, mu.bits)[1])
        return sum(terms, zero(mu.bits))

    def at_least(self, k: int, mu: Ball) -> Ball:
        """What cancels here is made up for by a higher precision."""
        if mu.is_zero() and self._background(1, mu.bits)[0][0].is_zero():  # The count is 0.
            return mu
        return 1 - self.at_most(k - 1, mu)

    def flow(self, k: int, mu: Ball) -> Ball:
        rates = map(Ball.__mul__, *self._signal(k, mu))
        return sum(map(Ball.__mul__, rates, self._background(k, mu.bits)[0]), zero(mu.bits))
