"""`fcexact interval`."""

import dataclasses
import json
import sys
from fractions import Fraction
from typing import Annotated

import typer

from fcexact import inputs
from fcexact.cli import formats, terminal
from fcexact.cli.engines import Engine, EngineOption, RawOption, Settings
from fcexact.cli.formats import PlainFormat
from fcexact.errors import InputError
from fcexact.inputs import Level
from fcexact.progress import progress
from fcexact.results import input_text, interval_text, limit_texts


def interval(
    context: typer.Context,
    n: Annotated[str, typer.Argument(metavar="N", help="The number of events observed.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The expected background.")] = "0",
    cl: Annotated[
        str, typer.Option(metavar="LEVEL", help="The confidence level: 0.9, 90% or 5sigma.")
    ] = "0.9",
    digits: Annotated[
        str | None,
        typer.Option(metavar="D", help="Significant digits, 1 to 1000; 30 if not given."),
    ] = None,
    raw: RawOption = False,
    engine: EngineOption = Engine.EXACT,
    form: Annotated[
        PlainFormat, typer.Option("--format", help="How to print it.")
    ] = PlainFormat.TABLE,
) -> None:
    """The interval for the signal, from N events over a background B.

    \b
    Examples:
      fcexact interval 0 3
      fcexact interval 6 2.88 --cl 95% --digits 5
      fcexact interval 25 3.5 --cl 5sigma --format json
    """
    with terminal.reporting_failures():
        _refuse_strays([n, b], context.args)
        case = inputs.count(n), inputs.mean("b", b), inputs.level(cl)
        settings = Settings.parse(engine, raw, digits)
        with progress(None):
            if form is PlainFormat.TABLE:
                text = _describe(settings, *case)
            elif form is PlainFormat.CSV:
                record = settings.record(*case)
                text = "".join(formats.csv_lines([record], distances="minus" in record))
            else:
                text = json.dumps(settings.record(*case), indent=2) + "\n"
        sys.stdout.write(text)


def _refuse_strays(arguments: list[str], extras: list[str]) -> None:
    """The checks that the parser leaves out so as to let negative numbers through."""
    for word in arguments + extras:
        if word.startswith("-") and word.lstrip("-")[:1].isalpha() and word != "-inf":
            raise InputError(f"no such option: {inputs.quote(word)}; see fcexact interval --help")
    if extras:
        raise InputError(
            f"unexpected argument {inputs.quote(extras[0])} after N and B; a level goes after --cl"
        )


def _describe(settings: Settings, n: int, b: Fraction, cl: Level) -> str:
    """The interval for reading, with the other convention's too if that prints differently."""
    both = dataclasses.replace(settings, monotone=True).compute(n, b, cl)
    engine = " (float64)" if settings.engine is Engine.FAST else ""
    title = (
        f"Feldman-Cousins interval for n = {input_text(n)}, b = {input_text(b)}, "
        f"CL = {input_text(cl)}{engine}"
    )
    texts = limit_texts(both, settings.digits)
    if texts["raw_upper"] == texts["upper"]:
        return f"{title}\n  {interval_text(texts)}\n"
    rows = [
        f"  monotone  {interval_text(texts)}",
        f"  raw       {interval_text(texts, '[{lower}, {raw_upper}]')}",
    ]
    note = "The published tables print the monotone limit, which never rises with b."
    return "\n".join([title, *(rows if settings.monotone else rows[::-1]), note, ""])
