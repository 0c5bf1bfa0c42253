"""How far a limit may be from the exact one."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Self

from fcexact import notation
from fcexact.audit.answers import Answer
from fcexact.constructions import Construction

DEFAULT = Fraction(1, 100)
EXACT_DOUBLES = 2**53  # Up to here a double holds every whole number.

Pair = tuple[Fraction, Fraction]  # lower, upper


@dataclass(frozen=True)
class Printing:
    """How a table as a whole is rounded: to so many decimals, or so many significant digits."""

    decimals: int
    digits: int

    @classmethod
    def of(cls, answers: Iterable[Answer]) -> Self | None:
        """Dropped trailing zeros do not make it coarser, nor a few long cells finer."""
        limits = [x for answer in answers for x in answer.limits if x.is_finite() and x]
        if not limits:
            return None
        lengths = [len(limit.as_tuple().digits) for limit in limits]
        places = sorted(k - 1 - x.adjusted() for k, x in zip(lengths, limits, strict=True))
        return cls(places[-1 - len(places) // 10], max(lengths))

    def unit(self, size: Fraction) -> Fraction:
        """One unit of the last place, in a number of this size."""
        place = -self.decimals
        if size:
            place = max(place, notation.rounded(size, self.digits).adjusted() + 1 - self.digits)
        return Fraction(10) ** place


@dataclass(frozen=True)
class Tolerance:
    """The largest of an absolute error, a relative one, and a unit of the last printed place."""

    absolute: Fraction
    relative: Fraction = Fraction(0)
    printing: Printing | None = None
    is_default: bool = False  # Then each construction says what the absolute error is.
    origin: Fraction = Fraction(0)  # The relative error is a share of the distance from here.

    def text(self, method: Construction, is_huge: bool = False) -> str:
        """The tolerance in words."""
        zero, one = Fraction(0), Fraction(1)
        unit, double = (self.at(method, (zero, width)) for width in (one, 2 * one))
        text = notation.verbatim(unit.allowance(zero, zero))
        if unit != double:
            place = self.printing and notation.verbatim(self.printing.unit(zero))
            text = f"{notation.verbatim(unit.absolute)} of the width"
            text += f", or {place}" if place else ""
        if self.relative:
            text += f", or {notation.verbatim(self.relative)} of the limit"
            text += " (past 2^53, of its distance from the best fit)" if is_huge else ""
        return text

    def at(self, method: Construction, exact: Pair) -> Self:
        """The tolerance for one interval."""
        absolute = method.tolerance(*exact) if self.is_default else self.absolute
        return self if absolute == self.absolute else replace(self, absolute=absolute)

    def on(self, answer: Answer, exact: Pair) -> Self:
        """The tolerance for one answer.

        Past 2^53 nearly all of a limit's digits are those of the best fit, so they do not count.
        """
        own, (n, b, _, mu) = self.at(answer.method, exact), answer.case
        if not self.relative or answer.case.size <= EXACT_DOUBLES:
            return own
        if n is not None:
            return replace(own, origin=answer.method.best_fit(n, Fraction(b)))
        return own if mu is None else replace(own, origin=Fraction(mu) + Fraction(b))

    def allowance(self, got: Fraction, exact: Fraction) -> Fraction:
        """The error allowed in this limit."""
        unit = self.printing.unit(min(abs(got), exact)) if self.printing else 0
        return max(self.absolute, self.relative * abs(exact - self.origin), Fraction(unit))

    def allows(self, got: Decimal | None, exact: Fraction) -> bool:
        """Whether a limit is right. One that was not given is."""
        if got is None or not got.is_finite():
            return got is None
        error = abs(Fraction(got) - exact)
        return error <= self.absolute or error <= self.allowance(Fraction(got), exact)

    def accepts(self, answer: Answer, exact: Pair) -> bool:
        """Whether both limits are right."""
        (lower, upper), allows = exact, self.on(answer, exact).allows
        given = answer.trouble is None
        return given and allows(answer.upper, upper) and allows(answer.lower, lower)


def errors(answer: Answer, exact: Pair) -> list[tuple[Fraction, Fraction]]:
    """The size of the error in each finite limit, with the exact limit."""
    ends = zip((answer.lower, answer.upper), exact, strict=True)
    return [(abs(Fraction(got) - x), x) for got, x in ends if got is not None and got.is_finite()]


def largest_error(answer: Answer, exact: Pair) -> Fraction:
    """The larger error of the finite limits."""
    return max((error for error, _ in errors(answer, exact)), default=Fraction(0))


def decades(value: Fraction) -> float:
    """log10 of a positive number of any size."""
    return math.log10(value.numerator) - math.log10(value.denominator)
