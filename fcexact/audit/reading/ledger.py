"""The check that no number of a table was passed over. It trusts nothing of how it was read.

Each number that has a role is struck out of the text: a judged limit, an input, a column that is
labelled as something else, or a constant that could not be a limit. Any that is left bars a pass.
"""

import bisect
import collections
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from fcexact import inputs
from fcexact.audit.reading import names, said
from fcexact.audit.reading.columns import Column, Region, token_of
from fcexact.audit.reading.containers.source import line_around, without
from fcexact.audit.reading.names import stem
from fcexact.audit.reading.recognition import AXES, NO_COUNT, Reading, is_best_fit
from fcexact.audit.reading.said import Context
from fcexact.audit.reading.series import Series
from fcexact.audit.reading.tokens import Kind, Token, tokens
from fcexact.errors import InputError, option

Judged: TypeAlias = list[tuple[Series, Reading]]

_LARGEST_SETTING = 0.05  # Such as a test's tolerance.
_LEAST_SERIAL = 100  # Whole numbers above it are of runs, years or masses.
_COMPARED = 40  # Series that a column is set against, so that time is linear in a table's width.


class Doubt(NamedTuple):
    """Why the table at some offset cannot be said to pass."""

    offset: int
    why: str
    error: type[InputError] = InputError


class Books(NamedTuple):
    """What the reader did with a source's numbers."""

    text: str  # With no comments and no statements.
    series: Sequence[Series]  # All that were considered. Those with a reading were judged.
    columns: Sequence[Column]  # Of every region.
    judged: Sequence[Token]
    inputs: Sequence[Token]


def doubts(books: Books, context: Context) -> Iterator[Doubt]:
    """All that does not balance."""
    typed = (x for x in books.judged if x.kind is Kind.NUMBER and x.text != "nan")
    uses = collections.Counter(token.start for token in typed)
    uses.update({token.start for token in books.inputs})
    yield from (Doubt(x, "a number is taken for two things") for x in uses if uses[x] > 1)
    regions = collections.defaultdict(list)
    for each in books.series:
        if each.reading:
            regions[each.region].append((each, each.reading))
            yield from _gaps(each, each.reading)
            yield from _lengths(each, each.reading, context.near(each.column))
    for group in regions.values():
        yield from _likenesses(group)
    yield from _keys([each for group in regions.values() for each in group])
    for first, second in itertools.pairwise(books.series):
        yield from (*_other_end(first, second), *_other_end(second, first))
    kin = {_kind(each.column) for each in books.series if each.reading and each.region.is_typed}
    for each in books.series:  # Such as ul2, between ul1 and ul3.
        is_left = _is_unused(each) and not each.column.is_whole
        if is_left and each.region not in regions and _kind(each.column) in kin:
            yield _unfitting(each.column, each.region)
    yield from _left_over(books, regions)


def _kind(column: Column) -> tuple[str, int]:
    return re.sub(r"\d+(?:p\d+)?|_", "", column.head.name), len(column.cells)


def _gaps(each: Series, reading: Reading) -> Iterator[Doubt]:
    """Each cell of a judged column is a number, and each count has its limit."""
    for row, cell in enumerate(each.column.cells):
        count = token_of(reading.n, row)
        if cell and cell.kind in (Kind.WORD, Kind.BROKEN):
            yield Doubt(cell.start, f"{inputs.quote(cell.text)} is not a number")
        elif count and count.start >= 0 and (each.end == "upper" or not each.partner):
            is_computed = cell and cell.kind is Kind.FORMULA and row < len(each.column.cells) - 1
            if is_computed or (not cell and each.region.is_typed):
                yield Doubt(count.start, f"no limit was found for n = {inputs.shorten(count.text)}")


def _lengths(each: Series, reading: Reading, near: list[Column]) -> Iterator[Doubt]:
    """A list is as long as its other end, and as any list of the input that it runs along."""
    size = len(each.column.cells)
    counted = [axis for axis in ("n", "b") if getattr(getattr(reading, axis), "start", 0) < 0]
    others = [x for x in near if x.head.role in counted and abs(len(x.cells) - size) <= 2]
    for other in others + ([each.partner.column] if each.partner and counted else []):
        if len(other.cells) != size:
            why = f"its {size:,} values stand against {len(other.cells):,} in {_called(other)}"
            yield Doubt(each.column.start, why)


