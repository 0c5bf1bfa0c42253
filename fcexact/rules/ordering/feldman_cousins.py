"""Feldman and Cousins' construction, as `fcexact.exact` computes it."""

from fractions import Fraction

from fcexact.exact import calls, levels
from fcexact.exact.counts import Ranking
from fcexact.exact.monotone import monotone_limit
from fcexact.exact.precision import Real, zero
from fcexact.inputs import Level
from fcexact.models.base import Run
from fcexact.models.known_background import KnownBackground
from fcexact.rules.ordering.segmented import Segmented, Sides
from fcexact.search.rounding import Limit


class FeldmanCousins(Segmented[KnownBackground]):
    """Counts are ranked by their probability over that at the best fit. Upper limits are raw."""

    name, title, aliases = "fc", "Feldman-Cousins", ("feldman-cousins",)
    covers = limits_rise = True

    def sides(self, model: KnownBackground, n: int, cl: Level) -> Sides:
        return calls.sides(n, model.b, cl)

    def upper_limit(self, model: KnownBackground, n: int, cl: Level) -> Real:
        return calls.upper_side(n, model.b, cl).limit()

    def p_value(self, model: KnownBackground, n: int, mu: Fraction) -> Limit:
        return Ranking(mu, model.b).p_value(n) if mu + model.b else Fraction(n == 0)

    def upper_bound(self, model: KnownBackground, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return model.ratio_bound()  # The p-value is at most 2R, at any background.

    def covering_guess(self, model: KnownBackground, cl: Level, mu: Fraction) -> Run:
        return Ranking(mu, model.b).accepted(levels.alpha(cl))[:2]  # Nearly all are accepted ones.


class Monotone(FeldmanCousins):
    """The same, with the upper limit raised so that it never rises with the background."""

    def limits(self, model: KnownBackground, n: int, cl: Level) -> tuple[Real, Real]:
        return self.limits_and_raw(model, n, cl)[:2]

    def limits_and_raw(self, model: KnownBackground, n: int, cl: Level) -> tuple[Real, Real, Real]:
        """The two limits, and the raw upper one."""
        below, above = self.sides(model, n, cl)
        raw = above.limit()
        return below.limit() if below else zero, monotone_limit(above, raw), raw

    def upper_limit(self, model: KnownBackground, n: int, cl: Level) -> Real:
        above = calls.upper_side(n, model.b, cl)
        return monotone_limit(above, above.limit())
