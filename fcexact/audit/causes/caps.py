"""Marks of a subject that has left its range: sentinel values, and limits that stop moving.

A scan that ends gives one upper limit wherever the exact one is beyond it. A sum over too few
counts does so too, but that limit moves with b and the level; or else it never reaches the level,
so that every large signal is accepted, up to the end of the scan.
"""

import collections
import math
import re
import statistics
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from fcexact import inputs, notation
from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes.evidence import LOWER, PATTERN, UPPER, End, blame, rough, unexplained

_NINES = re.compile(r"9{2,}(\.[09]*)?")
_ABSURD = 10**6  # Times the exact limit.
_SMALLEST_LONE_CAP = 10
_NORMAL = statistics.NormalDist()


class Cap(NamedTuple):
    """Where a subject's range ends: at a signal or, if it is on the counts, at signal + b."""

    why: Why
    start: float
    on_counts: bool

    def is_passed(self, signal: float, b: float) -> bool:
        """Whether this signal is beyond it."""
        return signal + (b if self.on_counts else 0) >= self.start


def sentinels(limits: Sequence[End]) -> None:
    """Blames the limits that are no estimate at all."""
    for limit in unexplained(limits):
        got, exact = limit.got, limit.exact
        is_nines = _NINES.fullmatch(str(limit.text)) and got > 2 * exact
        is_zero = not got and limit.side == UPPER and exact > 10 * limit.step
        if got < 0 or is_nines or is_zero or got > _ABSURD * (exact + 1):
            value = inputs.shorten(notation.verbatim(Fraction(limit.text)))
            limit.why = Why(Cause.SENTINEL, f"the {limit.name} is {value}")


def plateaus(limits: Sequence[End]) -> list[Cap]:
    """Blames the upper limits that stay at the subject's highest while the exact ones move."""
    uppers = _uppers(limits)
    top = _at_top(uppers, with_b=False)
    levels = collections.defaultdict(list)
    for limit in uppers:
        if limit.has_background:
            levels[float(limit.case.cl)].append(limit)
    tops = {cl: at for cl, group in levels.items() if (at := _at_top(group, with_b=True))}
    if sum(map(len, tops.values())) > len(top):
        stuck = [limit for group in tops.values() for limit in group]
        cap = Cap(_on_counts(tops), min(min(x.got, x.exact) + x.b for x in stuck), True)
        blame(stuck, cap.why)
        return [cap]
    short, long = [x for x in top if x.excess < 0], [x for x in top if x.excess > 0]
    found = []
    if len(long) >= PATTERN and long[0].has_background:
        detail = (
            "the counts seem capped: every large signal is accepted, so upper limits run to the "
            f"end of the scan, {long[0].got:.6g}"
        )
        found.append(Cap(Why(Cause.CAPPED, detail), min(x.exact + x.b for x in long), True))
        blame(long, found[0].why)
    if len(short) > (0 if found else len(long)):
        is_sure = _is_round(short[0], 1) or len({limit.b for limit in top}) > 1
        found.insert(0, _on_signal(short[0], is_sure))
        blame(short, found[0].why)
    return found


def lone(limits: Sequence[End]) -> list[Cap]:
    """Blames one upper limit that is a round number, far too low, and the subject's highest."""
    top = max(_uppers(limits), key=lambda limit: limit.got, default=None)
    if top is None or not unexplained([top]) or top.got < _SMALLEST_LONE_CAP - top.slack:
        return []
    others = [x for x in unexplained(limits) if x.exact < top.got / 2]
    if not _is_round(top, 5) or -top.excess < max(3 * top.slack, 0.2) or len(others) >= PATTERN:
        return []
    cap = _on_signal(top, is_sure=True)
    top.why = cap.why
    return [cap]


def shoulder(limits: Sequence[End], cap: Cap) -> None:
    """Blames what is beyond the cap, and the errors near it if there are few elsewhere.

    A signal below the cap is still judged by counts, and by best fits, that lie beyond it.
    """
    near: list[End] = []
    far: list[End] = []
    for limit in limits:
        beyond = cap.is_passed(limit.exact + (limit.width if limit.side == LOWER else 0), limit.b)
        if beyond and limit.why and limit.why.cause is Cause.SENTINEL:
            limit.why = None
        if beyond and (cap.on_counts or limit.side == LOWER or limit.excess < 0):
            blame([limit], cap.why)
        elif limit.exact > 0 and limit.has_background and not beyond:
            z = -_NORMAL.inv_cdf(max(1 - float(limit.case.cl), 1e-16) / 2)
            z += 2.5 if cap.on_counts else 1.3  # A tail of 0.1% that is left out moves a limit.
            reach = limit.exact + z * math.sqrt(limit.exact + limit.b) + 1
            (near if cap.is_passed(reach, limit.b) else far).append(limit)
    if len(unexplained(near)) * len(far) >= 4 * len(unexplained(far)) * len(near):
        blame(near, cap.why)


def _uppers(limits: Sequence[End]) -> list[End]:
    uppers = (limit for limit in limits if limit.side == UPPER)
    return [x for x in uppers if not (x.why and x.why.cause is Cause.SENTINEL)]


def _at_top(uppers: Sequence[End], with_b: bool) -> list[End]:
    """The wrong ones at the highest value, if the exact limits that they stand for differ."""
    shifts = [limit.b if with_b else 0 for limit in uppers]
    highest = max((x.got + shift for x, shift in zip(uppers, shifts, strict=True)), default=0)
    at = [
        (x, x.exact + shift)
        for x, shift in zip(uppers, shifts, strict=True)
        if highest - x.got - shift <= (x.slack if with_b else x.allowed) and unexplained([x])
    ]
    if len(at) < 2:
        return []
    exact, first = sorted(value for _, value in at), at[0][0]
    is_enough = len(at) >= PATTERN or _is_round(first, 1)
    return [x for x, _ in at] if is_enough and exact[-1] - exact[0] > 3 * first.slack else []


def _is_round(limit: End, unit: int) -> bool:
    return abs(limit.got - unit * round(limit.got / unit)) <= limit.slack


def _on_signal(top: End, is_sure: bool) -> Cap:
    capped = "signal is" if is_sure else "signal or the counts are"
    if top.case.mu is not None:
        capped = "counts are"
    detail = f"the {capped} capped: the {top.name} stops at {top.got:.6g}"
    return Cap(Why(Cause.CAPPED, detail), top.got, False)


def _on_counts(tops: dict[float, list[End]]) -> Why:
    """If the levels agree on the count whose tail first holds 1 − CL, that is the last count."""
    means = {cl: group[0].got + group[0].b for cl, group in tops.items() if cl < 1}
    lasts = [mean + _NORMAL.inv_cdf(cl) * math.sqrt(mean) + 0.5 for cl, mean in means.items()]
    agree = len(lasts) > 1 and max(lasts) < 1.04 * min(lasts)
    near = f" near {rough(statistics.median(lasts))}" if agree else ""
    first = max(tops.values(), key=len)[0]
    stop = f"{first.got + first.b:.6g} at CL = {float(first.case.cl):g}"
    return Why(Cause.CAPPED, f"the counts are capped{near}: the upper limit plus b stops at {stop}")
