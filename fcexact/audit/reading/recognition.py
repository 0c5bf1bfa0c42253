"""What a column is, by its numbers: which limits, for which n, b and level. Inputs are text.

Evidence is in bits: log2 of how much likelier the agreement is if a reading is right than by
chance, less the bits spent on guessing it. The number beside each choice below is that cost.
"""

import bisect
import collections
import functools
import itertools
import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from fcexact import inputs
from fcexact.audit import reference
from fcexact.audit.answers import Case
from fcexact.audit.reading import statements
from fcexact.audit.reading.columns import Column, Input, of_texts, positions, text_of
from fcexact.audit.reading.said import Methods
from fcexact.constructions import FC, Construction
from fcexact.errors import InputError, PrecisionError
from fcexact.fast.averages import mean_upper_limits
from fcexact.fast.calls import float_level
from fcexact.fast.limits import limits

AXES = ("n", "b", "cl")  # "b" stands for the second input, whichever that is.
NO_COUNT = "none"  # The n of a sensitivity.
MISS = 2
SURE = 15  # A program or a folder has thousands of lists that hold something else.

Choice: TypeAlias = Mapping[Input, float]  # One column, or some values, each with its cost.
Choices: TypeAlias = dict[str, list[Choice]]
Roles: TypeAlias = Mapping[str, float]

_LEVELS: Choice = {"0.9": 2, "0.6827": 2, "0.95": 2, "0.99": 3, "2sigma": 5}
_BACKGROUNDS: Choice = {f"{b / 2:g}": 6 if b else 1.5 for b in range(31)}
_COUNTS: Choice = {NO_COUNT: 1, "0": 3, **{str(n): 5 for n in range(1, 21)}}
_STEPS = (("0", "0.5"), ("0", "1"), ("0", "0.1"), ("0", "0.25"), ("0", "0.2"), ("1", "1"))
_PUBLISHED = of_texts("position", tuple(f"{b / 2:g}" for b in (*range(8), *range(8, 31, 2))))
_SHIFT = 4
_LARGE = 100  # A column with no name that starts beyond it holds no counts or backgrounds.
_ROUGH = 0.25  # Of the limit. Other constructions and levels are mostly within this.
_MOST_BITS = 10  # For one entry, so that no single coincidence is enough.
_DEAREST_SENSITIVITY, _LARGEST = 500, 10**9  # One takes 0.1 s at this b.


_mean = functools.lru_cache(maxsize=1024)(functools.partial(inputs.mean, "b"))
_floats = functools.lru_cache(maxsize=64)(float_level)


class Reading(NamedTuple):
    """What a column holds. With a shift, each row holds the limit for a later or earlier n."""

    role: str
    n: Input
    b: Input
    cl: Input
    methods: Methods = Methods()
    shift: int = 0

    def rights(self, row: int) -> dict[str, tuple[float, ...]]:
        """What is right in one row, in each role."""
        n, b, cl = (text_of(value, row) for value in self[1:4])
        return expected(n, b, cl, _method(self.methods, row), self.shift)


class Fit(NamedTuple):
    """A reading, its evidence, and the share of the sampled entries that agree with it."""

    reading: Reading
    bits: float
    share: float

    @property
    def is_whole(self) -> bool:
        """Nearly all agree, so nothing else need be tried."""
        return self.bits > 0 and self.share > 0.85 and not self.reading.shift


@functools.lru_cache(maxsize=1 << 16)
def expected(
    n: str, b: str, cl: str, method: Construction | None = FC, shift: int = 0
) -> dict[str, tuple[float, ...]]:
    """Float64 values by role, in both conventions; or none, if they make no sense or cost much."""
    try:
        second, level = _mean(b), statements.level(cl)
        if n == NO_COUNT and second <= _DEAREST_SENSITIVITY and method == FC:
            return {"upper": mean_upper_limits(float(second), *_floats(level)[1:], True, 1e-5)}
        count = inputs.count(n) + shift
        if method is None or count < 0 or max(count, int(second)) > _LARGEST:
            return {}
        if method == FC:
            lower, *uppers = limits(count, float(second), *_floats(level)[1:], True)
        else:
            reference.check(Case(count, second, level), method)
            lower, *uppers = map(float, reference.estimate(Case(count, second, level), method)[:3])
    except (InputError, PrecisionError):
        return {}
    best = float(method.best_fit(count, second))
    distances = {"minus": (best - lower,), "plus": tuple(upper - best for upper in uppers)}
    return {"lower": (lower,), "upper": tuple(uppers), "best": (best,), **distances}


