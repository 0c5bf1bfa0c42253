"""`fcexact significance`."""

import itertools
from argparse import Namespace
from decimal import Decimal
from fractions import Fraction

from fcexact import inputs, notation, ranges
from fcexact.cli import options
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.errors import InputError, RangeError
from fcexact.models.declarations import B_SIGMA, BACKGROUND
from fcexact.models.known_background import KnownBackground
from fcexact.models.on_off import OFF, TAU, OnOff
from fcexact.records import Record
from fcexact.results import input_text
from fcexact.searches import reach
from fcexact.searches.approximations import approximations
from fcexact.searches.excess import Measurement
from fcexact.searches.significances import given, measurement, significance_of

_ROUGH_DIGITS = 4  # Of an approximation.


def _run(arguments: Namespace) -> None:
    """The one-sided significance of N events over a background B.

    A table for reading has the usual approximations beside the exact z.

    Examples:
      fcexact significance 9 3 --digits 4
      fcexact significance 5:12 3+-0.5 --digits 4
      fcexact significance 140 --off 100 --tau 1.2 --digits 4
      fcexact significance --signal 0.5 0.2 --luminosity 1,10,100 --digits 3
    """
    output, digits = Output.parse(arguments), options.digits(arguments)
    if is_median := arguments.signal is not None:
        if arguments.n is not None and arguments.background is not None:
            raise InputError("give N or --signal, not both")
        arguments.background = arguments.n
        values = ranges.expand("--signal", arguments.signal, lambda x: inputs.mean("signal", x))
    elif arguments.n is None:
        raise InputError("give the count N, or --signal for the median count of a signal")
    else:
        values = [Fraction(n) for n in ranges.expand("n", arguments.n, inputs.count)]
    cases = models(arguments, len(values))

    def record(case: tuple[Measurement, Fraction | None], value: Fraction) -> Record:
        (model, luminosity), n = case, int(value)
        found: Record = {"luminosity": input_text(luminosity)} if luminosity else {}
        if is_median:
            law = KnownBackground(model.known_background()) if isinstance(model, OnOff) else model
            signal = inputs.mean("signal", value * (luminosity or 1))
            n, value = reach.median_count(law, signal), law.b + signal
            found["signal"] = input_text(signal)
        found |= significance_of(model, n, digits).as_dict()
        for name, z in approximations(model, value).items() if output.is_for_reading else ():
            found[name] = None if z is None else notation.significant(z, _ROUGH_DIGITS)
        return found

    title = "Median significance of a signal" if is_median else "Significance"
    records = itertools.starmap(record, itertools.product(cases, values))
    first, luminosity = cases[0]
    keys = [*["luminosity"] * bool(luminosity), *["signal"] * is_median, "n", *given(first)]
    heads = {key: key for key in (*keys, "p_value", "z", *approximations(first, Fraction(0)))}
    listing = Listing(f"{title}, one-sided: the exact z, then its approximations", heads)
    output.write(records, listing, len(cases) * len(values))


def models(arguments: Namespace, rows: int = 1) -> list[tuple[Measurement, Fraction | None]]:
    """The model for each background and luminosity, with the luminosity if any is given."""
    b, keywords = inputs.with_error(
        options.given_background(arguments), options.keywords(arguments)
    )
    scales = [None] if arguments.luminosity is None else ranges.luminosities(arguments.luminosity)
    backgrounds = [inputs.NO_B] if b is None else ranges.expand("b", str(b), BACKGROUND.read)
    off = keywords.get(OFF.name)
    offs = [None] if off is None else ranges.expand("--off", str(off), OFF.read)
    ranges.check_cells("the table", rows * len(scales) * len(backgrounds) * len(offs))
    found: list[tuple[Measurement, Fraction | None]] = []
    for b, off, scale in itertools.product(backgrounds, offs, scales):
        model = measurement(b, keywords | {OFF.name: off})
        if scale:
            if isinstance(model, OnOff):
                raise InputError("--luminosity scales B, and cannot scale a count such as --off")
            model = reach.scaled(model, scale)
        found.append((model, scale))
    return found


def note(interval: Record) -> str:
    """The significance, for an interval at a level in sigmas that excludes 0."""
    level, lower = str(interval["cl"]), Decimal(str(interval["lower"]))
    if not level.endswith("sigma") or "total" in interval or lower.is_nan() or not lower:
        return ""
    keywords = {name: interval.get(name) for name in (B_SIGMA.name, OFF.name, TAU.name)}
    try:
        model = measurement(interval.get("b", inputs.NO_B), keywords)
        z = significance_of(model, inputs.count(interval["n"]), 3).as_dict()["z"]
    except RangeError:  # An on/off interval can be had at sizes where its significance cannot.
        return ""
    return f"The level {level} is two-sided. The one-sided significance of the excess is {z} sigma."


B_SIGMA_OPTION = Option("--b-sigma", "X", B_SIGMA.meaning)

COMMAND = Command(
    _run,
    [
        Option("n", "N", f"the numbers of events observed: {options.LIST}", nargs="?"),
        *options.background("the expected backgrounds, such as 3, 1:5 or 2+-0.5 (default: 0)"),
        Option("--signal", "LIST", "in place of N: take the median count of these signals"),
        B_SIGMA_OPTION,
        Option("--off", "LIST", f"in place of B: {OFF.meaning}"),
        Option("--tau", "X", TAU.meaning),
        Option("--luminosity", "LIST", "take B, its error and --signal as those at luminosity 1"),
        options.DIGITS,
        *options.OUTPUT,
    ],
)
