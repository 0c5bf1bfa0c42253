"""The monotone correction, as a search in b for the next peak of the raw limit."""

import functools
import math
from collections.abc import Callable
from typing import TypeAlias

from fcexact.paper.column import BeltColumn
from fcexact.paper.limits import raw_upper_limit
from fcexact.paper.options import Options

RawLimit: TypeAlias = Callable[[float], float]

_SPAN = 1.0
_STEP_DOWN = 0.1
_STEP_UP = 0.05

# A rise is a single jump, and only a coarse precision makes it seem to go on. This ends it.
_MOST_STEPS_UP = 40

# A peak that looks this much lower than the limit is not refined.
_HOPELESS = 0.05

_GOLDEN = (3 - math.sqrt(5)) / 2


def monotone_limit(column: BeltColumn, raw: float, options: Options) -> float:
    """The larger of the raw limit and the first peak that starts in [b, b + 1]."""
    if column.n >= int(column.b):  # The paper's text has b here, but its program has ⌊b⌋.
        return raw

    @functools.cache
    def curve(b: float) -> float:
        return raw if b == column.b else raw_upper_limit(column._replace(b=b), options)

    foot = _foot(curve, column.b)
    if foot is None:
        return raw
    top = foot + _STEP_DOWN
    for _ in range(_MOST_STEPS_UP):
        if curve(top + _STEP_UP) < curve(top):
            break
        top += _STEP_UP
    if curve(top) + _HOPELESS < raw:
        return raw
    return max(raw, _golden_section(curve, foot, top, top + _STEP_UP, options.b_precision))


def _foot(curve: RawLimit, start: float) -> float | None:
    """The last background before the curve rises, if it does so within the span."""
    b = start
    while b <= start + _SPAN:
        if curve(b + _STEP_DOWN) > curve(b):
            return b
        b += _STEP_DOWN
    return None


def _golden_section(curve: RawLimit, left: float, top: float, right: float, width: float) -> float:
    """The greatest height found, given a top that is no lower than either end."""
    while True:
        far = left if top - left >= right - top else right
        probe = top + _GOLDEN * (far - top)
        first, second = sorted((top, probe))
        if right - left < width:
            return max(curve(first), curve(second))
        if curve(second) > curve(first):
            left, top = first, second
        else:
            top, right = first, second
