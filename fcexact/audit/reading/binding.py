"""Judging by what is said. Recognition only fills in the rest."""

import collections
import itertools
from collections.abc import Iterator, Sequence

from fcexact.audit.reading import families, names, recognition
from fcexact.audit.reading.columns import Column, positions
from fcexact.audit.reading.ledger import Doubt
from fcexact.audit.reading.recognition import AXES, NO_COUNT, Reading, agrees, is_best_fit
from fcexact.audit.reading.said import ONE_SIGMA, Context, Stated
from fcexact.audit.reading.series import Series
from fcexact.audit.reading.statements import FIRST_COUNT
from fcexact.errors import option

_MEANINGS = {"n": "count", "b": "background", "cl": "confidence level"}
_MOST_COMPARED = 500  # Entries by which 68% is told from 68.27%.


def bind(found: Sequence[Series], context: Context) -> Iterator[Doubt]:
    """Settles each reading. One with an input that is still open is dropped, with a doubt."""
    judged = [each for each in found if each.reading]
    for axis in AXES:
        yield from _bind_axis(judged, axis, context)
    taken = {each.column for each in judged}
    for each in judged:
        if reading := each.reading and _with_columns(each, each.reading, context, taken):
            each.reading = reading._replace(role=_role(each, reading), methods=each.methods)
    counts = collections.Counter((each.column.block, each.reading) for each in judged)
    for each in judged:
        if why := _unsettled(each, is_twin=counts[each.column.block, each.reading] > 1):
            each.reading = None
            yield Doubt(each.column.start, why)
    for family in families.by_family(families.leaders(judged)):
        _choose_one_sigma([x for each in family for x in (each, each.partner) if x], context)


def _bind_axis(judged: list[Series], axis: str, context: Context) -> Iterator[Doubt]:
    """An option comes first, unless the file tells its rows or its tables apart by that input."""
    told = {x.values for each in judged if (x := each.stated(axis)) and x.is_clear}
    for family in families.by_family(judged):
        fitted = {getattr(x.reading, axis) for x in family if x.fit and x.reading}
        is_one_title = len({each.stated(axis) for each in family}) == 1
        is_changing = is_one_title and (len(fitted) > 1 or any(type(x) is Column for x in fitted))
        for each in family:
            stated = each.stated(axis)
            if not (stated and (stated.by == "column" or (len(told) > 1 and stated.is_clear))):
                stated = context.option(each.name(axis), each.column) or stated
            if each.reading and stated and (why := _bind(each, axis, stated, is_changing)):
                yield Doubt(each.column.start, why)


def _bind(each: Series, axis: str, stated: Stated, is_changing: bool) -> str:
    """Takes what is stated, or says why not. One title cannot hold for values that change."""
    assert each.reading
    found, name, (value, *others) = getattr(each.reading, axis), each.name(axis), stated.values
    is_title = stated.by in ("title", "variable") and isinstance(value, str)
    if found in stated.values:
        value = found
    elif found == NO_COUNT and each.head.role not in names.ENDS and stated.by != "option":
        return ""
    elif is_title and (is_changing or not stated.is_clear or (axis == "n" and found)):
        is_size = is_changing and stated.by == "variable"  # Such as "NBKG = 4".
        fits = f"{name} = {found}" if isinstance(found, str) else f"a changing {name}"
        why = f"{stated.origin} says {name} = {value}, but these numbers fit {fits}"
        return "" if is_size or axis == "n" or not found else f"{why}; if so, give {option(name)}"
    elif others and stated.by != "label" and value != ONE_SIGMA[0]:
        each.reading = None
        either = f"could be {value} or {others[0]}"
        return f"by {stated.origin}, its {_MEANINGS[axis]} {either}; give one with {option(name)}"
    shift = 0 if axis == "n" else each.reading.shift
    each.reading = each.reading._replace(shift=shift, **{axis: value})  # type: ignore[arg-type]
    each.origins[axis] = stated.origin
    return ""


