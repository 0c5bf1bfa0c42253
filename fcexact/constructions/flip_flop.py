"""The habit of choosing between the classical intervals by the data. It is for coverage only."""

import functools
from fractions import Fraction

from fcexact.constructions.base import Construction, Run
from fcexact.constructions.neyman import Central, Upper
from fcexact.exact import levels
from fcexact.exact.ordering import marked
from fcexact.exact.precision import Real
from fcexact.inputs import Level
from fcexact.search.quantiles import normal_share, quantile


class FlipFlop(Construction):
    """An upper limit, unless the excess is 3σ; and then a central interval."""

    name, title = "flip-flop", "Flip-flopping at 3σ"
    limits_rise = True  # Those of each kind do, and a central upper limit is the higher.

    def limits(self, n: int, b: Fraction, cl: Level) -> tuple[Real, Real] | None:
        first = _discovery(b)
        limits = (Upper() if n < first else Central()).limits(n, b, cl)
        # At CL = 1/3, α = 1 − α/2, so the last upper limit is the first central lower limit.
        if limits and cl == Fraction(1, 3) and n in (first - 1, first):
            marked(limits[1] if n < first else limits[0], first - 1, first)
        return limits

    def covering(self, mu: Fraction, b: Fraction, cl: Level, window: Run) -> list[Run]:
        first = _discovery(b)
        runs = Upper().covering(mu, b, cl, (window[0], min(window[1], first - 1)))
        return runs + Central().covering(mu, b, cl, (max(window[0], first), window[1]))

    def last_covering(self, mu: Fraction, b: Fraction, cl: Level) -> int:
        alpha = levels.alpha(cl)
        return max(_discovery(b), quantile(lambda bits: 1 - alpha(bits) / 2, mu + b))


@functools.lru_cache(maxsize=8)
def _discovery(b: Fraction) -> int:
    """The first count that is a 3σ excess: the background reaches it with at most Φ(−3)."""
    return quantile(normal_share(3), b) + 1
