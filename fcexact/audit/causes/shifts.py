"""Entries of a table that belong to a row or column nearby."""

import itertools
from collections.abc import Iterator, Sequence

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes.evidence import LOWER, UPPER, End, blame, series, unexplained

_SHIFTS = (-1, 1, -2, 2)

# In a finely spaced table any small error is some neighbour's value. A shift must leave at most
# this share of the error unexplained.
_UNEXPLAINED = 0.1


def explain(limits: Sequence[End], shortest: int) -> None:
    """Blames runs of at least so many wrong limits that are their neighbours' exact ones."""
    if len(unexplained(limits)) < shortest or not limits[0].trial.answer.place:
        return
    in_file = ([limit for limit in limits if limit.side == side] for side in (LOWER, UPPER))
    rows = [*series(limits, along_n=True), *series(limits, along_n=False), *in_file]
    runs = [
        (row, run, shift)
        for row, shift in itertools.product((row for row in rows if len(row) > 2), _SHIFTS)
        for run in _runs(row, shift)
        if len(run) >= shortest
    ]
    # Among many wrong limits, a few short runs are chance.
    held = {row[at] for row, run, _ in runs for at in run}
    is_common = 3 * len(unexplained(held)) >= len(unexplained(limits))
    runs = [(row, run, shift) for row, run, shift in runs if is_common or 2 * len(run) > len(row)]
    for row, run, shift in runs:
        for at in run:
            answer = row[at + shift].trial.answer
            owner = answer.case.text(answer.method.second.name)
            blame([row[at]], Why(Cause.SHIFTED, f"the wrong value belongs to {owner}"))
    for row, run, shift in runs:
        _blame_ends(row, run, shift)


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


def _blame_ends(row: Sequence[End], run: range, shift: int) -> None:
    """Blames what goes with a run: the comma before it, or the entries whose owners are missing."""
    if run.start >= 2:
        whole, decimals = pair = row[run.start - 2 : run.start]
        a, b = str(whole.text), str(decimals.text)
        if (a + b).isdigit() and abs(float(f"{a}.{b}") - whole.exact) <= whole.allowed:
            blame(pair, Why(Cause.SHIFTED, f"{a} and {b} are {a}.{b} typed with a comma"))
    beside = range(run.start + shift, run.start) if shift < 0 else range(run.stop, run.stop + shift)
    where = "starts" if shift < 0 else "ends"
    why = Why(Cause.SHIFTED, f"it {where} a shifted run, with a value whose case is not listed")
    blame((row[at] for at in beside if 0 <= at < len(row)), why)
