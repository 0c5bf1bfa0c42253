"""`fcexact coverage`."""

import functools
from argparse import Namespace
from collections.abc import Iterator

from fcexact import inputs, ranges
from fcexact.cli import options, terminal
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.constructions import FOR_COVERAGE
from fcexact.errors import InputError, PrecisionError
from fcexact.records import FORMAT_VERSION, Record
from fcexact.results import input_text, value_text
from fcexact.studies import coverages
from fcexact.studies.arcs import Setting


def _run(arguments: Namespace) -> None:
    """The probability that the interval holds the true signal.

    With several signals, the last row is the exact minimum over their whole range, or else a
    note says why that cannot be found.

    Examples:
      fcexact coverage 3 --mu 1.05
      fcexact coverage 3 --mu 0:8 --method flip-flop --digits 4
    """
    output, digits = Output.parse(arguments), options.digits(arguments)
    given = options.given_background(arguments)
    setting = Setting.parse(
        arguments.method,
        inputs.NO_B if given is None else given,
        arguments.cl,
        not arguments.raw,
        options.keywords(arguments),
    )
    construction, b, cl = setting
    top = construction.highest_signal or 10
    listed = f"0:{top}:{top}/20" if arguments.mu is None else arguments.mu
    signals = ranges.expand("--mu", listed, functools.partial(inputs.mean, "mu"))
    low, high = min(signals), max(signals)
    setting.check(high, digits)
    notes = []

    def record(signal: str, value: str, kind: str, digits: int) -> Record:
        return {
            "mu": signal,
            construction.truth.name: input_text(b),
            "cl": input_text(cl),
            "coverage": value,
            "kind": kind,
            "convention": construction.convention,
            "method": construction.name,
            **{name: input_text(value) for name, value in construction.values_at(b).items()},
            "digits": digits,
            "format_version": FORMAT_VERSION,
        }

    def records() -> Iterator[Record]:
        for signal in signals:
            value = coverages.coverage_at(signal, setting, digits)
            yield record(input_text(signal), value_text(value, digits), "point", digits)
        if low == high:
            return
        try:
            least = coverages.lowest(setting, low, high, digits)
        except (InputError, PrecisionError) as error:  # The points are still wanted.
            notes.append(f"Note: no minimum is given, as {error}.")
        else:
            where, height = (value_text(number, least.digits) for number in least)
            yield record(where, height, "minimum", least.digits)

    how = f"{construction.convention} upper limits"
    title = f"Coverage for {construction.truth.name} = {input_text(b)}, CL = {input_text(cl)}, "
    title += how if construction.has_correction else f"method {construction}"
    heads = {"mu": "mu", "coverage": "coverage"} | ({"kind": "kind"} if low < high else {})
    output.write(records(), Listing(title, heads), len(signals) + (low < high))
    for note in notes:
        terminal.say(note)


COMMAND = Command(
    _run,
    [
        *options.background("the true background (default: 0)"),
        Option("--mu", "LIST", f"true signals: {options.LIST} (default: 0:10:0.5)"),
        options.LEVEL,
        options.DIGITS,
        options.RAW,
        *options.OUTPUT,
        *options.method(FOR_COVERAGE),
    ],
)
