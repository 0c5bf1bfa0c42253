"""The cases that a function or program is asked."""

import itertools
import sys
from collections.abc import Iterator
from fractions import Fraction

from fcexact import inputs, ranges
from fcexact.audit.answers import Case
from fcexact.audit.options import Axes
from fcexact.constructions import FC, Construction
from fcexact.errors import RangeError
from fcexact.inputs import Level
from fcexact.results import input_text

# Feldman and Cousins' Tables II to IX. They hold many wedges, and 244 monotone corrections.
_COUNTS = list(range(21))
_BACKGROUNDS = [Fraction(k, 2) for k in (*range(9), *range(10, 31, 2))]
_LEVELS: list[Level] = [Fraction(level) for level in ("0.9", "0.95", "0.6827", "0.99")]

EXTRA = {
    "narrow last wedges": "4 14.1 0.9, 7 14.4 0.95, 2 14.7 0.99, 1 10.1 0.9, 1 14.4 0.9",
    "either side of a birth": "0 3.453 0.9, 0 3.454 0.9, 10 14.459 0.95, 10 14.46 0.95",
    "wedges below": "16 0 0.9973, 16 0.5 0.9973, 10 0 0.9701, 20 0 0.987",
    "other levels": "0 3 0.5, 5 2.2 0.8, 3 0.1 0.9973, 2 7.7 0.999, 3 0 0.9999994267",
}

# Grids end near 50, factorials at 170, and e^(−λ) near 710.
_SIZES = (25, 30, 40, 50, 70, 100, 200, 500, 720, 800, 10**3, 10**4, 10**5, 10**6)

# Past the 90% table, slow constructions are asked about two backgrounds only.
_FEW_BACKGROUNDS = [Fraction(0), Fraction(3)]
_LARGEST_SLOW = 1000


def cases(axes: Axes, method: Construction = FC) -> tuple[list[Case], str]:
    """The cases, and a sentence on them. An axis that is not given is that of the 90% table."""
    if not any(axes):
        return list(_default(method)), "Cases: the default suite."
    counts, backgrounds = axes.counts or _COUNTS, axes.backgrounds or _BACKGROUNDS
    levels = axes.levels or _LEVELS[:1]
    ranges.check_cells("the suite", len(counts) * len(backgrounds) * len(levels))
    defaults = ("n = 0 to 20", "the published b", "CL = 0.9")
    assumed = ", ".join(text for text, axis in zip(defaults, axes, strict=True) if not axis)
    note = f"Cases: those given, with {assumed}." if assumed else "Cases: those given."
    return list(_grid(counts, backgrounds, levels)), note


def float_case(n: int, b: Fraction, cl: Level) -> Case:
    """The case as a subject is given it."""
    if b > sys.float_info.max or (b and not float(b)):
        raise RangeError(
            f"b = {inputs.shorten(input_text(b))} does not fit the float that a subject is given; "
            "audit a table of its results instead"
        )
    return Case(n, float(b), float_level(cl))


def float_level(cl: Level) -> float:
    """The level as a subject is given it."""
    if float(cl) == 1:
        raise RangeError("as a float, a level this near 1 is 1; audit a table of results instead")
    return float(cl)


def _grid(counts: list[int], backgrounds: list[Fraction], levels: list[Level]) -> Iterator[Case]:
    for cl, b, n in itertools.product(levels, backgrounds, counts):
        yield float_case(n, b, cl)


def _default(method: Construction) -> Iterator[Case]:
    is_slow = method.is_slow
    largest = _LARGEST_SLOW if is_slow else method.largest or _SIZES[-1]
    yield from _grid(_COUNTS, _BACKGROUNDS, _LEVELS[:1])
    yield from _grid(_COUNTS, _FEW_BACKGROUNDS if is_slow else _BACKGROUNDS, _LEVELS[1:])
    for n, b, cl in (case.split() for group in EXTRA.values() for case in group.split(",")):
        yield Case(int(n), float(b), float(cl))
    for size in (size for size in _SIZES if size <= largest):
        yield from (Case(n, float(b), 0.9) for n, b in ((size, size), (size, 0), (0, size)))
