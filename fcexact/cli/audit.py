"""`fcexact audit`."""

import contextlib
import csv
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fcexact
from fcexact.cli import terminal
from fcexact.cli.figures import drawing
from fcexact.cli.formats import PlainFormat
from fcexact.errors import InputError

if TYPE_CHECKING:
    from fcexact.audit import Report

_LIMITS = ["lower", "upper", "expected_lower", "expected_upper"]
_COLUMNS = ["n", "b", "cl", *_LIMITS, "cause", "detail", "shortens", "place"]


def _text(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


def audit(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A table.", readable=False)
    ] = None,
    call: Annotated[
        str | None,
        _text("MODULE:FUNCTION", "A Python function(n, b, cl) that returns (lower, upper)."),
    ] = None,
    command: Annotated[
        str | None,
        _text('"PROGRAM ARGS"', "A program that reads 'n b cl' and writes 'lower upper'."),
    ] = None,
    cl: Annotated[
        str | None, _text("LEVELS", "The level that a table lacks, or those to try.")
    ] = None,
    b: Annotated[
        str | None, _text("LIST", "The background that a table lacks, or those to try.")
    ] = None,
    n: Annotated[
        str | None, _text("LIST", "The counts that a table lacks, or those to try.")
    ] = None,
    tolerance: Annotated[
        str | None, _text("ERROR", "0.01 if not given, or a table's last place if that is coarser.")
    ] = None,
    raw: Annotated[bool, typer.Option("--raw", help="Judge by the raw upper limit.")] = False,
    monotone: Annotated[
        bool, typer.Option("--monotone", help="Judge by the monotone upper limit.")
    ] = False,
    method: Annotated[
        str | None,
        _text(
            "NAME",
            "fc, upper, central, giunti, roe-woodroofe or uncertain-background. If not given, "
            "it is the one that a table names, or else fc.",
        ),
    ] = None,
    b_sigma: Annotated[
        str | None, _text("S", "The background's standard deviation, for uncertain-background.")
    ] = None,
    timeout: Annotated[str, typer.Option(metavar="SECONDS", help="The time for one case.")] = "5",
    columns: Annotated[
        str | None, _text("NAMES", "A table's columns in order, such as n,b,-,upper.")
    ] = None,
    across: Annotated[
        str | None, _text("b|n|cl", "What the numbers in a wide table's first row are.")
    ] = None,
    form: Annotated[
        PlainFormat, typer.Option("--format", help="A summary, or every finding.")
    ] = PlainFormat.TABLE,
    plot: Annotated[Path | None, _text("FILE", "Draw the errors, as .png, .pdf or .svg.")] = None,
) -> None:
    """Checks a table, a Python function or a program, and says why it is wrong.

    The exit status is 1 if a fault is found.

    \b
    Examples:
      fcexact audit limits.csv --cl 90%
      fcexact audit --call fcexact.fast:interval --n 0:5 --b 0,3
      fcexact audit --call fcexact.variants:giunti --method giunti --b 3
      fcexact audit --command "./fc --quiet" --timeout 2
    """
    with terminal.reporting_failures(), drawing(plot) if plot else contextlib.nullcontext() as ax:
        if [file, call, command].count(None) != 2:
            raise InputError("give one thing to audit: a FILE, --call or --command")
        shared: dict[str, Any] = {"n": n, "b": b, "cl": cl, "tolerance": tolerance}
        shared |= {"raw": raw, "monotone": monotone or None, "progress": True}
        shared |= {"method": method, "b_sigma": b_sigma}
        if file is not None:
            report = fcexact.audit.table(file, columns=columns, across=across, **shared)
        elif columns is not None or across is not None:
            raise InputError("--columns and --across are for a FILE")
        elif call is not None:
            report = fcexact.audit.function(call, timeout=timeout, **shared)
        else:
            report = fcexact.audit.command(command or "", timeout=timeout, **shared)
        try:
            _write(report, form)
        except BrokenPipeError:  # The reader has all that it wants, but the verdict still counts.
            terminal.discard_unwritten_output()
        if ax is not None:
            fcexact.plots.audit(report, ax=ax)
    if report.failed:
        raise typer.Exit(terminal.FAULT_FOUND)


def _write(report: "Report", form: PlainFormat) -> None:
    if hasattr(sys.stdout, "reconfigure"):  # A subject's text may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    if form is PlainFormat.TABLE:
        print(report)
    elif form is PlainFormat.JSON:
        print(json.dumps(report.as_dict(), indent=2))
    else:
        # A subject's text is only ever inside a detail, so no cell can start a formula.
        writer = csv.DictWriter(sys.stdout, _COLUMNS, lineterminator="\n")
        writer.writeheader()
        for finding in report.findings:
            row = finding.as_dict()
            for key, prefix in (("got", ""), ("expected", "expected_")):
                value = row.pop(key)
                ends = value if isinstance(value, list) else (None, value)
                row[f"{prefix}lower"], row[f"{prefix}upper"] = ends
            writer.writerow(row | {"shortens": str(finding.shortens).lower()})
