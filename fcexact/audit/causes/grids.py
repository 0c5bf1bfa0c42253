"""Limits that are the points of a scan, and so are off by up to its step.

A fixed step shows in the limits themselves, which lie on a lattice. One that changes from case to
case shows only in the errors, which are small and erratic, and all go one way.
"""

import collections
import dataclasses
import statistics
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fcexact.audit.answers import Cause
from fcexact.audit.causes import lattices, noise
from fcexact.audit.causes.evidence import (
    LOWER,
    PATTERN,
    UPPER,
    Claim,
    End,
    Support,
    about,
    last_place,
    near,
)

_FILLED = 0.1  # Of a step. A quarter of a true grid's errors are above 0.375 of it.
_COARSEST = 0.2  # Of the width, for a step that is seen only in the errors.
_AGAINST = 0.05
_ORDINARY = 100


def with_steps(limits: Sequence[End]) -> list[End]:
    """The limits, each with the step of the subject's grid if there is one."""
    usable = near(limits)
    for step, evidence in _grids(usable) if any(x.is_wrong for x in usable) else ():
        # The limits of a smooth formula can be evenly spaced by chance, far wider than its errors.
        if np.quantile([abs(limit.excess) / step(limit) for limit in usable], 0.75) >= _FILLED:
            return [
                dataclasses.replace(x, step=step(x), grid=evidence) if x.is_measured else x
                for x in limits
            ]
    return list(limits)


def within_a_step(limits: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """A step that is too fine to make a limit fail is only allowed for."""
    within = [limit for limit in unexplained if limit.step and abs(limit.excess) <= limit.slack]
    blur = last_place(limits) / 2 if within else 0
    if within := [limit for limit in within if limit.step + blur > limit.allowed]:
        errors = [abs(limit.excess) for limit in within]
        ordinary = [abs(x.excess) for x in within if max(x.n, x.b) <= _ORDINARY]
        which = "these"
        if ordinary and max(errors) > max(*ordinary, 10 * statistics.median(errors)):
            errors, which = ordinary, f"those with no input above {_ORDINARY}"
        detail = f"{within[0].grid}; {which} pass at a tolerance of {about(max(errors), up=True)}"
        yield Claim(Cause.GRID_STEP, Support.SINGLE, dict.fromkeys(within, detail))


def _grids(limits: Sequence[End]) -> Iterator[tuple[Callable[[End], float], str]]:
    """Each step that the limits bear out, with the evidence."""
    wrong = [limit for limit in limits if limit.is_wrong]
    digits = max(len(f"{x.got:.11e}".partition("e")[0].rstrip("0")) - 1 for x in limits)

    def last_digit(limit: End) -> float:
        return 10.0 ** (limit.text.adjusted() + 1 - digits)

    step = _fixed_step(limits, wrong)
    rounded = {x.got for x in wrong if step + x.allowed < abs(x.excess) <= last_digit(x)}
    if len(rounded) >= PATTERN:
        yield (
            last_digit,
            f"its limits are rounded to {digits} significant digit{'s' * (digits > 1)}",
        )
    # A step that varies grows roughly as the scanned range does, and the factor allows for that.
    share = 2 * float(np.quantile([abs(x.excess) / _range(x) for x in limits], 0.85))
    is_beyond = step < statistics.median(abs(limit.excess) for limit in limits)
    # On a finer lattice, a few hundred toys that stop at a chance gap err in the same way.
    is_small = share <= (_COARSEST / 4 if step else _COARSEST)
    if is_beyond and is_small and _goes_one_way(limits) and noise.is_erratic(limits):
        evidence = "its errors are those of a grid whose step differs from case to case"
        yield (lambda limit: share * _range(limit)), evidence
    if step:
        yield (lambda _: step), f"its limits lie on a grid with a step of {about(step, 3)}"


def _range(limit: End) -> float:
    """Below the background an interval narrows, but the range that a program scans does not."""
    return limit.width + max(limit.b - limit.n, 0) / 2


def _goes_one_way(limits: Sequence[End]) -> bool:
    """At each end, but for rounding and for the few limits that a convention or a wedge moves."""
    rounding = last_place(limits)
    ways = collections.Counter((x.side, x.excess > 0) for x in limits if abs(x.excess) > rounding)
    against = sum(min(ways[side, True], ways[side, False]) for side in (LOWER, UPPER))
    return against <= _AGAINST * len(limits)


def _fixed_step(limits: Sequence[End], wrong: Sequence[End]) -> float:
    """The step of a scan over the signal, or over the signal plus the background; or else 0."""
    place, allowed = last_place(limits), min(limit.allowed for limit in limits)
    # A function could have returned any number, so even a few round ones are evidence.
    unit = max(min(place, allowed) if limits[0].trial.answer.place else allowed / 10, 1e-12)
    low, median = np.quantile([abs(limit.excess) for limit in wrong], [0.25, 0.5])
    step = 0.0
    for values in ({x.got for x in limits}, {x.got + x.b for x in limits if x.has_background}):
        step = max(step, lattices.round_step(values, unit) or 0)
        if step < median:
            step = max(step, lattices.any_step(values, place / 2, 0.9 * low) or 0)
        if step >= median:
            break
    return step
