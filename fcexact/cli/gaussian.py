"""`fcexact gaussian`."""

import sys
from typing import Annotated

import typer

from fcexact import variants
from fcexact.cli import formats, options, terminal
from fcexact.cli.formats import PlainFormat, Record
from fcexact.progress import progress
from fcexact.results import input_text, limit_texts


def gaussian(
    context: typer.Context,
    x: Annotated[str, typer.Argument(metavar="X", help="The measurement, which may be negative.")],
    cl: options.OneLevel = "0.9",
    sigma: Annotated[str, typer.Option(metavar="S", help="Its standard deviation.")] = "1",
    digits: options.Digits = None,
    form: options.OneFormat = PlainFormat.TABLE,
) -> None:
    """The interval for a mean that cannot be negative, from a normal measurement X.

    \b
    Examples:
      fcexact gaussian -1.8
      fcexact gaussian 4.2 --sigma 2 --cl 95% --digits 5
    """
    with terminal.reporting_failures():
        options.refuse_strays(context, [x], "X")
        with progress(None):
            result = variants.gaussian(
                x, cl, sigma=sigma, digits=options.significant_digits(digits)
            )
        record: Record = {name: input_text(getattr(result, name)) for name in ("x", "sigma", "cl")}
        if form is PlainFormat.TABLE:
            title = "Feldman-Cousins interval for a normal x = {x} +- {sigma}, CL = {cl}"
            sys.stdout.write(f"{title.format_map(record)}\n  {result}\n")
            return
        record |= limit_texts(result, result.digits)
        del record["raw_upper"]
        record |= {"method": "gaussian", "engine": "exact", "digits": result.digits}
        sys.stdout.write(
            formats.one_record(record | {"format_version": formats.FORMAT_VERSION}, form)
        )
