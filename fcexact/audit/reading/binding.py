"""Judging by what is said. Recognition only fills in the rest."""

import collections
import itertools
from collections.abc import Iterator, Sequence

from fcexact.audit.reading import families, names, recognition
from fcexact.audit.reading.columns import Column, positions
from fcexact.audit.reading.ledger import Doubt
from fcexact.audit.reading.recognition import AXES, NO_COUNT, Reading
from fcexact.audit.reading.said import ONE_SIGMA, Context, Stated
from fcexact.audit.reading.series import Series
from fcexact.audit.reading.statements import FIRST_COUNT
from fcexact.errors import option

_MEANINGS = {"n": "count", "b": "background", "cl": "confidence level"}
_MOST_COMPARED = 500  # Entries by which 68% is told from 68.27%.


def bind(found: Sequence[Series], context: Context) -> Iterator[Doubt]:
    """Settles each reading. One with an input that is still open is dropped, with a doubt."""
    judged = [each for each in found if each.reading]
    told = {
        axis: {x.values for each in judged if (x := each.stated(axis)) and x.is_clear}
        for axis in AXES
    }
    taken = {each.column for each in judged}
    for family, axis in itertools.product(families.by_family(judged), AXES):
        fitted = {getattr(x.reading, axis) for x in family if x.fit and x.reading}
        is_one_title = len({each.stated(axis) for each in family}) == 1
        is_several = is_one_title and len(fitted) > 1 and all(isinstance(x, str) for x in fitted)
        for each in family:
            own, given = each.stated(axis), context.option(each.name(axis), each.column)
            # An option comes first, unless the file tells its rows or its tables apart by it.
            is_own = own and (own.by == "column" or (len(told[axis]) > 1 and own.is_clear))
            stated = own if is_own else given or own
            if why := each.reading and stated and _bind(each, each.reading, axis, stated, is_several):
                yield Doubt(each.column.start, why)
    for each in judged:
        if reading := each.reading and _with_columns(each, each.reading, context, taken):
            each.reading = reading._replace(role=_role(each, reading), methods=each.methods)
    counts = collections.Counter((each.column.block, each.reading) for each in judged)
    for each in judged:
        if why := each.reading and _unsettled(
            each, each.reading, counts[each.column.block, each.reading]
        ):
            each.reading = None
            yield Doubt(each.column.start, why)
    for family in families.by_family(families.leaders(judged)):
        _choose_one_sigma([x for each in family for x in (each, each.partner) if x], context)


def _bind(each: Series, reading: Reading, axis: str, stated: Stated, is_several: bool) -> str:
    """Takes what is stated, or says why it cannot be taken."""
    found, name, first = getattr(reading, axis), each.name(axis), stated.values[0]
    is_title = stated.by in ("title", "variable") and isinstance(first, str)
    is_changing = is_several or (each.fit and isinstance(found, Column))
    if axis == "n":
        is_mean = (
            found == NO_COUNT and each.column.head.role not in names.ENDS and stated.by != "option"
        )
        if is_mean or (
            is_title and (is_changing or stated.by == "variable" or not stated.is_clear)
        ):
            return ""
    if found not in stated.values and is_title and (is_changing or not stated.is_clear):
        fits = f"{name} = {found}" if isinstance(found, str) else f"a changing {name}"
        why = f"{stated.origin} says {name} = {first}, but these numbers fit {fits}"
        is_size = stated.by == "variable" and is_changing  # Such as "NBKG = 4".
        return "" if is_size or not found else f"{why}; if that is meant, give {option(name)}"
    if (
        found not in stated.values
        and stated.values[1:]
        and stated.by != "label"
        and first != ONE_SIGMA[0]
    ):
        each.reading = None
        either = f"could be {first} or {stated.values[1]}"
        return f"by {stated.origin}, its {_MEANINGS[axis]} {either}; give one with {option(name)}"
    each.reading = reading._replace(**{axis: found if found in stated.values else first})
    each.reading = each.reading._replace(shift=0 if axis == "n" else reading.shift)
    each.origins[axis] = stated.origin
    return ""


