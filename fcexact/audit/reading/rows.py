"""Tables that are set out in rows: where each begins and ends, and its columns."""

import collections
import functools
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from fcexact.audit.reading import cells, columns, headers, names, statements
from fcexact.audit.reading.cells import Cell, Row
from fcexact.audit.reading.columns import Block, Column, Key, Layout, Region
from fcexact.audit.reading.containers.source import Source
from fcexact.audit.reading.headers import Tier
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.tokens import Kind, Token, made

Grid: TypeAlias = Sequence[Sequence[Cell | None]]

_GAP = re.compile(r"\n *+\n")
_MOST_SLICINGS = 5  # By lines, and in pairs.
_MOST_TITLES = 2  # Lines of text after which a header still holds for rows that count anew.


def regions(source: Source, given: Hints) -> tuple[list[Region], str]:
    """The blocks of rows, and what their form is called. Other numbers are left to `records`."""
    all_rows, mark, form = cells.rows_of(source)
    found: list[Region] = []
    tiers: list[Tier] = []
    for above, rows in _blocks(all_rows, source.text):
        widths = collections.Counter(len(row.cells) for row in (*above[-1:], *rows))
        model = max(rows, key=lambda row: (widths[len(row.cells)], len(row.cells)))
        own = headers.tiers_of(above, model, source.text)
        is_joined = found and not _GAP.search(source.text, found[-1].spans[-1][1], model.line.start)
        own = [] if is_joined and tiers and not _names_inputs([x for _, x in own]) else own
        goes_on = len(above) <= _MOST_TITLES or rows[0].cells[0].text not in ("0", "1")
        if own or not (goes_on and tiers and len(tiers[0]) == len(model.cells)):
            tiers = [tier for _, tier in own]
        if _is_table(above, rows, model, tiers, source):
            grid = [
                _lined_up(row, model, max([len(model.cells), *map(len, tiers)])) for row in rows
            ]
            header, spans = [row.span for row, _ in own], [row.span for row in rows]
            layouts = functools.partial(_layouts, grid, tiers, given)
            found.append(Region(spans, layouts, (header or spans)[0][0], mark=mark, header=header))
    return found, form


def _blocks(rows: list[Row], text: str) -> Iterator[tuple[list[Row], list[Row]]]:
    """With the lines above each. It runs on over comments and blank lines, in whatever shape."""
    above: list[Row] = []
    block: list[Row] = []
    waiting: list[Row] = []
    for row, below in itertools.zip_longest(rows, rows[1:]):
        last = block[-1] if block else row
        is_alike = len(last.cells) == len(row.cells) and last is not row
        is_apart = last is row or _GAP.search(text, last.line.end, row.line.start)
        may_head = is_apart or waiting or not row.cells[0].is_numeric
        is_header = may_head and headers.is_across(row, below) and not _is_turned([last, below])
        if is_header or not _is_data(row, is_alike and not waiting):
            waiting.append(row)
            continue
        is_named = any(not x.line.is_comment or x.cells[0].text == "n" for x in waiting)
        is_log = last.cells[0].is_numeric and not row.cells[0].parts and below and not is_alike
        if is_named or ((is_apart or (is_log and row.line.is_aligned)) and not is_alike):
            yield from [(above, block)] if block else []
            above, block = waiting, []
        block.append(row)
        waiting = []
    yield from [(above, block)] if block else []


def _is_data(row: Row, is_alike: bool) -> bool:
    filled = [cell for cell in row.cells if not cell.is_blank]
    count = sum(cell.is_numeric for cell in filled)
    if not count or row.line.is_comment:
        return False
    if len(filled) == 2 and not filled[0].parts:  # It may be a setting, such as "CL, 0.9".
        return names.meaning(filled[0].text).role not in names.INPUTS
    is_dense = 2 * count >= len(filled) or (count > 1 and filled[0].is_numeric)
    return is_alike or is_dense or (not row.line.is_aligned and (count > 1 or filled[0].is_numeric))


def _is_turned(rows: Sequence[Row | None]) -> bool:
    """Whether names run down the first column, as in "n 0 1 2" over "upper 2.44 4.36 5.91"."""
    heads = (statements.head(row.cells[0].text) for row in rows if row and not row.cells[0].parts)
    return any(head.role in names.RESULTS for head in heads)


def _names_inputs(tiers: list[Tier]) -> bool:
    heads = (statements.head(cell.text) for tier in tiers for cell in tier if cell)
    return any(head.role in names.SIDES or head.is_labelled for head in heads)


