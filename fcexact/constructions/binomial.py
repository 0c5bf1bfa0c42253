"""Feldman and Cousins' ordering for an efficiency: n of a total of trials pass.

The signal is the probability p that a trial passes, and the ratio is taken to the probability at
n/total. Limits are symmetric: those for the failures are one minus those for the passes.
"""

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction

from fcexact import inputs, notation
from fcexact.constructions.base import Construction, Run
from fcexact.constructions.declarations import Input
from fcexact.errors import InputError, RangeError, spelt
from fcexact.exact.ball import Ball
from fcexact.exact.ordering import marked
from fcexact.exact.precision import remembered, zero
from fcexact.inputs import Level, Sigma
from fcexact.results import input_text
from fcexact.search.binomial import law
from fcexact.search.binomial.segments import BinomialSide
from fcexact.search.rounding import Limit

TOTAL = Input("total", "the number of trials", is_count=True)

_LARGEST = 10**9  # The time grows as the square root of the total.
_FEW = 10_000  # Normal limits are off by about 1/√n of the width, and Poisson ones by n/total.

_SMALL_TOTALS = (1, 2, 3, 5, 10, 11, 13, 16, 25, 40)  # Every n is tried. From 11 they have wedges.
_LARGE_TOTALS = (100, 200, 1000, 10_000, 40_000)  # Factorials end at 170, and 2^−total at 1,074.
_LEVELS = [Fraction(level) for level in ("0.9", "0.95", "0.6827", "0.99")]


class Binomial(Construction):
    """The interval for an efficiency. Its second input is the total."""

    name, title = "binomial", "Binomial"
    second = truth = TOTAL
    largest, highest_signal, limits_rise = _LARGEST, Fraction(1), True

    def check(self, n: int, b: Fraction, cl: Level, digits: int) -> None:
        if n > b or b > _LARGEST:
            passed, total = (inputs.shorten(input_text(count)) for count in (n, b))
            if n > b:
                raise InputError(f"n = {passed} is more than the total, {total}; n counts passes")
            raise RangeError(
                f"total = {total} is too large for binomial, which takes totals up to "
                f"{_LARGEST:,}; {_approximation(n, int(b), cl)}"
            )

    def highest_count(self, b: Fraction) -> int:
        return int(b)

    def best_fit(self, n: int, b: Fraction) -> Fraction:
        return n / b if b else Fraction(1, 2)  # With no trials, the middle of [0, 1].

    def finer_places(self, b: Fraction) -> int:
        return len(str(max(b - 1, 0))) - 1

    def sides(self, n: int, b: Fraction, cl: Level) -> tuple[BinomialSide, BinomialSide]:
        """Both lie below a best fit: that of the odds of a pass, and that of a failure's."""
        return BinomialSide(n, int(b), cl), BinomialSide(int(b) - n, int(b), cl)

    def side_signal(self, mu: Fraction, is_upper: bool) -> Fraction:
        return (1 - mu) / mu if is_upper else mu / (1 - mu)

    def limits(self, n: int, b: Fraction, cl: Level) -> tuple[Limit, Limit]:
        passes, failures = self.sides(n, b, cl)
        lower = _limit(passes, is_upper=False) if n else zero
        return lower, _limit(failures, is_upper=True) if n < b else Fraction(1)

    def chance(self, run: Run, mu: Ball, b: Fraction) -> Ball:
        if mu.is_zero() or (1 - mu).is_zero():
            return Ball.of(int(run[0] <= (0 if mu.is_zero() else b) <= run[1]), mu.bits)
        return law.between(*run, int(b), mu / (1 - mu))

    def exact_chance(self, run: Run, mu: Fraction, b: Fraction) -> Fraction | None:
        return law.exactly_between(*run, int(b), mu)

    def coverage(self, mu: Fraction, b: Fraction, cl: Level) -> Limit:
        if mu > 1:
            raise InputError(
                f"mu = {inputs.shorten(input_text(mu))} is above 1; for binomial it is the "
                "probability that a trial passes"
            )
        total = int(b)
        self.check(min(round(mu * b), total), b, cl, 1)
        (run,) = self.covering(mu, b, cl, (0, total))
        exact = self.exact_chance(run, mu, b)
        return exact or (lambda bits: law.between(*run, total, Ball.of(mu / (1 - mu), bits)))

    def covering_guess(self, mu: Fraction, b: Fraction, cl: Level) -> Run:
        from statistics import NormalDist  # One interval should not wait for it.

        z = cl.z if isinstance(cl, Sigma) else -NormalDist().inv_cdf(float(1 - cl) / 2)
        reach = z * math.sqrt(b * mu * (1 - mu))
        return round(b * mu - reach), round(b * mu + reach)

    def audit_cases(self) -> Iterator[tuple[int, Fraction, Level]]:
        for cl, total in itertools.product(_LEVELS, _SMALL_TOTALS):
            yield from ((n, Fraction(total), cl) for n in range(total + 1))
        for total in _LARGE_TOTALS:
            counts = (0, 1, 3, total // 10, total // 2, total - 2, total)
            yield from ((n, Fraction(total), _LEVELS[0]) for n in counts)
        for cl in map(Fraction, ("0.5", "0.9973", "0.9999994267")):
            yield from ((n, Fraction(12), cl) for n in (0, 3, 11))

    def tolerance(self, lower: Fraction, upper: Fraction) -> Fraction:
        return (upper - lower) / 100


def _limit(side: BinomialSide, is_upper: bool) -> Limit:
    """One limit on p, from the lowest odds of a pass, or else of a failure."""
    odds, rival = side.lowest_odds()
    if isinstance(odds, Fraction):
        return (1 if is_upper else odds) / (1 + odds)

    def p(bits: int) -> Ball:
        return (Ball.of(1, bits) if is_upper else odds(bits)) / (odds(bits) + 1)

    if rival is None:
        return remembered(p)
    return marked(remembered(p), *(side.total - k if is_upper else k for k in (side.n, rival)))


def _approximation(n: int, total: int, cl: Level) -> str:
    """What to use for a total that is too large."""
    fewer, level = min(n, total - n), inputs.shorten(input_text(cl))
    if fewer < _FEW:
        call = spelt(
            f"fcexact.interval({fewer}, 0, '{level}')", f"fcexact interval {fewer} --cl {level}"
        )
        counted = "passes" if fewer == n else "failures"
        return f"with too few {counted} for gaussian, use {call} and divide by the total"
    sigma = Fraction(math.isqrt(10**12 * n * (total - n) // total), 10**6 * total)
    x = notation.significant(Fraction(n, total), len(str(total)) + 1)
    width = notation.significant(sigma, 6)
    return "use " + spelt(
        f"fcexact.variants.gaussian('{x}', '{level}', sigma='{width}')",
        f"fcexact gaussian {x} --sigma {width} --cl {level}",
    )
