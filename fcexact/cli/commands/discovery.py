"""`fcexact discovery`."""

import itertools
from argparse import Namespace
from fractions import Fraction
from typing import cast

from fcexact.cli import options
from fcexact.cli.commands.significance import B_SIGMA_OPTION, models
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.errors import InputError
from fcexact.records import Record
from fcexact.results import input_text
from fcexact.searches import reach
from fcexact.searches.excess import Counted
from fcexact.searches.results import Settled
from fcexact.searches.significances import discovery_of, given


def _run(arguments: Namespace) -> None:
    """The count that would be a discovery, and the least signal that gives it.

    Examples:
      fcexact discovery 3 --digits 4
      fcexact discovery 0:5 --sigmas 3 --power 90% --digits 4
      fcexact discovery 0.2+-0.04 --luminosity 1,10,100 --digits 3
    """
    output, digits = Output.parse(arguments), options.digits(arguments)
    if options.given_background(arguments) is None:
        raise InputError("give the expected background B, as in: fcexact discovery 3")
    sigmas, power = reach.goal(arguments.sigmas, arguments.power)
    cases = cast("list[tuple[Counted, Fraction | None]]", models(arguments))

    def record(model: Counted, luminosity: Fraction | None) -> Record:
        result, signal = discovery_of(model, sigmas, power, digits)
        if luminosity is None:
            return result.as_dict()
        rate = Settled.of(lambda bits: signal(bits) / luminosity, digits, model.size(result.count))
        return {"luminosity": input_text(luminosity), **result.as_dict(), "rate": rate.text(digits)}

    keys = [*given(cases[0][0]), "count", "p_value", "signal"]
    heads = {key: key for key in (["luminosity", *keys, "rate"] if cases[0][1] else keys)}
    title = (
        f"Discovery at {input_text(sigmas)} sigma, one-sided, with a power of {input_text(power)}"
    )
    output.write(itertools.starmap(record, cases), Listing(title, heads), len(cases))


GOAL = [
    Option("--sigmas", "Z", "the significance of a discovery, one-sided (default: 5)", default="5"),
    Option("--power", "P", "the chance of discovering the signal (default: 0.5)", default="0.5"),
    B_SIGMA_OPTION,
]

COMMAND = Command(
    _run,
    [
        *options.background("the expected backgrounds, such as 3, 0:5 or 2+-0.5"),
        *GOAL,
        Option("--luminosity", "LIST", "take B and its error as those at luminosity 1"),
        options.DIGITS,
        *options.OUTPUT,
    ],
)
