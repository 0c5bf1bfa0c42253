"""Settling the inputs of a reading's series.

A value that one column alone suggests gives way to the table's, and whatever is stated comes last
and binds.
"""

import collections
from collections.abc import Iterator

from fcexact.audit.answers import printable
from fcexact.audit.reading import titles
from fcexact.audit.reading.choosing import evidence, frames
from fcexact.audit.reading.choosing.evidence import AXES, NO_COUNT
from fcexact.audit.reading.choosing.series import OPPOSITE, Lacking, Reading, Series
from fcexact.audit.reading.choosing.statements import canonical, two_names
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.proposing.grids import Column
from fcexact.errors import InputError, option

_MEANINGS = {"n": "count", "b": "background", "cl": "confidence level"}


def bind_columns(reading: Reading) -> None:
    """A column that looks like an input is that input, even where a guess fits better."""
    said, first = reading.said, reading.series[0]
    for axis in AXES:
        current = reading.frame.columns.get(axis)
        is_stated = axis != "cl" and said.values(axis, first.column)
        if is_stated or (current and current.head.role != "position"):
            continue
        named = [c for c in reading.others if c.head.hint == axis and current]
        spare = reading.spare(said.grid.columns + named)
        found = (c for c in spare if len(c.texts) == len(first.column.texts))
        if column := next((c for c in found if _looks_like(axis, c, current)), None):
            _set_frame(reading, axis, column)
        elif current and axis == "n" and _starts_at_zero(reading, current):
            _set_frame(reading, axis, frames.positions("0", "1", len(current.texts)))


def agree(reading: Reading) -> None:
    """Makes the columns' guesses those of one table."""
    for key in ("cl", "b", "n", "role"):
        if key not in reading.frame.columns:
            _level_out(reading, key)
    for axis in AXES:
        if axis not in reading.frame.columns:
            _follow_lists(reading, axis)


