"""A file of cases to compute, opened as an audit opens a table."""

from typing import NamedTuple

from fcexact.audit.reading import containers, names
from fcexact.audit.reading.choosing.statements import Statements
from fcexact.audit.reading.containers import files
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.numbers import is_blank
from fcexact.audit.reading.proposing import rows
from fcexact.audit.reading.proposing.rows import Sheet
from fcexact.constructions import PARAMETERS
from fcexact.errors import InputError


class Row(NamedTuple):
    """The user's own cells, and the text of each input that the row or a title gives."""

    place: str
    cells: tuple[str, ...]
    values: dict[str, str]


class CaseFile(NamedTuple):
    """`roles` has the input that each column holds, or "" for one that is only the user's."""

    header: tuple[str, ...]
    roles: tuple[str, ...]
    rows: list[Row]


def case_file(path: str) -> CaseFile:
    """The rows under the first header that names an input. "-" is standard input."""
    with files.naming(path):
        sources, _ = containers.opened(path)
        sheets = [sheet for source in sources for sheet in rows.sheets(source)[0] if sheet.header]
        headed = [(tuple(sheet.header.cells), sheet) for sheet in sheets if sheet.header]
        named = [x for x in headed if any(names.head(name).role in names.SIDES for name in x[0])]
        if not named:
            raise InputError("no header names its columns; it needs one such as n,b above its rows")
        header = named[0][0]
        if other := next((sheet for cells, sheet in named if cells != header), None):
            raise InputError(f"{other.block.rows[0].place} starts a table with other columns")
        parts = [_part(sheet, header) for _, sheet in named]
        return parts[0]._replace(rows=[row for part in parts for row in part.rows])


def _part(sheet: Sheet, header: tuple[str, ...]) -> CaseFile:
    heads = [head._replace(labels=()) for head in map(names.head, header)]
    heads = [head if head.role in names.INPUTS else head._replace(role="other") for head in heads]
    grid = sheet.grid(heads)
    if grid.fault:
        raise grid.fault
    said = Statements(grid, Hints())
    columns = {said.name(axis): column for axis, column in said.named.items()}
    titled = {name: x[0].text for name, x in sheet.titles.stated.items() if len(x) == 1}
    # A bare "sigma" may be anything, and here there are no limits to tell.
    vague = {name for name, column in said.inputs.items() if not column.head.strong}
    settings = [name for name in ("method", *PARAMETERS) if name not in vague]
    found = []
    for i, line in enumerate(sheet.block.rows):
        try:
            cells = {name: column.text(i, name) for name, column in columns.items()}
            cells |= {name: said.setting(name, i) for name in settings}
        except InputError as error:
            raise InputError(f"{line.place}: {error}") from None
        values = titled | {name: text for name, text in cells.items() if not is_blank(text)}
        found.append(Row(line.place, (line.cells + ("",) * len(header))[: len(header)], values))
    used = [c.head for name, c in said.inputs.items() if name in (*columns, *settings)]
    return CaseFile(header, tuple(head.role if head in used else "" for head in heads), found)
