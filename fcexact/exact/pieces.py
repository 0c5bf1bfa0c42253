"""The whole accepted set, wedges included."""

from fcexact.exact.ball import Ball, exp, log_factorial
from fcexact.exact.precision import Real, exceeds, remembered, zero
from fcexact.exact.segments import Side
from fcexact.exact.tails import at_least, at_most


def accepted(below: Side | None, above: Side) -> list[tuple[Real, Real]]:
    """The start and end of each piece, in order. With no lower side, the first starts at zero."""
    found = (ends(below)[::-1] if below else [zero]) + ends(above)
    return list(zip(found[::2], found[1::2], strict=True))


def ends(side: Side) -> list[Real]:
    """Every end of a piece on this side, going outwards. The last one is the limit."""
    found: list[Real] = []
    for rival in _doubtful(side):
        inner, outer = side.edge(rival - side.step), side.edge(rival)
        starts_in, ends_in = (side.accepts_edge(rival, end) for end in (rival - side.step, rival))
        was_in = len(found) % 2 == 0
        if was_in and not starts_in:
            found.append(inner)
        if starts_in != ends_in:
            found.append(side.boundary(rival, inner, outer, leaving=starts_in))
        elif starts_in and (dip := _rejected_dip(side, rival)):
            found.append(side.boundary(rival, inner, dip, leaving=True))
            found.append(side.boundary(rival, dip, outer, leaving=False))
    return [*found, side.limit()]


def _doubtful(side: Side) -> range:
    """The last few rivals with accepted edges. Every segment before theirs is wholly accepted."""
    rival = side.last
    while rival != side.first and not exceeds(_floor(side, rival), side.alpha, side.size):
        rival -= side.step
    return range(rival + side.step, side.last + side.step, side.step)


def _floor(side: Side, rival: int) -> Real:
    """Each tail at its smallest in the segment. This bound falls outwards (docs/proofs.md)."""
    smaller, larger = sorted((side.n, rival))
    edges = (side.edge(rival - side.step), side.edge(rival))[:: side.step]
    low, high = map(side.mean, edges)
    return lambda bits: at_most(smaller, high(bits)) + at_least(larger, low(bits))


def _rejected_dip(side: Side, rival: int) -> Real | None:
    """The signal with the segment's lowest p-value, if it lies inside it and is rejected."""
    smaller, larger = sorted((side.n, rival))
    if smaller < 0:  # With no lower tail, the p-value only rises with the mean.
        return None

    @remembered
    def dip(bits: int) -> Ball:  # where p(smaller) = p(larger − 1)
        wide = bits + side.size  # The two logarithms cancel.
        log_quotient = log_factorial(larger - 1, wide) - log_factorial(smaller, wide)
        return exp(log_quotient.with_bits(bits) / (larger - 1 - smaller)) - side.b

    if side.accepts(rival, dip):
        return None
    # Both ends are accepted and the dip is not, so it ties with neither.
    low, high = (side.edge(rival - side.step), side.edge(rival))[:: side.step]
    return dip if exceeds(dip, low, side.size) and exceeds(high, dip, side.size) else None
