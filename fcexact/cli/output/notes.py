"""The note that an uncertainty has made an upper limit tighter."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from fcexact.constructions import choose
from fcexact.constructions.engines import Calculator
from fcexact.inputs import Level
from fcexact.records import Record


class Tightenings:
    """Collects the limits that are lower than Feldman and Cousins' with no uncertainty."""

    def __init__(self, monotone: bool, key: str = "upper") -> None:
        self._plain, self._key, self._count, self._first = choose(None, monotone), key, 0, ""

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
            plain = remake(replace(calculator, construction=self._plain), known)
            limit, other = str(own[self._key]), str(plain[self._key])
            if not Decimal(limit).is_nan() and Decimal(limit) < Decimal(other):  # NaN is empty.
                case = ", ".join(f"{key} = {plain[key]}" for key in ("n", "b") if key in plain)
                self._count += 1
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
        return (
            f"Note: {subject} tighter with the uncertainty than without it:\n{self._first}.\n"
            "This method has no monotone correction, and an uncertainty can itself lower a limit."
        )


def _short(limit: str) -> str:
    return limit if len(limit) <= 8 else f"{Decimal(limit):.6g}"
