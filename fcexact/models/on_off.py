"""A background that is counted in an off region: n is Poisson(μ + b), and `off` is Poisson(τb)."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction

from fcexact.exact.ball import Ball
from fcexact.exact.precision import size_of
from fcexact.inputs import Level
from fcexact.models.base import Cases, HasRatio
from fcexact.models.declarations import BACKGROUND, Input, Parameter, positive
from fcexact.models.known_background import DEEPEST
from fcexact.search import on_off

OFF = Input("off", "the count in the off region", is_count=True)
TAU = Parameter("tau", "the off region's background over the on region's", positive)


@dataclass(frozen=True)
class OnOff(HasRatio):
    """Its ratio is taken at the background that fits best at each signal."""

    second, truth, parameters = OFF, BACKGROUND, (TAU,)
    highest_signal = largest = None
    is_slow = False

    off: int
    tau: Fraction

    def highest_count(self) -> None:
        return None

    def known_background(self) -> Fraction:
        return self.off / self.tau

    def check(self, n: int, cl: Level) -> None:
        """Any pair of counts can occur."""

    def size(self, n: int) -> int:
        return size_of(n, self.off, self.known_background())

    def best_fit(self, n: int) -> Fraction:
        return max(n - self.known_background(), Fraction(0))

    def spread(self, n: int) -> Fraction:
        return Fraction(math.isqrt(n + math.floor(self.off / self.tau**2)) + 1)

    def law(self) -> None:
        return None

    def audit_cases(self) -> Cases:
        """Off counts that stand for a few backgrounds, and the smallest ones."""
        scale = min(max(self.tau, Fraction(1)), Fraction(20))
        offs = sorted({0, 1, *(round(b * scale) for b in (1, 3, 6, 10))})
        for n, off in itertools.product((*range(9), 10, 12, 15, 20), offs):
            yield n, Fraction(off), Fraction("0.9")
        for cl, n, off in itertools.product(("0.6827", "0.95", "0.99"), (0, 2, 6, 12), offs[::2]):
            yield n, Fraction(off), Fraction(cl)
        for n, b in ((50, 10), (30, 50), (100, 80)):
            yield n, Fraction(round(b * scale)), Fraction("0.9")

    def deficit(self, n: int, mu: Ball) -> tuple[Ball, Ball]:
        value, ratio = on_off.deficit(n, self.off, mu, self.tau)
        return value, 1 - ratio

    def exact_deficit(self, n: int, mu: Fraction) -> Fraction | None:
        if mu == self.best_fit(n):
            return Fraction(0)
        return None if n else mu

    def ratio_bound(self) -> tuple[Fraction, Fraction]:
        return Fraction(2), Fraction(DEEPEST)  # The slope of −ln R is at least 1 − n/μ.
