"""What the orderings that are searched by enclosure have in common."""

from __future__ import annotations

import math
from abc import abstractmethod
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact import notation
from fcexact.errors import RangeError, spelt
from fcexact.inputs import Level, Sigma
from fcexact.models.declarations import shown
from fcexact.rules.base import Limited, Limits, Needed
from fcexact.search.rounding import Limit

if TYPE_CHECKING:  # The search imports NumPy, so it is loaded on first use.
    from fcexact.search.enclosure.experiment import Experiment
    from fcexact.search.enclosure.limits import Search

# The outcomes that must be ranked grow in number with the digits, and as the level nears 0 or 1.
MOST_DIGITS = 200
_LEVELS = Fraction(1, 10**4), 1 - Fraction(1, 10**24)
_SIGMAS = Fraction(1, 1000), Fraction(10)


class Enclosed(Limited[Needed]):
    """An ordering with no segments."""

    is_slow, is_one_sided, limits_rise = True, False, False

    @abstractmethod
    def experiment(self, model: Needed, n: int) -> Experiment:
        """The outcomes and their ordering, for this observation."""

    @abstractmethod
    def sizes(self, model: Needed, n: int) -> dict[str, tuple[Fraction | int, int]]:
        """The value and the limit of n and of the second input, by name."""

    @abstractmethod
    def approximation(self, model: Needed, n: int, cl: Level) -> str:
        """What to use for a case that is past the limits."""

    def search(self, model: Needed, n: int, cl: Level) -> Search:
        """The search for this observation."""
        from fcexact.search.enclosure.limits import Search

        return Search(self.experiment(model, n), cl)

    def check(self, model: Needed, n: int, cl: Level, digits: int) -> None:
        check_precision(self.name, cl, digits)
        for name, (size, largest) in self.sizes(model, n).items():
            if size > largest:
                raise RangeError(
                    f"{name} = {shown(size)} is too large for {self.name}, which takes {name} up "
                    f"to {largest:,} here; {self.approximation(model, n, cl)}"
                )

    def limits(self, model: Needed, n: int, cl: Level) -> Limits | None:
        return self.search(model, n, cl).limits()

    def p_value(self, model: Needed, n: int, mu: Fraction) -> Limit:
        from fcexact.search.enclosure.p_values import p_value

        return p_value(self.experiment(model, n), mu)

    def upper_limit(self, model: Needed, n: int, cl: Level) -> Limit | None:
        return self.search(model, n, cl).upper()

    def holds(self, model: Needed, n: int, cl: Level, mu: Fraction) -> bool:
        return self.search(model, n, cl).holds(mu, -1 if mu < model.best_fit(n) else +1)


def check_precision(name: str, cl: Level, digits: int) -> None:
    """Refuses digits or a level for which too many outcomes would have to be ranked."""
    if digits > MOST_DIGITS:
        raise RangeError(
            f"digits = {digits} is too many for {name}; ask for {MOST_DIGITS} or fewer"
        )
    value, (least, most) = (cl.z, _SIGMAS) if isinstance(cl, Sigma) else (cl, _LEVELS)
    if not least <= value <= most:
        raise RangeError(
            f"cl = {shown(cl)} is out of range for {name}, which takes 0.0001 to 1 - 1e-24, or "
            "0.001sigma to 10sigma; with a known background, fc and gaussian take any"
        )


def root_text(variance: Fraction) -> str:
    """A standard deviation, to five digits."""
    scale = 10**6 * variance.denominator
    return notation.significant(Fraction(math.isqrt(math.ceil(variance * scale**2)), scale), 5)


def gaussian_call(x: Fraction, variance: Fraction, cl: Level) -> str:
    """The call for a normal measurement, with x given to about a thousandth of its error."""
    width, level = root_text(variance), shown(cl)
    sigmas = math.isqrt(math.ceil(x**2 / variance))
    value = notation.significant(x, 4 + min(sigmas.bit_length() // 3 + 1, 30))
    return spelt(
        f"fcexact.variants.gaussian('{value}', '{level}', sigma='{width}')",
        f"fcexact gaussian {value} --sigma {width} --cl {level}",
    )
