"""The searches. Each yields inputs, with a sentence on how they were found."""

import bisect
import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import fcexact
from fcexact import notation
from fcexact.results import exactly
from validation.hard_cases.switches import SWITCHES
from validation.references.arb import jumps

DEPTHS = (25, 60, 200)
_ZERO = Fraction(0)


class Found(NamedTuple):
    """A hard case."""

    kind: str
    n: int
    b: Fraction | int
    cl: Fraction | str
    how: str


def _offsets() -> Iterator[tuple[int, Fraction, str]]:
    """Each depth on each side: the decimals that it needs, the offset, and the offset in words."""
    for depth, sign in itertools.product(DEPTHS, (-1, 1)):
        yield depth + 5, Fraction(sign, 10**depth), f"{'minus' if sign < 0 else 'plus'} 1e-{depth}"


def _solve(function: Callable[[Fraction], Fraction], start: Fraction, decimals: int) -> Fraction:
    """The zero of a smooth function, by the secant method."""
    x, y = start, start + Fraction(1, 10**12)
    at_x = function(x)
    while abs(y - x) > Fraction(1, 10 ** (decimals + 2)):
        at_y = function(y)
        x, y, at_x = y, round(y - at_y * (y - x) / (at_y - at_x), decimals + 10), at_y
    return round(y, decimals)


def jumps_in_the_level() -> Iterator[Found]:
    """Either side of the level at which a wedge is born, above or below the best fit."""
    births = [(0, 3, 8), (4, 15, 24), (16, 0, 0), (0, 10**9, 10**9 + 40_000)]
    for (n, b, rival), (decimals, offset, words) in itertools.product(births, _offsets()):
        cl = jumps.level(n, Fraction(b), rival, _ZERO, decimals) + offset
        yield Found(
            "jump in CL", n, b, cl, f"1 minus Arb's p-value at the edge of {rival}, {words}"
        )


def jumps_in_the_background() -> Iterator[Found]:
    """Either side of the background at which a wedge is born."""
    births = [(0, "3.45", "0.9", 8), (10, "14.1", "0.95", 28), (0, "1e9", "0.9", 10**9 + 40_528)]
    for (n, start, cl, rival), (decimals, offset, words) in itertools.product(births, _offsets()):

        def excess(b: Fraction, n: int = n, cl: str = cl, rival: int = rival) -> Fraction:
            return jumps.level(n, b, rival, _ZERO, max(DEPTHS) + 50) - Fraction(cl)

        b = _solve(excess, Fraction(start), decimals) + offset
        how = f"secant in b until Arb's p-value at the edge of {rival} is 1 - CL, {words}"
        yield Found("jump in b", n, b, cl, how)


def narrowest_wedges() -> Iterator[Found]:
    """The narrowest detached last pieces on a grid of round numbers."""
    grid = itertools.product(range(21), range(151), ["0.6827", "0.9", "0.95", "0.99"])
    widths = []
    for n, tenths, cl in grid:
        *others, (start, end) = fcexact.accepted_set(n, Fraction(tenths, 10), cl, digits=15)
        if others and start > n - tenths / 10:
            widths.append((exactly(end) - exactly(start), n, Fraction(tenths, 10), cl))
    for width, n, b, cl in sorted(widths)[:8]:
        how = "of all last wedges for n to 20, b to 15 in tenths and the four published levels"
        yield Found("narrow wedge", n, b, cl, f"{float(width):.1e} wide; among the narrowest {how}")


def lower_limits_off_zero() -> Iterator[Found]:
    """Lower limits that are about to leave zero, or have just left it."""
    kind = "lower limit at zero"
    cases = [(1, Fraction(1, 10)), (6, Fraction(3)), (10**12, Fraction(10**12 - 10**6))]
    for (n, b), (decimals, offset, words) in itertools.product(cases, _offsets()):
        cl = jumps.level(n, b, -1, _ZERO, decimals) + offset
        yield Found(kind, n, b, cl, f"1 minus Arb's p-value just above zero signal, {words}")
    for depth in DEPTHS:
        how = f"b is 1e-{depth} below n, which puts the first edge at about the square of that"
        yield Found(kind, 3, 3 - Fraction(1, 10**depth), "0.1", how)


def rounding_boundaries() -> Iterator[Found]:
    """Limits that are all but halfway between two numbers of 30 digits."""
    cases = [(0, 3, "raw_upper", "b"), (0, 3, "upper", "cl"), (1, 0, "lower", "cl")]
    cases += [(10, 14, "upper", "cl"), (10**12, 10**12, "upper", "b")]
    for (n, b, name, varied), sign in itertools.product(cases, (-1, 1)):
        yield _near_a_boundary(n, b, name, varied, sign)


def _near_a_boundary(n: int, b: int, name: str, varied: str, sign: int) -> Found:
    inputs = {"b": Fraction(b), "cl": Fraction("0.95" if n == 10 else "0.9")}

    def limit(value: Fraction) -> Fraction:
        moved = inputs | {varied: value}
        return exactly(getattr(fcexact.interval(n, moved["b"], moved["cl"], digits=150), name))

    printed = notation.rounded(limit(inputs[varied]), 30)
    unit = Fraction(10) ** (printed.adjusted() - 29)
    target = Fraction(printed) + unit * (Fraction(1, 2) + Fraction(sign, 10**70))
    inputs[varied] = _solve(lambda value: limit(value) - target, inputs[varied], 110)
    side = "below" if sign < 0 else "above"
    how = f"secant in {varied} until {name} is 1e-70 of its last digit {side} a rounding boundary"
    return Found("rounding boundary", n, inputs["b"], inputs["cl"], how)


def changes_of_algorithm() -> Iterator[Found]:
    """Neighbouring inputs, of which only the second uses some algorithm."""
    for name, switch in SWITCHES.items():

        def is_used(t: int, name: str = name) -> bool:
            return SWITCHES[name].is_used(SWITCHES[name].family(t))

        first = bisect.bisect_left(range(switch.most), True, lo=1, key=is_used)
        for t, side in ((first - 1, "without"), (first, "with")):
            how = "bisection over whole numbers, watching which functions run"
            yield Found(f"{side}: {name}", *switch.family(t), how)


FINDERS = [
    jumps_in_the_level,
    jumps_in_the_background,
    narrowest_wedges,
    lower_limits_off_zero,
    rounding_boundaries,
    changes_of_algorithm,
]
