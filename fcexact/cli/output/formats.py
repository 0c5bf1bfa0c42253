"""Records and pages as text, in each format. A user's own text stays text in all of them."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fcexact.records import DISTANCES, Record

EXTENSIONS = {".txt": "table", ".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex"}
FORMATS = list(EXTENSIONS.values())
FOR_PROGRAMS = ("csv", "json")

# The patterns are compiled on first use, which most commands never come to.
_SCIENTIFIC = r"([-+]?[\d.]+)e\+?(-?\d+)"
_FORMULA = r"\s*(?:[=@]|[-+](?![\d.]+(?:[eE][-+]?\d+)?$).)|[\t\r]"
_LATEX = {c: "\\" + c for c in "#$%&_{}"} | {c: f"{{{c}}}" for c in "[]*"}
_LATEX |= {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_LATEX |= {c: f"${c}$" for c in "<>|"}


class Text(str):
    """Text that is not ours, and could be taken for a formula or for markup."""


class Page(NamedTuple):
    """A table for reading, or a block of its columns. Only the first block has the title."""

    title: str
    lines: Sequence[Sequence[str]]  # The heads, then the rows.
    is_grid: bool = False  # Its heads are formulas, and its first column labels the rows.


def csv_columns(records: Iterable[Record], distances: bool = False) -> list[str]:
    """A header that serves all these records. With `distances`, it ends with those."""
    names = dict.fromkeys(name for record in records for name in record)
    last = DISTANCES if distances or DISTANCES[0] in names else ()
    return [*(name for name in names if name not in DISTANCES), *last]


def csv_line(fields: Iterable[object]) -> str:
    """One line. Truth values are spelt as in JSON, and an apostrophe disarms a formula."""
    import csv

    def cell(field: object) -> object:
        if isinstance(field, bool):
            return str(field).lower()
        return f"'{field}" if isinstance(field, Text) and re.match(_FORMULA, field) else field

    text = io.StringIO()
    csv.writer(text, lineterminator="\r\n").writerow(map(cell, fields))  # Both then get quotes.
    return text.getvalue()[:-2] + "\n"


def csv_lines(records: Iterable[Record], columns: Sequence[str]) -> Iterator[str]:
    """A header, then a line for each record."""
    yield csv_line(columns)
    yield from (csv_line(map(record.get, columns)) for record in records)


def json_object(value: object) -> str:
    """One object, with a line for each key."""
    import json

    return json.dumps(value, indent=2) + "\n"


def json_lines(records: Iterable[Record]) -> Iterator[str]:
    """A list, with a line for each record."""
    import json

    for index, record in enumerate(records):
        yield (",\n  " if index else "[\n  ") + json.dumps(record)
    yield "\n]\n"


def ruled(page: Page, styled: bool) -> str:
    """Aligned columns."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    head, *rows = ([*map(_one_line, line)] for line in page.lines)
    columns = (Column(name, justify="right") for name in head)
    table = Table(*columns, box=box.ASCII2, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*row)
    text = io.StringIO()
    # Wide enough for any cell: rich would drop digits to fit a narrower console.
    Console(file=text, width=10**6, force_terminal=styled, markup=False, emoji=False).print(table)
    return _titled(page, "{}\n\n") + text.getvalue()


def markdown(page: Page) -> str:
    """A pipe table."""

    def cell(text: str) -> str:
        is_theirs = isinstance(text, Text)
        return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", _one_line(text)) if is_theirs else text

    head, *rows = ([*map(cell, line)] for line in page.lines)
    lines = (f"| {' | '.join(row)} |\n" for row in (head, ["---:"] * len(head), *rows))
    return _titled(page, "{}\n\n") + "".join(lines)


def latex(page: Page) -> str:
    """A `tabular` environment that needs no package."""

    def cell(text: str, is_formula: bool) -> str:
        if isinstance(text, Text):
            return "".join(_LATEX.get(c, c) for c in _one_line(text))
        power = r"\1 \\times 10^{\2}"
        text = re.sub(_SCIENTIFIC, power if is_formula else f"${power}$", text)
        text = re.sub("[_%]", r"\\\g<0>", text)
        return f"${text}$" if is_formula else text

    head, *rows = (
        " & ".join(cell(text, page.is_grid and not index) for text in line) + r" \\"
        for index, line in enumerate(page.lines)
    )
    width = len(page.lines[0])
    columns = "r|" + "c" * (width - 1) if page.is_grid else "r" * width
    lines = rf"\begin{{tabular}}{{{columns}}}", head + r" \hline", *rows, r"\end{tabular}", ""
    return _titled(page, "% {}\n") + "\n".join(lines)


def _titled(page: Page, form: str) -> str:
    return form.format(page.title) if page.title else ""


def _one_line(text: str) -> str:
    """With nothing in it that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in text)
