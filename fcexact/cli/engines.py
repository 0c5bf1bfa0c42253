"""Running the engine that the user chose, and rounding its limits as asked."""

import enum
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Self

import fcexact
from fcexact import inputs, notation
from fcexact.cli.formats import FORMAT_VERSION, Record
from fcexact.errors import InputError, PrecisionError, RangeError
from fcexact.fast.calls import check_size
from fcexact.inputs import Level
from fcexact.results import LIMITS, Interval, exactly, input_text, limit_texts

if TYPE_CHECKING:
    from fcexact.constructions import Construction

_ORACLE_DIGITS = 30
_FLOAT_DIGITS = 17  # Enough to parse back to the same float.
_MAX_DECIMALS = 900  # Leaves the oracle's last 100 digits for the whole part and the rounding.
_SPARE_DIGITS = 20  # For the whole part, and to make a second attempt rare.
_MAX_PRINTED = 990  # Of a limit with decimals. The oracle's last ten digits decide the rounding.
_READING_DECIMALS = 2
_LARGE = 10**15  # From here up, a table for reading gives significant digits instead.


class Engine(enum.StrEnum):
    EXACT = "exact"
    FAST = "fast"
    PAPER = "paper"


@dataclass(frozen=True)
class Settings:
    """How limits are computed and printed. With `decimals`, `digits` is only where work starts."""

    engine: Engine
    monotone: bool
    digits: int
    decimals: int | None = None
    for_reading: bool = False
    variant: "Construction | None" = None

    @classmethod
    def reading(cls, engine: Engine, raw: bool) -> Self:
        """The settings of a table for reading, when the user has not said how to round it."""
        return cls(engine, not raw, _READING_DECIMALS + _SPARE_DIGITS, _READING_DECIMALS, True)

    @classmethod
    def parse(
        cls, engine: Engine, raw: bool, digits: str | None, decimals: str | None = None
    ) -> Self:
        """The settings for these options."""
        in_floats = engine is not Engine.EXACT
        if decimals is not None:
            if digits is not None:
                raise InputError("give --digits or --decimals, not both")
            places = inputs.whole("decimals", decimals, 0, _MAX_DECIMALS)
            settings, asked = cls(engine, not raw, places + _SPARE_DIGITS, places), places
        else:
            default = _FLOAT_DIGITS if in_floats else _ORACLE_DIGITS
            asked = default if digits is None else inputs.digits(digits)
            settings = cls(engine, not raw, asked)
        if in_floats and asked > _FLOAT_DIGITS:
            raise RangeError(
                f"float64 cannot give {asked} digits; ask for {_FLOAT_DIGITS} or fewer, "
                "or use --engine exact"
            )
        return settings

    def using(self, name: str | None, b_sigma: str | None) -> Self:
        """The same settings for a `--method`. Only the oracle has those other than "fc"."""
        if name is None and b_sigma is None:
            return self
        from fcexact.constructions import choose

        method = choose(name, b_sigma=b_sigma)
        if method.name == "fc":
            return self
        if self.engine is not Engine.EXACT:
            raise InputError(f"--method {method.name} needs --engine exact, not {self.engine}")
        return replace(self, variant=method, monotone=False)

    @property
    def method(self) -> str:
        """The construction's name."""
        return self.variant.name if self.variant else "fc"

    @property
    def construction(self) -> str:
        """The method, as a title names it."""
        return self.variant.title if self.variant else "Feldman-Cousins"

    @property
    def convention(self) -> str:
        """Which upper limit is given."""
        return "monotone" if self.monotone else "raw"

    def check_table(self, counts: list[int], backgrounds: list[Fraction], cls: list[Level]) -> None:
        """Refuses a table that could not be finished, before any of it is written."""
        n = max(counts)
        if self.variant:
            self.variant.check(n, max(backgrounds), cls[0], self.digits)
        if self.engine is not Engine.EXACT:
            check = check_size if self.engine is Engine.FAST else fcexact.paper.calls.check_size
            check("n", n)
            check("b", max(backgrounds))
        elif self.decimals is not None and not self.for_reading:
            room = _MAX_PRINTED - self.decimals
            if _whole_digits(n) < room:  # No limit is much larger than n.
                return
            results = (self.compute(n, min(backgrounds), cl, 3) for cl in cls)
            largest = max((result.upper for result in results if not result.is_empty), default=0.0)
            if _whole_digits(exactly(largest)) > room:
                raise RangeError(
                    f"with {self.decimals} decimals the largest limit would have more than "
                    f"{_MAX_PRINTED} digits; use --digits"
                )

    def may_print_alike(self, n: int) -> bool:
        """Whether the two ends, which are at least 0.47 apart, can have the same digits."""
        return self.decimals is None and n * 100 >= 10**self.digits

    def compute(self, n: int, b: Fraction, cl: Level, digits: int | None = None) -> Interval:
        """One interval, from the chosen engine."""
        if self.engine is Engine.FAST:
            return fcexact.fast.interval(n, b, cl, monotone=self.monotone)
        if self.engine is Engine.PAPER:
            return fcexact.paper.interval(n, b, cl, monotone=self.monotone)
        if self.variant:
            return self.variant.interval(n, b, cl, digits or self.digits)
        return fcexact.interval(n, b, cl, digits=digits or self.digits, monotone=self.monotone)

    def record(self, n: int, b: Fraction, cl: Level) -> Record:
        """One interval as a CSV row or JSON object."""
        if self.decimals is None:
            return self.outline(n, b, cl) | limit_texts(self.compute(n, b, cl), self.digits)
        return self.outline(n, b, cl) | self._fixed_texts(n, b, cl, self.decimals)

    def outline(self, n: int, b: Fraction, cl: Level) -> Record:
        """The same record with its limits still to be filled in."""
        rounding: Record = {"digits": self.digits}
        if self.decimals is not None:
            rounding = {"digits": None, "decimals": self.decimals}
        sigma = self.variant.values_at(b).get("b_sigma") if self.variant else None
        return {
            "n": input_text(n),
            "b": input_text(b),
            "cl": input_text(cl),
            "lower": None,
            "upper": None,
            "convention": self.convention,
            "method": self.method,
            **({} if sigma is None else {"b_sigma": input_text(sigma)}),
            "engine": self.engine.value,
            **rounding,
            "raw_upper": None,
            "format_version": FORMAT_VERSION,
        }

    def _fixed_texts(self, n: int, b: Fraction, cl: Level, decimals: int) -> dict[str, str]:
        """The limits to so many places or, if they are large and that was not asked for, digits."""
        result = self.compute(n, b, cl)
        if result.is_empty:
            return limit_texts(result, self.digits)
        large = [name for name in LIMITS if self.for_reading and getattr(result, name) >= _LARGE]
        texts = limit_texts(self.compute(n, b, cl, _ORACLE_DIGITS), _ORACLE_DIGITS) if large else {}
        names = [name for name in LIMITS if name not in large]
        digits = self.digits
        while True:
            limits = {name: exactly(getattr(result, name)) for name in names}
            # A limit is rounded only if its whole error range agrees.
            error = Fraction(2, 10**digits) if self.engine is Engine.EXACT else 0
            low, high = (
                {name: notation.fixed(limit * factor, decimals) for name, limit in limits.items()}
                for factor in (1 - error, 1 + error)
            )
            if low == high:
                return texts | low
            if digits == inputs.MAX_DIGITS:
                raise PrecisionError(
                    f"a limit for n = {inputs.quote(n)}, b = {inputs.quote(b)} is too close to a "
                    f"rounding boundary at {decimals} decimals; use --digits"
                )
            digits = min(2 * digits + _whole_digits(max(limits.values())), inputs.MAX_DIGITS)
            result = self.compute(n, b, cl, digits)


def _whole_digits(value: Fraction | int) -> int:
    return len(str(int(value)))
