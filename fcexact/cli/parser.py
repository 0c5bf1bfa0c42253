"""The parser for the whole command line."""

import importlib
from typing import Annotated

import typer

from fcexact import __version__
from fcexact.cli.options import SIGNED_ARGUMENTS

# Each is defined under its own name, in the module of that name.
_COMMANDS = (
    "interval",
    "table",
    "audit",
    "vectors",
    "belt",
    "coverage",
    "sensitivity",
    "gaussian",
    "plot",
)
_WITH_NUMBERS = ("interval", "belt", "coverage", "sensitivity", "gaussian")


def application(first_word: str = "") -> typer.Typer:
    """The parser. If the first word names a command, no other is loaded."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_fcexact)
    for name in [first_word] if first_word in _COMMANDS else _COMMANDS:
        command = getattr(importlib.import_module(f"fcexact.cli.{name}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(context_settings=SIGNED_ARGUMENTS if name in _WITH_NUMBERS else {})(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"fcexact {__version__}")
        raise typer.Exit


def _fcexact(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Exact Feldman-Cousins intervals for a Poisson signal over a known background.

    \b
    Examples:
      fcexact interval 0 3
      fcexact table --cl 95%
    """
