"""The whole accepted set, wedges included."""

import functools
from collections.abc import Iterator

from fcexact.exact.ball import Ball, exp, log_factorial
from fcexact.exact.precision import Real, exceeds
from fcexact.exact.segments import Side


def ends(side: Side) -> list[Real]:
    """Every end of a piece on this side, going outwards. The last one is the limit."""
    found: list[Real] = []
    for rival in _doubtful(side, side.first + side.step, side.last):
        inner, outer = side.edge(rival - side.step), side.edge(rival)
        starts_in, ends_in = side.accepts(rival, inner), side.accepts(rival, outer)
        was_in = len(found) % 2 == 0
        if was_in and not starts_in:
            found.append(inner)
        if starts_in != ends_in:
            found.append(side.boundary(rival, inner, outer, leaving=starts_in))
        elif starts_in and (dip := _rejected_dip(side, rival)):
            found.append(side.boundary(rival, inner, dip, leaving=True))
            found.append(side.boundary(rival, dip, outer, leaving=False))
    return [*found, side.limit()]


def _doubtful(side: Side, inner: int, outer: int) -> Iterator[int]:
    """The rivals from inner to outer, in order, less those whose segments a lower bound accepts."""
    count = (outer - inner) * side.step + 1
    if count < 1 or side.tails_exceed_alpha(side.edge(outer), outer, side.edge(inner - side.step)):
        return
    if count == 1:
        yield inner
        return
    middle = inner + side.step * (count // 2)
    yield from _doubtful(side, inner, middle - side.step)
    yield from _doubtful(side, middle, outer)


def _rejected_dip(side: Side, rival: int) -> Real | None:
    """The signal with the segment's lowest p-value, if it lies inside it and is rejected."""
    smaller, larger = sorted((side.n, rival))
    if smaller < 0:  # With no lower tail, the p-value only rises with the mean.
        return None

    @functools.cache
    def dip(bits: int) -> Ball:  # where p(smaller) = p(larger − 1)
        log_quotient = log_factorial(larger - 1, bits) - log_factorial(smaller, bits)
        return exp(log_quotient / (larger - 1 - smaller)) - side.b

    if side.accepts(rival, dip):
        return None
    # Both ends are accepted and the dip is not, so it ties with neither.
    low, high = (side.edge(rival - side.step), side.edge(rival))[:: side.step]
    return dip if exceeds(dip, low) and exceeds(high, dip) else None
