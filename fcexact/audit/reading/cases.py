"""A file of cases to compute.

Its rows, cells and names are read as an audit reads them. But there are no limits to recognise it
by, and no row may be lost: each line under the header is a case, or is refused.
"""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fcexact import inputs
from fcexact.audit.reading import cells, containers, names, numbers, statements
from fcexact.audit.reading.cells import Cell, Row
from fcexact.audit.reading.containers import binary, files, json_text, plain_text
from fcexact.audit.reading.containers.source import Source
from fcexact.errors import InputError
from fcexact.results import input_text

_LATEST_HEADER = 100  # Lines.
_JOINERS = ("\u200c", "\u200d")  # They are spaces in the text that is read.


class CaseRow(NamedTuple):
    """The text of each input that a row or a title gives, and the row's other cells."""

    place: str
    given: dict[str, str]
    others: list[str]


def case_file(path: str, also: Sequence[str] = ()) -> tuple[list[str], list[CaseRow]]:
    """The names of the columns that are not inputs, and the rows. "-" is standard input.

    `also` has the roles of further columns to read as numbers, such as "signal".
    """
    with files.naming(path):
        tables = [table for source in containers.opened(path)[0] for table in _table(source, also)]
        if not tables:
            raise InputError("no header names its columns; it needs one such as n,b above its rows")
        if any(others != tables[0][0] for others, _ in tables):
            raise InputError("its tables have different columns; give one table at a time")
        if not any(rows for _, rows in tables):
            raise InputError("it has no rows under its header")
        return tables[0][0], [row for _, rows in tables for row in rows]


def _of_records(source: Source) -> Source:
    """JSON's list of objects, or object of lists, as rows."""
    value, *more = json_text.values(source)
    if isinstance(value, dict) and all(isinstance(x, list) for x in value.values()):
        if len({len(x) for x in value.values()}) > 1:
            raise InputError("its lists have different lengths")
        value = [dict(zip(value, x, strict=True)) for x in zip(*value.values(), strict=True)]
    listed = value if isinstance(value, list) else [value, *more]
    records = [each if isinstance(each, dict) else {} for each in listed]
    keys = list(dict.fromkeys(key for record in records for key in record))
    table = ([record.get(key, "") for key in keys] for record in records)
    texts = [keys, *([x if isinstance(x, str) else json.dumps(x) for x in row] for row in table)]
    return binary.of_rows("JSON", ((f"entry {i}", row) for i, row in enumerate(texts)))


def _table(source: Source, also: Sequence[str]) -> Iterator[tuple[list[str], list[CaseRow]]]:
    """Under the line that names most inputs. One that has numbers below it comes first."""
    source = _of_records(source) if source.language == "json" else source
    rows, mark, _ = cells.rows_of(source)
    ranks = {}
    for at, row in enumerate(rows[:_LATEST_HEADER]):
        roles = [names.meaning(cell.text).role for cell in row.cells]
        under = next((x.cells for x in rows[at + 1 : at + 20] if not x.line.is_comment), [])
        if sides := [i for i, role in enumerate(roles) if role in names.SIDES]:
            has_numbers = any(x.parts for i in sides for x in under[i : i + 1])
            ranks[at] = has_numbers, len({*roles} & {*names.INPUTS})
    if not ranks:
        return
    at = max(ranks, key=ranks.__getitem__)
    header = [_typed(source, cell) for cell in rows[at].cells]
    below = list(_rows(source, rows[at], rows[at + 1 :], mark))
    columns = _input_columns(header, below, also)
    above = [source.title, *(source.text[x.line.start : x.line.end] for x in rows[:at])]
    others = [i for i in range(len(header)) if i not in columns.values()]
    titled, found = _titled(above, columns), []
    for row in below:
        place = source.place(row.line.start)
        given = {name: row.cells[i] for name, i in columns.items()}
        try:
            own = {name: _text(name, x, mark) for name, x in given.items() if not x.is_blank}
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        found.append(CaseRow(place, titled | own, [_typed(source, row.cells[i]) for i in others]))
    yield [header[i] or f"column {i + 1}" for i in others], found


