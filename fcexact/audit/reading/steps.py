"""From one source to its tables: screen, bound, slice, recognise, bind, and balance the ledger."""

import bisect
import collections
import dataclasses
import re
from dataclasses import dataclass, field

from fcexact.audit.reading import binding, families, ledger, notes, records, rows, screen, series
from fcexact.audit.reading.columns import Column, Region
from fcexact.audit.reading.containers import programs
from fcexact.audit.reading.containers.source import Source, without
from fcexact.audit.reading.entries import Table
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.recognition import NO_COUNT, SURE
from fcexact.audit.reading.said import Context, is_left_out
from fcexact.audit.reading.series import Series
from fcexact.audit.reading.titles import Titles
from fcexact.errors import option

_SMALL = 20_000  # Characters. A file of up to so many that is named alone is not screened.
_LARGE = 300_000  # Of a larger one, only the passages around its tables are read.
_TITLE = 500
# Bits of evidence for the only numbers of a file that is named alone, and for any block of rows.
_IF_SOLE, _IF_IN_ROWS = 3, 8
_BELT = re.compile(r"\bmu\b.*(?:\b[nx]_?(?:[012]|min|max|lo|hi|low|high)\b.*){2}")


@dataclass
class Contents:
    """What one source holds. With no table and no doubt, `refusal` may say what was tried."""

    source: Source
    form: str
    doubts: list[ledger.Doubt]
    tables: list[Table] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    refusal: str = ""


def read(source: Source, given: Hints, is_meant: bool) -> list[Contents]:
    """`is_meant` says that the user named this file alone."""
    size = len(source.text)
    if is_meant and size <= _SMALL:
        return [_read(source, given, is_meant, None)]
    places = [0] * is_meant + screen.places(source.text)  # Options may make a table of its start.
    spans, found = screen.excerpts(source.text, places), []
    if source.lines is not None or 2 * sum(end - start for start, end in spans) > size:
        return [_read(source, given, is_meant, places)] if places else []
    for start, end in spans:
        part = dataclasses.replace(source, text=source.text[start:end], start=start)
        near = places[bisect.bisect_left(places, start) : bisect.bisect(places, end)]
        found.append(_read(part, given, is_meant and not start, [x - start for x in near]))
        used = [start + token.start for table in found[-1].tables for token in table.limits]
        around = (
            source.text[start : min(used, default=end)],
            source.text[max(used, default=start) : end],
        )
        before, after = (len(text.strip(" \t\n,;")) < _TITLE for text in around)
        is_cut = used and ((before and start) or (after and end < size))
        if is_cut or ((used or found[-1].doubts) and size <= _LARGE):
            return [_read(source, given, is_meant, places)]
    return found


def _read(source: Source, given: Hints, is_meant: bool, places: list[int] | None) -> Contents:
    blocks, form = ([], source.form) if source.language else rows.regions(source, given)
    taken = [span for region in blocks for span in region.header + region.spans]
    comments = programs.comments(without(source.text, taken), source.language)
    typed, lists = records.regions(without(source.text, sorted(taken + comments)), source.language)
    context = Context(source, Titles(source, taken, comments), lists, given)
    regions = sorted((x for x in blocks + typed if _is_near(x, places)), key=lambda x: x.start)
    columns: list[Column] = []
    found: list[Series] = []
    for region in regions:
        needed = SURE if region.is_typed else _IF_IN_ROWS
        if is_meant and len(regions) == 1 and not source.language:
            needed = 0 if "cl" in given.values else _IF_SOLE
        layout, own = series.sliced(region, context, needed)
        columns += layout
        found += own
    if given.columns and (fitting := {each.region for each in found if each.fit}):
        found = [each for each in found if each.region in fitting]  # The rest is of another kind.
    families.complete(found, context, is_meant)
    contents = Contents(source, source.form, list(binding.bind(found, context)))
    judged = [each for each in found if each.reading]
    contents.form = form if any(not each.region.is_typed for each in judged) else source.form
    tables = _tables(judged, contents, given)
    text = without(source.text, sorted(comments + context.titles.spans))
    limits = [token for table in tables for token in table.limits]
    inputs = [token for table in tables for token in table.inputs]
    contents.doubts += ledger.doubts(ledger.Books(text, found, columns, limits, inputs), context)
    _note_the_rest(found, blocks, contents)
    return contents


def _is_near(region: Region, places: list[int] | None) -> bool:
    edges = region.start - _TITLE, region.spans[-1][1] + _TITLE
    return places is None or len({bisect.bisect(places, edge) for edge in edges}) > 1


def _tables(judged: list[Series], contents: Contents, given: Hints) -> list[Table]:
    """Blocks of rows that are printed alike are one table, with one convention."""
    source = contents.source
    tables: dict[object, Table] = collections.defaultdict(lambda: Table(source))
    for family in families.by_family(families.leaders(judged)):
        both, region = [end for each in family for end, _ in each.ends], family[0].region
        kind = min(each.column.unit for each in both), region.is_typed and region
        for is_mean in (False, True):
            if part := [x for x in family if x.reading and (x.reading.n == NO_COUNT) == is_mean]:
                tables[is_mean, kind].add(part)
        contents.notes += notes.account(both, source, given)
    contents.tables = [table for table in tables.values() if table.answers]
    contents.doubts += (doubt for table in tables.values() for doubt in table.doubts)
    if blanks := {source.place(x): None for table in tables.values() for x in table.blanks}:
        contents.notes.append(f"Empty cells, not checked: {notes.listed(list(blanks))}.")
    return contents.tables


def _note_the_rest(found: list[Series], blocks: list[Region], contents: Contents) -> None:
    """What was left out, and why."""
    source = contents.source
    others = [x for x in found if not x.reading and is_left_out(x.said) and not x.column.is_whole]
    seen = {each.region for each in found if each.reading} | {each.region for each in others}
    left = [x for x in blocks if x not in seen]
    if spans := [notes.lines(source, x.start, x.spans[-1][1] - 1) for x in left]:
        contents.notes.append(f"Left out, with no limits recognised: {notes.listed(spans, 40)}.")
        contents.refusal = (
            f"no limits were recognised in {spans[0]}, tried as lower and upper limits, distances "
            "and sensitivities at the usual levels and backgrounds; if it holds them, name the "
            f"columns, as in {option('columns', 'n,b,lower,upper')}, and give {option('cl')}"
        )
        if _BELT.search(source.text[left[0].start : left[0].spans[0][0]][:200]):
            contents.refusal = (
                f"{spans[0]} is a confidence belt, with the accepted values for each signal; what "
                "can be audited is a table of Poisson limits for each n, or of sensitivities"
            )
    if named := notes.listed(list({source.place(each.column.start): None for each in others})):
        contents.notes.append(f"Left out, as the title or name is of another method: {named}.")
        contents.refusal = f"{named} is titled as another method; give {option('method')}"
