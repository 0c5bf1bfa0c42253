"""The habit of choosing between the classical intervals by the data. It is for coverage only."""

import functools
from fractions import Fraction

from fcexact.exact import levels
from fcexact.exact.ball import Ball
from fcexact.exact.ordering import marked
from fcexact.exact.precision import real
from fcexact.inputs import Level
from fcexact.models.known_background import KnownBackground
from fcexact.rules.base import LOWER, UPPER, Limits, Rule
from fcexact.rules.tails import Central, TailRule, Upper
from fcexact.search.quantiles import normal_share, quantile
from fcexact.search.rounding import Limit


class FlipFlop(Rule[KnownBackground]):
    """An upper limit, unless the excess is 3σ; and then a central interval."""

    name, title, aliases = "flip-flop", "Flip-flopping at 3σ", ()
    covers = is_one_sided = False
    limits_rise = True  # Those of each kind do, and a central upper limit is the higher.

    def limits(self, model: KnownBackground, n: int, cl: Level) -> Limits | None:
        first, limits = _discovery(model.b), _chosen(model, n).limits(model, n, cl)
        # At CL = 1/3, α = 1 − α/2, so the last upper limit is the first central lower limit.
        if limits and cl == Fraction(1, 3) and n in (first - 1, first):
            marked(real(limits[UPPER if n < first else LOWER]), first - 1, first)
        return limits

    def p_value(self, model: KnownBackground, n: int, mu: Fraction) -> Limit:
        return _chosen(model, n).p_value(model, n, mu)

    def upper_bound(self, model: KnownBackground, alpha: Fraction) -> tuple[Fraction, Fraction]:
        return model.tail_bound(alpha)

    def margin(self, model: KnownBackground, n: int, cl: Level, mu: Fraction, end: int) -> Ball:
        return _chosen(model, n).margin(model, n, cl, mu, end)

    def last_covering(self, model: KnownBackground, cl: Level, mu: Fraction) -> int:
        alpha = levels.alpha(cl)
        return max(_discovery(model.b), quantile(lambda bits: 1 - alpha(bits) / 2, mu + model.b))


def _chosen(model: KnownBackground, n: int) -> TailRule:
    return Upper() if n < _discovery(model.b) else Central()


@functools.lru_cache(maxsize=8)
def _discovery(b: Fraction) -> int:
    """The first count that is a 3σ excess: the background reaches it with at most Φ(−3)."""
    return quantile(normal_share(3), b) + 1
