"""`fcexact sensitivity`."""

import enum
import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated

import typer

from fcexact import fast, inputs, notation, ranges
from fcexact.cli import options, output, terminal
from fcexact.cli.engines import Engine, Settings
from fcexact.cli.formats import Record
from fcexact.cli.listing import Listing
from fcexact.constructions import FC, choose
from fcexact.errors import InputError
from fcexact.exact.precision import Real, settle, size_of
from fcexact.fast.calls import check_sensitivity, check_size
from fcexact.inputs import Level
from fcexact.multiprecision import to_fraction
from fcexact.results import input_text
from fcexact.studies import sensitivities

_BANDS = {
    "minus_2_sigma": "-2 sigma",
    "minus_1_sigma": "-1 sigma",
    "median": "median",
    "plus_1_sigma": "+1 sigma",
    "plus_2_sigma": "+2 sigma",
}


class _Engine(enum.StrEnum):
    EXACT = "exact"
    FAST = "fast"


def sensitivity(
    context: typer.Context,
    backgrounds: Annotated[
        str | None,
        typer.Argument(
            metavar="[B]",
            help="Backgrounds: numbers and START:STOP:STEP ranges; by default, 0 to 15.",
        ),
    ] = None,
    b: Annotated[str | None, typer.Option(metavar="LIST", help="The same as B.")] = None,
    cl: options.Levels = "0.9",
    expected: Annotated[
        bool, typer.Option("--expected", help="Give the median and its bands instead of the mean.")
    ] = False,
    luminosity: options.Luminosities = None,
    digits: options.Digits = None,
    raw: options.Raw = False,
    engine: Annotated[_Engine, typer.Option(help="The oracle, or float64.")] = _Engine.EXACT,
    form: options.AnyFormat = None,
    path: options.Output = None,
) -> None:
    """The mean upper limit when there is no signal, over each background B.

    \b
    Examples:
      fcexact sensitivity 0:3 --digits 5
      fcexact sensitivity 3,1e400 --expected --digits 3
      fcexact sensitivity 0.2 --luminosity 1,10,100 --digits 4
    """
    with terminal.reporting_failures():
        options.refuse_strays(context, [backgrounds or ""], "B")
        given = [text for text in (backgrounds, b) if text is not None]
        if len(given) > 1:
            raise InputError("give the backgrounds as B or after --b, not both")
        form = output.choose_format(path, form)
        study = _Study(Settings.parse(Engine(engine), raw, digits), expected)
        listed = given[0] if given else options.PUBLISHED_BACKGROUNDS
        means = ranges.expand("b", listed, functools.partial(inputs.mean, "b"))
        scales = [None] if luminosity is None else ranges.luminosities(luminosity)
        levels = [inputs.level(item) for item in cl.split(",")]
        total = len(levels) * len(means) * len(scales)
        ranges.check_cells("the table", total)
        study.check(max(means) * max(scale or 1 for scale in scales))

        def records() -> Iterator[Record]:
            return itertools.starmap(study.record, itertools.product(levels, means, scales))

        study.listing(levels, luminosity is not None).write(records, total, form, path)


@dataclass(frozen=True)
class _Study:
    settings: Settings
    expected: bool

    @property
    def heads(self) -> dict[str, str]:
        return _BANDS if self.expected else {"sensitivity": "sensitivity"}

    def rate_key(self, key: str) -> str:
        return f"{key}_rate" if self.expected else "rate"

    def check(self, b: Fraction) -> None:
        inputs.mean("b", b)  # A product with a luminosity may be out of range.
        if self.settings.engine is Engine.FAST and self.expected:
            check_size("the count at +2 sigma, n", sensitivities.expected_counts(b)[-1])
        elif self.settings.engine is Engine.FAST:
            check_sensitivity(b)
        elif not self.expected:
            sensitivities.check_sensitivity(FC, b, Fraction(1, 2), self.settings.digits)

    def listing(self, levels: list[Level], scaled: bool) -> Listing:
        title = "Expected upper limits" if self.expected else "Mean upper limits"
        title += " on the rate" * (scaled and self.expected) + " with no signal, "
        heads = {"cl": "CL"} if len(levels) > 1 else {}
        title += "" if heads else f"CL = {input_text(levels[0])}, "
        heads |= {"luminosity": "luminosity", "b": "b"} if scaled else {"b": "b"}
        if scaled and self.expected:
            heads |= {self.rate_key(key): head for key, head in self.heads.items()}
        else:
            heads |= self.heads | ({"rate": "rate"} if scaled else {})
        return Listing(f"{title}{self.settings.convention}, {self.settings.engine} engine", heads)

    def record(self, cl: Level, background: Fraction, scale: Fraction | None) -> Record:
        b = inputs.mean("b", background * (scale or 1))
        limits = dict(zip(self.heads, self._limits(b, cl), strict=True))
        record: Record = {"b": input_text(b), "cl": input_text(cl)}
        record |= {key: self._text(limit, Fraction(1), b) for key, limit in limits.items()}
        if scale is not None:
            record["luminosity"] = input_text(scale)
            record |= {self.rate_key(key): self._text(x, scale, b) for key, x in limits.items()}
        return record | {
            "convention": self.settings.convention,
            "method": "fc",
            "engine": self.settings.engine.value,
            "digits": self.settings.digits,
        }

    def _limits(self, b: Fraction, cl: Level) -> list[Real | float]:
        monotone, is_fast = self.settings.monotone, self.settings.engine is Engine.FAST
        if not self.expected and is_fast:
            return [fast.sensitivity(b, cl, monotone=monotone)]
        if not self.expected:
            return [sensitivities.mean_limit(choose(None, monotone), b, cl)]
        counts = sensitivities.expected_counts(b)
        if is_fast:
            return [fast.interval(n, b, cl, monotone=monotone).upper for n in counts]
        return [sensitivities.upper_limit(choose(None, monotone), n, b, cl) for n in counts]

    def _text(self, limit: Real | float, scale: Fraction, b: Fraction) -> str:
        """The limit over the scale, rounded once."""
        digits = self.settings.digits
        if isinstance(limit, float):
            return notation.significant(Fraction(limit) / scale, digits)
        quotient = settle(lambda bits: limit(bits) / scale, digits, size_of(b))
        return notation.significant(to_fraction(quotient), digits)
