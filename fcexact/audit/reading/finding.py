"""Finding every table in one file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from fcexact.audit.reading import choosing, names
from fcexact.audit.reading.choosing import Candidate, tables
from fcexact.audit.reading.choosing.series import Lacking, Reading
from fcexact.audit.reading.choosing.tables import Table
from fcexact.audit.reading.containers.lines import Source
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.places import listed, places_of, span
from fcexact.audit.reading.proposing import arrays, rows
from fcexact.audit.reading.proposing.arrays import Array
from fcexact.audit.reading.proposing.rows import Sheet
from fcexact.errors import InputError, option

# An array is assigned, or a statement ends. Bare rows there may be only a part of an array.
_CODE = re.compile(
    r"(?:=|<-|: *+$|\bdata \w++) *+[\w.]*+[\[({/][\s\[({/]*+[-\d.]|[)\]}]; *+$|\w\([\[{]?\d.*,$",
    re.MULTILINE | re.IGNORECASE,
)
_BELT = re.compile(r"[nx]_?(?:[012]|min|max|lo|hi|low|high|lower|upper)", re.IGNORECASE)


class NoTable(InputError):
    """Nothing in a file is known to be a table of limits."""


@dataclass
class Contents:
    """A file's tables, how it is stored, and sentences on what else it holds."""

    tables: list[Table] = field(default_factory=list)
    form: str = ""
    notes: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)  # Why each block of rows is not a table.


def read(sources: Sequence[Source], given: Hints) -> Contents:
    """The tables in a file. One that is recognised but cannot be read is an `InputError`."""
    contents = Contents()
    for source in sources:
        before = len(contents.tables)
        taken = _read_rows(source, given, contents) if source.lines else set()
        if len(contents.tables) > before:
            contents.form = contents.form or source.form
        contents.tables += _read_arrays(source, given, taken)
        if len(contents.tables) > before:
            contents.form = contents.form or (
                "text" if source.aligned or "sep" in source.form else source.form
            )
    if not contents.tables:
        raise NoTable(next(iter(contents.refusals), None) or _nothing())
    return contents


def _read_rows(source: Source, given: Hints, contents: Contents) -> set[str]:
    """Reads the blocks of rows, and gives the places of those that are tables."""
    sheets, comments = rows.sheets(source)
    is_code = bool(_CODE.search(source.text))
    found: dict[object, Table] = {}
    taken: set[str] = set()
    left: list[Sheet] = []
    for sheet, chosen in _chosen(sheets, given, is_code):
        try:
            if chosen is None:
                raise Lacking(_unrecognised(sheet))
            table = _table(chosen)[0]
        except Lacking as refusal:
            contents.refusals.append(str(refusal))
            left.append(sheet)
            continue
        # Blocks with the same kinds of limit are parts of one table, with one tolerance.
        kind = {(x.case.n is None, x.lower is None, x.upper is None) for x in table.answers[:1]}
        _add(found, (*kind, table.is_doubtful), table)
        taken.update(row.place for row in sheet.block.rows)
    contents.tables += found.values()
    if found and left:
        spans = [span(x.block.rows[0].place, x.block.rows[-1].place) for x in left]
        contents.notes.append(f"Left out, as no limits were recognised there: {listed(spans, 40)}.")
    if found and comments:
        places = places_of([line.place for line in comments])
        contents.notes.append(f"Taken as titles or comments: {places}.")
    return taken


def _chosen(
    sheets: list[Sheet], given: Hints, is_code: bool
) -> Iterator[tuple[Sheet, Candidate | None]]:
    """`columns` describes one kind of table, so under another header it needs evidence."""
    headers = [sheet.header and sheet.header.cells for sheet in sheets]
    found = []
    for sheet in sheets:
        grids = [grid for grid in sheet.grids(given) if grid.is_named or not is_code]
        if is_code and given.columns:
            grids = []
        chosen = choosing.choose(grids, given)
        has_level = "cl" in given.values or "cl" in sheet.titles.stated
        if chosen is None or (not chosen.said.grid.is_named and not chosen.is_whole):
            rough = choosing.choose(grids, given, rough=True) if has_level or not chosen else None
            if rough and (has_level or "cl" in rough.frame.columns):
                chosen = rough if chosen is None or rough.bits > chosen.bits + 10 else chosen
        found.append(chosen)
    if given.columns:
        meant = [x for x, each in zip(headers, found, strict=True) if each and each.bits > 0]
        found = [
            x if header in (meant or headers[:1]) else None
            for x, header in zip(found, headers, strict=True)
        ]
    return zip(sheets, found, strict=True)


def _add(found: dict[object, Table], kind: object, table: Table) -> None:
    whole = found.setdefault(kind, table)
    if whole is not table:
        whole.lower_places |= {len(whole.answers) + i: x for i, x in table.lower_places.items()}
        whole.answers += table.answers
        whole.notes += table.notes


def _read_arrays(source: Source, given: Hints, taken: set[str]) -> Iterator[Table]:
    rest = source._replace(text=_without(source, taken))
    found: list[Array | None] = [*arrays.arrays(rest)]
    for index, array in enumerate(found):
        if array is None or not array.may_hold_limits:
            continue
        chosen = choosing.choose(arrays.proposals(found, index, given, flat=False), given)
        if chosen is None or not chosen.is_whole:
            flat = choosing.choose(arrays.proposals(found, index, given, flat=True), given)
            chosen = max(filter(None, (chosen, flat)), key=lambda x: x.bits, default=None)
        if chosen:
            table, reading = _table(chosen)
            used = {each.column for each in reading.series}
            for i in arrays.near(found, index):
                if (other := found[i]) and not used.isdisjoint(other.columns):
                    found[i] = None
            found[index] = None
            yield table


def _without(source: Source, taken: set[str]) -> str:
    if not taken:
        return source.text
    lines = source.text.split("\n")
    places = source.places or [f"line {i}" for i in range(1, len(lines) + 1)]
    return "\n".join("read" if at in taken else x for x, at in zip(lines, places, strict=False))


def _table(chosen: Candidate) -> tuple[Table, Reading]:
    if fault := chosen.said.grid.fault:
        raise fault
    reading = Reading(chosen.said, chosen.frame, chosen.fits)
    if not reading.series:
        raise Lacking("it holds best fits, and no limits")
    return tables.table(reading), reading


def _unrecognised(sheet: Sheet) -> str:
    block = sheet.block
    heads = sheet.header.cells if sheet.header else (block.above or block.rows)[-1].cells
    where = span(block.rows[0].place, block.rows[-1].place)
    has_signal = any(names.head(name).role == "signal" for name in heads)
    if has_signal and sum(bool(_BELT.fullmatch(name)) for name in heads) > 1:
        return (
            f"{where} is a confidence belt, with the accepted values for each signal; what can be "
            "audited is a table of Poisson limits for each n, or of sensitivities"
        )
    return (
        f"no limits were recognised in {where}, tried as lower and upper limits, distances and "
        "sensitivities at the usual levels and backgrounds; if it holds them, name the columns in "
        f"order, as in {option('columns', 'n,b,lower,upper')}, and give {option('cl')}"
    )


def _nothing() -> str:
    return (
        "no row or run of numbers in it agrees with Feldman-Cousins limits at a usual level and "
        f"background; if it holds some, give {option('cl')} and {option('b')}"
    )
