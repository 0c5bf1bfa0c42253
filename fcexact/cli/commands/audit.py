"""`fcexact audit`."""

import contextlib
import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fcexact
from fcexact.cli import options, terminal
from fcexact.cli.output.figures import drawing
from fcexact.cli.output.formats import Text
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.errors import InputError
from fcexact.records import Record

if TYPE_CHECKING:
    from fcexact.audit import Finding, Report

_LIMITS = ["lower", "upper", "expected_lower", "expected_upper"]
_COLUMNS = ["n", "b", "cl", *_LIMITS, "cause", "detail", "shortens", "place"]


def _run(arguments: Namespace) -> int:
    """Checks tables, a function or a program, and says why it is wrong.

    A table may be typed into source code. The exit status is 1 if a fault is found.

    Examples:
      fcexact audit analysis.cc
      fcexact audit limits.csv --cl 90%
      fcexact audit --call fcexact.fast:interval --n 0:5 --b 0,3
      fcexact audit --command "./fc --quiet" --timeout 2
    """
    output = Output.parse(arguments)
    with drawing(arguments.plot) if arguments.plot else contextlib.nullcontext() as ax:
        report = _audit(arguments)
        try:
            _write(report, output)
            sys.stdout.flush()
        except BrokenPipeError:  # The reader has all that it wants, but the verdict still counts.
            terminal.discard_unwritten(sys.stdout)
        if ax is not None:
            fcexact.plots.audit(report, ax=ax)
    return terminal.FAULT_FOUND if report.failed else 0


def _audit(arguments: Namespace) -> "Report":
    paths, call, command = arguments.paths, arguments.call, arguments.command
    if [paths or None, call, command].count(None) != 2:
        raise InputError("give one thing to audit: a PATH, --call or --command")
    names = "n", "b", "cl", "tolerance", "raw", "method"
    shared: dict[str, Any] = {name: getattr(arguments, name) for name in names}
    shared |= {"monotone": arguments.monotone or None, "progress": True}
    shared |= options.keywords(arguments)
    if paths:
        shared |= {"columns": arguments.columns, "across": arguments.across}
        return fcexact.audit.table(paths if len(paths) > 1 else paths[0], **shared)
    if arguments.columns is not None or arguments.across is not None:
        raise InputError("--columns and --across are for a PATH")
    if call is not None:
        return fcexact.audit.function(call, timeout=arguments.timeout, **shared)
    return fcexact.audit.command(command, timeout=arguments.timeout, **shared)


def _write(report: "Report", output: Output) -> None:
    heads = {key: key.replace("_", " ") for key in _COLUMNS if key != "detail"}
    title = str(report).splitlines()[0]
    listing = Listing(title, heads, lambda _: str(report), lambda _: report.as_dict())
    output.write(map(_row, report.findings), listing, report.failed, _COLUMNS)


def _row(finding: "Finding") -> Record:
    row: dict[str, Any] = finding.as_dict()
    for key, prefix in (("got", ""), ("expected", "expected_")):
        value = row.pop(key)
        ends = value if isinstance(value, list) else (None, value)
        row[f"{prefix}lower"], row[f"{prefix}upper"] = ends
    return row | {"detail": Text(finding.detail), "place": Text(finding.place)}


COMMAND = Command(
    _run,
    [
        Option("paths", "PATH", "a file or a folder; - is standard input", nargs="*"),
        Option("--call", "MODULE:FUNCTION", "a Python function(n, b, cl) giving (lower, upper)"),
        Option("--command", "PROGRAM", "a program that reads 'n b cl' and writes 'lower upper'"),
        Option("--cl", "LIST", "the level that a table lacks, or the levels to try"),
        Option("--b", "LIST", "the backgrounds that a table lacks, or those to try"),
        Option("--n", "LIST", "the counts that a table lacks, or those to try"),
        Option(
            "--tolerance",
            "ERROR",
            "the error allowed (default: 0.01, or a table's last place if that is coarser)",
        ),
        Option("--raw", None, "judge by the raw upper limit: the largest signal accepted"),
        Option(
            "--monotone",
            None,
            "judge by the monotone upper limit, which never rises with the background, as in the "
            "published tables (default: whichever the subject follows)",
        ),
        Option("--timeout", "SECONDS", "the time allowed for one case (default: 5)", default="5"),
        Option("--columns", "NAMES", "a table's columns in order, such as n,b,-,upper"),
        Option("--across", "b|n|cl", "what the numbers in a wide table's first row are"),
        *options.OUTPUT,
        Option("--plot", "FILE", "draw the errors, as .png, .pdf or .svg", type=Path),
        *options.method(second="LIST", more=", unless a table names one"),
    ],
)