def _typed(source: Source, cell: Cell) -> str:
    """The user's own text as it is, unless it is in markup."""
    if source.form in ("HTML", "LaTeX"):
        return cell.text
    start, end, plain = cell.start, cell.end, source.original
    while start and plain[start - 1] in _JOINERS:
        start -= 1
    while plain[end : end + 1] in _JOINERS:
        end += 1
    text = plain[start:end]
    return text.replace('""', '"') if plain[start - 1 : start] == '"' else text


def _rows(source: Source, header: Row, below: list[Row], mark: str) -> Iterator[Row]:
    """Each has a cell for each column. "#1,3,0.5" is a row if "#1" can be the user's own text."""
    width, separator = len(header.cells), header.line.separator
    first = next(i for i, x in enumerate(header.cells) if names.meaning(x.text).role in names.SIDES)
    for line, found in below:
        if separator in ("\t", ";", ","):  # A mark of a comment may be the user's own text.
            spans = plain_text.split(source.text, line.start, line.end, separator)
            found = cells.row(source.text, line._replace(cells=spans), mark).cells
        is_whole = len(found) == width or (len(found) < width and separator != " ")
        padded = found + [Cell(0, 0, "", {})] * (width - len(found))
        is_case = is_whole and first and separator != " " and padded[first].parts
        if (line.is_comment and not is_case) or [x.text for x in found] == [
            x.text for x in header.cells
        ]:
            continue
        if not is_whole:
            place = source.place(line.start)
            raise InputError(f"{place}: it has {len(found)} cells where the header has {width}")
        yield Row(line, padded)


def _input_columns(header: Sequence[str], rows: list[Row], also: Sequence[str]) -> dict[str, int]:
    """A vague name, such as "events", gives way to a clear one. A bare "sigma" may be anything."""
    ranked: dict[str, list[tuple[tuple[bool, bool], int]]] = {}
    for i, head in enumerate(map(names.meaning, header)):
        methods = (statements.method(row.cells[i].text) for row in rows)
        is_theirs = head.role == "method" and not any(methods)
        if head.role in (*also, *(names.INPUTS if head.strong else names.SIDES)) and not is_theirs:
            ranked.setdefault(head.role, []).append(((head.name == head.role, head.strong), i))
    for role, found in ranked.items():
        found.sort()
        if len(found) > 1 and found[-1][0] == found[-2][0]:
            both = " and ".join(inputs.quote(header[i]) for _, i in found[-2:])
            raise InputError(f"both {both} could be {role}; call one of them {role}")
    return {role: found[-1][1] for role, found in ranked.items()}


def _titled(above: list[str], columns: dict[str, int]) -> dict[str, str]:
    """A title that is unclear about an input gives none, so that a column or an option must."""
    found: dict[str, str] = {}
    for name, values, _, _, is_clear in (x for line in above for x in statements.stated(line)):
        is_default = name == "method" and values[0] in ("fc", statements.OTHER_METHOD)
        is_wanted = is_clear and name in names.INPUTS and name not in columns and not is_default
        if is_wanted and (len(values) > 1 or found.setdefault(name, values[0]) != values[0]):
            raise InputError(f"its titles give more than one {name}; put it in a column")
    return found


def _text(name: str, cell: Cell, mark: str) -> str:
    """A cell that is no number is passed on as it is, to be refused by name."""
    if name == "method":
        return statements.method(cell.text).replace(statements.OTHER_METHOD, "") or cell.text
    if mark == "," and numbers.is_ambiguous(cell.text):
        raise InputError(f"{name} = {inputs.quote(cell.text)} is unclear; use no thousands mark")
    text = "+-".join(cell.parts[x].text for x in ("value", "error") if x in cell.parts) or cell.text
    return input_text(statements.level(text)) if name == "cl" else text
