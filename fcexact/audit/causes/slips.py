"""Entries that were mistyped: one digit changed, two swapped, or the decimal point moved."""

import itertools
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from fcexact.audit.answers import Cause
from fcexact.audit.causes.evidence import Claim, End, Support, series, spread
from fcexact.audit.tolerance import Printing, decades

_LONGEST_TYPED = 7  # Digits, in a function that looks its limits up.
_ROUNDING = Fraction(6, 10)  # Of the last place. Published tables round a few ends the other way.


def slips(limits: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """Limits that are one slip from the exact one, among neighbours that are right.

    Most small errors look like one changed digit, so they count only if the rest is well rounded.
    """
    wrong = [limit for limit in unexplained if limit.is_measured]
    if not wrong or len(wrong) > max(2, len(limits) / 4):
        return
    printing = Printing.of(limit.trial.answer for limit in limits)
    right = spread([limit for limit in limits if limit.exact and not limit.is_wrong], 200)
    is_table = bool(limits[0].trial.answer.place)
    if not right or not printing or (printing.digits > _LONGEST_TYPED and not is_table):
        return
    astray = [x for x in right if abs(x.excess) > _ROUNDING * printing.unit(Fraction(x.exact))]
    if 10 * len(astray) > len(right):
        wrong = [x for x in wrong if abs(x.excess) > 8 * max(abs(y.excess) for y in astray)]
    found = {limit: slip for limit in wrong if (slip := _slip(limit, printing))}
    crowded: set[End] = set()
    for row in series(limits, along_n=True) + series(limits, along_n=False):
        for one, other in itertools.pairwise(row):
            # Two slips can be neighbours, but an error that they share is no slip.
            if one.is_wrong and other.is_wrong:
                is_shared = 0.5 < one.excess / (other.excess or math.inf) < 2
                if is_shared or one not in found or other not in found:
                    crowded.update((one, other))
    evidence = {limit: slip for limit, slip in found.items() if limit not in crowded}
    yield Claim(Cause.SLIP, Support.SINGLE, evidence)


def _slip(limit: End, printing: Printing) -> str | None:
    exact = limit.trial.exact
    value = min(exact[:3], key=lambda value: abs(float(value) - limit.exact))
    unit = printing.unit(value)
    typed, places = Fraction(limit.text) / unit, round(-decades(unit))
    for units in sorted(
        {math.floor(value / unit), math.ceil(value / unit)}, key=lambda k: abs(k - value / unit)
    ):
        if abs(units - value / unit) <= _ROUNDING and (how := _difference(typed, units, places)):
            return f"{limit.text} is {Decimal(f'{units}e{-places}'):f} with {how}"
    return None


def _difference(typed: Fraction, meant: int, places: int) -> str | None:
    """Both are in units of the last place."""
    if meant and typed / meant in (10, 100, Fraction(1, 10), Fraction(1, 100)):
        return "the decimal point moved"
    if typed.denominator != 1 or typed < 0:
        return None
    length = max(len(str(typed)), len(str(meant)), places + 1)
    one, other = (str(number).zfill(length) for number in (typed, meant))
    changed = [i for i in range(length) if one[i] != other[i]]
    if len(changed) == 1:
        return "one digit changed"
    return "two digits swapped" if len(changed) == 2 and sorted(one) == sorted(other) else None
