"""Records of the limits to expect with no signal, and of the rates that they give."""

from dataclasses import dataclass
from fractions import Fraction

from fcexact import fast, inputs, notation
from fcexact.constructions.engines import Calculator
from fcexact.exact.precision import Real, settle, size_of
from fcexact.fast.calls import check_sensitivity, check_size
from fcexact.inputs import Level
from fcexact.multiprecision import to_fraction
from fcexact.records import FORMAT_VERSION, Record
from fcexact.results import input_text
from fcexact.studies import sensitivities

BANDS = ("minus_2_sigma", "minus_1_sigma", "median", "plus_1_sigma", "plus_2_sigma")


@dataclass(frozen=True)
class Projection:
    """The mean upper limit or, with `expected`, the median and its bands."""

    calculator: Calculator
    expected: bool

    @property
    def keys(self) -> tuple[str, ...]:
        """Those of the limits."""
        return BANDS if self.expected else ("sensitivity",)

    def rate_key(self, key: str) -> str:
        """That of a limit over the luminosity."""
        return f"{key}_rate" if self.expected else "rate"

    def check(self, b: Fraction, cl: Level) -> None:
        """Refuses a background that could not be finished."""
        construction, digits = self.calculator.construction, self.calculator.digits
        inputs.mean("b", b)  # A product with a luminosity may be out of range.
        if self.expected:
            highest = sensitivities.expected_counts(b)[-1]
            if self.calculator.engine == "fast":
                check_size("the count at +2 sigma, n", highest)
            construction.check(highest, b, cl, digits)
        elif self.calculator.engine == "fast":
            check_sensitivity(b)
        else:
            sensitivities.check_sensitivity(construction, b, cl, digits)

    def record(self, cl: Level, background: Fraction, luminosity: Fraction | None) -> Record:
        """With a luminosity, the background is that at luminosity 1."""
        b, construction = background * (luminosity or 1), self.calculator.construction
        limits = dict(zip(self.keys, self._limits(inputs.mean("b", b), cl), strict=True))
        record: Record = {"b": input_text(b), "cl": input_text(cl)}
        record |= {key: self._text(limit, Fraction(1), b) for key, limit in limits.items()}
        if luminosity is not None:
            record["luminosity"] = input_text(luminosity)
            record |= {self.rate_key(k): self._text(x, luminosity, b) for k, x in limits.items()}
        return record | {
            "convention": construction.convention,
            "method": construction.name,
            **{name: input_text(value) for name, value in construction.values_at(b).items()},
            "engine": self.calculator.engine,
            "digits": self.calculator.digits,
            "format_version": FORMAT_VERSION,
        }

    def _limits(self, b: Fraction, cl: Level) -> list[Real | float]:
        construction, is_fast = self.calculator.construction, self.calculator.engine == "fast"
        if not self.expected and is_fast:
            return [fast.sensitivity(b, cl, monotone=construction.monotone)]
        if not self.expected:
            return [sensitivities.mean_limit(construction, b, cl)]
        counts = sensitivities.expected_counts(b)
        if is_fast:
            return [fast.interval(n, b, cl, monotone=construction.monotone).upper for n in counts]
        return [sensitivities.upper_limit(construction, n, b, cl) for n in counts]

    def _text(self, limit: Real | float, scale: Fraction, b: Fraction) -> str:
        """The limit over the scale, rounded once."""
        digits = self.calculator.digits
        if isinstance(limit, float):
            return notation.significant(Fraction(limit) / scale, digits)
        quotient = settle(lambda bits: limit(bits) / scale, digits, size_of(b))
        return notation.significant(to_fraction(quotient), digits)
