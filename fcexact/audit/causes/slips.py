"""Entries that were mistyped: one digit changed, two swapped, or the decimal point moved."""

import itertools
import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes.evidence import End, series, spread, unexplained
from fcexact.audit.tolerance import Printing, decades

_LONGEST_TYPED = 7  # Digits, in a function that looks its limits up.
_ROUNDING = Fraction(6, 10)  # Of the last place. Published tables round a few ends the other way.


def explain(limits: Sequence[End], printing: Printing | None) -> None:
    """Blames the limits that are one slip from the exact one, among neighbours that are right.

    Most small errors look like one changed digit, so they count only if the rest is well rounded.
    """
    wrong = unexplained(limits)
    if not wrong or len(wrong) > max(2, len(limits) / 4):
        return
    printing = printing or Printing.of(limit.trial.answer for limit in limits)
    is_table = bool(limits[0].trial.answer.place)
    if not printing or (printing.digits > _LONGEST_TYPED and not is_table):
        return
    right = spread([limit for limit in limits if limit.exact and not limit.is_wrong], 200)
    astray = [x for x in right if abs(x.excess) > _ROUNDING * printing.unit(Fraction(x.exact))]
    if 10 * len(astray) > len(right):
        wrong = [x for x in wrong if abs(x.excess) > 8 * max(abs(y.excess) for y in astray)]
    slips = {limit: slip for limit in wrong if (slip := _slip(limit, printing))}
    if not right or 2 * len(slips) < len(wrong):
        return
    crowded: set[End] = set()
    for row in series(limits, along_n=True) + series(limits, along_n=False):
        for pair in itertools.pairwise(row):
            # Two slips can be neighbours, but an error that they share is no slip.
            if len(unexplained(pair)) == 2 and (_are_alike(*pair) or not slips.keys() >= {*pair}):
                crowded.update(pair)
    for limit, slip in slips.items():
        if limit not in crowded:
            limit.why = Why(Cause.SLIP, slip)


def _are_alike(one: End, other: End) -> bool:
    return 0.5 < one.excess / (other.excess or math.inf) < 2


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
