"""Faults that can be read off the limits: swapped, missing, sentinels, or the other convention."""

import collections
import itertools
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from fcexact import inputs, notation
from fcexact.audit.answers import Cause
from fcexact.audit.causes.evidence import LOWER, NEAR, PATTERN, UPPER, Claim, End, Support

_NINES = re.compile(r"-?9{2,}(\.[09]*)?")
_ABSURD = 10**6  # Times the exact limit.
_MOST_MARKERS = 2  # A program has one negative marker, or one for each end. A formula has many.


def swapped(limits: Sequence[End], _: Sequence[End]) -> Iterator[Claim]:
    """Limits that are about right the other way round; if most are, all that are backwards."""
    pairs = [(x, y) for x, y in itertools.pairwise(limits) if x.row == y.row]
    backwards = [(x, y) for x, y in pairs if x.text > y.text]
    # Each is then too short by the width.
    fitting = [
        pair for pair in backwards if all(abs(x.excess + x.width) <= NEAR * x.width for x in pair)
    ]
    chosen = backwards if 2 * len(fitting) > len(pairs) else fitting
    ends = (limit for pair in chosen for limit in pair if limit.is_wrong)
    detail = "the upper limit comes first, and the lower one second"
    yield Claim(Cause.SWAPPED, Support.JOINT, dict.fromkeys(ends, detail))


def no_lower_limit(limits: Sequence[End], _: Sequence[End]) -> Iterator[Claim]:
    """Zeros beside upper limits that are about right: all the lower limits, or several of them."""
    uppers = (x for x in limits if x.side == UPPER and abs(x.excess) <= NEAR * x.width)
    errors = {limit.row: abs(limit.excess) for limit in uppers}
    lowers = [x for x in limits if x.side == LOWER and x.case.n is not None]
    zeros = [x for x in lowers if x.is_wrong and not x.got and x.row in errors]
    # One small lower limit may only have fallen below the first point of a grid.
    is_clear = any(x.exact > min(0.02 * x.width, 50 * errors[x.row]) for x in zeros)
    if not any(limit.got for limit in lowers) and (is_clear or len(zeros) >= PATTERN):
        detail = "every lower limit is 0, even where 0 is excluded"
        yield Claim(Cause.NO_LOWER, Support.JOINT, dict.fromkeys(zeros, detail))
    elif len(zeros) >= PATTERN:
        detail = "the lower limit is 0, though 0 is excluded"
        yield Claim(Cause.NO_LOWER, Support.SINGLE, dict.fromkeys(zeros, detail))


def other_convention(_: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """The raw upper limit where the monotone one is due, or the reverse."""
    evidence = {}
    for limit in unexplained:
        _lower, monotone, raw, _is_empty = limit.trial.exact
        if limit.side == UPPER and monotone != raw and abs(limit.excess) > limit.slack:
            for name, value in (("raw", raw), ("monotone", monotone)):
                if abs(Fraction(limit.text) - value) <= limit.slack:
                    evidence[limit] = f"this is the {name} upper limit"
    yield Claim(Cause.OTHER_CONVENTION, Support.SINGLE, evidence)


def sentinels(limits: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """Limits that are no estimate at all. A formula can go below 0, or be cut off there."""
    negatives = collections.defaultdict(set)  # Each value, with the n − b at which it is given.
    for limit in limits:
        if limit.got < 0:
            negatives[limit.got].add(limit.n - limit.b)
    estimates = {x for x in limits if x.side == UPPER and x.got > x.slack}
    is_formula = len(estimates.intersection(unexplained)) >= max(2, len(estimates) / 2)

    def is_sentinel(limit: End) -> bool:
        got, exact = limit.got, limit.exact
        if abs(got) > _ABSURD * (exact + limit.b + 1):
            return True
        if _NINES.fullmatch(str(limit.text)) and abs(limit.excess) > exact:
            return True
        if got < 0:
            stands_for_many = len(negatives[got]) > 1 or (got == -1 and negatives[got] != {-1})
            return len(negatives) <= _MOST_MARKERS and got.is_integer() and stands_for_many
        is_cut_off = is_formula and limit.n <= limit.b
        return not got and limit.side == UPPER and exact > 10 * limit.step and not is_cut_off

    evidence = {
        limit: f"the {limit.name} is {inputs.shorten(notation.verbatim(Fraction(limit.text)))}"
        for limit in filter(is_sentinel, unexplained)
    }
    yield Claim(Cause.SENTINEL, Support.PLAIN, evidence)
