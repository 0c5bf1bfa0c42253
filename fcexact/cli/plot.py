"""`fcexact plot`."""

import contextlib
import functools
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import fcexact
from fcexact import inputs, ranges
from fcexact.cli import options, terminal
from fcexact.cli.figures import drawing
from fcexact.progress import progress

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BETWEEN_TWO = 300  # Points that fill a range given only by its ends.

plot = typer.Typer(
    no_args_is_help=True,
    help="Draws a figure as PNG, PDF or SVG. For an audit's errors, see audit --plot.",
)

_File = Annotated[
    Path, typer.Option("-o", "--output", metavar="FILE", help="A .png, .pdf or .svg file.")
]
_Top = Annotated[str, typer.Option("--mu-max", metavar="M", help="The largest signal.")]


@plot.command(context_settings=options.SIGNED_ARGUMENTS)
def belt(
    context: typer.Context,
    b: options.Background,
    cl: options.OneLevel = "0.9",
    mu_max: _Top = "15",
    n: Annotated[str | None, typer.Option("--n", metavar="N", help="A count to mark.")] = None,
    path: _File = Path("belt.png"),
) -> None:
    """The confidence belt over a background B, with its wedges.

    \b
    Example:
      fcexact plot belt 3 --n 8 -o belt.png
    """
    with _figure(path) as ax:
        options.refuse_strays(context, [b], "B")
        fcexact.plots.belt(b, cl, mu_max=mu_max, n=n, ax=ax)


@plot.command()
def limits(
    n: Annotated[str, typer.Option(metavar="LIST", help="The counts.")] = "0:5",
    cl: options.OneLevel = "0.9",
    b_max: Annotated[str, typer.Option(metavar="B", help="The largest background.")] = "15",
    path: _File = Path("limits.png"),
) -> None:
    """The upper limit against the background, raw and monotone.

    \b
    Example:
      fcexact plot limits --n 0:3 --b-max 25 -o limits.pdf
    """
    with _figure(path) as ax:
        fcexact.plots.upper_limits(ranges.expand("--n", n, inputs.count), cl, b_max=b_max, ax=ax)


@plot.command(context_settings=options.SIGNED_ARGUMENTS)
def coverage(
    context: typer.Context,
    b: options.Background,
    cl: options.OneLevel = "0.9",
    mu_max: _Top = "15",
    raw: options.Raw = False,
    method: Annotated[
        str | None, typer.Option(metavar="LIST", help="Methods to compare, or flip-flop.")
    ] = None,
    b_sigma: options.BackgroundSigma = None,
    path: _File = Path("coverage.png"),
) -> None:
    """The coverage against the true signal, over a background B.

    \b
    Example:
      fcexact plot coverage 3 --method fc,flip-flop -o coverage.svg
    """
    with _figure(path) as ax:
        options.refuse_strays(context, [b], "B")
        methods = (method or ("uncertain-background" if b_sigma else "fc")).split(",")
        fcexact.plots.coverage(
            b, cl, mu_max=mu_max, monotone=not raw, methods=methods, sigma=b_sigma, ax=ax
        )


@plot.command(context_settings=options.SIGNED_ARGUMENTS)
def expected(
    context: typer.Context,
    b: Annotated[
        str, typer.Argument(metavar="[B]", help="Backgrounds: numbers and START:STOP:STEP ranges.")
    ] = "0:15:0.025",
    cl: options.OneLevel = "0.9",
    luminosity: options.Luminosities = None,
    raw: options.Raw = False,
    path: _File = Path("expected.png"),
) -> None:
    """The median limit with no signal, and its bands, against the background or the luminosity.

    Two values alone, such as 1,1000, stand for a fine scan between them.

    \b
    Examples:
      fcexact plot expected 0,20 -o expected.png
      fcexact plot expected 0.2 --luminosity 1,1e4 -o rate.png
    """
    with _figure(path) as ax:
        options.refuse_strays(context, [b], "B")
        backgrounds = ranges.expand("b", b, functools.partial(inputs.mean, "b"))
        scales = None if luminosity is None else _filled(ranges.luminosities(luminosity))
        fcexact.plots.expected_limits(
            _filled(backgrounds), cl, luminosities=scales, monotone=not raw, ax=ax
        )


@contextlib.contextmanager
def _figure(path: Path) -> Iterator["Axes"]:
    with terminal.reporting_failures():
        with drawing(path) as ax, progress(None, "Drawing"):
            yield ax
        typer.echo(f"Wrote {path}", err=True)


def _filled(values: list[Fraction]) -> list[Fraction]:
    """For two values, a scan between them: in equal factors, unless it starts from zero."""
    if len(values) != 2:
        return values
    low, high = sorted(values)
    shares = [Fraction(step, _BETWEEN_TWO) for step in range(1, _BETWEEN_TWO)]
    if not low:
        return [low, *(high * share for share in shares), high]
    first, last = (fcexact.plots.canvas.coordinate("an end", end) for end in (low, high))
    inner = (Fraction(first ** float(1 - share) * last ** float(share)) for share in shares)
    return [low, *(value for value in inner if low < value < high), high]
