"""A file's blocks as answers, with an account of everything that was assumed or skipped."""

import itertools
from collections.abc import Iterator

from fcexact.audit.answers import Answer
from fcexact.audit.reading import constructions, headers, headless, wide
from fcexact.audit.reading.blocks import Block
from fcexact.audit.reading.cells import RowReader
from fcexact.audit.reading.headers import Header
from fcexact.audit.reading.hinting import Hints
from fcexact.audit.reading.layouts import Layout, layout, listed
from fcexact.audit.reading.lines import Line, Source
from fcexact.audit.reading.names import column
from fcexact.audit.reading.numbers import Notation, is_numeric
from fcexact.audit.reading.supplies import Supply, supplies
from fcexact.errors import InputError
from fcexact.results import input_text

_SAMPLE = 5000  # Rows that decide the decimal mark.


def answers(blocks: list[Block], source: Source, given: Hints) -> tuple[list[Answer], list[str]]:
    """Every answer, and sentences on how they were read."""
    below = [] if blocks[-1].rows else blocks.pop().above
    if not blocks:
        raise InputError("no row of two or more numbers was found in it")
    rows = [row for block in blocks for row in block.rows]
    sample = rows[:: len(rows) // _SAMPLE + 1]
    notation = Notation.of(cell for row in sample for cell in row.cells if is_numeric(cell))
    found = [headers.find(block, source.aligned) for block in blocks]
    texts = [_titles(block, header) for block, header in zip(blocks, found, strict=True)] + [below]

    readers: list[RowReader] = []
    stated = supplies(texts, given), constructions.in_titles(texts[:-1])
    for block, header, (level, b), title in zip(blocks, found, *stated, strict=True):
        if header or not readers:
            current = _layout(block, header, notation, given, b)
        readers.append(RowReader(current, notation, level, b, source.aligned, title, given.method))
    counts = _counts(readers[0].layout, len(rows), given)
    read: list[Answer] = []
    for block, reader in zip(blocks, readers, strict=True):
        for row in block.rows:
            try:
                read += reader.answers(row, next(counts))
            except InputError as error:
                raise type(error)(f"{row.place}: {error}") from None
    if not read:
        raise InputError("every cell that should hold a limit is empty")
    skipped = [line.place for lines in texts for line in lines]
    return read, list(_notes(readers, read, skipped, given))


def _titles(block: Block, header: Header | None) -> list[Line]:
    return [line for line in block.above if header is None or line not in header.lines]


def _layout(
    block: Block, header: Header | None, notation: Notation, given: Hints, b: Supply
) -> Layout:
    if given.columns:
        return layout(given.columns, "--columns")
    if header is None:
        return layout(headless.columns(block, notation, given, b.number()), block.rows[0].place)
    columns = [column(cell) for cell in header.cells]
    if header.has_bare_heads or any(each.label for each in columns):
        columns = wide.columns(header, block, notation, given.across)
    elif [each.role for each in columns] == ["b", ""]:
        columns[1] = columns[1]._replace(role="sensitivity")
    found = layout(columns, header.lines[0].place)
    spare = [c.name for i, c in enumerate(columns) if i not in found.used and not c.role]
    if spare and not (
        found.has("n") or given.axes.counts or "sensitivity" in found.groups[0].cells
    ):
        raise InputError(
            f"{header.lines[0].place} names no column as n; name the columns in order, as in "
            "--columns n,b,lower,upper, or give --n"
        )
    return found


def _counts(first: Layout, rows: int, given: Hints) -> Iterator[int | None]:
    """The n that `--n` gives each row: one for all, or one for each."""
    counts = given.axes.counts
    if first.has("n") or len(counts) < 2:
        return itertools.repeat(counts[0] if counts else None)
    if len(counts) != rows:
        raise InputError(f"--n gives {len(counts):,} counts for its {rows:,} rows")
    return iter(counts)


def _notes(
    readers: list[RowReader], read: list[Answer], skipped: list[str], given: Hints
) -> Iterator[str]:
    first = readers[0]
    parts = len({id(reader.layout) for reader in readers})
    yield first.layout.describe() + (f" That is the first of {parts:,} parts." if parts > 1 else "")
    if read[0].case.n is None:
        yield "With no n, these are sensitivities (mean upper limits)."
    if first.notation.mark == ",":
        yield "Decimal commas."
    supplied = list(dict.fromkeys(item for reader in readers for item in reader.supplied))
    for name, stated in supplied[:4]:
        yield f"{name} = {input_text(stated.value)} from {stated.origin}."
    if len(supplied) > 4:
        yield f"{len(supplied) - 4:,} more from later titles."
    for axis, values in zip(("n", "b", "cl"), given.axes, strict=True):
        own = first.layout.has(axis) and (
            axis in first.layout.inputs or any(c.name for c in first.layout.columns)
        )
        if values and own and not any(name.lower() == axis for name, _ in supplied):
            yield f"--{axis} is not used, as the table has its own."
    claims = [claim for reader in readers for claim in reader.claims if claim.name]
    if given.method is None:
        if any(claim.name != "fc" for claim in claims):
            yield "The method is the one that the table names."
    elif other := next((claim for claim in claims if claim.name != given.method.name), None):
        yield f"It is judged as {given.method.name}, though it says that it holds {other.name}."
    if skipped:
        yield f"Taken as titles or comments: {_places(skipped)}."
    if blanks := [place for reader in readers for place in reader.blanks]:
        yield f"Empty cells, not checked: {len(blanks):,}, in {_places(blanks)}."


def _places(places: list[str]) -> str:
    distinct = list(dict.fromkeys(places))
    return listed([distinct[0], *(place.removeprefix("line ") for place in distinct[1:])])
