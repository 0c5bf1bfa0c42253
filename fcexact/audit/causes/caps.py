"""A subject that has left its range.

A scan that ends gives one upper limit wherever the exact one is beyond it. A sum over too few
counts does so too, but that limit moves with b and the level; or else it never reaches the level,
so that every large signal is accepted, up to the end of the scan.
"""

import collections
import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fcexact.audit.answers import Cause
from fcexact.audit.causes import truncations
from fcexact.audit.causes.evidence import LOWER, PATTERN, UPPER, Claim, End, Support, about

_SMALLEST_LONE_CAP = 10
_LARGEST_CAP = 10**12  # Past it, limits are round or equal for want of digits.
_MARKER = 999  # An upper limit of this or more, if it is far too high, is no end of a scan.
_NORMAL = statistics.NormalDist()


class _Cap(NamedTuple):
    """Where a subject's range ends: at a signal or, if it is on the counts, at signal + b."""

    start: float
    on_counts: bool
    evidence: str
    stuck: Sequence[End] = ()  # The limits that stay there.

    def is_passed(self, signal: float, b: float) -> bool:
        return signal + (b if self.on_counts else 0) >= self.start


def caps(limits: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """Upper limits that stop moving, or sums that stop too soon, with the errors around them."""
    uppers = [x for x in limits if x.side == UPPER and 0 < x.got < _LARGEST_CAP]
    uppers = [limit for limit in uppers if limit.got < max(_MARKER, 2 * limit.exact)]
    left = set(unexplained)
    for cap in _plateaus(uppers) or _lone(uppers, unexplained):
        yield (claim := _claim(cap, limits, left))
        left = left - claim.evidence.keys()
    if left and (found := truncations.last_term(limits, unexplained)):
        last, on_counts = found
        evidence = f"the signal is capped: best fits are sought only up to about {last}"
        if on_counts:
            evidence = f"the counts are capped: its sums stop at about {last}"
        yield _claim(_Cap(last, on_counts, evidence), limits, left)


def _claim(cap: _Cap, limits: Sequence[End], unexplained: set[End]) -> Claim:
    """What is beyond the cap, and the errors near it if there are few elsewhere.

    A signal below the cap is still judged by counts, and by best fits, that lie beyond it.
    """
    blamed = list(cap.stuck)
    close: list[End] = []
    far: list[End] = []
    for limit in limits:
        if cap.is_passed(limit.exact + (limit.width if limit.side == LOWER else 0), limit.b):
            is_open = limit in unexplained or (limit.is_wrong and limit.got <= 0)
            if is_open and (cap.on_counts or limit.side == LOWER or limit.excess < 0):
                blamed.append(limit)
        elif limit.exact > 0 and limit.has_background:
            z = -_NORMAL.inv_cdf(max(1 - float(limit.case.cl), 1e-16) / 2)
            z += 2.5 if cap.on_counts else 1.3  # A tail of 0.1% that is left out moves a limit.
            reach = limit.exact + z * math.sqrt(limit.exact + limit.b) + 1
            (close if cap.is_passed(reach, limit.b) else far).append(limit)
    wrong_close, wrong_far = unexplained.intersection(close), unexplained.intersection(far)
    if len(wrong_close) * len(far) >= 4 * len(wrong_far) * len(close):
        blamed += wrong_close
    return Claim(Cause.CAPPED, Support.JOINT, dict.fromkeys(blamed, cap.evidence))


def _plateaus(uppers: Sequence[End]) -> list[_Cap]:
    """Upper limits that stay at the subject's highest while the exact ones move."""
    top, levels = _at_top(uppers, with_b=False), collections.defaultdict(list)
    for limit in uppers:
        if limit.has_background:
            levels[limit.case.cl].append(limit)
    stuck = [limit for group in levels.values() for limit in _at_top(group, with_b=True)]
    if len(stuck) > len(top):
        return [_on_counts(stuck)]
    short, long = [x for x in top if x.excess < 0], [x for x in top if x.excess > 0]
    found = []
    if len(long) >= PATTERN and long[0].has_background:
        evidence = (
            "the counts seem capped: every large signal is accepted, so upper limits run to the "
            f"end of the scan, {long[0].got:.6g}"
        )
        found.append(_Cap(min(x.exact + x.b for x in long), True, evidence, long))
    if len(short) > (0 if found else len(long)):
        found.insert(0, _on_signal(short))
    return found


def _lone(uppers: Sequence[End], unexplained: Sequence[End]) -> list[_Cap]:
    """One upper limit that is a round number, far too low, and the subject's highest."""
    top = max(uppers, key=lambda limit: limit.got, default=None)
    if top is None or top not in unexplained or top.got < _SMALLEST_LONE_CAP - top.slack:
        return []
    others = [x for x in unexplained if x.exact < top.got / 2]
    if not _is_round(top, 5) or -top.excess < max(3 * top.slack, 0.2) or len(others) >= PATTERN:
        return []
    return [_on_signal([top])]


def _at_top(uppers: Sequence[End], with_b: bool) -> list[End]:
    """The wrong ones at the highest value, if the exact limits that they stand for differ."""
    highest = max((limit.got + with_b * limit.b for limit in uppers), default=0)
    wrong = (x for x in uppers if x.is_wrong and abs(x.excess) > x.slack)
    at = [x for x in wrong if highest - x.got - with_b * x.b <= (x.slack if with_b else x.allowed)]
    if len(at) < 2 or (len(at) < PATTERN and not _is_round(at[0], 1)):
        return []
    exact = [limit.exact + with_b * limit.b for limit in at]
    return at if max(exact) - min(exact) > 3 * at[0].slack else []


def _is_round(limit: End, unit: int) -> bool:
    return abs(limit.got - unit * round(limit.got / unit)) <= limit.slack


def _on_counts(stuck: Sequence[End]) -> _Cap:
    """If the levels agree on the count whose tail first holds 1 − CL, that is the last count."""
    means = {float(limit.case.cl): limit.got + limit.b for limit in stuck}
    lasts = [x + _NORMAL.inv_cdf(cl) * math.sqrt(x) + 0.5 for cl, x in means.items() if 0 < cl < 1]
    near = f" near {about(lasts[0])}" if len(lasts) > 1 and max(lasts) < 1.04 * min(lasts) else ""
    stop = "the upper limit plus b stops at {1:.6g} at CL = {0:g}".format(*min(means.items()))
    start = min(min(limit.got, limit.exact) + limit.b for limit in stuck)
    return _Cap(start, True, f"the counts are capped{near}: {stop}", stuck)


def _on_signal(stuck: Sequence[End]) -> _Cap:
    top = stuck[0]
    is_sure = _is_round(top, 1) or len({limit.b for limit in stuck}) > 1
    capped = "signal is" if is_sure else "signal or the counts are"
    if top.case.mu is not None:
        capped = "counts are"
    evidence = f"the {capped} capped: the {top.name} stops at {top.got:.6g}"
    return _Cap(top.got, False, evidence, stuck)
