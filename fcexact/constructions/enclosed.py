"""What the constructions that are searched by enclosure have in common."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact import inputs, notation
from fcexact.constructions.base import Construction
from fcexact.errors import RangeError, spelt
from fcexact.inputs import Level, Sigma
from fcexact.results import input_text
from fcexact.search.rounding import Limit

if TYPE_CHECKING:  # The search imports NumPy, so it is loaded on first use.
    from fcexact.search.enclosure.limits import Search

# The outcomes that must be ranked grow in number with the digits, and as the level nears 0 or 1.
MOST_DIGITS = 200
_LEVELS = Fraction(1, 10**4), 1 - Fraction(1, 10**24)
_SIGMAS = Fraction(1, 1000), Fraction(10)


class Enclosed(Construction):
    """A construction with no segments. A subclass gives the first three methods."""

    is_slow = True

    def search(self, n: int, b: Fraction, cl: Level) -> Search:
        """The search for this observation."""
        raise NotImplementedError

    def sizes(self) -> tuple[int, int]:
        """The largest n, and the largest second input."""
        raise NotImplementedError

    def approximation(self, n: int, b: Fraction, cl: Level) -> str:
        """What to use for a case that is past the limits."""
        raise NotImplementedError

    def check(self, n: int, b: Fraction, cl: Level, digits: int) -> None:
        if digits > MOST_DIGITS:
            raise RangeError(
                f"digits = {digits} is too many for {self.name}; ask for {MOST_DIGITS} or fewer"
            )
        value, (least, most) = (cl.z, _SIGMAS) if isinstance(cl, Sigma) else (cl, _LEVELS)
        if not least <= value <= most:
            raise RangeError(
                f"cl = {inputs.shorten(input_text(cl))} is out of range for {self.name}, which "
                f"takes 0.0001 to 1 - 1e-24, or 0.001sigma to 10sigma; fc and gaussian take any"
            )
        given = {"n": Fraction(n), self.second.name: b}
        for (name, size), largest in zip(given.items(), self.sizes(), strict=True):
            if size > largest:
                raise RangeError(
                    f"{name} = {inputs.shorten(input_text(size))} is too large for {self}, which "
                    f"takes {name} up to {largest:,}; {self.approximation(n, b, cl)}"
                )

    def limits(self, n: int, b: Fraction, cl: Level) -> tuple[Limit, Limit] | None:
        return self.search(n, b, cl).limits()

    def upper_limit(self, n: int, b: Fraction, cl: Level) -> Limit | None:
        return self.search(n, b, cl).upper()

    def accepts(self, n: int, b: Fraction, cl: Level, mu: Fraction) -> bool:
        return self.search(n, b, cl).accepts(mu)

    def holds(self, mu: Fraction, n: int, b: Fraction, cl: Level) -> bool:
        return self.search(n, b, cl).holds(mu, -1 if mu < self.best_fit(n, b) else +1)


def root_text(variance: Fraction) -> str:
    """A standard deviation, to five digits."""
    scale = 10**6 * variance.denominator
    return notation.significant(Fraction(math.isqrt(math.ceil(variance * scale**2)), scale), 5)


def gaussian_call(x: Fraction, variance: Fraction, cl: Level) -> str:
    """The call for a normal measurement, with x given to about a thousandth of its error."""
    width, level = root_text(variance), inputs.shorten(input_text(cl))
    sigmas = math.isqrt(math.ceil(x**2 / variance))
    value = notation.significant(x, 4 + min(sigmas.bit_length() // 3 + 1, 30))
    return spelt(
        f"fcexact.variants.gaussian('{value}', '{level}', sigma='{width}')",
        f"fcexact gaussian {value} --sigma {width} --cl {level}",
    )
