"""`fcexact table`."""

import itertools
from argparse import Namespace
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

from fcexact import inputs, ranges
from fcexact.cli import options, terminal
from fcexact.cli.output import files, formats
from fcexact.cli.output.layouts import Layout, Sheets
from fcexact.cli.output.notes import Tightenings
from fcexact.cli.output.resuming import Draft
from fcexact.cli.output.writer import Output, counted
from fcexact.cli.parallel import workers
from fcexact.cli.parser import Command, Option
from fcexact.constructions import choose
from fcexact.constructions.engines import Calculator
from fcexact.errors import InputError
from fcexact.records import Record
from fcexact.results import input_text
from fcexact.studies.grids import Axes, Row

_PUBLISHED_COUNTS = "0:20"


class Plan(NamedTuple):
    """A table that is known to be within the limits."""

    rows: Callable[[], Iterator[Row]]
    total: int
    columns: list[str]
    layout: Layout


def _run(arguments: Namespace) -> None:
    """Many intervals; by default, the published 90% table.

    Examples:
      fcexact table
      fcexact table --n 0:5 --b 0:2:0.5,10 --cl 95% --format markdown
      fcexact table --n 0,5 --b 1e3,1e6,1e400
      fcexact table --cl 0.6827,0.9,0.95,0.99 -o tables.csv --jobs 2 --resume
    """
    output, mapper = Output.parse(arguments), workers.mapper(arguments.jobs, arguments.scheduler)
    plan, tightenings = _grid(arguments, output), Tightenings(not arguments.raw)

    def records(done: int) -> Generator[Record, None, None]:
        if done == plan.total:
            return
        rows, same = itertools.tee(itertools.islice(plan.rows(), done, None))
        with mapper as mapped:
            for record, row in zip(mapped(Row.record, rows), same, strict=True):
                yield tightenings.compare_interval(record, row.calculator, *row.cell)

    with terminal.stopping_cleanly():
        if output.path and output.form == "csv" and files.is_plain_file(output.path):
            draft = Draft(output.path, arguments.resume, plan.columns)
            with draft.opened():
                draft.skip_finished(plan.rows())
                with counted(records(draft.rows), plan.total - draft.rows) as rest:
                    draft.complete(rest)
        elif arguments.resume:
            raise InputError("--resume completes a CSV file; name it with -o FILE.csv")
        else:
            output.write(records(0), plan.layout, plan.total, plan.columns)
    if tightenings.note():
        terminal.say(tightenings.note())


def _grid(arguments: Namespace, output: Output) -> Plan:
    b, keywords = inputs.with_error(arguments.b, options.keywords(arguments))
    construction = choose(arguments.method, not arguments.raw, **keywords)
    calculator = Calculator.parse(
        construction, arguments.engine, arguments.digits, arguments.decimals, output.is_for_reading
    )
    second = construction.second
    listed = construction.pick(second, b, keywords)
    text = options.PUBLISHED_BACKGROUNDS if listed is None else str(listed)
    seconds = ranges.expand(f"--{second.name}", text, second.read)
    calculator = calculator.suited_to(max(seconds))
    counts = ranges.expand(
        "--n", _PUBLISHED_COUNTS if arguments.n is None else arguments.n, inputs.count
    )
    axes = Axes(construction, counts, seconds, ranges.levels(arguments.cl))
    ranges.check_cells("the table", len(counts) * len(seconds) * len(axes.levels))
    for cell in axes.corners():
        calculator.check(*cell)

    def rows() -> Iterator[Row]:
        return (Row(calculator, cell, {}) for cell in axes.cells())

    shown, cells = axes.possible(max(seconds)), sum(len(axes.possible(b)) for b in seconds)
    columns = formats.csv_columns([next(rows()).outline()], calculator.may_print_alike(max(shown)))
    sheets = Sheets(_title(calculator), second.name, [*map(input_text, shown)], cells)
    return Plan(rows, cells * len(axes.levels), columns, sheets)


def _title(calculator: Calculator) -> str:
    construction = calculator.construction
    parts = [f"{construction.title} intervals, CL = {{cl}}"]
    if construction.has_correction:
        parts.append("{convention} upper limits, {engine} engine")
    parts += (f"{name} = {text}" for name, text in construction.texts().items())
    return ", ".join(parts).replace("b_sigma =", "each b +-")


COMMAND = Command(
    _run,
    [
        Option("--n", "LIST", f"counts: {options.LIST} (default: {_PUBLISHED_COUNTS})"),
        Option("--b", "LIST", f"backgrounds, likewise (default: {options.PUBLISHED_BACKGROUNDS})"),
        options.LEVELS,
        Option("--digits", "D", "significant digits (default in csv and json: 30)"),
        Option("--decimals", "D", "decimal places (default in the other formats: 2)"),
        options.RAW,
        *options.OUTPUT,
        Option("--resume", None, "complete an interrupted -o FILE.csv"),
        Option("--jobs", "N", "use this many local processes"),
        Option("--scheduler", "ADDRESS", "use the Dask cluster at tcp://HOST:PORT"),
        options.ENGINE,
        *options.method(second="LIST"),
    ],
)
