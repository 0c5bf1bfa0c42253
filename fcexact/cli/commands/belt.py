"""`fcexact belt`."""

from argparse import Namespace
from collections.abc import Iterator
from fractions import Fraction

import fcexact
from fcexact import inputs
from fcexact.cli import options
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.errors import InputError
from fcexact.inputs import Level
from fcexact.records import FORMAT_VERSION, Record
from fcexact.results import input_text, value_text
from fcexact.studies.ranks import Row, ranked


def _run(arguments: Namespace) -> None:
    """The signals at which the accepted counts change.

    Examples:
      fcexact belt 3 --mu-max 5 --digits 6
      fcexact belt 3 --mu 0.5 --digits 3
    """
    if arguments.mu is not None and arguments.mu_max is not None:
        raise InputError("give --mu or --mu-max, not both")
    case = inputs.mean("b", arguments.b), inputs.level(arguments.cl), options.digits(arguments)
    output = Output.parse(arguments)
    if arguments.mu is None:
        output.write(*_stretches(inputs.mean("mu_max", arguments.mu_max or "15"), *case))
    else:
        output.write(*_ranks(inputs.mean("mu", arguments.mu), *case))


def _stretches(
    top: Fraction, b: Fraction, cl: Level, digits: int
) -> tuple[Iterator[Record], Listing]:
    given: Record = {"b": input_text(b), "cl": input_text(cl)}

    def records() -> Iterator[Record]:
        for start, end, n1, n2 in fcexact.belt(b, cl, mu_max=top, digits=digits):
            ends = {"start": value_text(start, digits), "end": value_text(end, digits)}
            yield given | ends | {"n1": str(n1), "n2": str(n2)} | _ending(digits)

    title = "Feldman-Cousins belt for b = {b}, CL = {cl}".format_map(given)
    return records(), Listing(title, {"start": "from mu", "end": "to mu", "n1": "n1", "n2": "n2"})


def _ranks(mu: Fraction, b: Fraction, cl: Level, digits: int) -> tuple[Iterator[Record], Listing]:
    (n1, n2, total), rows = ranked(mu, b, cl, digits)
    given: Record = {"mu": input_text(mu), "b": input_text(b), "cl": input_text(cl)}

    def record(row: Row) -> Record:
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
    return map(record, rows), Listing(title, {key: key.replace("_", " ") for key in Row._fields})


def _ending(digits: int) -> Record:
    return {"digits": digits, "format_version": FORMAT_VERSION}


COMMAND = Command(
    _run,
    [
        Option("b", "B", "the expected background"),
        Option("--mu-max", "M", "the signal at which the belt ends (default: 15)"),
        Option("--mu", "M", "explain the ordering of the counts at this one signal"),
        options.LEVEL,
        options.DIGITS,
        *options.OUTPUT,
    ],
)
