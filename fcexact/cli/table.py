"""`fcexact table`."""

import contextlib
import functools
import itertools
import shutil
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated

import typer

from fcexact import inputs, ranges
from fcexact.cli import formats, options, output, terminal, workers
from fcexact.cli.engines import Engine, Settings
from fcexact.cli.formats import Format, Record
from fcexact.cli.resuming import Draft
from fcexact.errors import InputError
from fcexact.inputs import Level
from fcexact.progress import progress
from fcexact.studies import grids
from fcexact.studies.batches import Mapper

_FILE_WIDTH = 140  # Ten columns of two decimals, as in the published tables.


def table(
    n: Annotated[
        str, typer.Option(metavar="LIST", help="Counts: numbers and START:STOP:STEP ranges.")
    ] = "0:20",
    b: Annotated[
        str, typer.Option(metavar="LIST", help="Backgrounds, likewise. Both ends are included.")
    ] = options.PUBLISHED_BACKGROUNDS,
    cl: options.Levels = "0.9",
    digits: Annotated[
        str | None, typer.Option(metavar="D", help="Significant digits; 30 in csv and json.")
    ] = None,
    decimals: Annotated[
        str | None, typer.Option(metavar="D", help="Decimal places; 2 in the other formats.")
    ] = None,
    raw: options.Raw = False,
    engine: options.AnyEngine = Engine.EXACT,
    method: options.MethodName = None,
    b_sigma: options.BackgroundSigma = None,
    form: options.AnyFormat = None,
    path: options.Output = None,
    jobs: Annotated[
        str | None, typer.Option(metavar="N", help="Use this many local processes.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use the Dask cluster at tcp://HOST:PORT.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Complete an interrupted -o FILE.csv.")
    ] = False,
) -> None:
    """Intervals for many counts and backgrounds; by default, the published 90% table.

    \b
    Examples:
      fcexact table
      fcexact table --n 0:5 --b 0:2:0.5,10 --cl 95% --format markdown
      fcexact table --n 0,5 --b 1e3,1e6,1e400
      fcexact table --cl 0.6827,0.9,0.95,0.99 -o tables.csv --jobs 2 --resume
    """
    with terminal.reporting_failures(), terminal.stopping_cleanly():
        form = output.choose_format(path, form)
        if digits is None and decimals is None and form not in (Format.CSV, Format.JSON):
            settings = Settings.reading(engine, raw)
        else:
            settings = Settings.parse(engine, raw, digits, decimals)
        work = _Work(
            settings.using(method, b_sigma),
            ranges.expand("--n", n, inputs.count),
            ranges.expand("--b", b, functools.partial(inputs.mean, "b")),
            [inputs.level(item) for item in cl.split(",")],
            workers.mapper(jobs, scheduler),
        )
        ranges.check_cells("the table", work.total)
        work.settings.check_table(work.counts, work.backgrounds, work.levels)
        if path is not None and form is Format.CSV and output.is_plain_file(path):
            _write_row_by_row(work, Draft(path, resume))
        elif resume:
            raise InputError("--resume completes a CSV file; name it with -o FILE.csv")
        else:
            _write_whole(work, form, path)


@dataclass(frozen=True)
class _Work:
    settings: Settings
    counts: list[int]
    backgrounds: list[Fraction]
    levels: list[Level]
    mapper: contextlib.AbstractContextManager[Mapper]

    @property
    def total(self) -> int:
        return len(self.counts) * len(self.backgrounds) * len(self.levels)

    @property
    def has_distances(self) -> bool:
        return self.settings.may_print_alike(max(self.counts))

    def cells(self) -> Iterator[grids.Cell]:
        return grids.cells(self.counts, self.backgrounds, self.levels)

    def records(self, done: int = 0) -> Generator[Record, None, None]:
        """Those after the first so many."""
        if done == self.total:
            return
        compute = functools.partial(_record, self.settings)
        with self.mapper as mapped, progress(self.total - done) as advance:
            for record in mapped(compute, itertools.islice(self.cells(), done, None)):
                yield record
                advance()


def _record(settings: Settings, cell: grids.Cell) -> Record:
    return settings.record(*cell)


def _write_row_by_row(work: _Work, draft: Draft) -> None:
    outline = work.settings.outline
    columns = formats.csv_columns(outline(*next(work.cells())), work.has_distances)
    with draft.opened():
        draft.skip_finished(columns, itertools.starmap(outline, work.cells()))
        with contextlib.closing(work.records(draft.rows)) as records:
            lines = (formats.csv_line(map(record.get, columns)) for record in records)
            draft.complete(formats.csv_line(columns), lines)


def _write_whole(work: _Work, form: Format, path: Path | None) -> None:
    with output.destination(path) as stream, contextlib.closing(work.records()) as records:
        # On a terminal, text written during the work would run through the progress bar.
        styled = stream.isatty()
        rows = list(records) if styled else records
        if form is Format.CSV:
            stream.writelines(formats.csv_lines(rows, work.has_distances))
        elif form is Format.JSON:
            stream.writelines(formats.json_lines(rows))
        else:
            width = shutil.get_terminal_size().columns if path is None else _FILE_WIDTH
            title = _title(work.settings)
            sheets = formats.sheets(rows, title, len(work.counts), len(work.backgrounds))
            stream.writelines(_for_reading(sheets, form, width, styled))


def _title(settings: Settings) -> str:
    title = settings.construction + " intervals, CL = {cl}"
    if settings.variant is None:
        return title + ", {convention} upper limits, {engine} engine"
    return title if not settings.variant.values else title + ", each b +- {b_sigma}"


def _for_reading(
    sheets: Iterable[formats.Sheet], form: Format, width: int, styled: bool
) -> Iterator[str]:
    layouts: dict[Format, Callable[[formats.Sheet], str]] = {
        Format.TABLE: lambda sheet: formats.rich_text(sheet, width, styled),
        Format.MARKDOWN: formats.markdown_text,
        Format.LATEX: formats.latex_text,
    }
    return (("\n" if index else "") + layouts[form](sheet) for index, sheet in enumerate(sheets))
