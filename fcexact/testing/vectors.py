"""Seeded cases for test suites in other languages.

A seed gives the same cases everywhere: only `Random.random` is used, which Python keeps stable, and
every input is rounded to a few decimals. Up to 1e12, none is so near a jump that reading it as a
double could move it across.
"""

import functools
import itertools
import math
import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fcexact.constructions import FC, Construction
from fcexact.errors import InputError
from fcexact.inputs import Level
from fcexact.testing import seams, sizes
from fcexact.testing.seams import Bounds, FloatBounds

_KINDS = ("ordinary", "wedge", "ordinary", "jump")
_ATTEMPTS = 20  # To find a birth, before an ordinary case takes its place.
_SMALL = 20
_HUGE_TO_ONE = 3  # Where the bounds pass 1e12, so many cases from all the range for each below it.
_REFUSALS = 1000  # Running, before the construction is taken to have no case within the bounds.


class Vector(NamedTuple):
    """The inputs of one case, and why it was chosen."""

    n: int
    b: Fraction
    cl: Level
    kind: str


def vectors(
    seed: int, bounds: Bounds, levels: Sequence[Level], method: Construction = FC, digits: int = 30
) -> Iterator[Vector]:
    """An endless stream. `b` and its bound are the method's second input.

    Wedges and jumps are known for Feldman-Cousins. Jumps come in pairs, one case on each side.
    """
    chance = random.Random(seed)
    bounds = (bounds.is_huge and bounds.up_to(method.largest)) or bounds
    assert bounds.in_floats, "vectors start at 0"
    usual = _usual(chance, bounds.in_floats, levels, method, digits)

    def pick(low: int, high: int) -> int:
        return low + int(chance.random() * (high - low + 1))

    def huge(cl: Level) -> Vector:
        return Vector(*sizes.huge_case(pick, bounds), cl, "ordinary")

    while True:
        for _ in range(_HUGE_TO_ONE if bounds.is_huge else 0):
            yield _answerable(chance, huge, bounds.max_n, levels, method, digits)
        yield from next(usual)


def _usual(
    chance: random.Random,
    bounds: FloatBounds,
    levels: Sequence[Level],
    method: Construction,
    digits: int,
) -> Iterator[list[Vector]]:
    """Cases up to 1e12, one or a pair at a time."""
    ordinary = functools.partial(_ordinary, chance, bounds)
    while "fast" not in method.engines:  # Births are found in float64.
        yield [_answerable(chance, ordinary, bounds.max_n, levels, method, digits)]
    for kind in itertools.cycle(_KINDS):
        cl = levels[int(chance.random() * len(levels))]
        attempts = range(0 if kind == "ordinary" else _ATTEMPTS)
        found = (_near_birth(chance, bounds, cl, kind) for _ in attempts)
        yield next(filter(None, found), []) or [ordinary(cl)]


def _answerable(
    chance: random.Random,
    drawn: Callable[[Level], Vector],
    max_n: int,
    levels: Sequence[Level],
    method: Construction,
    digits: int,
) -> Vector:
    """An ordinary case that is within the construction's limits."""
    refusals: list[InputError] = []
    while len(refusals) < _REFUSALS:
        n, b, cl, kind = drawn(levels[int(chance.random() * len(levels))])
        b = Fraction(math.floor(b)) if method.second.is_count else b
        if (highest := method.highest_count(b)) is not None:
            n = int(Fraction(chance.random()) * (min(highest, max_n) + 1))
        try:
            method.check(n, b, cl, digits)
        except InputError as error:
            refusals.append(error)
        else:
            return Vector(n, b, cl, kind)
    raise refusals[0]


def _size(chance: random.Random, largest: float) -> Fraction:
    """Small half the time, and otherwise spread evenly over the decades; to three digits."""
    if chance.random() < 0.5 or largest <= _SMALL:
        size = chance.random() * min(largest + 0.5, _SMALL)
    else:
        size = _SMALL * (largest / _SMALL) ** chance.random()
    return min(round(Fraction(f"{size:.3g}"), 2), Fraction(repr(largest)))


def _ordinary(chance: random.Random, bounds: FloatBounds, cl: Level) -> Vector:
    b, regime = _size(chance, bounds.max_b), chance.random()
    if regime < 0.15:
        b = Fraction(0)
    if regime < 0.6:
        n = round(_size(chance, bounds.max_n))
    else:
        n = round(b + (8 * chance.random() - 4) * math.sqrt(b + 1))
    return Vector(min(max(n, 0), bounds.max_n), b, cl, "ordinary")


def _near_birth(chance: random.Random, bounds: FloatBounds, cl: Level, kind: str) -> list[Vector]:
    start = float(_size(chance, bounds.max_b))
    n = int(chance.random() * min(start, bounds.max_n + 1))
    birth = seams.birth_in_b(n, start, float(cl), bounds.max_b) if float(cl) < 1 else None
    # Births are found to about 14 digits, so at most 11 are kept, and two must be decimals.
    if birth is None or birth >= 1e9:
        return []
    most = 11 - len(str(int(birth)))
    places = min(most, 2 + int(3 * chance.random()) if kind == "wedge" else 7)
    unit = Fraction(10) ** -places
    nearest = round(Fraction(birth) / unit) * unit
    before, after = nearest - unit, nearest + unit
    if after > bounds.max_b or not seams.has_wedge((n, float(after), float(cl))):
        return []
    return [Vector(n, b, cl, kind) for b in ([after] if kind == "wedge" else [before, after])]
