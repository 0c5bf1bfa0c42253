"""Hill's ordering for an uncertain efficiency and background (physics/0302057).

The probabilities are averaged as for `conrad`, but counts are ranked by that average over the plain
Poisson probability at the best fit. No signal need put a count on top, so an interval can be empty.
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


class Hill(Averaging):
    """With no errors it is Feldman and Cousins' raw interval."""

    name, title, aliases = "hill", "Hill", ()

    def needs_enclosure(self, model: Averaged) -> bool:
        return model.b_sigma + model.efficiency_sigma > 0

    def references(self, model: Averaged) -> References:
        return _plain(model.b, model.b_sigma, model.efficiency_sigma)

    def growth(self, model: Averaged, alpha: Fraction) -> Fraction:
        """R(n) is at most 9 √(n + 1)/μ from n = b on, and 3 `gain`/μ below that."""
        gain: Fraction = 3 * (model.b + 1) * 2 ** math.ceil(min(model.b_sigma**2, 2 * model.b))
        return (200 / alpha) ** 2 + (61 * gain / alpha) ** 2


@functools.lru_cache(maxsize=4)  # A table or a study asks for the same law at each n.
def _plain(b: Fraction, b_sigma: Fraction, efficiency_sigma: Fraction) -> References:
    from fcexact.search.enclosure.law import Law
    from fcexact.search.enclosure.references import Plain

    return Plain(Law(b, b_sigma, efficiency_sigma))
