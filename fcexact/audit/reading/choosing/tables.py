"""A reading's cells as answers, with an account of how they were read."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from fcexact import inputs, notation
from fcexact.audit import reference
from fcexact.audit.answers import Answer, Case, printable
from fcexact.audit.reading import titles
from fcexact.audit.reading.choosing import Candidate, bindings, members
from fcexact.audit.reading.choosing.evidence import AXES, NO_COUNT
from fcexact.audit.reading.choosing.series import Lacking, Reading, Series
from fcexact.audit.reading.numbers import is_blank
from fcexact.audit.reading.places import listed, places_of, span
from fcexact.audit.reading.proposing.grids import Column
from fcexact.constructions import FC
from fcexact.errors import InputError, option

_MISSING = Decimal("NaN")
_NOUNS = {
    "lower": "lower limits",
    "upper": "upper limits",
    "minus": "distances down from the best fit",
    "plus": "distances up from the best fit",
}


@dataclass
class Table:
    """Answers that are judged together."""

    answers: list[Answer] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lower_places: dict[int, str] = field(default_factory=dict)  # Where not that of the answer.
    is_doubtful: bool = False  # It was guessed, and most of its entries do not bear that out.
    doubts: list[str] = field(default_factory=list)  # They bar a pass.
    columns: set[Column] = field(default_factory=set)


def table(chosen: Candidate) -> Table:
    """All that must be judged, if this is the reading."""
    if fault := chosen.said.grid.fault:
        raise fault
    reading = Reading(chosen.said, chosen.frame, chosen.fits)
    members.take_named(reading)
    members.take_fitting(reading)
    if not reading.series:
        raise Lacking("it holds best fits, and no limits")
    counted = any(column.head.role == "position" for column in reading.frame.columns.values())
    is_borne_out = chosen.said.grid.is_named or (counted and reading.share() > 0.5)
    bindings.bind_columns(reading)
    members.take_the_rest(reading)
    bindings.agree(reading)
    # A wrong statement, or a wrong column of n, is the table's fault and not the reading's.
    is_doubtful = not (is_borne_out or reading.share() > 0.5)
    bindings.bind_statements(reading)
    columns = {each.column for each in reading.series}
    return _filled(Table(is_doubtful=is_doubtful, doubts=reading.doubts, columns=columns), reading)


def _filled(found: Table, reading: Reading) -> Table:
    """With each row's limits. The two ends for the same inputs are one answer."""
    groups, blanks = [dict(sorted(group.items())) for group in reading.groups()], []
    for row in range(max(len(each.column.texts) for each in reading.series)):
        for group in groups:
            present = {side: x for side, x in group.items() if row < len(x.column.texts)}
            places = [each.column.places[row] for each in present.values()]
            empty = [x for x in present.values() if is_blank(x.column.texts[row])]
            if len(empty) == len(present) and (len(groups) > 1 or not present):
                blanks += places[:1]
                continue
            try:
                answer = _answer(reading, present, row)
            except InputError as error:
                raise type(error)(f"{places[-1]}: {error}") from None
            if places[0] != places[-1]:
                found.lower_places[len(found.answers)] = places[0]
            blanks += places[:1] if "lower" in present and answer.lower is None else []
            found.answers.append(answer._replace(place=places[-1]))
    if not found.answers:
        raise InputError("every cell that should hold a limit is empty")
    found.notes = list(_account(reading, found.answers))
    if blanks:
        found.notes.append(f"Empty cells, not checked: {len(blanks):,}, in {places_of(blanks)}.")
    return found


def _answer(reading: Reading, group: dict[str, Series], row: int) -> Answer:
    """A missing upper limit is a fault. Many leave out a lower limit of zero."""
    guess, columns = next(iter(group.values())).guess, reading.frame.columns
    n, b, cl = (own or columns[x].text(row, x) for x, own in zip(AXES, guess[1:], strict=True))
    method = reading.frame.method(row)
    case = Case(None if n == NO_COUNT else _count(n), method.second.read(b), _level(cl))
    reference.check(case, method)
    ends: dict[str, Decimal | None] = {"lower": None, "upper": None}
    for side, each in group.items():
        cell = each.column.texts[row]
        if is_blank(cell):
            ends[side] = None if side == "lower" and "upper" in group else _MISSING
            continue
        ends[side] = limit = each.column.notation.limit(cell)
        if each.guess.role != side and limit.is_finite():
            best = _best_fit(reading, method.best_fit(case.n or 0, Fraction(case.b)), row, limit)
            ends[side] = best + limit if side == "upper" else best - abs(limit)
    return Answer(case, ends["lower"], ends["upper"], method=method)


