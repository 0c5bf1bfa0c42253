"""The guesses that are open: what changes from row to row, and what each column may hold.

The number beside each choice is its cost in bits, which is more the less usual it is.
"""

import collections
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal

from fcexact.audit.reading.choosing.evidence import AXES, NO_COUNT, SIDES, Choices, Frame
from fcexact.audit.reading.choosing.statements import Statements, canonical
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.proposing.grids import Column, are_levels, rises
from fcexact.constructions import FC, Construction

LEVELS = {"0.9": 2, "0.6827": 2, "0.95": 2, "1sigma": 2.1, "0.99": 3, "0.68": 5, "2sigma": 5}
_COMMONEST_LEVELS = ("0.9", "0.6827", "0.95", "0.99")
_PUBLISHED = [f"{b / 2:g}" for b in (*range(8), *range(8, 31, 2))]  # Feldman and Cousins' b

_BACKGROUNDS = {"0": 1.5} | {f"{b / 2:g}": 6 for b in range(1, 31)}
_COUNTS = {"0": 3} | {str(n): 5 for n in range(1, 11)}
_STEPS = (("0", "0.5"), ("0", "1"), ("0", "0.1"), ("0", "0.25"), ("0", "0.2"), ("1", "1"))
_ROLES = {
    "": {"upper": 0, "lower": 0, "plus": 1, "minus": 1},
    "result": {"upper": 0, "lower": 1},
    "signal": {"upper": 0},
    "sensitivity": {"upper": 0},
    "expected": {"upper": 0},
}
_DISTANCES = {"lower": "minus", "upper": "plus"}
_LARGE_COUNT = 30  # A table that starts beyond it is tried with no background, or one stated.
_LARGEST_FOR_NO_COUNTS = 5  # The upper limit of n = 0 is less, up to 99%.
_MOST_COLUMNS, _NEAREST = 4, 40  # So many of the first so many are tried for each input.

_Source = tuple[Column | None, float]  # None stands for one value in each column.


def frames(said: Statements, method: Callable[[int], Construction]) -> Iterator[Frame]:
    """Each way to take n, b and the level from columns, options or positions."""
    rows = max(len(column.texts) for column in said.grid.columns)
    pool = said.unnamed
    if said.grid.is_typed and len(said.grid.columns) == 1:
        pool = [c for c in said.grid.neighbours().others if len(c.texts) == rows and c.numbers]
    levels = [*_sources(said, "cl", rows, pool)]
    for n, n_cost in _sources(said, "n", rows, pool):
        for b, b_cost in _sources(said, "b", rows, pool, counts_down=n is not None):
            for cl, cl_cost in levels:
                used = {axis: x for axis, x in zip(AXES, (n, b, cl), strict=True) if x}
                is_distinct = len(set(used.values())) == len(used) and (used or rows == 1)
                if is_distinct and (not said.grid.is_typed or _is_orderly(n, b)):
                    yield Frame(used, method, n_cost + b_cost + cl_cost)


def _is_orderly(n: Column | None, b: Column | None) -> bool:
    """Backgrounds that are typed with no counts beside them are in order."""
    if b is None or not b.places or (n and n.places):
        return True
    return rises(b.numbers[:3]) or rises(b.numbers[-3:]) or len(set(b.numbers[:3])) == 1


def choices(said: Statements, frame: Frame, column: Column, rough: bool) -> Choices | None:
    """What a column may hold in a frame, or None if its numbers run the wrong way for that.

    A column with no name is also tried with what is not stated, so that it is still recognised
    when the statement is wrong.
    """
    role = column.head.role
    roles = _ROLES.get(role, {role: 0})
    if role in _DISTANCES and not column.head.strong:  # "down" and "up"
        roles = {role: 0, _DISTANCES[role]: 1}
    if not said.limits or (role == "result" and not said.grid.is_named):
        plausible = _plausible(frame, column, _is_fc(frame) and not rough)
        if not (roles := {x: bits for x, bits in roles.items() if x in plausible}):
            return None
    found: dict[str, Mapping[str, float]] = {"role": roles}
    for axis in AXES:
        if axis not in frame.columns:
            stated = {each.text: 0.0 for each in said.values(axis, column)}
            is_closed = stated and (role or rough or column.head.labels or len(stated) > 50)
            found[axis] = stated if is_closed else _usual(said, frame, column, axis) | stated
            if rough and axis == "b" and not is_closed:  # Rough agreement cannot tell b.
                found[axis] = {x: bits for x, bits in found[axis].items() if bits < 6}
    if role in ("sensitivity", "expected"):
        found["n"] = {NO_COUNT: 0}
    return found if all(found.values()) else None


def _usual(said: Statements, frame: Frame, column: Column, axis: str) -> dict[str, float]:
    n, b = (frame.columns[x].numbers if x in frame.columns else [] for x in ("n", "b"))
    near, values = column.titles.hinted.get(axis, []), column.numbers
    if axis == "b" and len(said.grid.columns) > 1:
        near = near + _backgrounds_across(said)
    hinted = {canonical(axis, text, column): 4.0 for text in near}
    if axis == "cl":
        is_dear = said.grid.is_typed and b and frame.columns["b"].places  # No limit is at hand.
        return hinted | {x: LEVELS[x] for x in (_COMMONEST_LEVELS if is_dear else LEVELS)}
    if axis == "b":
        is_cheap = _is_fc(frame) and min(n, default=0) < _LARGE_COUNT
        usual = (_BACKGROUNDS if is_cheap else {}) | hinted | {"0": 1.5}
        return usual if said.second == "b" else hinted
    if not values or (b and (values[-1] - values[0]) * (b[-1] - b[0]) > 0):
        is_mean = said.limits or not values or _grows_as_root(values, b)
        return {NO_COUNT: 0} if is_mean and not said.options("n") else {}
    if b and all(x % 0.5 == 0 and x <= 15 for x in b[:8]):
        return _COUNTS | ({NO_COUNT: 0} if len(values) == 1 else {})
    if b and not said.limits and min(values) > _LARGEST_FOR_NO_COUNTS and len(values) > 1:
        return {}
    return {"0": 3, NO_COUNT: 0} if len(values) == 1 else {"0": 3}


