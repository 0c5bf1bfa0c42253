"""Entries of a table that belong to a row or column nearby."""

import itertools
from collections.abc import Iterator, Sequence

from fcexact.audit import reference
from fcexact.audit.answers import Cause
from fcexact.audit.causes.evidence import LOWER, PATTERN, UPPER, Claim, End, Support, series

_SHIFTS = (-1, 1, -2, 2)

# In a finely spaced table any small error is some neighbour's value. A shift must leave at most
# this share of the error unexplained.
_UNEXPLAINED = 0.1


def long_runs(limits: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """Runs of wrong limits that are their neighbours' exact ones."""
    return _claims(limits, set(unexplained), PATTERN)


def short_runs(limits: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """Runs of two, which two missed wedges can also give; and a count that is typed twice."""
    yield from _claims(limits, set(unexplained), 2)
    right = {(limit.side, limit.case) for limit in limits if not limit.is_wrong}
    for limit in (x for x in unexplained if (x.side, x.case) in right and x.is_measured):
        method, (n, *_) = limit.trial.answer.method, limit.case
        if n is not None and reference.has_float64(method):
            for case in (limit.case._replace(n=count) for count in (n - 1, n + 1) if count >= 0):
                if limit.miss(reference.estimate(case)) <= limit.slack:
                    detail = f"its count is listed twice, and the value belongs to {case}"
                    yield Claim(Cause.SHIFTED, Support.SINGLE, {limit: detail})


def _claims(limits: Sequence[End], unexplained: set[End], shortest: int) -> Iterator[Claim]:
    if len(unexplained) < shortest or not limits[0].trial.answer.place:
        return
    limits = [limit for limit in limits if limit.is_measured]
    in_file = ([limit for limit in limits if limit.side == side] for side in (LOWER, UPPER))
    rows = [*series(limits, along_n=True), *series(limits, along_n=False), *in_file]
    inside: dict[End, str] = {}
    beside: dict[End, str] = {}
    for row, shift in itertools.product((row for row in rows if len(row) > 2), _SHIFTS):
        for run in (run for run in _runs(row, shift) if len(run) >= shortest):
            for at in run:
                owner = row[at + shift].trial.answer
                case = owner.case.text(owner.method.second.name)
                inside.setdefault(row[at], f"the wrong value belongs to {case}")
            for limit, detail in _beside(row, run, shift):
                beside.setdefault(limit, detail)
    evidence = {x: detail for x, detail in (beside | inside).items() if x in unexplained}
    yield Claim(Cause.SHIFTED, Support.SINGLE, evidence)


def _runs(row: Sequence[End], shift: int) -> Iterator[range]:
    start = 0
    for at, limit in enumerate(row):
        if not (limit.is_wrong and 0 <= at + shift < len(row) and _holds(limit, row[at + shift])):
            if at > start:
                yield range(start, at)
            start = at + 1
    yield range(start, len(row))


def _holds(limit: End, owner: End) -> bool:
    residual = limit.miss(owner.trial.exact)
    return residual <= limit.slack and residual <= _UNEXPLAINED * abs(limit.exact - owner.exact)


def _beside(row: Sequence[End], run: range, shift: int) -> Iterator[tuple[End, str]]:
    """What goes with a run: the comma before it, or the entries whose owners are missing."""
    if run.start >= 2:
        whole, decimals = pair = row[run.start - 2 : run.start]
        a, b = str(whole.text), str(decimals.text)
        if (a + b).isdigit() and abs(float(f"{a}.{b}") - whole.exact) <= whole.allowed:
            yield from ((limit, f"{a} and {b} are {a}.{b} typed with a comma") for limit in pair)
    beside = range(run.start + shift, run.start) if shift < 0 else range(run.stop, run.stop + shift)
    where = "starts" if shift < 0 else "ends"
    detail = f"it {where} a shifted run, with a value whose case is not listed"
    yield from ((row[at], detail) for at in beside if 0 <= at < len(row))
