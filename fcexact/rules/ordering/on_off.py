"""The profile construction for a background that is measured in an off region.

Pairs of counts are drawn at μ and the background that best fits the observed pair there, and are
ranked by their profile likelihood ratios. As the true background is not that one, coverage is not
guaranteed.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact import notation
from fcexact.errors import RangeError, spelt
from fcexact.inputs import Level
from fcexact.models.declarations import shown
from fcexact.models.on_off import OnOff
from fcexact.rules.ordering.enclosed import Enclosed, gaussian_call, root_text

if TYPE_CHECKING:
    from fcexact.search.enclosure.experiment import Experiment

# Time and memory go as the number of likely pairs, so as the root of the two means' product.
_LARGEST_N, _LARGEST_OFF = 2000, 30_000
_TAUS = Fraction(1, 10**6), Fraction(10**9)  # Beyond them float64 cannot tell the pairs apart.
_FEW = 1000  # Below it, the on count is not taken to be normal.


class OnOffOrdering(Enclosed[OnOff]):
    """Feldman and Cousins' ordering, for counts in an on and an off region."""

    name, title, aliases = "on-off", "On/off", ()
    covers, largest = False, _LARGEST_N

    def experiment(self, model: OnOff, n: int) -> Experiment:
        from fcexact.search.enclosure.pairs import OnOffExperiment

        return OnOffExperiment(n, model.off, model.tau)

    def check(self, model: OnOff, n: int, cl: Level, digits: int) -> None:
        if not _TAUS[0] <= model.tau <= _TAUS[1]:
            known = "take the background as known, and use fc with b = off/tau"
            advice = known if model.tau > 1 else "so small a region says nothing"
            raise RangeError(
                f"tau = {shown(model.tau)} is out of range for on-off, which takes 1e-6 to 1e9; "
                f"{advice}"
            )
        super().check(model, n, cl, digits)

    def sizes(self, model: OnOff, n: int) -> dict[str, tuple[Fraction | int, int]]:
        largest_off = min(max(int(_LARGEST_N * model.tau), _LARGEST_N), _LARGEST_OFF)
        return {"n": (n, _LARGEST_N), "off": (model.off, largest_off)}

    def approximation(self, model: OnOff, n: int, cl: Level) -> str:
        background, variance = model.known_background(), model.off / model.tau**2
        if n > _FEW or background > _FEW:
            return f"use {gaussian_call(n - background, n + variance, cl)}"
        given, level = f"{notation.significant(background, 7)}+-{root_text(variance)}", shown(cl)
        return "use " + spelt(
            f"fcexact.interval({n}, '{given}', '{level}')",
            f"fcexact interval {n} {given} --cl {level}",
        )

    def upper_bound(self, model: OnOff, alpha: Fraction) -> None:
        return None