def _with_columns(each: Series, reading: Reading, context: Context, taken: set[Column]) -> Reading:
    """A column that looks like an input is that input, even where a guess fits better."""
    column, b, near = each.column, reading.b, context.alongside(each.column)
    own = [x for x in column.block.columns[:40] if x not in taken and x.values and not x.head.role]
    own = [x for x in own if x.head.meaning not in ("other", *names.ENDS) and all(x.cells[:-1])]
    if "n" not in each.origins and isinstance(reading.n, Column):
        counting = sorted((x for x in own if x.is_counting), key=lambda x: x.head.hint == "row")
        is_own = reading.n.block is column.block and reading.n.head.hint != "row"
        found = [] if is_own else [x for x in near if x.head.role == "n"] + counting
        reading = _with_counts(each, reading, [*found, reading.n][0])
    if "b" in each.origins:
        return reading
    if isinstance(b, Column) and b.start < 0:
        b = next((x for x in own + near if x.head.role == "b" or x.values[:2] == b.values[:2]), b)
    for n, other in itertools.pairwise(own) if isinstance(b, str) else ():
        is_between = n is reading.n and other.start < column.start  # As in "n, b, limits".
        is_tidy = other.unit >= 0.1 or len(set(other.values)) == 1
        is_used = other.is_counting or other is reading.cl or reading.role != each.end
        is_lower = not (any(other.values) or each.partner or other.head.hint == "b")
        if is_between and is_tidy and not (is_used or is_lower or is_best_fit(other, reading)):
            b = other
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
    start = str(int(is_from_one and not agrees(leader.column, from_zero, 0)))
    if counts.start >= 0:  # They number the rows.
        return reading._replace(n=counts, shift=-(counts.values[0] == 1 and start == "0"))
    stated = each.said.get(FIRST_COUNT)
    if stated and stated.is_clear and str(stated.values[0]).isdigit():
        start = str(stated.values[0])
    return reading._replace(n=positions(start, "1", rows), shift=0)


def _role(each: Series, reading: Reading) -> str:
    """Its name says which end it is, if that is clear or if each of a pair holds the other."""
    ends = [(x.head.hint, x.fit.reading.role) for x in (each, each.partner) if x and x.fit]
    if sorted(ends) == [("lower", "upper"), ("upper", "lower")]:
        return each.head.hint
    return reading.role if reading.role in each.roles else next(iter(each.roles))


def _unsettled(each: Series, is_twin: bool) -> str:
    if not (reading := each.reading):
        return ""
    for axis in ("b", "cl", "n"):
        value, name = getattr(reading, axis), each.name(axis)
        if not value or (value == NO_COUNT and reading.role != "upper"):
            meaning = _MEANINGS[axis] if name == axis else name
            return f"no {meaning} is given, and its numbers fit no usual one; give {option(name)}"
    if is_twin and each.fit and each.fit.reading != reading and not each.region.is_typed:
        return f"{each.head.name or 'one value'} heads two columns; mend the header"
    return ""


def _choose_one_sigma(family: list[Series], context: Context) -> None:
    """Of 68%, 68.27% and one sigma, a table is at the one that leaves it the fewest faults."""
    found, right = [], collections.Counter(ONE_SIGMA)
    for each in family if "cl" not in context.given.values else ():
        is_open = "cl" not in each.origins or each.said["cl"].values[1:]
        if is_open and each.reading and each.reading.cl in ONE_SIGMA:
            found.append((each, each.reading))
    for (each, reading), cl in itertools.product(found, ONE_SIGMA):
        rows = range(len(each.column.cells))[:_MOST_COMPARED]
        right[cl] += sum(agrees(each.column, reading._replace(cl=cl), row) for row in rows)
    for each, reading in found:
        each.reading = reading._replace(cl=right.most_common(1)[0][0])
