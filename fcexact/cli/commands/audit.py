"""`fcexact audit`."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fcexact
from fcexact.cli import options, terminal
from fcexact.cli.output import figures, files, formats
from fcexact.cli.output.formats import Text
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.errors import InputError
from fcexact.records import Record

if TYPE_CHECKING:
    from fcexact.audit import Finding, Report

_EXTENSIONS = formats.EXTENSIONS | {".xml": "junit", ".diff": "diff", ".patch": "diff"}
_LIMITS = ["lower", "upper", "expected_lower", "expected_upper"]
_RESULTS = [*_LIMITS, "cause", "detail", "shortens", "place"]
_SPOT = ["file", "line", "column"]

# The options that only some kinds of subject take.
_ONLY_FOR = {
    "columns": ["a PATH"],
    "across": ["a PATH"],
    "arguments": ["--call", "--command"],
    "mu": ["--call", "--command"],
    "jobs": ["--call", "--command"],
    "answer": ["--command"],
}
_FOR_ALL = "n", "b", "cl", "tolerance", "rel_tolerance", "raw", "method", "allow", "baseline"


def _run(arguments: Namespace) -> int:
    """Checks tables, a function or a program, and says why it is wrong.

    A table may be typed into source code. The exit status is 0 if all is right, 1 if a fault is
    found, and 2 for bad input or a table that could not all be read.

    Examples:
      fcexact audit analysis.cc
      fcexact audit limits.csv --cl 90% -o corrections.diff
      fcexact audit --call fcexact.fast:interval --n 0:5 --b 0,3
      fcexact audit --call "limits/fc.py:interval(n, bkg=b, level=cl)"
      fcexact audit --command "./fc -n {n} -b {b} -c {cl}" --answer "from {lower} to {upper}"
      fcexact audit --command ./fc --baseline known.json -o audit.xml -o audit.md
    """
    outputs = _outputs(arguments)
    try:
        report = _audit(arguments)
    except (fcexact.audit.Interrupted, InputError) as error:
        if error.report is not None:
            _write(error.report, outputs, arguments.plot)
        raise
    _write(report, outputs, arguments.plot)
    return terminal.FAULT_FOUND if report.failed else 0 if report.passed else terminal.NOT_COMPLETED


def _outputs(arguments: Namespace) -> list[Output]:
    """They are checked first, so that no audit is run in vain."""
    outputs = [Output.of(x, arguments.format, _EXTENSIONS) for x in arguments.output or [None]]
    if not arguments.paths and any(output.form == "diff" for output in outputs):
        raise InputError("a diff corrects a table in a file, so it needs a PATH")
    if arguments.plot:
        figures.kind_of(arguments.plot)
    targets = [path for path in (*(arguments.output or ()), arguments.plot) if path]
    files.check_targets(targets, _sources(arguments))
    for path in targets:
        files.check_writable(path)
    return outputs


def _sources(arguments: Namespace) -> Iterator[str | None]:
    """Every file that the audit is known to read."""
    from fcexact.audit.reading.containers.files import under
    from fcexact.audit.running import expressions, templates

    yield arguments.baseline
    if arguments.call is not None:
        yield from expressions.Call.parse(arguments.call).files()
    if arguments.command is not None:
        yield from templates.Command.parse(arguments.command).files()
    for path in arguments.paths:
        yield path
        yield from under(path)


def _audit(arguments: Namespace) -> "Report":
    paths, call, command = arguments.paths, arguments.call, arguments.command
    subjects = {"a PATH": paths or None, "--call": call, "--command": command}
    kinds = [kind for kind, subject in subjects.items() if subject is not None]
    if len(kinds) != 1:
        raise InputError("give one thing to audit: a PATH, --call or --command")
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    for name, takers in _ONLY_FOR.items():
        if name in given and kinds[0] not in takers:
            raise InputError(f"--{name} is for {' and '.join(takers)}")
    shared: dict[str, Any] = {x: given[x] for x in (*_FOR_ALL, *_ONLY_FOR) if x in given}
    shared |= {"monotone": arguments.monotone or None, "progress": True}
    shared |= options.keywords(arguments)
    if paths:
        return fcexact.audit.table(paths if len(paths) > 1 else paths[0], **shared)
    if call is not None:
        return fcexact.audit.function(call, timeout=arguments.timeout, **shared)
    return fcexact.audit.command(command, timeout=arguments.timeout, **shared)


def _write(report: "Report", outputs: list[Output], plot: Path | None) -> None:
    for output in outputs:
        try:
            _write_one(report, output)
            sys.stdout.flush()
        except BrokenPipeError:  # The reader has all that it wants, but the verdict still counts.
            terminal.discard_unwritten(sys.stdout)
    has_diff = any(output.form == "diff" for output in outputs)
    if outputs[0].path or has_diff:
        terminal.say(report.verdict)
    for sentence in report.withheld if has_diff else ():
        terminal.say(sentence)
    if plot and report.checked:
        with figures.drawing(plot) as ax:
            fcexact.plots.audit(report, ax=ax)


def _write_one(report: "Report", output: Output) -> None:
    from fcexact.audit import markup

    documents: dict[str, Callable[[Report], str]] = {
        "markdown": markup.markdown,
        "junit": markup.junit,
        "diff": lambda report: report.diff().decode("utf-8", "surrogateescape"),
    }
    if output.form in documents:
        with output.opened() as stream:
            stream.write(documents[output.form](report))
        return
    shown = [*report.inputs, *_RESULTS]
    heads = {key: key.replace("_", " ") for key in shown if key != "detail"}
    listing = Listing(report.verdict, heads, lambda _: str(report), lambda _: report.as_dict())
    rows = (dict.fromkeys(shown) | _row(finding) for finding in report.findings)
    output.write(rows, listing, report.failed, [*shown, *_SPOT])


def _row(finding: "Finding") -> Record:
    row: dict[str, Any] = finding.as_dict()
    for key, prefix in (("got", ""), ("expected", "expected_")):
        value = row.pop(key)
        ends = value if isinstance(value, list) else (None, value)
        row[f"{prefix}lower"], row[f"{prefix}upper"] = ends
    return row | {key: Text(row[key] or "") for key in ("detail", "place", "file")}


COMMAND = Command(
    _run,
    [
        Option("paths", "PATH", "a file or a folder; - is standard input", nargs="*"),
        Option(
            "--call",
            "MODULE:FUNCTION",
            "a Python function(n, b, cl) giving (lower, upper). MODULE may be a file's path, and "
            "FUNCTION an expression in its names and n, b, cl, alpha, off, total or mu",
        ),
        Option(
            "--command",
            "PROGRAM",
            "a program that reads 'n b cl' and writes 'lower upper'. With {n}, {b}, {cl} or the "
            "like in it, it is run once for each case. No shell is started",
        ),
        Option("--answer", "TEXT", "the form of its output, such as 'from {lower} to {upper}'"),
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
        Option(
            "--rel-tolerance",
            "SHARE",
            "also allow this share of each limit, such as 0.1%; past 2^53, of its distance from "
            "the best fit",
        ),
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
        Option("--allow", "CAUSES", "excuse these causes, such as 'missed wedge'", action="append"),
        Option("--baseline", "REPORT.json", "excuse that report's findings, if they are no worse"),
        Option(
            "--format",
            "NAME",
            "table (default, for reading), csv, json, markdown, junit, latex, or diff to correct "
            "a table's file",
            choices=list(dict.fromkeys(_EXTENSIONS.values())),
            type=str.lower,
        ),
        Option(
            "-o --output",
            "FILE",
            "write to a .txt, .csv, .json, .md, .xml, .tex or .diff file; it may be repeated",
            type=Path,
            action="append",
        ),
        Option("--plot", "FILE", "draw the errors, as .png, .pdf or .svg", type=Path),
        *options.method(second="LIST", more=", unless a table names one"),
    ],
)