def bind_statements(reading: Reading) -> None:
    """Applies the options, the titles and the names, and refuses what is still open."""
    for axis in AXES:
        current, given = reading.frame.columns.get(axis), reading.said.options(axis)
        if current is None:
            _bind_titles(reading, axis)
        elif given and not set(given) >= {canonical(axis, x, current) for x in current.texts}:
            rows = max(len(each.column.texts) for each in reading.series)
            if len(given) not in (1, rows):
                raise _miscounted(reading, axis)
            _set_frame(reading, axis, Column(Head(role="option"), given * (rows // len(given))))
    series = reading.series
    if not reading.lone() and all(x.column.head.hint == OPPOSITE[x.side] for x in series):
        for each in series:  # "lo" and "hi" are those ends, though each holds the other.
            each.set("role", OPPOSITE[each.guess.role])
    _check(reading)


def _looks_like(axis: str, column: Column, position: Column | None) -> bool:
    if column.head.hint == "subscript":
        return False
    if axis == "cl":
        return all(canonical(axis, f"{x:g}", column) in frames.LEVELS for x in column.numbers)
    if position is None:
        return False
    shifts = collections.Counter(x - position.sample.get(i, 0) for i, x in column.sample.items())
    shift, count = shifts.most_common(1)[0]
    starts_alike = column.numbers[:2] == position.numbers[:2]
    return starts_alike or (axis == "n" and abs(shift) <= 1 and 2 * count > shifts.total())


def _starts_at_zero(reading: Reading, position: Column) -> bool:
    """An entry dropped from 2.44, 4.36, 7.42, 8.60, 9.99 makes most of them fit n from 1."""
    if position.texts[0] == "0":
        return False
    upper = max(reading.series, key=lambda each: each.side == "upper")
    pairs = evidence.pairs(upper.column, reading.frame, upper.guess._replace(n="0"))
    value, exact, _ = next(pairs, (0, 0, ""))
    return exact > 0 and abs(value - exact) < 0.006


def _set_frame(reading: Reading, axis: str, column: Column) -> None:
    reading.frame = reading.frame._replace(columns={**reading.frame.columns, axis: column})
    for each in reading.series:
        if getattr(each.guess, axis) != NO_COUNT:
            each.set(axis, "")


def _is_free(reading: Reading, series: Series, key: str) -> bool:
    """Whether nothing but evidence says what its role or an input is."""
    role = series.column.head.role
    if key == "role":
        return role in ("", "result", "signal")
    if key == "n" and role in ("sensitivity", "expected"):
        return False
    return not role or len(reading.said.values(key, series.column)) != 1


def _level_out(reading: Reading, key: str) -> None:
    """Columns differ in a guess only where that is what tells them apart."""
    is_pair = sorted(each.side for each in reading.series) == ["lower", "upper"]
    groups = collections.defaultdict(list)
    for each in reading.series:
        groups[None if is_pair else each.column.titles].append(each)
    lone = len(reading.lone())
    for group in groups.values():
        free = [each for each in group if _is_free(reading, each, key)]
        votes: dict[str, float] = collections.defaultdict(float)
        for each in free if key == "role" else group:
            if value := getattr(each.guess, key):
                votes[value] += each.bits + 1e-3
        default = {"role": "upper", "n": NO_COUNT if "b" in reading.frame.columns else ""}
        usual = max(votes, key=votes.__getitem__, default=default.get(key, ""))
        levelled = {each.guess._replace(**{key: usual}) for each in free}
        is_needed = len(levelled) < len(free) or (key == "role" and lone < len(free))
        for each in free:
            if not is_needed or (not getattr(each.guess, key) and len(votes) < 2):
                each.set(key, usual)


def _follow_lists(reading: Reading, axis: str) -> None:
    """A list with a value for each column gives them all, if it is an option or most agree."""
    given, groups = reading.said.options(axis), collections.defaultdict(list)
    for each in reading.ordered():
        if _is_free(reading, each, axis) and not each.column.head.labels:
            groups[each.guess.role].append(each)
    for group in groups.values():
        found = [getattr(each.guess, axis) for each in group]
        for texts, origin in _lists(reading, axis, group) if len(group) > 1 else ():
            agreeing = sum(x == y for x, y in zip(found, texts, strict=False))
            if len(texts) == len(group) and (texts == given or 2 * agreeing > len(group)):
                for each, text in zip(group, texts, strict=True):
                    each.set(axis, text)
                    each.origins[axis] = origin
                break


def _lists(reading: Reading, axis: str, group: list[Series]) -> Iterator[tuple[list[str], str]]:
    """Those of an option or a title, of the arrays nearby, and of names such as ul_b0 and ul_b1."""
    first, columns = group[0], [each.column for each in group]
    if stated := reading.said.values(axis, first.column):
        yield [each.text for each in stated], stated[0].origin
    for column in reading.said.grid.lists:
        yield [canonical(axis, text, column) for text in column.texts], column.places[0]
    yield [canonical(axis, x, c) for c in columns for x in c.titles.hinted.get(axis, ())[:1]], ""
    if axis == "n" and first.guess.n.isdigit() and columns[0].titles is columns[-1].titles:
        yield [str(int(first.guess.n) + i) for i in range(len(group))], ""


def _bind_titles(reading: Reading, axis: str) -> None:
    """A title binds the columns under it, and those that share their value."""
    said, given = reading.said, reading.said.options(axis)
    found, replaced = collections.defaultdict(set), {}
    for each in reading.series:
        found[each.column.titles].add(getattr(each.guess, axis))
    for each in reading.series:
        value, stated = getattr(each.guess, axis), said.values(axis, each.column)
        if not stated or (value == NO_COUNT and not (given and _is_free(reading, each, axis))):
            continue
        match = next((x for x in stated if x.text == value), None)
        if not (match or given or each.column.head.role) and len(found[each.column.titles]) > 1:
            continue  # One title cannot hold for columns that differ.
        replaced[value] = chosen = match or _only(reading, axis, stated)
        each.set(axis, chosen.text)
        each.origins[axis] = chosen.origin
        if not match and value and not reading.notes:
            reading.notes.append(f"Its numbers fit {said.name(axis)} = {value}.")
    for each in reading.series:
        if axis not in each.origins and (same := replaced.get(getattr(each.guess, axis))):
            each.set(axis, same.text)
            each.origins[axis] = same.origin


def _only(reading: Reading, axis: str, stated: list[titles.Stated]) -> titles.Stated:
    if len(stated) == 1 or stated[0].text == "0.6827":
        return stated[0]
    if reading.said.options(axis):
        raise _miscounted(reading, axis)
    raise InputError(
        f"its {_MEANINGS[axis]} could be {stated[0].text} ({stated[0].origin}) or "
        f"{stated[1].text} ({stated[1].origin}); give one with {option(reading.said.name(axis))}"
    )


def _miscounted(reading: Reading, axis: str) -> InputError:
    said, series = reading.said, reading.series
    return InputError(
        f"{option(said.name(axis))} gives {len(said.options(axis)):,} values for its "
        f"{len(series[0].column.texts):,} rows and {len(series):,} columns of limits"
    )


def _check(reading: Reading) -> None:
    said = reading.said
    is_clear = any(c.head.strong for c in said.limits) or any(x.bits for x in reading.series)
    is_clear &= all(column.numbers for column in reading.frame.columns.values())
    seen: dict[tuple[object, evidence.Guess], Series] = {}
    for each in reading.series:
        place = each.column.places[0]
        for axis in AXES:
            text, name = getattr(each.guess, axis), said.name(axis)
            if titles.is_ambiguous(text):
                raise InputError(
                    f"{each.origins.get(axis, place)}: {name} = {text} could have a decimal "
                    f"comma or a thousands mark; give {option(name)}"
                )
            if not text and axis not in reading.frame.columns:
                raise (InputError if is_clear and axis != "n" else Lacking)(
                    f"{place}: no {_MEANINGS[axis] if name == axis else name} is given for it, "
                    f"and its numbers fit no usual one; give {option(name)}"
                )
        if each.guess.n == NO_COUNT and each.guess.role != "upper":
            raise Lacking(
                f"{place}: it has a lower limit but no n; give {option('n')}, or name its "
                f"column with {option('columns')}"
            )
        twin = seen.setdefault((each.column.head.labels, each.guess), each)
        if twin is not each and each.column.head.role and not said.given.columns:
            if labels := each.column.head.labels:
                label = printable(" = ".join(labels[0]), 40)
                raise InputError(f"{place}: {label} heads two columns; mend the header")
            raise two_names(twin.column, each.column, each.guess.role)
