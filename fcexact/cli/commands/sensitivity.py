"""`fcexact sensitivity`."""

import bisect
import itertools
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from fcexact import inputs, ranges
from fcexact.cli import options, terminal
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.notes import Tightenings
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.constructions.engines import Calculator
from fcexact.inputs import Level
from fcexact.records import Record
from fcexact.results import input_text
from fcexact.studies import means
from fcexact.studies.projections import BANDS, Projection
from fcexact.studies.sensitivities import with_background

_HEADS = dict(zip(BANDS, ("-2 sigma", "-1 sigma", "median", "+1 sigma", "+2 sigma"), strict=True))


def _run(arguments: Namespace) -> None:
    """The mean upper limit when there is no signal.

    With no --digits it gives 30, or as many as can be proved at a large background.

    Examples:
      fcexact sensitivity 0:3 --digits 5
      fcexact sensitivity 1.2+-0.3 --digits 3
      fcexact sensitivity 1e20,1e400 --digits 6
      fcexact sensitivity 3,1e400 --expected --digits 3
      fcexact sensitivity 0.2 --luminosity 1,10,100 --digits 4
    """
    output = Output.parse(arguments)
    given = options.given_background(arguments, options.PUBLISHED_BACKGROUNDS)
    listed, keywords = inputs.with_error(given, options.keywords(arguments))
    construction = with_background(arguments.method, not arguments.raw, keywords)
    calculator = Calculator.parse(construction, arguments.engine, arguments.digits)
    projection = Projection(calculator, arguments.expected, or_fewer=arguments.digits is None)
    levels = ranges.levels(arguments.cl)
    backgrounds = ranges.expand("b", str(listed), construction.second.read)
    scales = [None] if arguments.luminosity is None else ranges.luminosities(arguments.luminosity)
    total = len(levels) * len(backgrounds) * len(scales)
    ranges.check_cells("the table", total)
    for cl in levels:
        for b, scale in _extremes(backgrounds, scales):
            projection.check(cl, b, scale)
    tightenings = Tightenings(not arguments.raw, "median" if arguments.expected else "sensitivity")

    def record(cl: Level, b: Fraction, scale: Fraction | None) -> Record:
        def remake(other: Calculator, b: Fraction) -> Record:
            return replace(projection, calculator=other).record(cl, b, scale)

        return tightenings.compare(remake(calculator, b), calculator, b, remake)

    records = itertools.starmap(record, itertools.product(levels, backgrounds, scales))
    output.write(records, _listing(projection, levels, arguments.luminosity is not None), total)
    if tightenings.note():
        terminal.say(tightenings.note())


def _extremes(
    backgrounds: list[Fraction], scales: Sequence[Fraction | None]
) -> list[tuple[Fraction, Fraction | None]]:
    """The cases likeliest to be refused: the largest, and the first after each fall in digits."""

    def size(case: tuple[Fraction, Fraction | None]) -> Fraction:
        return case[0] * (case[1] or 1)

    cases = sorted(itertools.product(backgrounds, scales), key=size)
    falls = [bisect.bisect(cases, Fraction(b), key=size) for b in means.FALLS]
    return [cases[index] for index in (*falls, -1) if index < len(cases)]


def _listing(projection: Projection, levels: list[Level], is_scaled: bool) -> Listing:
    calculator, construction = projection.calculator, projection.calculator.construction
    title, limits = "Mean upper limits", {"sensitivity": "sensitivity"}
    if projection.expected and is_scaled:
        title = "Expected upper limits on the rate"
        limits = {projection.rate_key(key): head for key, head in _HEADS.items()}
    elif projection.expected:
        title, limits = "Expected upper limits", _HEADS
    elif is_scaled:
        limits["rate"] = "rate"
    parts, heads = [f"{title} with no signal"], {}
    if len(levels) > 1:
        heads["cl"] = "CL"
    else:
        parts.append(f"CL = {input_text(levels[0])}")
    if is_scaled:
        heads["luminosity"] = "luminosity"
    how = f"{construction.convention}, {calculator.engine} engine"
    method = f"method {construction}" + " at luminosity 1" * (
        is_scaled and any(construction.values)
    )
    parts.append(how if construction.has_correction else method)
    return Listing(", ".join(parts), heads | {"b": "b"} | limits)


COMMAND = Command(
    _run,
    [
        *options.background(f"backgrounds: {options.LIST} (default: 0 to 15)"),
        Option("--expected", None, "give the median limit and its bands, instead of the mean"),
        options.LUMINOSITY,
        options.LEVELS,
        options.DIGITS,
        options.RAW,
        *options.OUTPUT,
        Option(
            "--engine",
            "NAME",
            "exact (default: every digit is right) or fast (float64, about 12 digits)",
            choices=["exact", "fast"],
            type=str.lower,
            default="exact",
        ),
        *options.method(options.with_a_background()),
    ],
)