def _grows_as_root(values: list[float], b: list[float]) -> bool:
    """At a usual level, a sensitivity is a nearly steady 1 to 4 times √(b + 1.5)."""
    ratios = sorted(x / math.sqrt(abs(mean) + 1.5) for x, mean in zip(values[:6], b, strict=False))
    middle = ratios[len(ratios) // 2]
    return middle > 0.9 and 3 * sum(0.85 < x / middle < 1.15 for x in ratios) >= 2 * len(ratios)


def _backgrounds_across(said: Statements) -> list[str]:
    """Those of any short numbers nearby that could give one for each column, or for each pair."""
    width = len(said.grid.columns)
    lengths = {width, width - 1, width / 2, (width - 1) / 2}
    lists = (x for x in said.grid.lists if len(x.texts) in lengths)
    tidy = (x for x in lists if rises(x.numbers) and all(y == round(y, 3) for y in x.numbers))
    return [text for each in tidy for text in each.texts]


def _is_fc(frame: Frame) -> bool:
    try:
        return frame.method(0) == FC
    except ValueError:
        return False


def _sources(
    said: Statements, axis: str, rows: int, pool: list[Column], counts_down: bool = False
) -> Iterator[_Source]:
    if axis in said.named:
        yield said.named[axis], 0
        return
    given = said.options(axis)
    is_labelled = any(said.name(axis) in dict(c.head.labels) for c in said.grid.columns)
    if len(given) == rows > 1 and not is_labelled:
        yield Column(Head(role="option"), given), 0
    is_stated = said.grid.is_named and (given or said.titles.stated.get(said.name(axis)))
    if not (is_labelled or is_stated):
        fitting = (column for column in pool[:_NEAREST] if _may_be(axis, column))
        yield from ((column, 1) for column in itertools.islice(fitting, _MOST_COLUMNS))
    yield None, 1 if axis == "n" else 0
    if is_labelled or is_stated or said.second != "b":
        return
    if axis == "n":
        yield from ((positions(first, "1", rows), cost) for first, cost in (("0", 1.5), ("1", 5)))
    elif axis == "b" and not counts_down and rows > 2:
        yield from ((positions(*steps, rows), 3) for steps in _STEPS)
        if 9 < rows <= len(_PUBLISHED):
            yield Column(Head(role="position"), _PUBLISHED), 3


def _may_be(axis: str, column: Column) -> bool:
    values = column.numbers
    if axis == "n":
        return column.is_whole and (len(set(values)) > 1 or len(values) < 3)
    return are_levels(values) if axis == "cl" else min(values) >= 0


@functools.lru_cache(maxsize=256)
def positions(first: str, step: str, rows: int) -> Column:
    """Longer than the grid, since a partner may be."""
    values = (Decimal(first) + i * Decimal(step) for i in range(2 + 5 * rows // 4))
    return Column(Head(role="position"), [f"{value.normalize():f}" for value in values])


def _plausible(frame: Frame, column: Column, is_tight: bool) -> list[str]:
    """The roles in which most entries have the right size, if they move as limits do.

    That costs far less than working out a limit, and rules out most of a program's numbers.
    """
    n, b = (frame.columns[axis].sample if axis in frame.columns else {} for axis in ("n", "b"))
    rows = [(n.get(i), b.get(i), x) for i, x in itertools.islice(column.sample.items(), 12)]
    moves = [
        (abs(x1) - abs(x0)) * ((k1 or 0) - (b1 or 0) - (k0 or 0) + (b0 or 0))
        for (k0, b0, x0), (k1, b1, x1) in itertools.pairwise(rows)
    ]
    along, against = sum(move > 0 for move in moves), sum(move < 0 for move in moves)
    if not n:  # A sensitivity rises with b, and a limit falls.
        along, against = max(along, against), min(along, against)
    is_steady = against <= max(1, along // 2)
    # A distance down often falls back a little: 1.90, 1.66, 2.25, 2.18.
    if not (is_steady or (n and not b and 4 * sum(move < -0.4 for move in moves) < along)):
        return []
    counts = collections.Counter(role for row in rows for role in _sized(*row, is_tight))
    return [
        x for x, count in counts.items() if 2 * count > len(rows) and (is_steady or x == "minus")
    ]


def _sized(n: float | None, b: float | None, x: float, is_tight: bool) -> list[str]:
    """At the usual levels, a limit is from 0.6 to 3 times √n, and a few more, from n - b."""
    if n is None and b is not None and (b % 0.5 or b > 15):  # Then n is 0, or there is none.
        return ["upper"] if (1.2 - b if is_tight else 0) < x < 6 + 6 * math.sqrt(abs(b)) else []
    if n is None or not is_tight:
        return [*SIDES] if abs(x) < 25 + 2 * (n or 0) else []
    root = math.sqrt(abs(n))
    least, most = (0, n) if b is None else (max(n - b, 0),) * 2
    near = 0.6 * root + 0.4 if least else 0
    sized = {
        "upper": least + near < x < most + 3 * root + 6,
        "plus": near < x < 3 * root + 6,
        "lower": max(least - 3 * root, 0) <= x <= max(most - 0.6 * root, 0),
        "minus": min(least, 0.6 * root) - 0.01 <= abs(x) <= min(most, 3 * root) + 0.01,
    }
    return [role for role, is_sized in sized.items() if is_sized]
