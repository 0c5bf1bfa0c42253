"""`fcexact interval`."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace

from fcexact import inputs
from fcexact.cli import options, terminal
from fcexact.cli.output.layouts import INTERVAL, Listing
from fcexact.cli.output.notes import Tightenings
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.constructions import calls
from fcexact.constructions.engines import ENGINES, Calculator
from fcexact.records import Record
from fcexact.results import interval_text

_BOTH = "The published tables print the monotone limit, which never rises with b."


def _run(arguments: Namespace) -> None:
    """The interval for the signal, from N events over a background B.

    Examples:
      fcexact interval 0 3
      fcexact interval 6 2.88 --cl 95% --decimals 2
      fcexact interval 25 3.5 --cl 5sigma --format json
      fcexact interval 4 2+-0.5 --format latex
    """
    output, given = Output.parse(arguments), options.given_background(arguments)
    background, keywords = inputs.NO_B if given is None else given, options.keywords(arguments)
    construction, b = calls.parse(arguments.method, background, not arguments.raw, keywords)
    case = inputs.count(arguments.n), b, inputs.level(arguments.cl)
    is_typeset = output.is_for_reading and output.form != "table"
    if output.form == "table":  # It shows both upper limits, if they differ.
        construction = replace(construction, monotone=construction.has_correction)
    calculator = Calculator.parse(
        construction, arguments.engine, arguments.digits, arguments.decimals, is_typeset
    )
    tightenings = Tightenings(not arguments.raw)
    notes: list[str] = []

    def records() -> Iterator[Record]:
        record = tightenings.compare_interval(calculator.record(*case), calculator, *case)
        notes.append(tightenings.note())
        if isinstance(case[2], inputs.Sigma):
            from fcexact.cli.commands import significance

            notes.append(significance.note(record))
        yield record

    def text(rows: list[Record]) -> str:
        lines = title, *_limits(rows[0], arguments.raw), *notes
        return "\n".join(filter(None, lines))

    names = ["n", construction.second.name, *construction.texts()]
    title = _title(calculator, calculator.outline(*case), names)
    heads = {name: name for name in (*names, INTERVAL)}
    output.write(records(), Listing(title, heads, text, lambda rows: rows[0]))
    if output.form != "table" and any(notes):
        terminal.say("\n".join(filter(None, notes)))


def _title(calculator: Calculator, outline: Record, names: list[str]) -> str:
    given = ", ".join(f"{name} = {outline[name]}" for name in names).replace(", b_sigma =", " +-")
    engine = ENGINES[calculator.engine]
    title = f"{calculator.construction.title} interval for {given}, CL = {outline['cl']}"
    return f"{title} ({engine})" if engine else title


def _limits(record: Record, raw_first: bool) -> list[str]:
    if record["raw_upper"] == record["upper"]:
        return [f"  {interval_text(record)}"]
    monotone = f"  monotone  {interval_text(record)}"
    raw = f"  raw       {interval_text(record, '[{lower}, {raw_upper}]')}"
    return [raw, monotone, _BOTH] if raw_first else [monotone, raw, _BOTH]


COMMAND = Command(
    _run,
    [
        Option("n", "N", "the number of events observed"),
        *options.background("the expected background, such as 3 or 2+-0.5 (default: 0)"),
        options.LEVEL,
        options.DIGITS,
        options.DECIMALS,
        options.RAW,
        *options.OUTPUT,
        options.ENGINE,
        *options.method(),
    ],
)
