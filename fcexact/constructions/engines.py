"""A construction's records, from the engine that the user chose and rounded as asked."""

import importlib
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from fcexact import inputs, notation
from fcexact.constructions import Construction
from fcexact.errors import InputError, RangeError, option
from fcexact.exact.precision import size_of
from fcexact.inputs import Level
from fcexact.records import Record, interval_record
from fcexact.results import FLOAT_DIGITS, LIMITS, Interval, exactly, input_text, limit_texts
from fcexact.search.rounding import to_decimals

ENGINES = {"exact": "", "fast": "float64", "paper": "1999 procedure"}
DEFAULT_DIGITS = 30

_MAX_DECIMALS = 900
_MAX_PRINTED = 990  # Digits of a limit with decimals.
_READING_DECIMALS = 2
_LARGE = 10**15  # From here up, a table for reading gives significant digits instead.


@dataclass(frozen=True)
class Calculator:
    """It rounds to `decimals` if there are any, and otherwise to `digits`."""

    construction: Construction
    engine: str = "exact"
    digits: int = DEFAULT_DIGITS
    decimals: int | None = None
    for_reading: bool = False

    def __post_init__(self) -> None:
        if self.engine not in self.construction.engines:
            raise InputError(
                f"{self.construction.name} needs {option('engine', 'exact')}, not {self.engine}"
            )

    @classmethod
    def parse(
        cls,
        construction: Construction,
        engine: str,
        digits: object = None,
        decimals: object = None,
        for_reading: bool = False,
    ) -> Self:
        """With `for_reading`, the default is two decimals."""
        if digits is not None and decimals is not None:
            raise InputError(f"give {option('digits')} or {option('decimals')}, not both")
        if decimals is not None:
            asked = inputs.whole("decimals", decimals, 0, _MAX_DECIMALS)
            chosen = cls(construction, engine, max(asked, 1), asked)
        elif digits is None and for_reading:
            return cls(construction, engine, _READING_DECIMALS, _READING_DECIMALS, True)
        else:
            default = DEFAULT_DIGITS if engine == "exact" else FLOAT_DIGITS
            chosen = cls(construction, engine, inputs.digits(default if digits is None else digits))
        if engine != "exact" and chosen.digits > FLOAT_DIGITS:
            raise RangeError(
                f"float64 cannot give {chosen.digits} digits; ask for {FLOAT_DIGITS} or fewer, "
                f"or use {option('engine', 'exact')}"
            )
        return chosen

    def suited_to(self, b: Fraction) -> Self:
        """With enough decimals to read the limits at this second input, unless some were asked."""
        places = _READING_DECIMALS + self.construction.finer_places(b)
        return replace(self, digits=places, decimals=places) if self.for_reading else self

    def check(self, n: int, b: Fraction, cl: Level) -> None:
        """Refuses a case that could not be finished."""
        self.construction.check(n, b, cl, self.digits)
        if self.engine != "exact":
            for name, value in (("n", n), ("b", b)):
                importlib.import_module(f"fcexact.{self.engine}.calls").check_size(name, value)
        elif self.decimals is not None and not self.for_reading:
            too_large = 10 ** (_MAX_PRINTED - self.decimals)
            if 10 * n >= too_large and self._interval(n, b, cl, 3).upper >= too_large:
                raise RangeError(
                    f"with {self.decimals} decimals the largest limit would have more than "
                    f"{_MAX_PRINTED} digits; use {option('digits')}"
                )

    def may_print_alike(self, n: int) -> bool:
        """Whether the two ends, which are at least 0.47 counts apart, can have the same digits."""
        return self.decimals is None and n * 100 >= 10**self.digits

    def could_print(self, text: str) -> bool:
        """Whether a limit is written as this calculator writes them, with no digit missing."""
        try:
            value = Fraction(Decimal(text)) if abs(Decimal(text).adjusted()) < 10**5 else None
        except (ArithmeticError, ValueError):
            return text == "nan"
        return value is not None and text == self._text(value)

    def record(self, n: int, b: Fraction, cl: Level) -> Record:
        """One interval as a CSV row or JSON object."""
        self.check(n, b, cl)
        if self.decimals is None:
            texts = limit_texts(self._interval(n, b, cl, self.digits), self.digits)
        else:
            texts = self._to_decimals(n, b, cl, self.decimals)
        return self.outline(n, b, cl) | texts

    def outline(self, n: int, b: Fraction, cl: Level) -> Record:
        """The same record with its limits still to be filled in."""
        construction = self.construction
        case: dict[str, int | Level] = {"n": n, construction.second.name: b, "cl": cl}
        rounding = {"digits": None, "decimals": self.decimals}
        return interval_record(
            {name: input_text(value) for name, value in case.items()},
            construction.convention,
            construction.name,
            {name: input_text(value) for name, value in construction.values_at(b).items()},
            self.engine,
            {"digits": self.digits} if self.decimals is None else rounding,
        )

    def _interval(self, n: int, b: Fraction, cl: Level, digits: int) -> Interval[Any]:
        if self.engine == "exact":
            return self.construction.interval(n, b, cl, digits)
        call = importlib.import_module(f"fcexact.{self.engine}").interval
        result: Interval[float] = call(n, b, cl, monotone=self.construction.monotone)
        return result

    def _to_decimals(self, n: int, b: Fraction, cl: Level, decimals: int) -> dict[str, str]:
        if self.engine != "exact":
            result = self._interval(n, b, cl, self.digits)
            return {name: self._text(exactly(getattr(result, name))) for name in LIMITS}
        limits = self.construction.limits_and_raw(n, b, cl)
        if limits is None:
            return dict.fromkeys(LIMITS, "nan")
        size = size_of(n, b)
        texts = {
            name: to_decimals(x, decimals, size) for name, x in zip(LIMITS, limits, strict=True)
        }
        if not self.for_reading or Decimal(texts["upper"]) < _LARGE:
            return texts
        small = {name: text for name, text in texts.items() if Decimal(text) < _LARGE}
        return limit_texts(self._interval(n, b, cl, DEFAULT_DIGITS), DEFAULT_DIGITS) | small

    def _text(self, value: Fraction) -> str:
        if self.decimals is None:
            return notation.significant(value, self.digits)
        return notation.fixed(value, self.decimals)
