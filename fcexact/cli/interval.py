"""`fcexact interval`."""

from typing import Annotated

import typer

from fcexact.cli import options, terminal
from fcexact.cli.engines import Engine
from fcexact.cli.formats import PlainFormat
from fcexact.cli.single import Request


def interval(
    context: typer.Context,
    n: Annotated[str, typer.Argument(metavar="N", help="The number of events observed.")],
    b: options.Background = Request.b,
    cl: options.OneLevel = Request.cl,
    digits: options.Digits = None,
    raw: options.Raw = False,
    engine: options.AnyEngine = Engine.EXACT,
    method: options.MethodName = None,
    b_sigma: options.BackgroundSigma = None,
    form: options.OneFormat = PlainFormat.TABLE,
) -> None:
    """The interval for the signal, from N events over a background B.

    \b
    Examples:
      fcexact interval 0 3
      fcexact interval 6 2.88 --cl 95% --digits 5
      fcexact interval 25 3.5 --cl 5sigma --format json
      fcexact interval 4 2 --method uncertain-background --b-sigma 0.5
    """
    with terminal.reporting_failures():
        options.refuse_strays(context, [n, b], "N and B")
        Request(n, b, cl, digits, raw, engine, method, b_sigma, form).answer()
