"""An efficiency: n of a total of trials pass. The signal is the probability that one does."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from fcexact.errors import InputError, RangeError
from fcexact.exact.ball import Ball
from fcexact.exact.precision import size_of, zero
from fcexact.exact.probability import deviance
from fcexact.inputs import Level
from fcexact.models.base import Cases, HasRatio, Law, Run
from fcexact.models.declarations import Input, shown
from fcexact.search.binomial import law

TOTAL = Input("total", "the number of trials", is_count=True)

# A tail takes a time that grows as the square root of the passes or the failures, if fewer.
ANY_COUNT, _LARGEST, _FEWER = 10**9, 10**18, 10**8

_SMALL_TOTALS = (1, 2, 3, 5, 10, 11, 13, 16, 25, 40)  # Every n is tried. From 11 they have wedges.
_LARGE_TOTALS = (100, 200, 1000, 10_000, 40_000)  # Factorials end at 170, and 2^−total at 1,074.
_LEVELS = [Fraction(level) for level in ("0.9", "0.95", "0.6827", "0.99")]


@dataclass(frozen=True)
class Binomial(Law, HasRatio):
    """The limits for the failures are one minus those for the passes."""

    second = truth = TOTAL
    parameters = ()
    highest_signal, largest, is_slow = Fraction(1), _LARGEST, False

    total: int

    def highest_count(self) -> int:
        return self.total

    def known_background(self) -> None:
        return None

    def check(self, n: int, cl: Level) -> None:
        total = self.total
        if n > total:
            raise InputError(
                f"n = {shown(n)} is more than the total, {shown(total)}; n counts passes"
            )
        if total > (_LARGEST if min(n, total - n) <= _FEWER else ANY_COUNT):
            raise RangeError(
                f"total = {shown(total)} is too large; it may be up to {ANY_COUNT:,}, or up to "
                f"1e18 if at most {_FEWER:,} pass or fail"
            )

    def size(self, n: int) -> int:
        return size_of(self.total)

    def best_fit(self, n: int) -> Fraction:
        return Fraction(n, self.total) if self.total else Fraction(1, 2)  # The middle of [0, 1].

    def spread(self, n: int) -> Fraction:
        return Fraction(math.isqrt(min(n, self.total - n)) + 1, self.total + 2)

    def law(self) -> Self:
        return self

    def audit_cases(self) -> Cases:
        for cl, total in itertools.product(_LEVELS, _SMALL_TOTALS):
            yield from ((n, Fraction(total), cl) for n in range(total + 1))
        for total in _LARGE_TOTALS:
            counts = (0, 1, 3, total // 10, total // 2, total - 2, total)
            yield from ((n, Fraction(total), _LEVELS[0]) for n in counts)
        for cl in map(Fraction, ("0.5", "0.9973", "0.9999994267")):
            yield from ((n, Fraction(12), cl) for n in (0, 3, 11))

    def probability(self, k: int, mu: Ball) -> Ball:
        if mu.is_zero() or (1 - mu).is_zero():
            return Ball.of(int(k == (0 if mu.is_zero() else self.total)), mu.bits)
        return law.between(k, k, self.total, mu / (1 - mu))

    def at_most(self, k: int, mu: Ball) -> Ball:
        below, tail = self._outer_tail(k, mu)
        return tail if below else 1 - tail

    def at_least(self, k: int, mu: Ball) -> Ball:
        below, tail = self._outer_tail(k - 1, mu)
        return 1 - tail if below else tail

    def _outer_tail(self, k: int, mu: Ball) -> tuple[bool, Ball]:
        """The tail away from the mean at a cut after k, and whether it is the lower."""
        if k < 0 or k >= self.total:
            return k < 0, zero(mu.bits)
        if mu.is_zero() or (1 - mu).is_zero():
            return not mu.is_zero(), zero(mu.bits)
        if (mu * (2 * self.total) - (2 * k + 1)).mid > 0:
            return True, law.at_most(k, self.total, mu / (1 - mu))
        return False, law.at_least(k + 1, self.total, mu / (1 - mu))

    def flow(self, k: int, mu: Ball) -> Ball:
        if not 0 <= k < self.total:
            return zero(mu.bits)
        return self.probability(k, mu) * (self.total - k) / (1 - mu)

    def exact_chance(self, run: Run, mu: Fraction) -> Fraction | None:
        return law.exactly_between(*run, self.total, mu)

    def tail_bound(self, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return Fraction(0), Fraction(1)

    def deficit(self, n: int, mu: Ball) -> tuple[Ball, Ball]:
        """It is that of two Poisson counts, the passes and the failures."""
        passes, failures = mu * self.total, (1 - mu) * self.total
        value = deviance(n, passes) + deviance(self.total - n, failures)
        return value, (passes - n) / (mu * (1 - mu))

    def exact_deficit(self, n: int, mu: Fraction) -> Fraction | float | None:
        if mu * self.total == n:
            return Fraction(0)
        return None if 0 < mu < 1 else math.inf

    def ratio_bound(self) -> tuple[Fraction, Fraction]:
        return Fraction(0), Fraction(1)

    def mean(self, mu: Fraction) -> Fraction:
        return mu * self.total

    def chance(self, run: Run, mu: Ball) -> Ball:
        first, last = run
        return 1 - self.at_most(first - 1, mu) - self.at_least(last + 1, mu)

    def likely_counts(self, mu: Fraction, bits: int) -> Run:
        return 0, self.total
