"""Limits that are the points of a scan, and so are off by up to its step.

A fixed step shows in the limits themselves, which lie on a lattice. One that changes from case to
case shows only in the errors: they all go one way, and fill the range up to the step evenly.
"""

import itertools
import math
import statistics
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes import lattices, roughness
from fcexact.audit.causes.evidence import (
    LOWER,
    NEAR,
    PATTERN,
    UPPER,
    End,
    Floats,
    blame,
    rough,
    spread,
    unexplained,
)
from fcexact.audit.tolerance import Printing

_COARSEST = 0.1  # Of the width, for a step that is seen only in the errors.
_ORDINARY = 100
_FEWEST = 12  # Errors, to tell that they fill a range evenly.
_UNEVEN = 0.13  # Allows for a bisection, whose last step varies by a factor of two.
_SAMPLE = 400
_MOST_POINTS = 10_000  # Of a scan, up to one limit.

# What a step may grow with.
_SIZES: dict[str, Callable[[End], float]] = {
    "the limit": lambda limit: limit.exact,
    "n - b": lambda limit: max(limit.n - limit.b, 0.0),
    "n": lambda limit: limit.n,
    "n + b": lambda limit: limit.n + limit.b,
}


def explain(limits: Sequence[End], printing: Printing | None) -> None:
    """Sets each limit's step, and blames the errors that are within it."""
    near = [x for x in limits if x.got > 0 and x.exact > 0 and abs(x.excess) < NEAR * x.width]
    if not any(limit.is_wrong for limit in near):
        return
    steps, grid = [], ""
    for among in (near, None, None):  # A scan may turn to longer steps as it goes.
        rest = among or [x for x in near if x.is_wrong and abs(x.excess) > x.slack]
        step = _fixed_step(rest, printing) if among or len(rest) > PATTERN else None
        if step and (among or _holds_most(rest, step)):
            steps.append(rough(step, 3))
            lowest = 0 if len(steps) == 1 else 0.9 * min(limit.exact for limit in rest)
            for limit in limits:
                limit.step = max(limit.step, step) if limit.exact >= lowest else limit.step
            grid = f"its limits lie on a grid with a step of {', then '.join(steps)}"
    beyond = [x for x in near if x.is_wrong and abs(x.excess) > x.slack]
    if len(beyond) >= max(2, len(near) / 20):
        grid = _geometric(limits, near) or _from_errors(limits, near) or grid
    if any(limit.is_wrong and abs(limit.excess) > limit.slack for limit in near):
        grid = _significant(limits, near) or grid
    within = [limit for limit in unexplained(limits) if abs(limit.excess) <= limit.slack]
    # A step that is too fine to make a limit fail is only allowed for.
    blur = _last_place(near) / 2
    within = [limit for limit in within if limit.step + blur > limit.allowed]
    if grid and within:
        blame(within, Why(Cause.GRID_STEP, f"{grid}; {_remedy(within)}"))


def _holds_most(limits: Sequence[End], step: float) -> bool:
    return sum(abs(limit.excess) <= step for limit in limits) >= 0.6 * len(limits)


