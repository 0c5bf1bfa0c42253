"""`fcexact gaussian`."""

from argparse import Namespace

from fcexact import inputs, variants
from fcexact.cli import options
from fcexact.cli.output.layouts import INTERVAL, Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option


def _run(arguments: Namespace) -> None:
    """The interval for a non-negative mean, from a normal measurement X.

    Examples:
      fcexact gaussian -1.8
      fcexact gaussian 4.2 --sigma 2 --cl 95% --digits 5
    """
    output, digits = Output.parse(arguments), options.digits(arguments)
    x, given = inputs.with_error(arguments.x, {"sigma": arguments.sigma}, "x", "sigma")
    sigma = "1" if given["sigma"] is None else str(given["sigma"])
    result = variants.gaussian(str(x), arguments.cl, sigma=sigma, digits=digits)
    record = result.as_dict()
    title = "Feldman-Cousins interval for a normal x = {x} +- {sigma}, CL = {cl}".format_map(record)
    heads = {name: name for name in ("x", "sigma", INTERVAL)}
    output.write(
        [record], Listing(title, heads, lambda _: f"{title}\n  {result}", lambda _: record)
    )


COMMAND = Command(
    _run,
    [
        Option("x", "X", "the measurement, such as -1.8 or 4.2+-2"),
        Option("--sigma", "S", "its standard deviation (default: 1)"),
        options.LEVEL,
        options.DIGITS,
        *options.OUTPUT,
    ],
)