def _likenesses(group: Judged) -> Iterator[Doubt]:
    """The columns of one table differ, and in a regular way, unless the file says how."""
    seen: dict[Reading, Series] = {}
    for each, reading in group:
        twin = seen.setdefault(reading, each)
        if twin is not each and (twin.column.block is each.column.block or not each.origins):
            why = f"both {_called(twin.column)} and {_called(each.column)} could be the same limits"
            yield Doubt(each.column.start, f"{why}; {_remedy(each.region)}")
    uppers = [(each, reading) for each, reading in group if each.end == "upper"]
    guesses = ([getattr(y, axis) for x, y in uppers if axis not in x.origins] for axis in AXES)
    found = [collections.Counter(x for x in each if isinstance(x, str)) for each in guesses]
    counts, sizes = [int(x) for x in found[0] if x != NO_COUNT], sorted(map(len, found))
    has_gap = len(counts) > 2 and max(counts) - min(counts) >= len(counts)
    is_uneven = any(len(set(each.values())) > 1 for each in found)
    # A list with a row missing fits in two parts, if only one takes its labels as bin numbers.
    is_spliced = len({reading.shift for _, reading in uppers}) > 1
    if has_gap or is_uneven or is_spliced or len(uppers) == sizes[2] >= sizes[1] > 1:
        why = "its columns fit different counts, backgrounds or levels, in no pattern"
        yield Doubt(group[0][0].column.start, f"{why}; label them, or give {option('b')}")


def _keys(judged: Judged) -> Iterator[Doubt]:
    """Keys that could be inputs are those of the columns under them, unless they only count."""
    found: dict[object, dict[Token, bool]] = collections.defaultdict(dict)
    for each, _ in judged:
        is_followed = any(x.by == "label" and not x.origin for x in each.said.values())
        for head, key in each.column.keys:
            found[head][key] = is_followed or bool(head.role)
    for keys in found.values():
        values = [key.value for key in keys]
        is_counting = values in (list(range(len(keys))), list(range(1, len(keys) + 1)))
        if len(keys) > 1 and max(values) < _LEAST_SERIAL and not is_counting:
            why = "the numbers under {} fit no such b, n or level"
            yield from (Doubt(key.start, why.format(key.text)) for key in keys if not keys[key])


def _other_end(each: Series, other: Series) -> Iterator[Doubt]:
    """A column next to a lone end, as long and with no use, may be the other end gone wrong."""
    column, reading = other.column, each.reading
    if not reading or reading.n == NO_COUNT or each.partner or not _is_unused(other):
        return
    is_input = column.is_counting or column.start in (getattr(x, "start", 0) for x in reading[1:4])
    is_kin = other.end not in ("", each.end) and stem(other.head.name) == stem(each.head.name)
    if is_kin and not is_input:
        yield _unfitting(column, other.region)
    if is_input or len(column.cells) != len(each.column.cells) or is_best_fit(column, reading):
        return
    has_lower = any(any(reading.rights(row).get("lower", ())) for row in column.sample)
    is_low = has_lower and column.values[0] == 0 and column.values[-1] < each.column.values[-1]
    if each.end == "lower" or (is_low and (other.region.is_typed or not column.head.name)):
        yield _unfitting(column, other.region)


def _is_unused(each: Series) -> bool:
    is_other = each.head.meaning not in (*names.RESULTS, "") or said.is_left_out(each.said)
    return not (each.reading or is_other)


def _left_over(books: Books, regions: dict[Region, Judged]) -> Iterator[Doubt]:
    keys = (key for each in books.series if each.reading for _, key in each.column.keys)
    struck = [*books.judged, *books.inputs, *keys]
    text = without(books.text, sorted((x.start, x.end) for x in struck if x.start >= 0))
    settled = {each.column for each in books.series if said.is_left_out(each.said)}
    judged = {x for each in books.series if each.reading for x in (each.column, *each.reading[1:4])}
    owners = [(cell, column) for column in books.columns for cell in column.cells if cell]
    owners.sort(key=lambda owner: owner[0][2:4])
    following = {token.value + 1 for token in books.inputs}
    for region, group in regions.items():
        names_of = {each.head.name for each, _ in group}
        for token in _numbers(region, text, min(names_of)):
            at = bisect.bisect(owners, token.start, key=lambda owner: owner[0].start)
            is_owned = at and token.start < owners[at - 1][0].end
            cell, column = owners[at - 1] if is_owned else (token, None)
            if column and column not in judged and column not in settled:
                settled.add(column)
                if not _is_aside(column, group[:_COMPARED]):
                    yield _unfitting(column, region)
            elif column not in settled and (why := _stray(cell, region, text, names_of)):
                yield Doubt(token.start, why)
            elif not (column or region.is_typed) and token.value in following:
                yield Doubt(token.start, f"no limit was found for n = {token.text}")