def _fixed_step(limits: Sequence[End], printing: Printing | None) -> float | None:
    """The step of a scan over the signal, or over the signal plus the background."""
    errors = sorted(abs(limit.excess) for limit in limits if limit.is_wrong)
    allowed = max(min(limit.allowed for limit in limits), 1e-12)
    place = _last_place(limits)
    # A function could have returned any number, so even a few round ones are evidence.
    unit = min(float(printing.unit(Fraction(0))), allowed) if printing else allowed / 10
    found = []
    for values in ({x.got for x in limits}, {x.got + x.b for x in limits if x.has_background}):
        found.append(lattices.round_step(values, max(unit, 1e-12)) or 0)
        if not _holds_most(limits, found[-1]) or errors[len(errors) // 2] > found[-1]:
            found.append(lattices.any_step(values, place / 2, 0.9 * errors[len(errors) // 4]) or 0)
        if errors[len(errors) // 2] <= max(found):
            break
    return max(found) or None


def _last_place(limits: Sequence[End]) -> float:
    places = (int(limit.text.as_tuple().exponent) for limit in spread(limits, 50))
    return 10.0 ** min(0, *places)


def _significant(limits: Sequence[End], near: Sequence[End]) -> str:
    """Limits that are rounded to a few significant digits, of which the larger ones fail."""
    digits = max(len(f"{x.got:.11e}".partition("e")[0].rstrip("0")) - 1 for x in near)
    steps = {x: 10.0 ** (math.floor(math.log10(x.got)) + 1 - digits) for x in limits if x.got > 0}
    wrong = [limit for limit in near if limit.is_wrong]
    held = [x for x in wrong if x.allowed < abs(x.excess) <= steps[x]]
    if len({limit.got for limit in held}) < PATTERN or len(held) < 0.9 * len(wrong):
        return ""
    for limit, step in steps.items():
        limit.step = step
    return f"its limits are rounded to {digits} significant {'digits' if digits > 1 else 'digit'}"


def _geometric(limits: Sequence[End], near: Sequence[End]) -> str:
    """A scan in which each signal is a fixed multiple of the last."""
    uppers = [limit for limit in near if limit.side == UPPER and limit.got < _ORDINARY]
    errors = sorted(abs(limit.excess) / limit.exact for limit in uppers if limit.is_wrong)
    if not errors:
        return ""
    highest = sorted({limit.got for limit in uppers})[-lattices.VALUES :]
    blur = _last_place(uppers) / 2 / highest[len(highest) // 6]
    logs = map(math.log, highest)  # These are the least blurred by printing.
    step = lattices.any_step(logs, blur, 0.9 * errors[len(errors) // 4])
    if not step:
        return ""
    for limit in limits:
        limit.step = math.expm1(step) * limit.exact
    return f"its limits lie on a grid with a step of {rough(100 * math.expm1(step))}% of the limit"


def _from_errors(limits: Sequence[End], near: Sequence[End]) -> str:
    """A step that differs from case to case."""
    rows = set(spread(sorted({limit.row for limit in near}), _SAMPLE))
    sample = [limit for limit in near if limit.row in rows]
    if len(sample) < _FEWEST or roughness.repeats_with_b(near) or roughness.is_smooth(near):
        return ""
    in_steps, errors = _in_own_steps(sample), np.array([limit.excess for limit in sample])
    is_centred = (
        in_steps <= 0.51 and 0.2 < np.mean([x.excess > 0 for x in sample if x.side == UPPER]) < 0.8
    )
    for side in (LOWER, UPPER):
        at = np.array([limit.side == side for limit in sample])
        errors[at] *= np.sign(errors[at] if is_centred else errors[at].sum())
    fits, unevenness = [], math.inf
    for name, size in _SIZES.items():
        sizes = np.array([size(limit) for limit in sample])
        start, slope = _envelope(sizes, errors)
        if start + slope > 0:
            bounds = np.maximum(start + slope * sizes, 1e-12)
            blurs = _last_place(sample) / 2 / bounds
            shares = errors / bounds
            unevenness = min(unevenness, *(_unevenness(k * shares, blurs) for k in (0.9, 1, 1.1)))
            # The likeliest step is the smallest that holds nearly all the errors.
            held = bounds * max(np.quantile(shares, 0.93), 1e-12)
            fits.append((np.log(held).mean(), name, start, slope))
    if not fits:
        return ""
    _, name, start, slope = min(fits)
    step = {limit: start + slope * _SIZES[name](limit) for limit in limits}
    coarseness = statistics.median(step[limit] / limit.width for limit in sample)
    # Many a wrong formula is off by some per cent, so a coarse step needs more evidence.
    coarsest = _COARSEST * min(1, len(sample) / 80)
    if sample[0].step:  # On a finer lattice, toys that stop at a chance gap err in the same way.
        coarsest = min(coarsest, _COARSEST / 3)
    is_even = unevenness <= max(_UNEVEN, 0.06 + 0.9 / len(sample) ** 0.5) and coarseness <= coarsest
    is_new = statistics.fmean(step[limit] > 1.5 * limit.step for limit in sample) > 0.1
    if not is_new or (not is_even and in_steps > 1.01):
        return ""
    for limit in limits:  # The margin is for the error of the fit.
        limit.step = max(limit.step, (1.3 + 2 / math.sqrt(len(sample))) * step[limit])
    steps = sorted(step[limit] * (2 if is_centred else 1) for limit in sample)
    if not slope:
        return f"its errors are those of a grid with a step of about {rough(steps[0], 1)}"
    low, high = (rough(steps[len(steps) * k // 10], 1) for k in (1, 9))
    return f"its errors are those of a grid whose step grows with {name}, from {low} to {high}"


def _envelope(sizes: Floats, errors: Floats) -> tuple[float, float]:
    """The start and slope of the line that bounds the errors, from those at either end."""
    parts = np.array_split(np.argsort(sizes, kind="stable"), max(3, len(sizes) // 80))
    (x0, y0), (x1, y1) = (
        (float(np.median(sizes[each])), float(np.quantile(errors[each], 0.75)) / 0.75)
        for each in (parts[0], parts[-1])
    )
    if y1 < 1.3 * y0 or x1 <= x0:
        return float(np.quantile(errors, 0.75)) / 0.75, 0.0
    slope = min((y1 - y0) / (x1 - x0), (y1 - y0 / 2) / x1)  # No step starts from nothing.
    return y1 - slope * x1, slope


def _unevenness(shares: Floats, blurs: Floats) -> float:
    """Kolmogorov's distance from an even spread over 0 to 1. Those far above are wedges."""
    kept = np.sort(shares[shares < 1.6])
    if len(kept) < 0.85 * len(shares) or np.mean(shares < -blurs - 0.02) > 0.02:
        return math.inf
    even = (np.arange(len(kept)) + 0.5) / len(kept)
    return float(np.abs(np.clip(kept, 0, 1) - even).max())


def _in_own_steps(limits: Sequence[End]) -> float:
    """The usual bound on a case's errors, in the largest step that divides both of its limits."""
    errors = []
    for lower, upper in itertools.pairwise(limits):
        if lower.row == upper.row and max(abs(x.excess) - x.slack for x in (lower, upper)) > 0:
            ratio = Fraction(lower.got / upper.got).limit_denominator(_MOST_POINTS)
            is_exact = abs(float(ratio) - lower.got / upper.got) < 1e-11
            error = max(abs(lower.excess), abs(upper.excess))
            errors.append(error * ratio.denominator / upper.got if is_exact else math.inf)
    return sorted(errors)[len(errors) * 85 // 100] if len(errors) >= PATTERN else math.inf


def _remedy(limits: Sequence[End]) -> str:
    """The tolerance at which they pass."""
    largest = max(abs(limit.excess) for limit in limits)
    small = [abs(limit.excess) for limit in limits if limit.exact <= 1]
    large = [abs(limit.excess) / limit.exact for limit in limits if limit.exact > 1]
    floor = max(small, default=min(limit.allowed for limit in limits))
    if largest <= 10 * statistics.median(abs(limit.excess) for limit in limits) or not large:
        return f"these pass at a tolerance of {rough(largest, up=True)}"
    ordinary = [abs(x.excess) for x in limits if max(x.n, x.b) <= _ORDINARY]
    if max(large) > _COARSEST:  # The step grows with something other than the limit.
        which = f"where no input is above {_ORDINARY} " if 0 < len(ordinary) < len(limits) else ""
        return f"{which}these pass at a tolerance of {rough(max(ordinary or [largest]), up=True)}"
    share = rough(100 * max(large), up=True)
    return f"these pass at a tolerance of {rough(floor, up=True)} with a relative one of {share}%"
