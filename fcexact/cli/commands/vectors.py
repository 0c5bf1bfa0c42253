"""`fcexact vectors`."""

import itertools
from argparse import Namespace

from fcexact import inputs, ranges
from fcexact.cli import options
from fcexact.cli.output import formats
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.constructions import choose
from fcexact.constructions.engines import Calculator
from fcexact.errors import InputError
from fcexact.records import DISTANCES, Record

_LEVELS = "0.6827,0.9,0.95,0.99"


def _run(arguments: Namespace) -> None:
    """Seeded cases with exact answers, for a test suite in any language.

    Examples:
      fcexact vectors --count 10 --digits 8
      fcexact vectors --count 50 --seed 7 --max-n 20 --max-b 15 --cl 0.9 -o vectors.csv
      fcexact vectors --count 20 --max-n 1e400 --max-b 1e400 --format csv
    """
    from fcexact.testing.seams import Bounds
    from fcexact.testing.vectors import vectors

    output = Output.parse(arguments)
    if output.is_for_reading and output.form != "table":
        raise InputError(f"vectors are not written as {output.form}; use csv, json or table")
    total = inputs.whole("count", arguments.count, 1, ranges.MAX_CELLS)
    seed = inputs.whole("seed", arguments.seed, 0, 2**64 - 1)
    keywords = options.keywords(arguments)
    construction = choose(arguments.method, not arguments.raw, **keywords)
    largest = keywords.get(construction.second.name, arguments.max_b)
    bounds = Bounds.parse(0, arguments.max_n, 0, largest)
    calculator = Calculator.parse(construction, "exact", arguments.digits)
    drawn = vectors(seed, bounds, ranges.levels(arguments.cl), construction, calculator.digits)
    cases = list(itertools.islice(drawn, total))

    def marks(kind: str) -> Record:
        return {"kind": kind, "seed": str(seed)}

    records = (calculator.record(n, b, cl) | marks(kind) for n, b, cl, kind in cases)
    outline = calculator.outline(*cases[0][:3]) | marks("")
    columns = formats.csv_columns([outline], calculator.may_print_alike(bounds.max_n))
    how = f"{construction.convention} upper limits"
    title = f"Test vectors, seed {seed}, {how if construction.has_correction else construction}"
    distances = [key for key in columns if key in DISTANCES]
    shown = "n", construction.second.name, "cl", "lower", "upper", *distances, "kind"
    output.write(records, Listing(title, {key: key for key in shown}), total, columns)


COMMAND = Command(
    _run,
    [
        Option("--count", "K", "how many cases (default: 100)", default="100"),
        Option("--seed", "S", "the same seed gives the same cases (default: 0)", default="0"),
        Option("--max-n", "N", "the largest count, up to 1e1000 (default: 200)", default="200"),
        Option("--max-b", "B", "the largest background, likewise (default: 100)", default="100"),
        Option("--cl", "LIST", f"the levels to draw from (default: {_LEVELS})", default=_LEVELS),
        options.DIGITS,
        options.RAW,
        Option(
            "--format",
            "NAME",
            "table (default), csv or json",
            choices=formats.FORMATS,
            type=str.lower,
        ),
        options.OUTPUT[1],
        *options.method(second="LARGEST"),
    ],
)
