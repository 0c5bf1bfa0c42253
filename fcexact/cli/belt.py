"""`fcexact belt`."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Annotated

import typer

import fcexact
from fcexact import inputs
from fcexact.cli import options, output, terminal
from fcexact.cli.formats import Format, Record
from fcexact.cli.listing import Listing
from fcexact.errors import InputError
from fcexact.inputs import Level
from fcexact.results import input_text, value_text
from fcexact.studies.ranks import ranked

_RANK_HEADS = {
    "n": "n",
    "probability": "probability",
    "best_mu": "best mu",
    "best_probability": "best probability",
    "ratio": "ratio",
    "rank": "rank",
    "accepted": "accepted",
}


def belt(
    context: typer.Context,
    b: options.Background,
    cl: options.OneLevel = "0.9",
    mu_max: Annotated[
        str | None, typer.Option(metavar="M", help="Where the belt ends; 15 if not given.")
    ] = None,
    mu: Annotated[
        str | None, typer.Option(metavar="M", help="Explain the ordering at this one signal.")
    ] = None,
    digits: options.Digits = None,
    form: options.AnyFormat = None,
    path: options.Output = None,
) -> None:
    """The signals at which the accepted counts change, over a background B.

    \b
    Examples:
      fcexact belt 3 --mu-max 5 --digits 6
      fcexact belt 3 --mu 0.5 --digits 3
    """
    with terminal.reporting_failures():
        options.refuse_strays(context, [b], "B")
        if mu is not None and mu_max is not None:
            raise InputError("give --mu or --mu-max, not both")
        case = inputs.mean("b", b), inputs.level(cl), options.significant_digits(digits)
        where = output.choose_format(path, form), path
        if mu is None:
            _stretches(inputs.mean("mu_max", "15" if mu_max is None else mu_max), *case, *where)
        else:
            _ranks(inputs.mean("mu", mu), *case, *where)


def _stretches(
    top: Fraction, b: Fraction, cl: Level, digits: int, form: Format, path: Path | None
) -> None:
    given: Record = {"b": input_text(b), "cl": input_text(cl)}

    def records() -> Iterator[Record]:
        for start, end, n1, n2 in fcexact.belt(b, cl, mu_max=top, digits=digits):
            ends = {"start": value_text(start, digits), "end": value_text(end, digits)}
            yield given | ends | {"n1": str(n1), "n2": str(n2), "digits": digits}

    title = "Feldman-Cousins belt for b = {b}, CL = {cl}".format_map(given)
    heads = {"start": "from mu", "end": "to mu", "n1": "n1", "n2": "n2"}
    Listing(title, heads).write(records, None, form, path)


def _ranks(
    mu: Fraction, b: Fraction, cl: Level, digits: int, form: Format, path: Path | None
) -> None:
    (n1, n2, total), rows = ranked(mu, b, cl, digits)
    given: Record = {"mu": input_text(mu), "b": input_text(b), "cl": input_text(cl)}

    def records() -> Iterator[Record]:
        for row in rows:
            yield given | {
                "n": input_text(row.n),
                "probability": value_text(row.probability, digits),
                "best_mu": input_text(row.best_mu),
                "best_probability": value_text(row.best_probability, digits),
                "ratio": value_text(row.ratio, digits),
                "rank": row.rank,
                "accepted": row.accepted,
                "digits": digits,
            }

    title = "At mu = {mu}, b = {b}, CL = {cl}".format_map(given)
    title += f": n = {n1} to {n2} is accepted, with probability {value_text(total, digits)}"
    Listing(title, _RANK_HEADS).write(records, None, form, path)
