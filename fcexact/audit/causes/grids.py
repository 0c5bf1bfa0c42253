"""Limits that are the points of a scan, and so are off by up to its step.

A fixed step shows in the limits themselves, which lie on a lattice. One that changes from case to
case shows only in the errors: they all go one way, and fill the range up to the step evenly.
"""

import collections
import itertools
import math
import statistics
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes import lattices
from fcexact.audit.causes.evidence import (
    LOWER,
    UPPER,
    Limit,
    blame,
    rough,
    series,
    spread,
    unexplained,
)
from fcexact.audit.tolerance import Printing

_NEAR = 0.3  # Of the width. A limit that is further off says nothing of a step.
_COARSEST = 0.1  # Of the width, for a step that is seen only in the errors.
_FEWEST = 12  # Errors, to tell that they fill a range evenly.
_SAMPLE = 600

# What a step may grow with.
_SIZES: dict[str, Callable[[Limit], float]] = {
    "the limit": lambda limit: limit.exact,
    "n - b": lambda limit: max(limit.n - limit.b, 0.0),
    "n": lambda limit: limit.n,
    "n + b": lambda limit: limit.n + limit.b,
}


def explain(limits: Sequence[Limit], printing: Printing | None) -> None:
    """Sets each limit's step, and blames the errors that are within it."""
    near = [x for x in limits if x.got > 0 and x.exact > 0 and _is_near(x)]
    if not any(limit.is_wrong for limit in near):
        return
    steps, grid = [], ""
    for among in (near, None, None):  # A scan may turn to longer steps as it goes.
        rest = among or [x for x in near if x.is_wrong and abs(x.excess) > x.slack]
        step = _fixed_step(rest, printing) if among or len(rest) >= _FEWEST else None
        if step and (among or _holds_most(rest, step)):
            steps.append(rough(step, 3))
            lowest = 0 if len(steps) == 1 else 0.9 * min(limit.exact for limit in rest)
            for limit in limits:
                limit.step = max(limit.step, step) if limit.exact >= lowest else limit.step
            grid = f"its limits lie on a grid with a step of {', then '.join(steps)}"
    beyond = [x for x in near if x.is_wrong and abs(x.excess) > x.slack]
    if len(beyond) >= max(2, len(near) / 20):
        grid = _geometric(limits, near) or _from_errors(limits, near) or grid
    within = [limit for limit in unexplained(limits) if abs(limit.excess) <= limit.slack]
    if grid and within:
        blame(within, Why(Cause.GRID_STEP, f"{grid}; {_remedy(within)}"))


def _is_near(limit: Limit) -> bool:
    return abs(limit.excess) < _NEAR * limit.width


def _holds_most(limits: Sequence[Limit], step: float) -> bool:
    return sum(abs(limit.excess) <= step for limit in limits) >= 0.6 * len(limits)


