"""Conrad's ordering for an uncertain efficiency and background (hep-ex/0202013).

The Poisson probability at εμ + b′ is averaged over ε and b′, each from a normal law that is cut off
at zero. Counts are ranked by that average over its largest value at any signal.
"""

from __future__ import annotations

import functools
import math
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact.models.averaged import Averaged
from fcexact.rules.ordering.averaging import Averaging

if TYPE_CHECKING:
    from fcexact.search.enclosure.references import References


class Conrad(Averaging):
    """With a known efficiency it is `uncertain-background`."""

    name, title, aliases = "conrad", "Conrad", ()

    def needs_enclosure(self, model: Averaged) -> bool:
        return model.efficiency_sigma > 0

    def references(self, model: Averaged) -> References:
        return _peaks(model.b, model.b_sigma, model.efficiency_sigma)

    def growth(self, model: Averaged, alpha: Fraction) -> Fraction:
        """With t = μ/(n + 1), R(n) ≤ 72/t, and the peaks beyond n's add up to `peaks` at most."""
        b, b_sigma, sigma = model.b, model.b_sigma, model.efficiency_sigma

        def peaks(t: Fraction) -> Fraction:
            return b + b_sigma + (1 / sigma + 1) / 2 * math.ceil(1 + math.log(130 * t))

        t = Fraction(8)
        while 3 + 72 * peaks(t) > t * alpha / 2:
            t *= 2
        return t


@functools.lru_cache(maxsize=4)  # A table or a study asks for the same peaks at each n.
def _peaks(b: Fraction, b_sigma: Fraction, efficiency_sigma: Fraction) -> References:
    from fcexact.search.enclosure.law import Law
    from fcexact.search.enclosure.references import Peaks

    return Peaks(Law(b, b_sigma, efficiency_sigma))