def _numbers(region: Region, text: str, name: str) -> Iterator[Token]:
    """Nothing bounds repeated statements, so the lines around count, as do a list's later lines."""
    spans = region.spans
    start, end = line_around(text, spans[0][0])[0], line_around(text, spans[-1][1])[1]
    if region.is_typed and not region.is_list:
        spans = [(line_around(text, max(start - 1, 0))[0], line_around(text, end + 1)[1])]
    elif name and (later := re.compile(rf"(?:\s++{re.escape(name)} ?[\[(].*)++").match(text, end)):
        spans = [*spans, later.span()]
    found = (token for span in spans for token in tokens(text, *span, region.mark, region.is_typed))
    return (token for token in found if token.kind in (Kind.NUMBER, Kind.BROKEN))


def _is_aside(column: Column, group: Judged) -> bool:
    """Whether a column that was not judged is plainly something else."""
    head, values, (first, _) = column.head, column.values, group[0]
    words = sum(1 for cell in column.cells if cell and cell.kind in (Kind.WORD, Kind.BROKEN))
    is_apart = first.region.is_typed and column.block is not first.column.block
    if any(_miscounts(column, each.column, reading) for each, reading in group):
        return False
    if head.meaning in ("other", "best") or any(is_best_fit(column, x) for _, x in group):
        return True
    if head.role in names.INPUTS:  # It is not used, as the method has none or another is clearer.
        return is_apart or not head.strong or head.role not in ("n", "cl", first.methods.second)
    if head.meaning in names.RESULTS and all(head.name != each.head.name for each, _ in group):
        return column.is_whole and is_apart
    is_understood = is_apart or all(each.head.meaning in names.RESULTS for each, _ in group)
    is_named = head.name not in ("", "its keys", *(each.head.name for each, _ in group))
    steps = {y.value - x.value for x, y in itertools.pairwise(column.numbers)}
    is_serial = column.is_whole and (steps == {1} or min(values, default=0) > _LEAST_SERIAL)
    is_bar = all(each.partner and x.role != each.end for each, x in group)  # It may have a width.
    is_setting = steps == {0} and (is_bar or 0 < column.numbers[0].value <= _LARGEST_SETTING)
    is_harmless = words > len(values) or is_serial or is_setting or (column.is_whole and is_apart)
    return bool(is_harmless or (is_named and is_understood))


def _miscounts(column: Column, limits: Column, reading: Reading) -> bool:
    """Whether n was only taken to count the rows, and this column does so in most but not all."""
    is_guessed = getattr(reading.n, "start", 0) < 0
    if not (is_guessed and column.is_whole and len(column.values) == len(limits.cells)):
        return False
    offsets = collections.Counter(value - row for row, value in enumerate(column.values))
    return len(offsets) > 1 and 2 * max(offsets.values()) > offsets.total()


def _stray(token: Token, region: Region, text: str, own: set[str]) -> str:
    """Why a single number bars a pass, unless it could not be a limit or has another name."""
    start, end = line_around(text, token.start)
    if token.kind is Kind.BROKEN:
        return f"{inputs.quote(token.text)} is not a number"
    if not region.is_typed:
        is_page = token.text.isdigit() and text[start:end].strip() == token.text
        return "" if is_page else "this row lacks an input, or its cells do not line up"
    name = ["return", *re.findall(r"[^\W\d]\w*", text[start : token.start][-40:])][-1]
    is_ours = name in ("return", "else", *own) or names.meaning(name).meaning in names.RESULTS
    is_inside = region.spans[0][0] <= token.start < region.spans[-1][1]
    is_constant = token.text.rstrip(".").isdigit() or not 0 < token.value < 1000
    if is_constant or token.kind is Kind.FORMULA or not (is_ours or is_inside):
        return ""
    return f"{inputs.shorten(token.text)} could be a limit, but nothing says for which case"


def _called(column: Column) -> str:
    return inputs.quote(column.head.name) if column.head.name else "another column"


def _remedy(region: Region) -> str:
    in_rows = f"name the columns in order with {option('columns')}, and - for one to ignore"
    return "name each for what it holds, or audit the limits alone" if region.is_typed else in_rows


def _unfitting(column: Column, region: Region) -> Doubt:
    kind = column.head.role if column.head.role in names.INPUTS else "limits"
    why = f"{_called(column)} may hold {kind} too, but was not read"
    return Doubt(column.start, f"{why}; {_remedy(region)}")
