"""The profile construction for a background that is measured in an off region.

n is Poisson(μ + b), and `off` is Poisson(τb). Pairs of counts are drawn at μ and the background
that best fits the observed pair there, and are ranked by their profile likelihood ratios. As the
true background is not that one, coverage is not guaranteed.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact import inputs, notation
from fcexact.constructions.declarations import BACKGROUND, Input, Parameter, positive
from fcexact.constructions.enclosed import Enclosed, gaussian_call, root_text
from fcexact.errors import RangeError, spelt
from fcexact.exact.ball import Ball
from fcexact.exact.precision import FIRST_GUARD_BITS, size_of, zero
from fcexact.exact.probability import probability
from fcexact.inputs import Level
from fcexact.results import input_text
from fcexact.search.quantiles import likely_counts
from fcexact.search.rounding import Limit

if TYPE_CHECKING:
    from fcexact.search.enclosure.limits import Search

OFF = Input("off", "the count in the off region", is_count=True)
TAU = Parameter("tau", "the off region's background over the on region's", positive)

# Time and memory go as the number of likely pairs, so as the root of the two means' product.
_LARGEST_N, _LARGEST_OFF = 2000, 30_000
_TAUS = Fraction(1, 10**6), Fraction(10**9)  # Beyond them float64 cannot tell the pairs apart.
_FEW = 1000  # Below it, the on count is not taken to be normal.
_MOST_PAIRS = 60_000  # In a coverage, each of which needs a search.


class OnOff(Enclosed):
    """The interval from counts in an on and an off region. Its second input is the off count."""

    name, title = "on-off", "On/off"
    second, truth, parameters = OFF, BACKGROUND, (TAU,)
    largest = _LARGEST_N

    @property
    def tau(self) -> Fraction:
        """The off region's background over the on region's."""
        return self.values_at(Fraction(0))[TAU.name]

    def check(self, n: int, b: Fraction, cl: Level, digits: int) -> None:
        if not _TAUS[0] <= self.tau <= _TAUS[1]:
            known = "take the background as known, and use fc with b = off/tau"
            advice = known if self.tau > 1 else "so small a region says nothing"
            raise RangeError(
                f"tau = {inputs.shorten(input_text(self.tau))} is out of range for on-off, which "
                f"takes 1e-6 to 1e9; {advice}"
            )
        super().check(n, b, cl, digits)

    def sizes(self) -> tuple[int, int]:
        return _LARGEST_N, min(max(int(_LARGEST_N * self.tau), _LARGEST_N), _LARGEST_OFF)

    def approximation(self, n: int, b: Fraction, cl: Level) -> str:
        background, variance = b / self.tau, b / self.tau**2
        if n > _FEW or background > _FEW:
            return f"use {gaussian_call(n - background, n + variance, cl)}"
        given = f"{notation.significant(background, 7)}+-{root_text(variance)}"
        level = inputs.shorten(input_text(cl))
        return "use " + spelt(
            f"fcexact.interval({n}, '{given}', '{level}')",
            f"fcexact interval {n} {given} --cl {level}",
        )

    def best_fit(self, n: int, b: Fraction) -> Fraction:
        return max(n - b / self.tau, Fraction(0))

    def known_background(self, b: Fraction) -> Fraction:
        return b / self.tau

    def search(self, n: int, b: Fraction, cl: Level) -> Search:
        from fcexact.search.enclosure.limits import Search
        from fcexact.search.enclosure.pairs import OnOffExperiment

        return Search(OnOffExperiment(n, int(b), self.tau), cl)

    def coverage(self, mu: Fraction, b: Fraction, cl: Level) -> Limit:
        """The sum over both counts, at the true background b."""
        self.check(0, Fraction(0), cl, 1)
        if not mu + b:
            return Fraction(1)
        holds = functools.cache(lambda n, off: self.holds(mu, n, Fraction(off), cl))

        def covered(bits: int) -> Ball:
            inside = judged = zero(bits)
            for n, off, chance in self._likely_pairs(mu, b, cl, bits):
                judged += chance
                if holds(n, off):
                    inside += chance
            return inside.widened(1 - judged)

        return covered

    def _likely_pairs(
        self, mu: Fraction, b: Fraction, cl: Level, bits: int
    ) -> Iterator[tuple[int, int, Ball]]:
        """The pairs, and their probabilities, that matter at this precision."""
        depth = bits - size_of(mu + b) - FIRST_GUARD_BITS + 24  # Allows for how many are left out.
        means = mu + b, b * self.tau
        ends = [likely_counts(mean, depth) if mean else (0, 0) for mean in means]
        pairs = (ends[0][1] - ends[0][0] + 1) * (ends[1][1] - ends[1][0] + 1)
        if pairs > _MOST_PAIRS:
            raise RangeError(
                f"the coverage of on-off at these means is a sum over more than {_MOST_PAIRS:,} "
                "pairs of counts; ask for fewer digits, or a smaller mu, b or tau"
            )
        self.check(ends[0][1], Fraction(ends[1][1]), cl, 1)
        on, off = (
            [(k, probability(k, Ball.of(mean, bits))) for k in range(first, last + 1)]
            for mean, (first, last) in zip(means, ends, strict=True)
        )
        for (n, on_chance), (count, off_chance) in itertools.product(on, off):
            if (chance := on_chance * off_chance).magnitude() > -depth:
                yield n, count, chance

    def audit_cases(self) -> Iterator[tuple[int, Fraction, Level]]:
        """Off counts that stand for a few backgrounds, and the smallest ones."""
        scale = min(max(self.tau, Fraction(1)), Fraction(20))
        offs = sorted({0, 1, *(round(b * scale) for b in (1, 3, 6, 10))})
        for n, off in itertools.product((*range(9), 10, 12, 15, 20), offs):
            yield n, Fraction(off), Fraction("0.9")
        for cl, n, off in itertools.product(("0.6827", "0.95", "0.99"), (0, 2, 6, 12), offs[::2]):
            yield n, Fraction(off), Fraction(cl)
        for n, b in ((50, 10), (30, 50), (100, 80)):
            yield n, Fraction(round(b * scale)), Fraction("0.9")
