"""Entries of a table that belong to a row or column nearby."""

import collections
import itertools
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes.fits import PATTERN, Fit
from fcexact.audit.judging import Judgement, Trial

_SHIFTS = (-1, 1, -2, 2)

# In a finely spaced table any small error is some neighbour's value. A shift must leave at most
# this share of the error unexplained.
_UNEXPLAINED = Fraction(1, 10)


def fits(judgement: Judgement, failures: dict[int, Trial]) -> dict[int, Fit]:
    """The failures in runs of two or more that hold a neighbour's limits."""
    found: dict[int, Fit] = {}
    if not any(trial.answer.place for trial in failures.values()):
        return found
    for series, shift in itertools.product(list(_series(judgement)), _SHIFTS):
        for run in _runs(judgement, failures, series, shift):
            # A run of sensitivities can be chance even so, because they are smooth in b.
            systematic = (
                len(run) >= PATTERN and failures[series[run[0][0]]].answer.case.n is not None
            )
            for at, residual in run:
                owner = judgement.trials[series[at + shift]].answer.case
                why = Why(Cause.SHIFTED, f"the wrong value belongs to {owner}")
                found.setdefault(series[at], Fit(why, residual, systematic))
            _add_ends(judgement, failures, series, (run[0][0], run[-1][0]), found)
    return found


def _series(judgement: Judgement) -> Iterator[list[int]]:
    """Positions in order of n at each b, in order of b at each n, and as they are in the file."""
    cases = [trial.answer.case for trial in judgement.trials]
    by_n, by_b = collections.defaultdict(list), collections.defaultdict(list)
    for i in sorted(range(len(cases)), key=lambda i: (cases[i].n or 0, cases[i].b)):
        by_n[cases[i].b, cases[i].cl].append(i)
        by_b[cases[i].n, cases[i].cl].append(i)
    every = itertools.chain(by_n.values(), by_b.values(), [list(range(len(cases)))])
    return (series for series in every if len(series) > 2)


def _runs(
    judgement: Judgement, failures: dict[int, Trial], series: list[int], shift: int
) -> Iterator[list[tuple[int, Fraction]]]:
    """Runs of places in the series, each with its residual."""
    run: list[tuple[int, Fraction]] = []
    for at in range(len(series) + 1):
        residual = None
        if at < len(series) and series[at] in failures and 0 <= at + shift < len(series):
            residual = _residual(
                judgement, failures[series[at]], judgement.trials[series[at + shift]]
            )
        if residual is not None:
            run.append((at, residual))
            continue
        if len(run) > 1:
            yield run
        run = []


def _residual(judgement: Judgement, trial: Trial, other: Trial) -> Fraction | None:
    """The error left if each wrong limit is taken as the other row's."""
    if trial.exact.is_empty or other.exact.is_empty:
        return None
    answer, allows, left = trial.answer, judgement.tolerance.allows, Fraction(0)
    ends = (answer.lower, answer.upper), judgement.expected(trial), judgement.expected(other)
    for got, own, theirs in zip(*ends, strict=True):
        if got is not None and not allows(got, own):
            residual = abs(Fraction(got) - theirs)
            if not allows(got, theirs) or residual > _UNEXPLAINED * abs(own - theirs):
                return None
            left = max(left, residual)
    return left


def _add_ends(
    judgement: Judgement,
    failures: dict[int, Trial],
    series: list[int],
    run: tuple[int, int],
    found: dict[int, Fit],
) -> None:
    """Adds what goes with a run: the typing slip before it, or the row that has no neighbour."""
    first, last = run
    if first >= 2 and all(i in failures for i in series[first - 2 : first]):
        whole, decimals = (failures[i] for i in series[first - 2 : first])
        for end, exact in enumerate(judgement.expected(whole), 1):
            a, b = str(whole.answer[end]), str(decimals.answer[end])
            if (a + b).isdigit() and judgement.tolerance.allows(Decimal(f"{a}.{b}"), exact):
                why = Why(Cause.SHIFTED, f"{a} and {b} are {a}.{b} typed with a comma")
                found |= dict.fromkeys(series[first - 2 : first], Fit(why, Fraction(0), True))
    for end, beside in ((0, first - 1), (len(series) - 1, last + 1)):
        if end == beside and series[end] in failures and last - first + 1 >= PATTERN:
            why = Why(Cause.SHIFTED, "it ends a shifted run, so its value is from past the table")
            found.setdefault(series[end], Fit(why, judgement.tolerance.absolute))