def usual_choices(column: Column, near: Sequence[Column]) -> Choices:
    """Where each input may come from if nothing is said. Keys and short lists may hold b."""
    rows = len(column.cells)
    others = [x for x in (*column.block.columns[:40], *near) if len(x.cells) == rows and x.values]
    others = [x for x in others if x.head.role in (*AXES, "") and x.head.meaning != "other"]
    others = [x for x in others if x is not column]
    others = [x for x in others if x.head.meaning in AXES or 0 <= max(x.values[:4]) < _LARGE]
    counts = [x for x in others if x.is_whole and (rows < 3 or len(set(x.values)) > 1)]
    backgrounds = [x for x in others if any(x.values) and min(x.values) >= 0]
    backgrounds.sort(key=lambda x: (x.head.meaning != "b", -x.unit))
    levels = [x for x in others if all(statements.is_usual_level(y.text) for y in x.numbers[:9])]
    steps = [positions(*each, rows) for each in _STEPS] + [_PUBLISHED] * (9 < rows <= 20)
    hinted = [key for _, key in column.keys]
    hinted += (y for x in near if x.head.meaning == "b" for y in x.numbers[:50])
    constants: Choice = {**{statements.canonical("b", x.text): 4 for x in hinted}, **_BACKGROUNDS}
    return {
        "n": [*_each(counts[:4], 1), {positions("0", "1", rows): 1.5}, _COUNTS],
        "b": [{"0": 1.5}, constants, *_each(backgrounds[:4], 1), *_each(steps, 3)],
        "cl": [*_each(levels[:1], 1), _LEVELS],
    }


def _each(columns: list[Column], cost: float) -> list[Choice]:
    return [{column: cost} for column in columns]


def best_fit(column: Column, roles: Roles, choices: Choices, methods: Methods) -> Fit | None:
    """The best supported reading, if most entries agree, or so many that the rest are faults."""
    best = Fit(Reading("", "", "", ""), -math.inf, 0)
    for shift, frame in itertools.product((0, 1, -1), _frames(column, choices)):
        if (best.is_whole and shift) or (best.share == 1 and best.bits > SURE):
            break
        for reading, cost in _finalists(column, roles, frame, methods, shift):
            fit = measure(column, reading)
            best = max(best, fit._replace(bits=fit.bits - cost), key=lambda each: each.bits)
    return best if best.bits > (0 if best.share > 0.5 else SURE) else None


def nearest(column: Column, roles: Roles, choices: Choices, methods: Methods) -> Reading | None:
    """The nearest usual reading of numbers that agree with none, if they are roughly right."""
    errors = {}
    for frame in _frames(column, choices):
        n, b, cl = ([x for x, cost in choice.items() if cost < _SHIFT] for choice in frame)
        for reading in itertools.starmap(Reading, itertools.product(roles, n, b, cl, [methods])):
            errors[reading] = rough_error(column, reading) + roles[reading.role] / 20
    return min((x for x in errors if errors[x] < _ROUGH), key=errors.__getitem__, default=None)


def rough_error(column: Column, reading: Reading) -> float:
    """How far a typical entry is from a reading, as a share of the limit."""
    errors = [abs(got - exact) / (exact + 0.5) for _, got, exact in _pairs(column, reading)]
    return statistics.median_high(errors) if any(errors) else math.inf


def measure(column: Column, reading: Reading) -> Fit:
    """The evidence for one reading. Numbers that are close together agree more easily.

    Entries that differ only by halves are evidence once, as limits fall in step with b. Whole
    numbers and halves are none, nor is a distance down to zero, which is only n - b. An entry that
    is right for the next or the last row counts half, so that a dropped row does not hide a table.
    """
    spread = max(column.values, default=0) - min(column.values, default=0)
    hits: dict[int, int] = {}
    found: dict[object, float] = {}
    for step in (0, 1, -1):
        for row, got, exact in _pairs(column, reading, step):
            error = max(abs(got - exact), 0.6 * column.unit)
            if error <= _tolerance(column) and hits.setdefault(row, step) == step and got % 0.5:
                bits = min(math.log2(min(abs(got), 2 * spread or math.inf) / error) - 1, _MOST_BITS)
                is_telling = reading.role != "minus" or reading.rights(row + step)["lower"][0]
                key = text_of(reading.n, row + step), round(100 * exact) % 50
                found.setdefault(key, max(bits, 0) / (1 + abs(step)) if is_telling else 0)
        if len(hits) == len(column.values) or len(hits) < 2:
            break
    share = sum(not step for step in hits.values()) / (len(column.values) or 1)
    return Fit(reading, sum(found.values()) - MISS * (len(column.values) - len(hits)), share)


def agrees(column: Column, reading: Reading, row: int) -> bool:
    """Whether one entry is right for a reading, at the tolerance that will judge it."""
    cell, rights = column.cells[row], reading.rights(row).get(reading.role, ())
    return any(cell and abs(abs(cell.value) - x) <= max(0.01, column.unit) for x in rights)


def is_best_fit(column: Column, reading: Reading) -> bool:
    """Whether a column holds the best fits of a reading's cases."""
    bests = [reading.rights(row).get("best", (math.inf,))[0] for row in column.sample]
    return any(bests) and math.dist(column.values, bests) < 0.05 * len(bests) ** 0.5


