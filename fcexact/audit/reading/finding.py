"""Finding every table in one file."""

import math
import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from fcexact.audit.reading import choosing, names
from fcexact.audit.reading.choosing import Candidate, tables
from fcexact.audit.reading.choosing.series import Lacking
from fcexact.audit.reading.choosing.tables import Table
from fcexact.audit.reading.containers.lines import Source
from fcexact.audit.reading.containers.plain_text import SPLITTERS
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.places import listed, places_of, span
from fcexact.audit.reading.proposing import arrays, neighbours, rows
from fcexact.audit.reading.proposing.arrays import Array
from fcexact.audit.reading.proposing.rows import Sheet
from fcexact.errors import InputError, option

# An array is assigned, or a statement ends. Bare rows there may be only a part of an array.
_CODE = re.compile(
    r"(?:=|<-|: *+$|\bdata \w++) *+[\w.]*+[\[({/][\s\[({/]*+[-\d.]|[)\]}]; *+$"
    r"|(?:\w\(|[\[(]{2})[\[{(]*+ *+\d|[a-z]{2} ?[=:][ \[(]*+(?:\d++\.\d\d++, ){3}",
    re.MULTILINE | re.IGNORECASE,
)
# Bits of evidence that numbers with no names need. Few are enough for rows that the user points at,
# but a program or a folder has thousands of runs that hold something else.
_IF_MEANT, _IF_SOUGHT = 3.0, 15.0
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


def read(sources: Sequence[Source], given: Hints, is_meant: bool = True) -> Contents:
    """The tables in a file. One that is recognised but cannot be read is an `InputError`.

    `is_meant` says that the user named this file alone.
    """
    contents = Contents()
    for source in sources:
        before = len(contents.tables)
        taken = _read_rows(source, given, contents, is_meant) if source.lines else set()
        form = (
            "text" if source.form in SPLITTERS and len(contents.tables) == before else source.form
        )
        contents.tables += _read_arrays(source, given, taken)
        contents.form = contents.form or (form if contents.tables else "")
    if not contents.tables and is_meant:
        for source in sources:
            contents.tables += _read_arrays(source, given, set(), rough=True)
        contents.form = "text"
    if not contents.tables:
        raise NoTable(next(iter(contents.refusals), None) or _nothing(given))
    return contents


def _read_rows(source: Source, given: Hints, contents: Contents, is_meant: bool) -> set[str]:
    """Reads the blocks of rows, and gives the places of those that are tables."""
    sheets, comments = rows.sheets(source)
    is_code = bool(_CODE.search(source.text))
    found: dict[object, Table] = {}
    taken: set[str] = set()
    left: list[Sheet] = []
    for sheet, chosen in _chosen(sheets, given, is_code, is_meant):
        try:
            if chosen is None:
                raise Lacking(_unrecognised(sheet))
            table = tables.table(chosen)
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
    sheets: list[Sheet], given: Hints, is_code: bool, is_meant: bool
) -> Iterator[tuple[Sheet, Candidate | None]]:
    """`columns` describes one kind of table, so under another header it needs evidence."""
    headers = [sheet.header and sheet.header.cells for sheet in sheets]
    found = []
    for sheet in sheets:
        grids = [x for x in sheet.grids(given) if not is_code or (x.is_named and not given.columns)]
        is_sole = is_meant and len(sheets) == 1 and not is_code
        needed = _IF_MEANT if is_sole else _IF_SOUGHT
        chosen = choosing.choose(grids, given, needed)
        has_level = "cl" in given.values or "cl" in sheet.titles.stated
        is_settled = chosen and (chosen.said.grid.is_named or chosen.is_whole)
        if is_meant and not is_settled and (has_level or not chosen):
            rough = choosing.choose(grids, given, chosen.bits + 10 if chosen else needed, True)
            chosen = rough if rough and (has_level or "cl" in rough.frame.columns) else chosen
        if is_sole and has_level:
            usual = choosing.choose(sheet.usual_grids(given), given, -math.inf)
            chosen = usual if usual and not (chosen and _is_better(chosen, usual)) else chosen
        found.append(chosen)
    if given.columns:
        meant = [x for x, each in zip(headers, found, strict=True) if each and each.bits > 0]
        found = [
            x if header in (meant or headers[:1]) else None
            for x, header in zip(found, headers, strict=True)
        ]
    return zip(sheets, found, strict=True)


def _is_better(chosen: Candidate, usual: Candidate) -> bool:
    """Whether evidence overrules the usual order. It may not drop a b that no limit could be."""
    n, b = (usual.frame.columns.get(axis) for axis in ("n", "b"))
    used = [column.texts for column in (*chosen.fits, *chosen.frame.columns.values())]
    is_b = n and b and b.texts not in used and any(map(operator.gt, b.numbers, n.numbers))
    return chosen.bits > usual.bits + _IF_MEANT and not is_b


def _add(found: dict[object, Table], kind: object, table: Table) -> None:
    whole = found.setdefault(kind, table)
    if whole is not table:
        whole.lower_places |= {len(whole.answers) + i: x for i, x in table.lower_places.items()}
        whole.answers += table.answers
        whole.notes += table.notes
        whole.doubts += table.doubts


def _read_arrays(
    source: Source, given: Hints, taken: set[str], rough: bool = False
) -> Iterator[Table]:
    lines = enumerate(source.text.split("\n"))
    text = "\n".join("read" if taken and source.place(i) in taken else x for i, x in lines)
    found: list[Array | None] = [*arrays.arrays(source._replace(text=text))]
    for index, array in enumerate(found):
        if not (array and array.may_hold_limits):
            continue
        if rough and "cl" not in (*given.values, *array.titles.stated):
            continue
        needed = _IF_MEANT if rough else _IF_SOUGHT
        grids = neighbours.proposals(found, index, given, False)
        chosen = choosing.choose(grids, given, needed, rough)
        # Unless rows give n and b, a list may be several columns end to end.
        if not (chosen and (chosen.is_whole or {"n", "b"} <= set(chosen.frame.columns))):
            grids = neighbours.proposals(found, index, given, True)
            needed = chosen.bits + 1 if chosen else needed
            chosen = choosing.choose(grids, given, needed, rough) or chosen
        if chosen:
            yield (table := tables.table(chosen))
            for i in (index, *neighbours.near(found, index)):
                if (each := found[i]) and (i == index or table.columns & each.columns):
                    found[i] = None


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


def _nothing(given: Hints) -> str:
    lacking = [option(name) for name in ("cl", "b") if name not in given.values]
    return (
        "no row or run of numbers in it agrees with Feldman-Cousins limits at a usual level and "
        "background" + (f"; if it holds some, give {' and '.join(lacking)}" if lacking else "")
    )
