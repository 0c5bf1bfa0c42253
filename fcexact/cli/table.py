"""`fcexact table`."""

import contextlib
import functools
import itertools
import shutil
from collections.abc import Callable, Generator, Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from fcexact import inputs, ranges
from fcexact.cli import formats, output, terminal
from fcexact.cli.engines import Engine, EngineOption, RawOption, Record, Settings
from fcexact.cli.formats import Format
from fcexact.progress import progress

_FILE_WIDTH = 140  # Ten columns of two decimals, as in the published tables.


def table(
    n: Annotated[
        str, typer.Option(metavar="LIST", help="Counts: numbers and START:STOP:STEP ranges.")
    ] = "0:20",
    b: Annotated[
        str, typer.Option(metavar="LIST", help="Backgrounds, likewise. Both ends are included.")
    ] = "0:4:0.5,5:15",
    cl: Annotated[
        str, typer.Option(metavar="LIST", help="Confidence levels, such as 0.9,95%,5sigma.")
    ] = "0.9",
    digits: Annotated[
        str | None, typer.Option(metavar="D", help="Significant digits; 30 in csv and json.")
    ] = None,
    decimals: Annotated[
        str | None, typer.Option(metavar="D", help="Decimal places; 2 in the other formats.")
    ] = None,
    raw: RawOption = False,
    engine: EngineOption = Engine.EXACT,
    form: Annotated[
        Format | None,
        typer.Option(
            "--format", metavar="NAME", help="table (the default), csv, json, markdown or latex."
        ),
    ] = None,
    path: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="Write a .txt, .csv, .json, .md or .tex file."
        ),
    ] = None,
) -> None:
    """Intervals for many counts and backgrounds; by default, the published 90% table.

    \b
    Examples:
      fcexact table
      fcexact table --n 0:5 --b 0:2:0.5,10 --cl 95% --format markdown
      fcexact table --n 0,5 --b 1e3,1e6,1e400
      fcexact table --cl 0.6827,0.9,0.95,0.99 -o tables.csv
    """
    with terminal.reporting_failures():
        form = output.choose_format(path, form)
        if digits is None and decimals is None and form not in (Format.CSV, Format.JSON):
            settings = Settings.reading(engine, raw)
        else:
            settings = Settings.parse(engine, raw, digits, decimals)
        counts = ranges.expand("--n", n, inputs.count)
        backgrounds = ranges.expand("--b", b, functools.partial(inputs.mean, "b"))
        levels = [inputs.level(item) for item in cl.split(",")]
        total = len(counts) * len(backgrounds) * len(levels)
        ranges.check_cells("the table", total)
        settings.check_table(counts, backgrounds, levels)

        def records() -> Generator[Record, None, None]:
            with progress(total) as advance:
                for level, background, count in itertools.product(levels, backgrounds, counts):
                    yield settings.record(count, background, level)
                    advance()

        with output.destination(path) as stream, contextlib.closing(records()) as cells:
            # On a terminal, text written during the work would run through the progress bar.
            styled = stream.isatty()
            width = shutil.get_terminal_size().columns if path is None else _FILE_WIDTH
            rows = list(cells) if styled else cells
            if form is Format.CSV:
                stream.writelines(formats.csv_lines(rows, settings.may_print_alike(max(counts))))
            elif form is Format.JSON:
                stream.writelines(formats.json_lines(rows))
            else:
                sheets = formats.sheets(rows, len(counts), len(backgrounds))
                stream.writelines(_for_reading(sheets, form, width, styled))


def _for_reading(
    sheets: Iterable[formats.Sheet], form: Format, width: int, styled: bool
) -> Iterator[str]:
    layouts: dict[Format, Callable[[formats.Sheet], str]] = {
        Format.TABLE: lambda sheet: formats.rich_text(sheet, width, styled),
        Format.MARKDOWN: formats.markdown_text,
        Format.LATEX: formats.latex_text,
    }
    return (("\n" if index else "") + layouts[form](sheet) for index, sheet in enumerate(sheets))
