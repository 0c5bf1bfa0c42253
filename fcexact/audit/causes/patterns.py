"""Errors that no cause fits, described: at which end, how large, and where."""

import statistics
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from fcexact.audit.causes.evidence import HUGE, PATTERN, End, about, spread
from fcexact.models.declarations import BACKGROUND

Region: TypeAlias = tuple[str, Callable[[End], bool]]

_CHANCE = 0.02
_CORRELATED = 0.75
_SAMPLE = 2000


def describe(wrong: Sequence[End], limits: Sequence[End]) -> str:
    """A sentence on these wrong limits, among all that the subject gave."""
    groups: dict[str, list[End]] = {}
    for limit in wrong:
        groups.setdefault(limit.name, []).append(limit)
    ranked = sorted(groups.values(), key=len, reverse=True)
    text = ", and ".join(_errors(group) for group in ranked if 10 * len(group) >= len(wrong))
    if len({limit.row for limit in wrong}) >= PATTERN:
        clauses = _place(spread(wrong, _SAMPLE), spread(limits, _SAMPLE)), _growth(ranked[0])
        text += "".join(f", {clause}" for clause in clauses if clause)
    return text


def _errors(limits: Sequence[End]) -> str:
    high = statistics.fmean(limit.excess * limit.side > 0 for limit in limits)
    way = "too high" if high >= 0.9 else "too low" if high <= 0.1 else "off either way"
    if len(limits) == 1:
        return f"the {limits[0].name} is {way} by {about(abs(limits[0].excess))}"
    size = statistics.median_low(abs(limit.excess) for limit in limits)
    amount = f"typically by {about(size, 1)}"
    shares = sorted(abs(limit.excess) / limit.exact for limit in limits if limit.exact)
    is_one_way = len(shares) >= PATTERN and not 0.1 < high < 0.9
    if is_one_way and shares[len(shares) * 9 // 10] < 1.2 * shares[len(shares) // 10]:
        amount = f"by about {about(100 * statistics.median(shares))}%"
    return f"the {limits[0].name} is {way}, {amount}"


def _place(wrong: Sequence[End], limits: Sequence[End]) -> str:
    """The smallest region that holds them all, if chance would not put them there."""
    ends = {limit.side for limit in wrong}
    others = [limit for limit in limits if limit.side in ends]
    shares = [
        (statistics.fmean(map(holds, others)), text)
        for text, holds in _regions(wrong)
        if all(map(holds, wrong))
    ]
    share, text = min(shares, key=lambda pair: pair[0], default=(1, ""))
    cases = len({limit.row for limit in wrong})
    return f"only {text}" if share < 0.9 and share**cases < _CHANCE else ""


def _regions(wrong: Sequence[End]) -> Iterator[Region]:
    """Of two that are as small, the earlier says more."""
    case, second = wrong[0].case, wrong[0].trial.answer.method.second
    first = "n" if case.mu is None else "mu"
    yield f"where {second.name} is not whole", lambda x: not x.b.is_integer()
    if second is BACKGROUND and case.n is not None:
        yield "where n is below b", lambda x: x.n < x.b
        yield "where n is above b", lambda x: x.n > x.b
    yield f"at CL = {float(case.cl):g}", lambda x: x.case.cl == case.cl
    yield from _ranges(wrong, second.name, lambda x: x.b)
    if not case.is_sensitivity:
        yield from _ranges(wrong, first, lambda x: x.n)
        if second is BACKGROUND:
            yield from _ranges(wrong, f"{first} + b", lambda x: x.n + x.b)
            yield from _ranges(wrong, f"the larger of {first} and b", lambda x: max(x.n, x.b))


def _ranges(wrong: Sequence[End], name: str, size: Callable[[End], float]) -> Iterator[Region]:
    least, most = min(map(size, wrong)), max(map(size, wrong))
    if least == most < HUGE:
        yield f"where {name} = {least:g}", lambda x: size(x) == least
    yield f"where {name} is {least:g} or more", lambda x: size(x) >= least
    yield f"where {name} is {most:g} or less", lambda x: size(x) <= most < HUGE


def _growth(wrong: Sequence[End]) -> str:
    """By the correlation of ranks, with the first input that the error follows."""
    wrong = spread(wrong, _SAMPLE)
    errors = [abs(limit.excess) for limit in wrong]
    first, second = "n" if wrong[0].case.mu is None else "mu", wrong[0].trial.answer.method.second
    for name, sizes in ((first, [x.n for x in wrong]), (second.name, [x.b for x in wrong])):
        if len(set(sizes)) > PATTERN and max(errors) > 2 * min(errors):
            ranks = [np.searchsorted(np.sort(values), values) for values in (sizes, errors)]
            if abs(correlation := np.corrcoef(ranks).flat[1]) >= _CORRELATED:
                return f"{'growing' if correlation > 0 else 'shrinking'} with {name}"
    return ""
