"""The lower and the raw upper limit: each is the middle of a bracket that has been narrowed."""

import math
from collections.abc import Callable

from fcexact.paper.column import BeltColumn, Scan
from fcexact.paper.options import Options


def lower_limit(column: BeltColumn, options: Options) -> float:
    """By bisection, which takes the accepted signals to have no gap below the best fit."""
    if column.accepts(0.0):
        return 0.0
    best = column.best_fit
    return _bisect(
        lambda mu: mu < best and not column.accepts(mu), 0.0, best + 1, options.width(column.b)
    )


def raw_upper_limit(column: BeltColumn, options: Options) -> float:
    """By bisection if n ≥ b, and otherwise by sampling for wedges."""
    width = options.width(column.b)
    if column.n >= column.b:
        return _bisect(column.accepts, column.best_fit, _ceiling(column, column.best_fit), width)
    low = column.last_whole_signal()
    high = _ceiling(column, low)
    while high - low >= width:
        parts = options.samples[0]
        found = column.highest_accepted(Scan(low, (high - low) / parts, range(1, parts)))
        if found is None:
            found = _wedge_in_upper_half(column, low, high, options)
        low, high = (low, (low + high) / 2) if found is None else (found, high)
    return (low + high) / 2


def _bisect(is_below: Callable[[float], bool], low: float, high: float, width: float) -> float:
    while high - low >= width:
        middle = (low + high) / 2
        low, high = (middle, high) if is_below(middle) else (low, middle)
    return (low + high) / 2


def _ceiling(column: BeltColumn, low: float) -> float:
    """The first rejected multiple of √(n + b + 1) that is above `low`, from the third on."""
    unit = math.sqrt(column.n + column.b + 1)
    multiple = max(3, int(low / unit) + 1)
    while column.accepts(multiple * unit):
        multiple += 1
    return multiple * unit


def _wedge_in_upper_half(
    column: BeltColumn, low: float, high: float, options: Options
) -> float | None:
    """The highest accepted point of the first round that has one."""
    half, rounds = (high - low) / 2, options.samples[1:]
    previous = None
    for number, parts in enumerate(rounds, 1):
        dense_enough = half / parts < options.min_step
        if dense_enough:
            parts = int(half / options.min_step) + 1
        found = column.highest_accepted(Scan(low, half / parts, range(parts + 1, 2 * parts)))
        if found is not None:
            # The last round is only due if the one before saw a wedge. Asking that costs more
            # than the round does, so it is left until the answer matters.
            if number == len(rounds) and previous and not column.belt_turns_back(previous):
                return None
            return found
        if dense_enough:
            break
        previous = Scan(low, half / parts, range(parts, 2 * parts))
    return None
