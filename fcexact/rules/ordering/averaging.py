"""What `conrad` and `hill` share: they rank probabilities that are averaged over an efficiency."""

from __future__ import annotations

import itertools
import math
from abc import abstractmethod
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact.errors import RangeError, option
from fcexact.inputs import Level
from fcexact.models.averaged import Averaged
from fcexact.models.declarations import EFFICIENCY_SIGMA, shown
from fcexact.rules.base import least_alpha
from fcexact.rules.ordering.enclosed import Enclosed, gaussian_call

if TYPE_CHECKING:
    from fcexact.search.enclosure.experiment import Experiment
    from fcexact.search.enclosure.references import References

_LARGEST = 200  # b and b_sigma. Beyond it, probabilities that matter could underflow in float64.
_LARGEST_N = 500  # The counts that a sensitivity needs at that b.


class Averaging(Enclosed[Averaged]):
    """A subclass says what an averaged probability is divided by."""

    covers, largest = True, _LARGEST

    @abstractmethod
    def needs_enclosure(self, model: Averaged) -> bool:
        """If not, it is `uncertain-background`, which has segments."""

    @abstractmethod
    def references(self, model: Averaged) -> References:
        """The denominators of the ratios."""

    @abstractmethod
    def growth(self, model: Averaged, alpha: Fraction) -> Fraction:
        """A t ≥ 8 such that no limit exceeds t (n + 1) + b + `b_sigma`. See docs/proofs.md."""

    def experiment(self, model: Averaged, n: int) -> Experiment:
        from fcexact.search.enclosure.counts import CountExperiment

        return CountExperiment(n, self.references(model))

    def check(self, model: Averaged, n: int, cl: Level, digits: int) -> None:
        model.check_sigmas(_LARGEST)
        super().check(model, n, cl, digits)
        *_, farthest, end = self.search(model, n, cl).ends
        if end == math.inf:
            raise RangeError(
                f"the upper limit of {self.name} may run away at n = {n}, b = {shown(model.b)} and "
                f"cl = {shown(cl)}: the efficiency can be so near 0 that signals beyond "
                f"{farthest:,.0f} cannot be ruled out; use a lower level or smaller errors, or "
                f"leave out {option(EFFICIENCY_SIGMA.name)}"
            )

    def sizes(self, model: Averaged, n: int) -> dict[str, tuple[Fraction | int, int]]:
        return {"n": (n, _LARGEST_N), "b": (model.b, _LARGEST)}

    def approximation(self, model: Averaged, n: int, cl: Level) -> str:
        of_signal = model.efficiency_sigma * model.best_fit(n)
        variance = max(Fraction(n), model.b) + model.b_sigma**2 + of_signal**2
        return f"use {gaussian_call(n - model.b, variance, cl)}"

    def upper_bound(self, model: Averaged, alpha: Fraction) -> tuple[Fraction, Fraction]:
        slope = self.growth(model, alpha)
        return slope, slope + model.b + model.b_sigma

    def last_covering(self, model: Averaged, cl: Level, mu: Fraction) -> int:
        """From `last` on, R(n) is at most 48 (n + 1) 2^−depth at signals up to μ."""
        references, alpha = self.references(model), least_alpha(cl)
        for depth in itertools.count(8, 2):
            last = references.law.enough(float(mu), depth)
            if 1 + 48 * (last + 1) * references.total(last) < alpha * 2**depth:
                break
        counts = range(last, 0, -1)
        return next((n for n in counts if self.search(model, n, cl).reaches(mu, -1)), 0)
