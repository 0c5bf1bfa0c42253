"""Running the engine that the user chose, and rounding its limits as asked."""

import enum
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Self

import typer

import fcexact
from fcexact import inputs, notation
from fcexact.errors import InputError, PrecisionError, RangeError
from fcexact.exact import tails as exact_tails
from fcexact.fast import tails as fast_tails
from fcexact.inputs import Level
from fcexact.results import LIMITS, Interval, exactly, input_text, limit_texts

FORMAT_VERSION = 1

Record = dict[str, str | int | None]

_ORACLE_DIGITS = 30
_FLOAT_DIGITS = 17  # Enough to parse back to the same float.
_MAX_DECIMALS = 900  # Leaves the oracle's last 100 digits for the whole part and the rounding.
_SPARE_DIGITS = 20  # Seven for the whole part, and the rest to make a second attempt very rare.


class Engine(enum.StrEnum):
    EXACT = "exact"
    FAST = "fast"


EngineOption = Annotated[
    Engine, typer.Option(help="The oracle, or float64 (good to about 12 digits).")
]
RawOption = Annotated[
    bool, typer.Option("--raw", help="Give the raw upper limit instead of the monotone one.")
]


@dataclass(frozen=True)
class Settings:
    """How limits are computed and printed. With `decimals`, `digits` is only where work starts."""

    engine: Engine
    monotone: bool
    digits: int
    decimals: int | None = None

    @classmethod
    def parse(
        cls, engine: Engine, raw: bool, digits: str | None, decimals: str | None = None
    ) -> Self:
        """The settings for these options."""
        is_fast = engine is Engine.FAST
        if decimals is not None:
            if digits is not None:
                raise InputError("give --digits or --decimals, not both")
            places = inputs.whole("decimals", decimals, 0, _MAX_DECIMALS)
            settings, asked = cls(engine, not raw, places + _SPARE_DIGITS, places), places
        else:
            default = _FLOAT_DIGITS if is_fast else _ORACLE_DIGITS
            asked = default if digits is None else inputs.digits(digits)
            settings = cls(engine, not raw, asked)
        if is_fast and asked > _FLOAT_DIGITS:
            raise RangeError(
                f"float64 cannot give {asked} digits; ask for {_FLOAT_DIGITS} or fewer, "
                "or use --engine exact"
            )
        return settings

    @property
    def convention(self) -> str:
        """Which upper limit is given."""
        return "monotone" if self.monotone else "raw"

    def check_size(self, n: int, b: Fraction) -> None:
        """Refuses what the engine would refuse, before any work is done."""
        tails = fast_tails if self.engine is Engine.FAST else exact_tails
        inputs.check_size(tails.LARGEST, n=n, b=b)

    def compute(self, n: int, b: Fraction, cl: Level, digits: int | None = None) -> Interval:
        """One interval, from the chosen engine."""
        if self.engine is Engine.FAST:
            return fcexact.fast.interval(n, b, cl, monotone=self.monotone)
        return fcexact.interval(n, b, cl, digits=digits or self.digits, monotone=self.monotone)

    def record(self, n: int, b: Fraction, cl: Level) -> Record:
        """One interval as a CSV row or JSON object."""
        rounding: Record
        if self.decimals is None:
            rounding = {"digits": self.digits}
            limits = limit_texts(self.compute(n, b, cl), self.digits)
        else:
            rounding = {"digits": None, "decimals": self.decimals}
            limits = self._fixed_texts(n, b, cl, self.decimals)
        return {
            "n": input_text(n),
            "b": input_text(b),
            "cl": input_text(cl),
            "lower": limits.pop("lower"),
            "upper": limits.pop("upper"),
            "convention": self.convention,
            "method": "fc",
            "engine": self.engine.value,
            **rounding,
            **limits,
            "format_version": FORMAT_VERSION,
        }

    def _fixed_texts(self, n: int, b: Fraction, cl: Level, decimals: int) -> dict[str, str]:
        """The limits to so many places. Each is rounded only if its whole error range agrees."""
        for digits in (self.digits, inputs.MAX_DIGITS):
            result = self.compute(n, b, cl, digits)
            limits = {name: exactly(getattr(result, name)) for name in LIMITS}
            error = Fraction(2, 10**digits) if self.engine is Engine.EXACT else 0
            low, high = (
                {name: notation.fixed(limit * factor, decimals) for name, limit in limits.items()}
                for factor in (1 - error, 1 + error)
            )
            if low == high:
                return low
        raise PrecisionError(
            f"a limit for n = {n}, b = {inputs.quote(b)} is too close to a rounding boundary "
            f"at {decimals} decimals; use --digits"
        )