def _is_table(
    above: list[Row], rows: list[Row], model: Row, tiers: list[Tier], source: Source
) -> bool:
    """Whether these rows are not a log, some settings, or only the inside of a list."""
    if source.lines or model.line.separator == "|":
        return True
    edges = (row for row in (*above[-1:], rows[0], rows[-1]) if not row.line.is_comment)
    texts = [source.text[slice(*row.span)] for row in edges]
    is_open = any(len(re.findall(r"[(\[{]", x)) != len(re.findall(r"[)\]}]", x)) for x in texts)
    words = [i for i, cell in enumerate(rows[0].cells) if not cell.parts and not cell.is_blank]
    is_code = any(re.search(r"[=(\[{]|:$", rows[0].cells[i].text) for i in words)
    is_sentence = model.line.is_aligned and words != list(range(len(words)))
    is_regular = 2 * sum(len(row.cells) == len(model.cells) > 1 for row in rows) > len(rows) > 1
    return not is_open and (bool(tiers) or (is_regular and not (is_code or is_sentence)))


def _lined_up(row: Row, model: Row, width: int) -> list[Cell | None]:
    """A row's cells by column. If they cannot be lined up there are none, and the ledger asks."""
    places = list(range(len(row.cells)))
    if row.line.is_aligned and len(places) != len(model.cells):
        ends = [cell.end - model.line.start + row.line.start for cell in model.cells]
        places = [min(range(len(ends)), key=lambda i: abs(ends[i] - x.end)) for x in row.cells]
        places = places if len(set(places)) == len(places) > 1 and places[-1] == width - 1 else []
    if not places or any(cell.parts for cell in row.cells[width:]):
        return [None] * width
    found = dict(zip(places, row.cells, strict=True))
    return [found.get(i, Cell(row.span[1], row.span[1], "", {})) for i in range(width)]


def _layouts(grid: Grid, tiers: list[Tier], given: Hints) -> Iterator[Layout]:
    """As it stands, turned on its side, and as one long list."""
    if given.columns:
        is_meant = len(given.columns) == len(grid[0])
        yield _columns(grid, [(head, []) for head in given.columns]) if is_meant else []
        return
    firsts = [row[0] for row in (*tiers[-1:], *grid)]
    names_down = [statements.head(cell.text if cell and not cell.parts else "") for cell in firsts]
    if not any(head.role in names.RESULTS for head in names_down[len(tiers[-1:]) :]):
        heads = headers.heads_of(tiers, len(grid[0]), given.across)
        yield from columns.with_restarts(_columns(grid, heads))
    if not any(row[0] and row[0].parts for row in grid):
        turned = list(zip(*tiers[-1:], *grid, strict=True))
        yield _columns(turned[1:], [(head, []) for head in names_down])
    entries = [x.parts["value"] for row in grid for x in row if x and "value" in x.parts]
    if not tiers and len(entries) == len(grid) * len(grid[0]):
        lines = tuple(range(0, len(entries), len(grid[0])))
        for blocks in itertools.islice(columns.slicings(entries, [(0,), lines]), _MOST_SLICINGS):
            if len(blocks[0]) < len(grid[0]):
                yield Block([Column(Head(), each) for block in blocks for each in block]).columns


def _columns(grid: Grid, heads: list[tuple[Head, list[Key]]]) -> Layout:
    """A name that comes again after some limits begins another table, beside the first."""
    tables: list[Layout] = [[]]
    for (head, keys), column in zip(heads, zip(*grid, strict=True), strict=False):
        if head.role in names.SIDES and head.role == next((x.head.role for x in tables[-1]), ""):
            tables += [[]] if tables[-1][-1].head.role not in names.INPUTS else []
        if any(cell and not cell.is_blank for cell in column) or head.role in names.RESULTS:
            tables[-1] += (Column(own, found, keys) for own, found in _split(head, column))
    return [column for table in tables for column in Block(table).columns]


def _split(head: Head, column: Sequence[Cell | None]) -> Iterator[tuple[Head, columns.Cells]]:
    """A column for each part of its cells, such as the two ends of an interval."""
    shapes = collections.Counter(tuple(sorted(x.parts)) for x in column if x and x.parts)
    is_mixed = head.role in ("interval", "result", "signal", "b")
    parts = max(shapes, key=lambda x: (is_mixed and len(x), shapes[x], len(x)), default=("value",))
    for part in parts:
        own = head
        if part == "error":
            own = Head(head.name, "b_sigma" if head.role == "b" else "other", strong=True)
        elif part not in (*names.ENDS, "value"):
            own = Head(part, part, strong=True)
        elif part != "value" and head.role in names.RESULTS:
            own = head._replace(role=part, strong=True)
        elif part != "value" and head.meaning != "other":
            own = head._replace(role="", hint=part)
        yield own, [cell and _token(cell, part, parts, head) for cell in column]


def _token(cell: Cell, part: str, parts: tuple[str, ...], head: Head) -> Token:
    """A lone number among intervals is an upper limit, and "empty" stands for both."""
    if head.role == "method":
        return made(statements.method(cell.text), cell.start, cell.end)
    lone = cell.parts.get("value") if len(cell.parts) == 1 else None
    if lone and (part == parts[-1] or lone.text == "nan"):
        return lone
    if tuple(sorted(cell.parts)) == parts:
        return cell.parts[part]
    if cell.is_blank or lone:
        return Token(Kind.BLANK, "", cell.start, cell.start)
    return Token(Kind.BROKEN, cell.text, cell.start, cell.end)
