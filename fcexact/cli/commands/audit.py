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
_RESULTS = [*_LIMITS, "cause", "detail", "shortens", "place"]
_FOR_TABLES = "columns", "across"
_FOR_SUBJECTS = "arguments", "mu", "jobs"


def _run(arguments: Namespace) -> int:
    """Checks tables, a function or a program, and says why it is wrong.

    A table may be typed into source code. The exit status is 1 if a fault is found.

    Examples:
      fcexact audit analysis.cc
      fcexact audit limits.csv --cl 90%
      fcexact audit --call fcexact.fast:interval --n 0:5 --b 0,3
      fcexact audit --call fcexact.fast:sensitivity --arguments b,cl --b 0:3
      fcexact audit --command "./fc --quiet" --timeout 2 --jobs 4
    """
    output = Output.parse(arguments)
    with drawing(arguments.plot) if arguments.plot else contextlib.nullcontext() as ax:
        try:
            report = _audit(arguments)
        except fcexact.audit.Interrupted as interruption:
            _write(interruption.report, output)
            raise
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
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    own, others = (_FOR_TABLES, _FOR_SUBJECTS) if paths else (_FOR_SUBJECTS, _FOR_TABLES)
    for name in others:
        if name in given:
            raise InputError(f"--{name} is for {'--call and --command' if paths else 'a PATH'}")
    names = "n", "b", "cl", "tolerance", "rel_tolerance", "raw", "method", *own
    shared: dict[str, Any] = {name: given[name] for name in names if name in given}
    shared |= {"monotone": arguments.monotone or None, "progress": True}
    shared |= options.keywords(arguments)
    if paths:
        return fcexact.audit.table(paths if len(paths) > 1 else paths[0], **shared)
    if call is not None:
        return fcexact.audit.function(call, timeout=arguments.timeout, **shared)
    return fcexact.audit.command(command, timeout=arguments.timeout, **shared)


def _write(report: "Report", output: Output) -> None:
    columns = [*report.inputs, *_RESULTS]
    heads = {key: key.replace("_", " ") for key in columns if key != "detail"}
    title = report.verdict
    listing = Listing(title, heads, lambda _: str(report), lambda _: report.as_dict())
    rows = (dict.fromkeys(columns) | _row(finding) for finding in report.findings)
    output.write(rows, listing, report.failed, columns)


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
            "--arguments",
            "NAMES",
            "what a function or program takes, in order, from n, b, off, total, cl and alpha "
            "(1 - CL); the default is n,b,cl. Without n it gives a sensitivity, and with mu in "
            "place of n the first and last accepted count",
        ),
        Option("--mu", "LIST", "the signals to try, if the arguments include mu"),
        Option(
            "--tolerance",
            "ERROR",
            "the error allowed (default: 0.01, or for binomial a hundredth of the width; or a "
            "table's last place if that is coarser)",
        ),
        Option("--rel-tolerance", "SHARE", "also allow this share of each limit, such as 0.1%"),
        Option("--raw", None, "judge by the raw upper limit: the largest signal accepted"),
        Option(
            "--monotone",
            None,
            "judge by the monotone upper limit, which never rises with the background, as in the "
            "published tables (default: whichever the subject follows)",
        ),
        Option(
            "--timeout",
            "SECONDS",
            "the time allowed for one case (default: 5); the first gets longer, for any set-up",
            default="5",
        ),
        Option("--jobs", "N", "how many copies of a function or program run at once (default: 1)"),
        Option("--columns", "NAMES", "a table's columns in order, such as n,b,-,upper"),
        Option("--across", "b|n|cl", "what the numbers in a wide table's first row are"),
        *options.OUTPUT,
        Option("--plot", "FILE", "draw the errors, as .png, .pdf or .svg", type=Path),
        *options.method(second="LIST", more=", unless a table names one"),
    ],
)
