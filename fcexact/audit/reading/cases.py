"""A file of cases to compute.

It is opened as an audit opens one, and its columns' names mean the same. But there are no limits to
recognise it by, and no row may be lost: each line under the header is a case, or is refused.
"""

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fcexact import inputs
from fcexact.audit.reading import containers, names, numbers, titles
from fcexact.audit.reading.containers import files, plain_text
from fcexact.audit.reading.containers.lines import Line, Source, row
from fcexact.errors import InputError
from fcexact.results import input_text

_SIGNAL = re.compile(r"(?i)(?:n|exp|expected)?[ _]?(?:s|sig|signal)[ _]?(?:yield|events|exp)?")
_LATEST_HEADER = 100  # Lines.
_COMMENT_MARKS = ("#", "%", "//", "!")


class CaseRow(NamedTuple):
    """The text of each input that a row or a title gives, and the row's other cells."""

    place: str
    given: dict[str, str]
    others: list[str]


class _Table(NamedTuple):
    above: Sequence[Line]
    header: tuple[str, ...]
    below: Sequence[Line]
    aligned: bool


def case_file(path: str, also: Sequence[str] = ()) -> tuple[list[str], list[CaseRow]]:
    """The names of the columns that are not inputs, and the rows. "-" is standard input."""
    with files.naming(path):
        tables = [table for source in containers.opened(path)[0] if (table := _table(source))]
        if not tables:
            raise InputError("no header names its columns; it needs one such as n,b above its rows")
        header = tables[0].header
        if any(table.header != header for table in tables):
            raise InputError("its tables have different columns; give one table at a time")
        lines = [list(_rows(table)) for table in tables]
        if not any(lines):
            raise InputError("it has no rows under its header")
        columns = _input_columns(header, [line for each in lines for line in each])
        signals = [i for i, name in enumerate(header) if _SIGNAL.fullmatch(name)]
        if "signal" in also and signals:
            columns["signal"] = signals[0]
        others = [i for i in range(len(header)) if i not in columns.values()]
        rows = [
            CaseRow(line.place, given, [line.cells[i] for i in others])
            for table, each in zip(tables, lines, strict=True)
            for line, given in zip(each, _given(table, each, columns), strict=True)
        ]
        return [header[i] or f"column {i + 1}" for i in others], rows


def _table(source: Source) -> _Table | None:
    """Under the line that names most inputs. One that has numbers below it comes first."""
    best, rank = None, (False, 0)
    for lines, aligned in _splittings(source):
        for index, line in enumerate(lines[:_LATEST_HEADER]):
            cells = tuple(x if i else x.lstrip("#%! ") for i, x in enumerate(line.cells))
            roles = [names.head(cell).role for cell in cells]
            sides = [i for i, role in enumerate(roles) if role in names.SIDES]
            if sides:
                under = next((x.cells for x in lines[index + 1 :] if any(x.cells)), ())
                has_numbers = any(numbers.is_numeric(x) for i in sides for x in under[i : i + 1])
                if (found := (has_numbers, len({*roles} & {*names.INPUTS}))) > rank:
                    best, rank = _Table(lines[:index], cells, lines[index + 1 :], aligned), found
    return best


def _splittings(source: Source) -> Iterator[tuple[Sequence[Line], bool]]:
    """Each way to cut the source into cells, and whether an empty cell leaves no trace in it."""
    if source.form in plain_text.SPLITTERS and source.form != "a table with bars":
        for delimiter in filter(source.text.__contains__, "\t;,"):
            yield _delimited(source.text, delimiter), False
        lines = enumerate(source.text.split("\n"), 1)
        split = plain_text.SPLITTERS["aligned text"]
        yield [Line(f"line {i}", x, split(x.removeprefix("# "))) for i, x in lines], True
    elif source.form == "JSON" and not source.lines:
        yield _records(source.text), False
    else:
        yield source.lines, source.aligned


