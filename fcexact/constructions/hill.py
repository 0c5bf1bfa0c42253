"""Hill's ordering for an uncertain efficiency and background (physics/0302057).

The probabilities are averaged as for `conrad`, but counts are ranked by that average over the plain
Poisson probability at the best fit. No signal need put a count on top, so an interval can be empty.
"""

from __future__ import annotations

import functools
import math
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact.constructions.averaged import Averaging

if TYPE_CHECKING:
    from fcexact.search.enclosure.references import References


class Hill(Averaging):
    """With no errors it is Feldman and Cousins' raw interval."""

    name, title = "hill", "Hill"

    def needs_enclosure(self, b_sigma: Fraction, efficiency_sigma: Fraction) -> bool:
        return b_sigma + efficiency_sigma > 0

    def references(self, b: Fraction) -> References:
        return _plain(b, *self.sigmas(b))

    def growth(self, b: Fraction, alpha: Fraction) -> Fraction:
        """R(n) is at most 9 √(n + 1)/μ from n = b on, and 3 `gain`/μ below that."""
        gain: Fraction = 3 * (b + 1) * 2 ** math.ceil(min(self.sigmas(b)[0] ** 2, 2 * b))
        return (200 / alpha) ** 2 + (61 * gain / alpha) ** 2


@functools.lru_cache(maxsize=4)  # A table or a study asks for the same law at each n.
def _plain(b: Fraction, b_sigma: Fraction, efficiency_sigma: Fraction) -> References:
    from fcexact.search.enclosure.law import Law
    from fcexact.search.enclosure.references import Plain

    return Plain(Law(b, b_sigma, efficiency_sigma))
