"""`fcexact table`."""

import itertools
from argparse import Namespace
from collections.abc import Generator

from fcexact.cli import options, plans, terminal
from fcexact.cli.output import files
from fcexact.cli.output.notes import Tightenings
from fcexact.cli.output.resuming import Draft
from fcexact.cli.output.writer import Output, counted
from fcexact.cli.parallel import workers
from fcexact.cli.parser import Command, Option
from fcexact.errors import InputError
from fcexact.records import Record
from fcexact.studies.grids import Row


def _run(arguments: Namespace) -> None:
    """Many intervals: a grid, or one for each row of a file.

    With no options, it gives the published 90% table.

    Examples:
      fcexact table
      fcexact table --n 0:5 --b 0:2:0.5,10 --cl 95% --format markdown
      fcexact table --n 0,5 --b 1e3,1e6,1e400
      fcexact table --cl 0.6827,0.9,0.95,0.99 -o tables.csv --jobs 2 --resume
    """
    output = Output.parse(arguments, reads=[arguments.cases])
    mapper = workers.mapper(arguments.jobs, arguments.scheduler)
    is_resumable = arguments.cases is None and output.form == "csv"
    if arguments.resume and arguments.cases is not None:
        raise InputError("--resume completes a grid; a table of --cases is written whole")
    plan = (plans.grid if arguments.cases is None else plans.cases)(
        arguments, output.is_for_reading
    )
    tightenings = Tightenings(not arguments.raw)

    def records(done: int) -> Generator[Record, None, None]:
        if done == plan.total:
            return
        rows, same = itertools.tee(itertools.islice(plan.rows(), done, None))
        with mapper as mapped:
            for record, row in zip(mapped(Row.record, rows), same, strict=True):
                yield tightenings.compare_interval(record, row.calculator, *row.cell)

    with terminal.stopping_cleanly():
        if is_resumable and output.path and files.is_plain_file(output.path):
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


COMMAND = Command(
    _run,
    [
        Option("--n", "LIST", f"counts: {options.LIST} (default: {plans.PUBLISHED_COUNTS})"),
        Option("--b", "LIST", f"backgrounds, likewise (default: {options.PUBLISHED_BACKGROUNDS})"),
        Option("--cl", "LIST", "confidence levels, such as 0.9,95%,5sigma (default: 0.9)"),
        Option(
            "--cases",
            "FILE",
            "compute each row of a file that has columns for n and b, and "
            "perhaps for cl or a method's parameters; its other columns are kept",
        ),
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
