"""The note that an uncertainty has made an upper limit tighter."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from fcexact.constructions.engines import Calculator
from fcexact.inputs import Level
from fcexact.records import Record


class Tightenings:
    """Collects the limits that are lower than those of the same rule with no uncertainty."""

    def __init__(self, monotone: bool, key: str = "upper") -> None:
        self._monotone, self._key, self._count, self._first = monotone, key, 0, ""
        self._lacks_correction = False

    def compare(
        self,
        own: Record,
        calculator: Calculator,
        b: Fraction,
        remake: Callable[[Calculator, Fraction], Record],
    ) -> Record:
        """Gives the record back. `remake` makes the same one with another calculator and b."""
        known = calculator.construction.known_background(b)
        if known is not None:
            certain = calculator.construction.without_uncertainty(self._monotone)
            plain = remake(replace(calculator, construction=certain), known)
            limit, other = str(own[self._key]), str(plain[self._key])
            if "nan" not in (limit, other) and Decimal(limit) < Decimal(other):  # NaN is empty.
                case = ", ".join(f"{key} = {plain[key]}" for key in ("n", "b") if key in plain)
                self._count += 1
                self._lacks_correction |= certain.has_correction
                self._first = self._first or f"{_short(limit)} against {_short(other)} at {case}"
        return own

    def compare_interval(
        self, own: Record, calculator: Calculator, n: int, b: Fraction, cl: Level
    ) -> Record:
        """The same for an interval."""
        return self.compare(own, calculator, b, lambda plain, known: plain.record(n, known, cl))

    def note(self) -> str:
        """A sentence on them, if there are any."""
        if not self._count:
            return ""
        subject = "the upper limit is" if self._count == 1 else f"{self._count:,} upper limits are"
        why = "This method has no monotone correction, and an" if self._lacks_correction else "An"
        return (
            f"Note: {subject} tighter with the uncertainty than without it:\n{self._first}.\n"
            f"{why} uncertainty can itself lower a limit."
        )


def _short(limit: str) -> str:
    return limit if len(limit) <= 8 else f"{Decimal(limit):.6g}"
