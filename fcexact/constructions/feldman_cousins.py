"""Feldman and Cousins' construction, as `fcexact.exact` computes it."""

from fractions import Fraction

from fcexact.constructions.base import DEEPEST, Construction, Run, Sides
from fcexact.exact import calls, levels
from fcexact.exact.counts import Ranking
from fcexact.exact.monotone import monotone_limit
from fcexact.exact.precision import Real, zero
from fcexact.exact.segments import Side
from fcexact.inputs import Level


class FeldmanCousins(Construction):
    """Counts are ranked by their probability over that at the best fit."""

    name, title, aliases = "fc", "Feldman-Cousins", ("feldman-cousins",)
    engines = "exact", "fast", "paper"
    has_correction = limits_rise = True

    def sides(self, n: int, b: Fraction, cl: Level) -> Sides:
        return calls.sides(n, b, cl)

    def limits(self, n: int, b: Fraction, cl: Level) -> tuple[Real, Real]:
        return self.limits_and_raw(n, b, cl)[:2]

    def limits_and_raw(self, n: int, b: Fraction, cl: Level) -> tuple[Real, Real, Real]:
        below, above = calls.sides(n, b, cl)
        return below.limit() if below else zero, *self._upper_and_raw(above)

    def upper_limit(self, n: int, b: Fraction, cl: Level) -> Real:
        return self._upper_and_raw(calls.upper_side(n, b, cl))[0]

    def _upper_and_raw(self, above: Side) -> tuple[Real, Real]:
        raw = above.limit()
        return monotone_limit(above, raw) if self.monotone else raw, raw

    def upper_bound(self, b: Fraction, cl: Level) -> tuple[Fraction, Fraction]:
        return Fraction(2), Fraction(DEEPEST)  # 2n + 3 ln(2/α): see docs/proofs.md.

    def covering_guess(self, mu: Fraction, b: Fraction, cl: Level) -> Run:
        return Ranking(mu, b).accepted(levels.alpha(cl))[:2]  # Nearly all are accepted ones.