def _with_columns(each: Series, reading: Reading, context: Context, taken: set[Column]) -> Reading:
    """A column that looks like an input is that input, even where a guess fits better."""
    column, b = each.column, reading.b
    own = [x for x in column.block.columns[:40] if x not in taken and x.values and not x.head.role]
    own = [
        x
        for x in own
        if len(x.cells) == len(column.cells) and x.head.meaning not in ("other", *names.ENDS)
    ]
    near = [x for x in context.near(column) if len(x.cells) == len(column.cells)]
    if "n" not in each.origins and isinstance(reading.n, Column):
        counting = sorted((x for x in own if x.is_counting), key=lambda x: x.head.hint == "row")
        is_own = reading.n.block is column.block and reading.n.head.hint != "row"
        found = [] if is_own else [x for x in near if x.head.role == "n"] + counting
        reading = _with_counts(each, reading, [*found, reading.n][0])
    if "b" not in each.origins and isinstance(b, Column) and b.start < 0:
        b = next((x for x in own + near if x.head.role == "b" or x.values[:2] == b.values[:2]), b)
    elif (
        "b" not in each.origins
        and isinstance(b, str)
        and reading.n in own
        and reading.role == each.end
    ):
        for other in own[own.index(reading.n) + 1 :][:1]:  # The usual order is n, b, limits.
            is_tidy = other.unit >= 0.1 or len(set(other.values)) == 1 or other.head.hint == "b"
            is_used = (
                other.is_counting or other is reading.cl or recognition.is_best_fit(other, reading)
            )
            is_lower = not (any(other.values) or each.partner or other.head.hint == "b")
            b = other if is_tidy and other.start < column.start and not (is_used or is_lower) else b
    return reading._replace(b=b)


def _with_counts(each: Series, reading: Reading, counts: Column) -> Reading:
    """Rows count from 0, or from 1 if nothing says otherwise and the numbers do."""
    is_unnamed = not counts.head.name and any(x.head.name for x in counts.block.columns[:9])
    if counts.start >= 0 and counts.head.hint != "row" and (each.region.is_typed or not is_unnamed):
        return reading._replace(n=counts, shift=0)
    leader = each.partner if each.partner and each.partner.fit and each.end == "lower" else each
    role, rows = (leader.reading or reading).role, len(each.column.cells)
    from_zero = reading._replace(role=role, n=positions("0", "1", rows), shift=0)
    is_from_one = recognition.measure(leader.column, from_zero._replace(shift=1)).share > 0.5
    start = str(int(is_from_one and not recognition.agrees(leader.column, from_zero, 0)))
    if counts.start >= 0:  # They number the rows.
        return reading._replace(n=counts, shift=-(counts.values[0] == 1 and start == "0"))
    stated = each.said.get(FIRST_COUNT)
    start = (
        str(stated.values[0])
        if stated and stated.is_clear and str(stated.values[0]).isdigit()
        else start
    )
    return reading._replace(n=positions(start, "1", rows), shift=0)


def _role(each: Series, reading: Reading) -> str:
    """Its name says which end it is, if that is clear or if each of a pair holds the other."""
    ends = [(x.column.head.hint, x.fit.reading.role) for x in (each, each.partner) if x and x.fit]
    if sorted(ends) == [("lower", "upper"), ("upper", "lower")]:
        return each.column.head.hint
    return reading.role if reading.role in each.roles else next(iter(each.roles))


def _unsettled(each: Series, reading: Reading, twins: int) -> str:
    for axis in ("b", "cl", "n"):
        value, name = getattr(reading, axis), each.name(axis)
        if not value or (value == NO_COUNT and reading.role != "upper"):
            meaning = _MEANINGS[axis] if name == axis else name
            return f"no {meaning} is given, and its numbers fit no usual one; give {option(name)}"
    if twins > 1 and each.fit and each.fit.reading != reading and not each.region.is_typed:
        return f"{each.column.head.name or 'one value'} heads two columns; mend the header"
    return ""


def _choose_one_sigma(family: list[Series], context: Context) -> None:
    """Of 68%, 68.27% and one sigma, a table is at the one that leaves it the fewest faults."""
    found = [(x, x.reading) for x in family if x.reading and x.reading.cl in ONE_SIGMA]
    found = [
        (x, y)
        for x, y in found
        if "cl" not in x.origins or ("cl" not in context.given.values and x.said["cl"].values[1:])
    ]
    cells = [
        (x, y, row) for x, y in found for row in range(min(len(x.column.cells), _MOST_COMPARED))
    ]
    best = max(
        ONE_SIGMA,
        key=lambda cl: sum(recognition.agrees(x.column, y._replace(cl=cl), i) for x, y, i in cells),
    )
    for each, reading in found:
        each.reading = reading._replace(cl=best)
