"""Records as text, in each output format."""

import csv
import enum
import io
import itertools
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fcexact.results import interval_text

FORMAT_VERSION = 1

Record = dict[str, str | int | None]

_LATEX_WIDTH = 85  # Characters that fit across an article's page, with their column gaps.
_COLUMN_GAP = 3
_CELL = "{lower}, {upper}"
_DISTANCES = ["minus", "plus"]
_SCIENTIFIC = re.compile(r"([-+]?[\d.]+)e\+?(-?\d+)")


class Format(enum.StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    MARKDOWN = "markdown"
    LATEX = "latex"


class PlainFormat(enum.StrEnum):
    """The formats that every command has."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


EXTENSIONS = {
    ".txt": Format.TABLE,
    ".csv": Format.CSV,
    ".json": Format.JSON,
    ".md": Format.MARKDOWN,
    ".tex": Format.LATEX,
}


def csv_lines(records: Iterable[Record], distances: bool) -> Iterator[str]:
    """A header, then a line for each record; with `distances`, for those that have them too."""
    for index, record in enumerate(records):
        names = csv_columns(record, distances)
        yield ("" if index else csv_line(names)) + csv_line(record.get(name) for name in names)


def csv_columns(record: Record, distances: bool) -> list[str]:
    """The header for records like this one."""
    return [name for name in record if name not in _DISTANCES] + _DISTANCES * distances


def csv_line(fields: Iterable[str | int | None]) -> str:
    """One line, with truth values spelt as in JSON."""
    text = io.StringIO()
    row = (json.dumps(field) if isinstance(field, bool) else field for field in fields)
    csv.writer(text, lineterminator="\n").writerow(row)
    return text.getvalue()


def one_record(record: Record, form: PlainFormat) -> str:
    """A single result as CSV or JSON."""
    if form is PlainFormat.CSV:
        return "".join(csv_lines([record], distances="minus" in record))
    return json.dumps(record, indent=2) + "\n"


def json_lines(records: Iterable[Record]) -> Iterator[str]:
    """A JSON list, with a line for each record."""
    for index, record in enumerate(records):
        yield (",\n  " if index else "[\n  ") + json.dumps(record)
    yield "\n]\n"


@dataclass(frozen=True)
class Sheet:
    """One level's intervals for reading, n down and b across. Each column starts with its head."""

    title: str
    counts: list[str]
    columns: list[list[str]]

    def blocks(self, width: float) -> Iterator[list[tuple[str, ...]]]:
        """The rows of each run of columns that fits the width, counts first. No cell is cut."""
        widest = max(len(cell) for column in self.columns for cell in column) + _COLUMN_GAP
        room = (width - max(map(len, self.counts)) - 1) // widest
        size = int(max(1, min(room, len(self.columns))))
        for start in range(0, len(self.columns), size):
            yield list(zip(self.counts, *self.columns[start : start + size], strict=True))


def sheets(records: Iterable[Record], title: str, counts: int, backgrounds: int) -> Iterator[Sheet]:
    """A sheet for each level, from records in which n varies fastest, then b."""
    stream = iter(records)
    while level := list(itertools.islice(stream, counts * backgrounds)):
        columns = [level[start : start + counts] for start in range(0, len(level), counts)]
        yield Sheet(
            title.format_map(level[0]),
            ["n", *(str(record["n"]) for record in columns[0])],
            [
                [f"b = {column[0]['b']}", *(interval_text(cell, _CELL) for cell in column)]
                for column in columns
            ],
        )


# Cells hold only text made from parsed numbers, so the three layouts below escape nothing.


def rich_text(sheet: Sheet, width: int, styled: bool) -> str:
    """Tables for a terminal of this width."""
    return sheet.title + "\n" + "".join(ruled(block, styled) for block in sheet.blocks(width))


def ruled(lines: list[tuple[str, ...]], styled: bool) -> str:
    """A blank line, then a head and rows in aligned columns."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    head, *rows = lines
    columns = (Column(name, justify="right") for name in head)
    table = Table(*columns, box=box.ASCII2, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*row)
    text = io.StringIO()
    # Wide enough for any cell: rich would drop digits to fit a narrower console.
    Console(file=text, width=10**6, force_terminal=styled, markup=False).print(table)
    return "\n" + text.getvalue()


def markdown_text(sheet: Sheet) -> str:
    """One pipe table."""
    return f"{sheet.title}\n\n{piped(list(zip(sheet.counts, *sheet.columns, strict=True)))}"


def piped(lines: list[tuple[str, ...]]) -> str:
    """A head and rows in Markdown."""
    head, *rows = lines
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, ["---:"] * len(head), *rows))


def latex_text(sheet: Sheet) -> str:
    """`tabular` environments that fit a page and need no package."""
    blocks = []
    for head, *rows in sheet.blocks(_LATEX_WIDTH):
        names = tuple(_powers(f"${name}$", "") for name in head)
        blocks.append(tabular([names, *rows], "r|" + "c" * (len(head) - 1)))
    return f"% {sheet.title}\n" + "\n".join(blocks)


def tabular(lines: list[tuple[str, ...]], layout: str) -> str:
    """A head and rows in LaTeX."""
    head, *rows = (_powers(" & ".join(row), "$") + r" \\" for row in lines)
    begin = rf"\begin{{tabular}}{{{layout}}}"
    return "\n".join([begin, head + r" \hline", *rows, r"\end{tabular}", ""])


def _powers(text: str, dollar: str) -> str:
    """Each exponent as a power of ten, between dollar signs unless it is already."""
    return _SCIENTIFIC.sub(rf"{dollar}\1 \\times 10^{{\2}}{dollar}", text)
