"""Feldman and Cousins' ordering, for probabilities averaged over an uncertain background."""

from fractions import Fraction

from fcexact.exact import calls, levels
from fcexact.inputs import Level
from fcexact.models.averaged import Averaged
from fcexact.models.known_background import DEEPEST
from fcexact.rules.ordering.segmented import Segmented, Sides
from fcexact.search.profiled import ProfiledSide


class BackgroundOrdering(Segmented[Averaged]):
    """It is for a known efficiency."""

    name, title, aliases = "uncertain-background", "Uncertain-background", ()
    covers = limits_rise = True

    def sides(self, model: Averaged, n: int, cl: Level) -> Sides:
        assert not model.efficiency_sigma
        if not model.b_sigma:  # With nothing to average over, the law is Poisson's.
            return calls.sides(n, model.b, cl)
        law, alpha = model.background, levels.alpha(cl)
        variance = max(n, float(model.b)) + float(model.b_sigma**2)
        below = ProfiledSide(n, law, variance, alpha, -1) if n > law.mode else None
        return below, ProfiledSide(n, law, variance, alpha, +1)

    def upper_bound(self, model: Averaged, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return Fraction(3), Fraction(DEEPEST)  # R(n) ≤ e √(n + 1) F(n; μ)
