"""What `conrad` and `hill` share: probabilities averaged over an efficiency and a background."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact import inputs
from fcexact.constructions.base import Construction, Sides
from fcexact.constructions.declarations import B_SIGMA, Parameter, share
from fcexact.constructions.enclosed import Enclosed, gaussian_call
from fcexact.constructions.uncertain_background import SMALLEST_SIGMA, UncertainBackground
from fcexact.errors import RangeError, option
from fcexact.exact import levels
from fcexact.exact.precision import FIRST_GUARD_BITS
from fcexact.inputs import Level
from fcexact.multiprecision import to_fraction
from fcexact.results import input_text
from fcexact.search.rounding import Limit

if TYPE_CHECKING:
    from fcexact.search.enclosure.limits import Search
    from fcexact.search.enclosure.references import References

EFFICIENCY_SIGMA = Parameter(
    "efficiency_sigma",
    "the relative standard deviation of the signal's efficiency, such as 0.2 or 20%",
    share,
    Fraction(0),
)

_LARGEST = 200  # b and b_sigma. Beyond it, probabilities that matter could underflow in float64.
_LARGEST_N = 500  # The counts that a sensitivity needs at that b.


class Averaging(Enclosed):
    """A subclass says what an averaged probability is divided by, in the first three methods."""

    parameters = B_SIGMA._replace(default=Fraction(0)), EFFICIENCY_SIGMA
    largest = _LARGEST

    def needs_enclosure(self, b_sigma: Fraction, efficiency_sigma: Fraction) -> bool:
        """If not, it is `uncertain-background`, which has segments."""
        raise NotImplementedError

    def references(self, b: Fraction) -> References:
        """The denominators of the ratios."""
        raise NotImplementedError

    def growth(self, b: Fraction, alpha: Fraction) -> Fraction:
        """A t ≥ 8 such that no limit exceeds t (n + 1) + b + `b_sigma`. See docs/proofs.md."""
        raise NotImplementedError

    def sigmas(self, b: Fraction) -> tuple[Fraction, Fraction]:
        """Those of the background and of the efficiency."""
        b_sigma, efficiency_sigma = self.values_at(b).values()
        return b_sigma, efficiency_sigma

    def _plainer(self, b: Fraction) -> Construction | None:
        sigmas = self.sigmas(b)
        return None if self.needs_enclosure(*sigmas) else UncertainBackground(sigmas[:1])

    def check(self, n: int, b: Fraction, cl: Level, digits: int) -> None:
        if plainer := self._plainer(b):
            return plainer.check(n, b, cl, digits)
        for (name, sigma), most in zip(self.values_at(b).items(), (_LARGEST, 1), strict=True):
            if sigma and not SMALLEST_SIGMA <= sigma <= most:
                hint = "; it is relative, so 20% is 0.2" if sigma > most == 1 else ""
                raise RangeError(
                    f"{name} = {inputs.shorten(input_text(sigma))} is out of range for "
                    f"{self.name}; use 0, or {input_text(SMALLEST_SIGMA)} to {most}{hint}"
                )
        super().check(n, b, cl, digits)
        *_, farthest, end = self.search(n, b, cl).ends
        if end == math.inf:
            raise RangeError(
                f"the upper limit of {self} may run away at n = {n}, b = "
                f"{inputs.shorten(input_text(b))} and cl = {inputs.shorten(input_text(cl))}: the "
                f"efficiency can be so near 0 that signals beyond {farthest:,.0f} cannot be ruled "
                f"out; use a lower level or smaller errors, or leave out "
                f"{option(EFFICIENCY_SIGMA.name)}"
            )
        return None

    def sizes(self) -> tuple[int, int]:
        return _LARGEST_N, _LARGEST

    def approximation(self, n: int, b: Fraction, cl: Level) -> str:
        b_sigma, efficiency_sigma = self.sigmas(b)
        variance = max(Fraction(n), b) + b_sigma**2 + (efficiency_sigma * self.best_fit(n, b)) ** 2
        return f"use {gaussian_call(n - b, variance, cl)}"

    def search(self, n: int, b: Fraction, cl: Level) -> Search:
        from fcexact.search.enclosure.counts import CountExperiment
        from fcexact.search.enclosure.limits import Search

        return Search(CountExperiment(n, self.references(b)), cl)

    def sides(self, n: int, b: Fraction, cl: Level) -> Sides | None:
        plainer = self._plainer(b)
        return plainer.sides(n, b, cl) if plainer else None

    def limits(self, n: int, b: Fraction, cl: Level) -> tuple[Limit, Limit] | None:
        plainer = self._plainer(b)
        return plainer.limits(n, b, cl) if plainer else super().limits(n, b, cl)

    def upper_limit(self, n: int, b: Fraction, cl: Level) -> Limit | None:
        plainer = self._plainer(b)
        return plainer.upper_limit(n, b, cl) if plainer else super().upper_limit(n, b, cl)

    def upper_bound(self, b: Fraction, cl: Level) -> tuple[Fraction, Fraction] | None:
        if plainer := self._plainer(b):
            return plainer.upper_bound(b, cl)
        slope = self.growth(b, _least_alpha(cl))
        return slope, slope + b + self.sigmas(b)[0]

    def coverage(self, mu: Fraction, b: Fraction, cl: Level) -> Limit:
        if plainer := self._plainer(b):
            return plainer.coverage(mu, b, cl)
        if not mu + b:  # The count is 0, but with a b_sigma others can outrank it.
            return Fraction(self.holds(mu, 0, b, cl))
        return super().coverage(mu, b, cl)

    def last_covering(self, mu: Fraction, b: Fraction, cl: Level) -> int | None:
        """From `last` on, R(n) is at most 48 (n + 1) 2^−depth at signals up to μ."""
        if self._plainer(b):
            return None
        references, alpha = self.references(b), _least_alpha(cl)
        for depth in itertools.count(8, 2):
            last = references.law.enough(float(mu), depth)
            if 1 + 48 * (last + 1) * references.total(last) < alpha * 2**depth:
                break
        return next((n for n in range(last, 0, -1) if self.search(n, b, cl).reaches(mu, -1)), 0)

    def audit_cases(self) -> Iterator[tuple[int, Fraction, Level]]:
        """Small counts, and no level at which a limit would run away."""
        backgrounds = [Fraction(b) for b in ("0", "0.5", "2", "3", "6", "10")]
        for b, n in itertools.product(backgrounds, (0, 1, 2, 3, 4, 6, 10, 15)):
            yield n, b, Fraction("0.9")
        for cl, b, n in itertools.product(("0.6827", "0.95"), backgrounds[::3], (0, 2, 6)):
            yield n, b, Fraction(cl)
        for n, size in ((30, 0), (20, 20)):
            yield n, Fraction(size), Fraction("0.9")


def _least_alpha(cl: Level) -> Fraction:
    alpha = levels.alpha(cl)(FIRST_GUARD_BITS)
    return to_fraction((alpha.mid - alpha.rad, alpha.exp))
