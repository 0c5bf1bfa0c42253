"""`fcexact belt`."""

from argparse import Namespace
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

import fcexact
from fcexact import inputs, notation
from fcexact.cli import options
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.errors import InputError
from fcexact.inputs import Level
from fcexact.records import FORMAT_VERSION, Record
from fcexact.results import input_text, value_text
from fcexact.studies.ranks import RankedCount, ranked

_LONGEST_COUNT = 24  # Digits.


def _run(arguments: Namespace) -> None:
    """The signals at which the accepted counts change.

    Examples:
      fcexact belt 3 --mu-max 5 --digits 6
      fcexact belt 1e18 --mu-min 1e9 --mu-max +2 --digits 14
      fcexact belt 3 --mu 0.5 --digits 3
    """
    for flag, end in (("--mu-max", arguments.mu_max), ("--mu-min", arguments.mu_min)):
        if arguments.mu is not None and end is not None:
            raise InputError(f"give --mu or {flag}, not both")
    case = inputs.mean("b", arguments.b), inputs.level(arguments.cl), options.digits(arguments)
    output = Output.parse(arguments)
    if arguments.mu is None:
        records, listing = _stretches(window(arguments), *case)
        output.write(
            *(_shortened(list(records), listing) if output.is_for_reading else (records, listing))
        )
    else:
        output.write(*_ranks(inputs.mean("mu", arguments.mu), *case))


def window(arguments: Namespace) -> tuple[Fraction, Fraction]:
    """The signals that `WINDOW` gives."""
    low, top = inputs.mean("mu_min", arguments.mu_min or 0), arguments.mu_max or "+15"
    return low, inputs.mean("mu_max", top) + (low if top.startswith("+") else 0)


def _stretches(
    signals: tuple[Fraction, Fraction], b: Fraction, cl: Level, digits: int
) -> tuple[Iterator[Record], Listing]:
    given: Record = {"b": input_text(b), "cl": input_text(cl)}
    low, high = signals

    def records() -> Iterator[Record]:
        for stretch in fcexact.belt(b, cl, mu_min=low, mu_max=high, digits=digits):
            ends = dict(zip(("start", "end"), stretch.texts(), strict=True))
            counts = {"n1": str(stretch.n1), "n2": str(stretch.n2)}
            yield given | ends | counts | _ending(stretch.digits)

    title = "Feldman-Cousins belt for b = {b}, CL = {cl}".format_map(given)
    listing = Listing(title, {"start": "from mu", "end": "to mu", "n1": "n1", "n2": "n2"})
    return records(), listing


def _shortened(records: list[Record], listing: Listing) -> tuple[list[Record], Listing]:
    """Numbers that are too long to read, as offsets from the first stretch's."""
    first = {key: str(records[0][key]) for key in listing.heads} | {"end": str(records[0]["start"])}
    if len(first["n2"]) <= _LONGEST_COUNT:
        return records, listing

    def offset(text: str, origin: str) -> str:
        decimals = max(-int(Decimal(text).as_tuple().exponent), 0)
        return (
            text if origin == "0" else notation.fixed(Fraction(text) - Fraction(origin), decimals)
        )

    rows: list[Record] = [
        {key: offset(str(row[key]), first[key]) for key in first} for row in records
    ]
    mu = input_text(Fraction(first["start"]))
    title = f"{listing.title}, as offsets from mu = {mu}, n1 = {first['n1']} and n2 = {first['n2']}"
    return rows, Listing(title, listing.heads)


def _ranks(mu: Fraction, b: Fraction, cl: Level, digits: int) -> tuple[Iterator[Record], Listing]:
    (n1, n2, total), rows = ranked(mu, b, cl, digits)
    given: Record = {"mu": input_text(mu), "b": input_text(b), "cl": input_text(cl)}

    def record(row: RankedCount) -> Record:
        return given | {
            "n": input_text(row.n),
            "probability": value_text(row.probability, digits),
            "best_mu": input_text(row.best_mu),
            "best_probability": value_text(row.best_probability, digits),
            "ratio": value_text(row.ratio, digits),
            "rank": row.rank,
            "accepted": row.accepted,
            **_ending(digits),
        }

    title = "At mu = {mu}, b = {b}, CL = {cl}".format_map(given)
    title += f": n = {n1} to {n2} is accepted, with probability {value_text(total, digits)}"
    return map(record, rows), Listing(
        title, {key: key.replace("_", " ") for key in RankedCount._fields}
    )


def _ending(digits: int) -> Record:
    return {"digits": digits, "format_version": FORMAT_VERSION}


WINDOW = [
    Option("--mu-min", "M", "the signal at which the belt starts (default: 0)"),
    Option("--mu-max", "M", "the signal at which it ends, or +W for a width (default: +15)"),
]

COMMAND = Command(
    _run,
    [
        Option("b", "B", "the expected background"),
        *WINDOW,
        Option("--mu", "M", "explain the ordering of the counts at this one signal"),
        options.LEVEL,
        options.DIGITS,
        *options.OUTPUT,
    ],
)
