"""Records of the limits to expect with no signal, and of the rates that they give."""

from dataclasses import dataclass, replace
from fractions import Fraction

from fcexact import fast, inputs, notation
from fcexact.constructions import Construction
from fcexact.constructions.engines import Calculator
from fcexact.exact.precision import settle, size_of
from fcexact.fast.calls import check_sensitivity, check_size
from fcexact.inputs import Level
from fcexact.multiprecision import to_fraction
from fcexact.records import FORMAT_VERSION, Record
from fcexact.results import input_text
from fcexact.search.rounding import Limit
from fcexact.studies import bands, means

BANDS = ("minus_2_sigma", "minus_1_sigma", "median", "plus_1_sigma", "plus_2_sigma")


@dataclass(frozen=True)
class Projection:
    """The mean upper limit or, with `expected`, the median and its bands."""

    calculator: Calculator
    expected: bool
    or_fewer: bool = False  # A mean gets as many of the calculator's digits as can be given.

    @property
    def keys(self) -> tuple[str, ...]:
        """Those of the limits."""
        return BANDS if self.expected else ("sensitivity",)

    def rate_key(self, key: str) -> str:
        """That of a limit over the luminosity."""
        return f"{key}_rate" if self.expected else "rate"

    def check(self, cl: Level, background: Fraction, luminosity: Fraction | None) -> None:
        """Refuses a record that could not be finished."""
        construction, b = scaled(self.calculator.construction, background, luminosity)
        if self.calculator.engine == "fast" and self.expected:
            check_size("the count at +2 sigma, n", bands.likely(b)[-1])
        elif self.calculator.engine == "fast":
            check_sensitivity(b)
        elif self.expected:
            bands.check(construction, b, cl, self.calculator.digits)
        else:
            means.check(construction, b, cl, self._digits(construction, b, cl))

    def record(self, cl: Level, background: Fraction, luminosity: Fraction | None) -> Record:
        """With a luminosity, the background and its error are those at luminosity 1."""
        construction, b = scaled(self.calculator.construction, background, luminosity)
        digits, found = self._limits(construction, b, cl, luminosity or Fraction(1))
        limits = dict(zip(self.keys, found, strict=True))
        record: Record = {"b": input_text(b), "cl": input_text(cl)}
        record |= {key: _text(limit, Fraction(1), digits, b) for key, limit in limits.items()}
        if luminosity is not None:
            record["luminosity"] = input_text(luminosity)
            record |= {self.rate_key(k): _text(x, luminosity, digits, b) for k, x in limits.items()}
        return record | {
            "convention": construction.convention,
            "method": construction.name,
            **{name: input_text(value) for name, value in construction.values_at(b).items()},
            "engine": self.calculator.engine,
            "digits": digits,
            "format_version": FORMAT_VERSION,
        }

    def _digits(self, construction: Construction, b: Fraction, cl: Level) -> int:
        wanted = self.calculator.digits
        return (self.or_fewer and means.most_digits(construction, b, cl, wanted)) or wanted

    def _limits(
        self, construction: Construction, b: Fraction, cl: Level, scale: Fraction
    ) -> tuple[int, list[Limit]]:
        """The digits to print, and numbers that round to them as the limits do."""
        digits, monotone = self.calculator.digits, construction.monotone
        if self.calculator.engine == "fast" and self.expected:
            intervals = (fast.interval(n, b, cl, monotone=monotone) for n in bands.likely(b))
            return digits, [Fraction(interval.upper) for interval in intervals]
        if self.calculator.engine == "fast":
            return digits, [Fraction(fast.sensitivity(b, cl, monotone=monotone))]
        if self.expected:
            return digits, [limit for _, limit in bands.quantiles(construction, b, cl)]
        wanted = self._digits(construction, b, cl)
        digits, mean = means.bounded(construction, b, cl, wanted, scale, self.or_fewer)
        return digits, [mean]


def scaled(
    construction: Construction, background: Fraction, luminosity: Fraction | None
) -> tuple[Construction, Fraction]:
    """The construction and b at a luminosity. b's error grows with b; an efficiency's does not."""
    if luminosity is None:
        return construction, background
    values = tuple(
        value * luminosity if parameter.name == "b_sigma" and isinstance(value, Fraction) else value
        for parameter, value in zip(construction.parameters, construction.values, strict=True)
    )
    return replace(construction, values=values), inputs.mean("b", background * luminosity)


def _text(limit: Limit, scale: Fraction, digits: int, b: Fraction) -> str:
    """The limit over the scale, rounded once."""
    if isinstance(limit, Fraction):
        return notation.significant(limit / scale, digits)
    quotient = settle(lambda bits: limit(bits) / scale, digits, size_of(b))
    return notation.significant(to_fraction(quotient), digits)