def _fixed_step(limits: Sequence[Limit], printing: Printing | None) -> float | None:
    """The step of a scan over the signal, or over the signal plus the background."""
    errors = sorted(abs(limit.excess) for limit in limits if limit.is_wrong)
    allowed = max(min(limit.allowed for limit in limits), 1e-12)
    place = _last_place(limits)
    # A function could have returned any number, so even a few round ones are evidence.
    unit = min(float(printing.unit(Fraction(0))), allowed) if printing else allowed / 10
    found = []
    for values in ({x.got for x in limits}, {x.got + x.b for x in limits}):
        found.append(lattices.round_step(values, max(unit, 1e-12)) or 0)
        if not _holds_most(limits, found[-1]) or errors[len(errors) // 2] > found[-1]:
            found.append(lattices.any_step(values, place / 2, 0.9 * errors[len(errors) // 4]) or 0)
        if errors[len(errors) // 2] <= max(found):
            break
    return max(found) or None


def _last_place(limits: Sequence[Limit]) -> float:
    places = (int(limit.text.as_tuple().exponent) for limit in spread(limits, 50))
    return 10.0 ** min(0, *places)


def _geometric(limits: Sequence[Limit], near: Sequence[Limit]) -> str:
    """A scan in which each signal is a fixed multiple of the last."""
    uppers = [limit for limit in near if limit.side == UPPER and limit.got > limit.width / 2]
    errors = sorted(abs(limit.excess) / limit.exact for limit in uppers if limit.is_wrong)
    if not errors:
        return ""
    blur = _last_place(uppers) / 2 / min(limit.got for limit in uppers)
    logs = (math.log(limit.got) for limit in uppers)
    step = lattices.any_step(logs, blur, 0.9 * errors[len(errors) // 4])
    if not step:
        return ""
    for limit in limits:
        limit.step = math.expm1(step) * limit.exact
    return f"its limits lie on a grid with a step of {rough(100 * math.expm1(step))}% of the limit"


def _from_errors(limits: Sequence[Limit], near: Sequence[Limit]) -> str:
    """A step that differs from case to case. The end with more wrong limits decides."""
    sides = [[limit for limit in near if limit.side == side] for side in (UPPER, LOWER)]
    main = spread(max(sides, key=lambda side: sum(x.is_wrong for x in side)), _SAMPLE)
    if len(main) < _FEWEST or _repeats_with_b(main):
        return ""
    errors = np.array([limit.excess for limit in main])
    is_centred = _on_lattices_by_case(near)
    errors = np.abs(errors) if is_centred else errors * np.sign(np.median(errors))
    fits = []
    for name, size in _SIZES.items():
        sizes = np.array([size(limit) for limit in main])
        start, slope = _envelope(sizes, errors)
        if start + slope > 0:
            shares = errors / np.maximum(start + slope * sizes, 1e-300)
            fits.append((_unevenness(shares), name, start, slope))
    if not fits:
        return ""
    unevenness, name, start, slope = min(fits)
    step = {limit: start + slope * _SIZES[name](limit) for limit in limits}
    coarseness = statistics.median(step[limit] / limit.width for limit in main)
    if unevenness > 0.08 + 1 / math.sqrt(len(main)) or coarseness > _COARSEST or _is_smooth(main):
        return ""
    for limit in limits:  # The margin is for the error of the fit.
        limit.step = max(limit.step, 1.3 * step[limit])
    steps = sorted(step[limit] * (2 if is_centred else 1) for limit in main)
    if not slope:
        return f"its errors are those of a grid with a step of about {rough(steps[0], 1)}"
    low, middle = (rough(steps[len(steps) * k // 10], 1) for k in (1, 9))
    return f"its errors are those of a grid whose step grows with {name}, from {low} to {middle}"


def _envelope(sizes: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
    """The start and slope of the line that bounds the errors, from the outer thirds."""
    thirds = np.array_split(np.argsort(sizes, kind="stable"), 3)[::2]
    (x0, y0), (x1, y1) = (
        (float(np.median(sizes[each])), float(np.quantile(errors[each], 0.75)) / 0.75)
        for each in thirds
    )
    if y1 < 1.3 * y0 or x1 <= x0:
        return float(np.quantile(errors, 0.75)) / 0.75, 0.0
    slope = min((y1 - y0) / (x1 - x0), y1 / x1)
    return y1 - slope * x1, slope


def _unevenness(shares: np.ndarray) -> float:
    """Kolmogorov's distance from an even spread over 0 to 1. Those far above are wedges."""
    kept = np.sort(shares[shares < 1.5])
    if len(kept) < 0.75 * len(shares) or np.mean(kept < -0.15) > 0.03:
        return math.inf
    even = (np.arange(len(kept)) + 0.5) / len(kept)
    return float(np.abs(np.clip(kept, 0, 1) - even).max())


def _repeats_with_b(limits: Sequence[Limit]) -> bool:
    """Whether errors stay the same as b moves, as those of a faulty formula do for n above b."""
    rows = series((limit for limit in limits if limit.n > limit.b), along_n=False)
    same = [
        abs(one.excess - other.excess) < 0.02 * abs(one.excess)
        for row in rows
        for one, other in itertools.pairwise(row)
        if one.is_wrong
    ]
    return len(same) >= 4 and statistics.fmean(same) > 0.7


def _is_smooth(limits: Sequence[Limit]) -> bool:
    """Whether each error is close to the last, as those of a grid are not."""
    rows = series(limits, along_n=any(limit.n for limit in limits))
    changes = [
        abs(one.excess - other.excess) / (abs(one.excess) + abs(other.excess))
        for row in rows
        for one, other in itertools.pairwise(row)
        if one.is_wrong
    ]
    return len(changes) >= 4 and statistics.median(changes) < 0.12  # It is 1/3 for a grid.


def _on_lattices_by_case(limits: Sequence[Limit]) -> bool:
    """Whether the cases that share n − b, or n, share a grid. It may round to the nearest point."""
    for size in (_SIZES["n - b"], _SIZES["n"]):
        groups = collections.defaultdict(list)
        for limit in limits:
            groups[size(limit)].append(limit)
        for group in sorted(groups.values(), key=lambda g: -sum(x.is_wrong for x in g))[:2]:
            errors = sorted(abs(limit.excess) for limit in group)
            least = 1.5 * errors[len(errors) // 2]
            step = lattices.any_step((x.got for x in group), _last_place(group) / 2, least)
            if step and errors[len(errors) * 9 // 10] <= 0.55 * step:
                return True
    return False


def _remedy(limits: Sequence[Limit]) -> str:
    """The tolerance at which they pass."""
    largest = max(abs(limit.excess) for limit in limits)
    small = [abs(limit.excess) for limit in limits if limit.exact <= 1]
    large = [abs(limit.excess) / limit.exact for limit in limits if limit.exact > 1]
    floor = max(small, default=min(limit.allowed for limit in limits))
    if largest <= 10 * statistics.median(abs(limit.excess) for limit in limits) or not large:
        return f"these pass at a tolerance of {rough(largest, up=True)}"
    share = rough(100 * max(large), up=True)
    return f"these pass at a tolerance of {rough(floor, up=True)} with a relative one of {share}%"