def _best_fit(reading: Reading, exact: Fraction, row: int, distance: Decimal) -> Decimal:
    """The table's own, or else the exact one to as many places as the distance has."""
    for column in reading.said.grid.columns:
        is_given = column.head.role in ("best", "signal") and not is_blank(column.texts[row])
        if is_given and (best := column.notation.limit(column.texts[row])).is_finite():
            return best
    places = max(2, -int(distance.as_tuple().exponent))
    return notation.rounded(round(exact, places), inputs.MAX_DIGITS).normalize()


_count = functools.lru_cache(maxsize=1024)(inputs.count)
_level = functools.lru_cache(maxsize=256)(titles.level)


def _account(reading: Reading, answers: list[Answer]) -> Iterator[str]:
    said, first = reading.said, answers[0]
    stated = {
        f"{said.name(axis) if axis != 'cl' else 'CL'} = {getattr(each.guess, axis)} from {origin}."
        for each in reading.series[:1]
        for axis, origin in each.origins.items()
        if origin and len({getattr(other.guess, axis) for other in reading.series}) == 1
    }
    yield _recognised(reading)
    yield from sorted(stated)
    yield from reading.notes
    yield from said.notes
    if said.has_open_method:
        verb = "ignore" if first.method == FC else f"allow for, as {first.method.name} does,"
        yield f"By their numbers, these limits {verb} the error of b."
    elif claimed := said.setting("method", 0, from_options=False):
        if claimed != first.method.name:
            yield f"It is judged as {first.method.name}, though it says that it holds {claimed}."
        elif "method" not in said.given.values and any(x.method != FC for x in answers):
            yield "The method is the one that the table names."
    for axis in AXES:
        name = said.name(axis)
        origins = (each.origins.get(axis, "") for each in reading.series)
        is_own = axis in said.named or any(x and not x.startswith(option(name)) for x in origins)
        if name in said.given.values and is_own:
            yield f"{option(name)} is not used, as the table has its own."
    if said.grid.columns[0].notation.mark == ",":
        yield "Decimal commas."
    is_distance = any(each.guess.role != each.side for each in reading.series)
    at_one_sigma = all(not x.case.b and abs(float(x.case.cl) - 0.6827) < 0.003 for x in answers)
    if first.method == FC and first.case.n is not None and (is_distance or at_one_sigma):
        yield "These are error bars, which fcexact.fast.error_bars gives for any count."


def _recognised(reading: Reading) -> str:
    """Such as "Lines 12 to 32: lower and upper limits for b = 0 at 68.27%, n from 0"."""
    series, said = reading.ordered(), reading.said
    ends = [each.column.places[i] for each in series for i in (0, len(each.column.texts) - 1)]
    ends.sort(key=lambda place: (len(place), place))
    kinds = ("sensitivities" if x.guess.n == NO_COUNT else _NOUNS[x.guess.role] for x in series)
    text = inputs.joined(sorted(set(kinds))).replace(" limits and upper", " and upper")
    text = text.replace("down from the best fit and distances up", "down and up")
    is_guessed = not said.grid.is_named
    for axis, word in (("b", "for"), ("cl", "at"), ("n", "with")):
        values = dict.fromkeys(getattr(each.guess, axis) for each in series)
        values = dict.fromkeys(x for x in values if x not in ("", NO_COUNT))
        if values:
            shown = listed([*map(_per_cent, values)] if axis == "cl" else [*values])
            text += f" {word} {shown}" if axis == "cl" else f" {word} {said.name(axis)} = {shown}"
            is_guessed |= any(
                getattr(x.guess, axis) in values and not x.origins.get(axis) for x in series
            )
    for axis, column in reading.frame.columns.items():
        text += f", {said.name(axis)} from {_source(reading, axis, column)}"
        is_guessed |= axis not in said.named and column.head.role != "option"
    used = {each.column for each in series} | set(reading.frame.columns.values())
    roles = {*said.inputs, "best"}
    left = [c for c in said.grid.columns if c not in used and c.head.role not in roles]
    if left and not said.grid.is_typed:
        text += f"; ignored {listed([_called(reading, column) for column in left[:20]])}"
    where = span(ends[0], ends[-1])
    how = " (recognised from the numbers)" if is_guessed else ""
    return f"{where[0].upper()}{where[1:]}: {text}{how}."


def _source(reading: Reading, axis: str, column: Column) -> str:
    if column.head.role == "option":
        return option(reading.said.name(axis))
    if column.head.role == "position":
        return column.texts[0] if axis == "n" else f"0 as {', '.join(column.texts[:3])}, ..."
    return _called(reading, column)


def _called(reading: Reading, column: Column) -> str:
    columns = reading.said.grid.columns
    if column.head.name and (column not in columns or not reading.said.grid.is_typed):
        return f"'{printable(column.head.name, 20)}'"
    return f"column {columns.index(column) + 1}" if column in columns else column.places[0]


def _per_cent(text: str) -> str:
    level = _level(text)
    return f"{notation.verbatim(100 * level)}%" if isinstance(level, Fraction) else text