def _pairs(column: Column, reading: Reading, step: int = 0) -> Iterator[tuple[int, float, float]]:
    """Sampled rows, each with its value and the exact one in the nearer convention."""
    for row, value in column.sample.items():
        got = abs(value) if reading.role == "minus" else value
        if row + step >= 0 and (rights := reading.rights(row + step).get(reading.role)):
            yield row, got, min(rights, key=lambda right: abs(got - right))


def _frames(column: Column, choices: Choices) -> Iterator[tuple[Choice, ...]]:
    """Each choice for all three inputs, in which something changes from row to row.

    Rows in no order need columns for their inputs: a named one, or one each for n and b.
    """
    for frame in itertools.product(*(choices[axis] for axis in AXES)):
        n, b, _ = firsts = [next(iter(choice)) for choice in frame]
        used = [x for x in firsts if isinstance(x, Column)]
        is_stepped = isinstance(b, Column) and b.head.name == "position"
        is_varied = len(set(used)) == len(used) and (used or len(column.cells) == 1)
        is_free = isinstance(n, Column) and n.head.name != "position"
        is_free |= any(x.head.meaning in AXES for x in used)
        is_orderly = is_free or all(x.is_steady for x in (column, *used))
        if is_varied and is_orderly and not (is_stepped and (n in used or len(column.cells) < 3)):
            yield frame


def _finalists(
    column: Column, roles: Roles, frame: Sequence[Choice], methods: Methods, shift: int
) -> list[tuple[Reading, float]]:
    """Each of a few entries votes for the readings under which it is right. With their costs."""
    n_is_column, b_is_column = (isinstance(next(iter(each)), Column) for each in frame[:2])
    if shift and (not n_is_column or (b_is_column and any(frame[1].values()))):
        return []
    if b_is_column and any(frame[1].values()):  # Distances are the same for any b below n.
        roles = {role: cost for role, cost in roles.items() if role in ("lower", "upper")}
    votes: dict[tuple[Reading, float], float] = collections.defaultdict(float)
    telling = [(i, abs(x)) for i, x in column.sample.items() if 0.02 < abs(x) < 1e12 and x % 0.5]
    reach = _tolerance(column)
    for tried, (row, value) in enumerate(telling[:3] + telling[3:8][-1:]):
        if tried > 1 and not votes:
            break
        n, b, cl = ({text_of(x, row): x for x in choice} for choice in frame)
        counts = tuple(text for text in n if _is_in_reach(text, [*b], value, len(n)))
        rights, cases = _index((counts, tuple(b), tuple(cl)), _method(methods, row), shift)
        first, last = (bisect.bisect(rights, value + side) for side in (-reach, reach))
        for right, (role, *case) in zip(rights[first:last][:100], cases[first:last], strict=False):
            if role in roles:
                reading = Reading(role, n[case[0]], b[case[1]], cl[case[2]], methods, shift)
                cost = sum(x[y] for x, y in zip(frame, reading[1:4], strict=True)) + roles[role]
                cost += _SHIFT * abs(shift)
                votes[reading, cost] += 9 - abs(right - value) / reach - cost / 20
    least = 10 if len(telling) > 3 else 0  # Two votes, if there are entries enough.
    return sorted((x for x in votes if votes[x] > least), key=votes.__getitem__, reverse=True)[:3]


def _is_in_reach(n: str, backgrounds: list[str], value: float, choices: int) -> bool:
    """Whether a limit or a distance could have this size, which costs far less than the limit."""
    try:
        b = float(backgrounds[0])
        if n == NO_COUNT:  # At a usual level, a sensitivity is 1 to 4 times √(b + 1.5).
            return len(backgrounds) > 1 or 0.8 < value / math.sqrt(b + 1.5) < 6
        if choices > 1 and n != "0" and (b % 0.5 or b > 15):  # Later counts are at the usual b.
            return False
        reach = 5 * math.sqrt(float(n)) + 8 + len(backgrounds)
        return value < reach or abs(value - float(n) + b) < reach
    except ValueError:
        return "/" in backgrounds[0]


@functools.lru_cache(maxsize=4096)
def _index(
    axes: tuple[tuple[str, ...], ...], method: Construction | None, shift: int
) -> tuple[list[float], list[tuple[str, ...]]]:
    """Every value that an entry could have, in order, and the role and case that give each."""
    cases = itertools.product(*(x if method == FC else x[:4] for x in axes))  # Others are costly.
    rights = ((case, *x) for case in cases for x in expected(*case, method, shift).items())
    found = sorted({(x, (role, *case)) for case, role, values in rights for x in values if x})
    return [value for value, _ in found], [case for _, case in found]


def _method(methods: Methods, row: int) -> Construction | None:
    try:
        return methods.at(row)
    except InputError:  # It is reported if the row is judged.
        return None


def _tolerance(column: Column) -> float:
    return max(0.011, 0.6 * column.unit)  # An audit's default, and a little for a rounded distance.
