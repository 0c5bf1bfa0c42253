"""The `fcexact` command."""

from typing import Annotated

import typer

from fcexact import __version__
from fcexact.cli.audit import audit
from fcexact.cli.interval import interval
from fcexact.cli.table import table
from fcexact.cli.vectors import vectors

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
# Without this setting, a negative N or B would be reported as an unknown option.
app.command(context_settings={"ignore_unknown_options": True, "allow_extra_args": True})(interval)
app.command()(table)
app.command()(audit)
app.command()(vectors)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"fcexact {__version__}")
        raise typer.Exit


@app.callback()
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


def main() -> None:
    """Runs the command with the process's arguments."""
    app(prog_name="fcexact")