def _delimited(text: str, delimiter: str) -> list[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines, start = [], 1
    try:
        for cells in reader:
            lines.append(row(f"line {start}", cells)._replace(text=delimiter.join(cells)))
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: {error}; is a quotation mark unclosed?") from None
    return lines


def _records(text: str) -> list[Line]:
    """A list of objects, or an object of lists."""
    try:
        value = json.loads(text, parse_float=str, parse_int=str)
        if isinstance(value, dict):
            value = [dict(zip(value, x, strict=True)) for x in zip(*value.values(), strict=True)]
        keys = list(dict.fromkeys(key for record in value for key in record))
        table = [[record.get(key, "") for key in keys] for record in value]
    except (ValueError, TypeError, AttributeError):
        return []
    texts = ([x if isinstance(x, str) else json.dumps(x) for x in cells] for cells in table)
    return [row("the keys", keys), *(row(f"entry {i}", x) for i, x in enumerate(texts, 1))]


def _rows(table: _Table) -> Iterator[Line]:
    """Each has a cell for each column. "#1,3,0.5" is a row if "#1" can be the user's own text."""
    width = len(table.header)
    sides = [i for i, name in enumerate(table.header) if names.head(name).role in names.SIDES]
    for line in table.below:
        cells = line.cells + ("",) * (width - len(line.cells))
        is_whole = len(line.cells) == width or (len(cells) == width and not table.aligned)
        if line.text.lstrip('" ').startswith(_COMMENT_MARKS) and not (
            is_whole and sides[0] and not table.aligned and numbers.is_numeric(cells[sides[0]])
        ):
            continue
        if line.cells == table.header or not line.cells or not line.text.strip("-=+` \t"):
            continue
        if not is_whole:
            raise InputError(
                f"{line.place}: it has {len(line.cells)} cells where the header has {width}"
            )
        yield line._replace(cells=cells)


def _input_columns(header: Sequence[str], rows: Sequence[Line]) -> dict[str, int]:
    """A vague name, such as "events", gives way to a clear one. A bare "sigma" may be anything."""
    ranked: dict[str, list[tuple[tuple[bool, bool], int]]] = {}
    for i, head in enumerate(map(names.head, header)):
        is_theirs = head.role == "method" and not any(titles.method(x.cells[i]) for x in rows)
        if head.role in (names.INPUTS if head.strong else names.SIDES) and not is_theirs:
            ranked.setdefault(head.role, []).append(((head.name == head.role, head.strong), i))
    for role, found in ranked.items():
        found.sort()
        if len(found) > 1 and found[-1][0] == found[-2][0]:
            both = " and ".join(inputs.quote(header[i]) for _, i in found[-2:])
            raise InputError(f"both {both} could be {role}; call one of them {role}")
    return {role: found[-1][1] for role, found in ranked.items()}


def _given(table: _Table, rows: list[Line], columns: dict[str, int]) -> Iterator[dict[str, str]]:
    said = titles.stated(table.above)
    if unclear := [name for name in said if len(said[name]) > 1 and name not in columns]:
        raise InputError(f"its titles give more than one {unclear[0]}; put it in a column")
    titled = {name: values[0].text for name, values in said.items() if name not in columns}
    notation = numbers.Notation.of(line.cells[i] for line in rows for i in columns.values())
    for line in rows:
        cells = {name: line.cells[i] for name, i in columns.items()}
        try:
            own = {k: _text(k, x, notation) for k, x in cells.items() if not numbers.is_blank(x)}
        except InputError as error:
            raise InputError(f"{line.place}: {error}") from None
        yield titled | own


def _text(name: str, cell: str, notation: numbers.Notation) -> str:
    if name == "method":
        return titles.method(cell) or cell
    if name == "cl":
        return input_text(titles.level(cell.replace(",", ".")))
    if titles.is_ambiguous(cell) and notation.mark == ",":
        raise InputError(f"{name} = {inputs.quote(cell)} is unclear; write it with no comma")
    return "+-".join(map(notation.text, numbers.with_error(cell) or [cell]))
