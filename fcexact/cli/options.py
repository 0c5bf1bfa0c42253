"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fcexact import inputs
from fcexact.cli.engines import Engine
from fcexact.cli.formats import Format, PlainFormat
from fcexact.errors import InputError

# Without these settings, a negative argument would be reported as an unknown option.
SIGNED_ARGUMENTS: dict[str, Any] = {"ignore_unknown_options": True, "allow_extra_args": True}

PUBLISHED_BACKGROUNDS = "0:4:0.5,5:15"

Background = Annotated[str, typer.Argument(metavar="B", help="The expected background.")]
OneLevel = Annotated[
    str, typer.Option("--cl", metavar="LEVEL", help="The confidence level: 0.9, 90% or 5sigma.")
]
Levels = Annotated[
    str, typer.Option("--cl", metavar="LIST", help="Confidence levels, such as 0.9,95%,5sigma.")
]
Digits = Annotated[
    str | None,
    typer.Option("--digits", metavar="D", help="Significant digits, 1 to 1000; 30 if not given."),
]
Raw = Annotated[
    bool, typer.Option("--raw", help="Use the raw upper limit instead of the monotone one.")
]
AnyEngine = Annotated[
    Engine,
    typer.Option(help="The oracle, float64 (about 12 digits), or the 1999 procedure (about 0.01)."),
]
MethodName = Annotated[
    str | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="fc (the default), upper, central, giunti, roe-woodroofe or uncertain-background.",
    ),
]
BackgroundSigma = Annotated[
    str | None,
    typer.Option(
        "--b-sigma", metavar="S", help="The standard deviation of B, for uncertain-background."
    ),
]
AnyFormat = Annotated[
    Format | None,
    typer.Option(
        "--format", metavar="NAME", help="table (the default), csv, json, markdown or latex."
    ),
]
OneFormat = Annotated[PlainFormat, typer.Option("--format", help="How to print it.")]
Output = Annotated[
    Path | None,
    typer.Option(
        "-o", "--output", metavar="FILE", help="Write a .txt, .csv, .json, .md or .tex file."
    ),
]
Luminosities = Annotated[
    str | None,
    typer.Option(
        "--luminosity",
        metavar="LIST",
        help="Take B as the background at luminosity 1, and give limits on the signal's rate.",
    ),
]


def refuse_strays(context: typer.Context, arguments: list[str], names: str) -> None:
    """The checks that the parser leaves out so as to let negative numbers through."""
    for word in arguments + context.args:
        if word.startswith("-") and word.lstrip("-")[:1].isalpha() and word != "-inf":
            raise InputError(
                f"no such option: {inputs.quote(word)}; see {context.command_path} --help"
            )
    if context.args:
        raise InputError(
            f"unexpected argument {inputs.quote(context.args[0])} after {names}; a level goes "
            "after --cl"
        )


def significant_digits(option: str | None) -> int:
    """The digits that were asked for, or the oracle's default."""
    return inputs.digits("30" if option is None else option)
