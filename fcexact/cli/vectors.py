"""`fcexact vectors`."""

import contextlib
import itertools
from collections.abc import Generator
from pathlib import Path
from typing import Annotated

import typer

from fcexact import inputs, ranges
from fcexact.cli import formats, options, output, terminal
from fcexact.cli.engines import Engine, Settings
from fcexact.cli.formats import Format, PlainFormat, Record
from fcexact.errors import InputError
from fcexact.progress import progress

_SHOWN = ("n", "b", "cl", "lower", "upper", "kind")


def vectors(
    count: Annotated[str, typer.Option(metavar="K", help="How many cases.")] = "100",
    seed: Annotated[str, typer.Option(metavar="S", help="The same seed, the same cases.")] = "0",
    max_n: Annotated[str, typer.Option(metavar="N", help="The largest count.")] = "200",
    max_b: Annotated[str, typer.Option(metavar="B", help="The largest background.")] = "100",
    cl: Annotated[
        str, typer.Option(metavar="LIST", help="The levels to draw from.")
    ] = "0.6827,0.9,0.95,0.99",
    digits: Annotated[str, typer.Option(metavar="D", help="Significant digits.")] = "30",
    raw: options.Raw = False,
    form: Annotated[
        PlainFormat | None, typer.Option("--format", help="A table if not given.")
    ] = None,
    path: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write a .csv, .json or .txt file."),
    ] = None,
) -> None:
    """Seeded cases with exact answers, for a test suite in any language.

    \b
    Examples:
      fcexact vectors --count 10 --digits 8
      fcexact vectors --count 50 --seed 7 --max-n 20 --max-b 15 --cl 0.9 -o vectors.csv
    """
    from fcexact.testing.seams import Bounds
    from fcexact.testing.vectors import vectors as drawn

    with terminal.reporting_failures():
        chosen = output.choose_format(path, Format(form) if form else None)
        if chosen in (Format.MARKDOWN, Format.LATEX):
            raise InputError(f"vectors are not written as {chosen}; end -o in .csv, .json or .txt")
        total = inputs.whole("count", count, 1, ranges.MAX_CELLS)
        start = inputs.whole("seed", seed, 0, 2**64 - 1)
        bounds, levels = Bounds.parse(0, max_n, 0, max_b), [*map(inputs.level, cl.split(","))]
        settings = Settings.parse(Engine.EXACT, raw, digits)

        def records() -> Generator[Record, None, None]:
            with progress(total) as advance:
                for n, b, level, kind in itertools.islice(drawn(start, bounds, levels), total):
                    yield settings.record(n, b, level) | {"kind": kind, "seed": str(start)}
                    advance()

        with output.destination(path) as stream, contextlib.closing(records()) as cases:
            styled = stream.isatty()
            rows = list(cases) if styled else cases
            if chosen is Format.CSV:
                stream.writelines(formats.csv_lines(rows, settings.may_print_alike(bounds.max_n)))
            elif chosen is Format.JSON:
                stream.writelines(formats.json_lines(rows))
            else:
                cells = [tuple(str(row[key]) for key in _SHOWN) for row in rows]
                stream.write(f"Test vectors, seed {start}, {settings.convention} upper limits\n")
                stream.write(formats.ruled([_SHOWN, *cells], styled))
