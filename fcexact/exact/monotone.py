"""The monotone upper limit: the supremum of the raw one over all backgrounds from b up.

As the background grows the raw limit falls, except where a wedge is born. The peaks of successive
wedges fall too (docs/method.md has the proof), so only the next wedge can beat the raw limit.
"""

import functools

from fcexact.exact import ordering
from fcexact.exact.ball import Ball, log
from fcexact.exact.precision import Real, exceeds, zero
from fcexact.exact.roots import root
from fcexact.exact.segments import Side


def monotone_limit(side: Side, raw: Real) -> Real:
    """The larger of the raw limit and the next peak, on the upper side."""
    peak = wedge_peak(side, side.last + 1)
    return peak if peak is not None and exceeds(peak, raw) else raw


def wedge_peak(side: Side, rival: int) -> Real | None:
    """The height at which a wedge is born on this rejected edge, or None if none ever is."""

    # A growing background carries the rival's edge up to the mean λ = rival, and no further.
    def farthest(bits: int) -> Ball:
        return Ball.of(rival - side.b, bits)

    if not side.accepts(rival, farthest):
        return None
    birth = side.mean(side.boundary(rival, side.edge(rival), farthest, leaving=False))

    @functools.cache
    def rival_deficit(bits: int) -> Ball:
        return -ordering.log_ratio(rival, birth(bits), side.b)

    if side.n == 0:
        return rival_deficit

    # At the birth n ties with the rival: μ + n ln(1 − μ/λ) = −ln R(rival), with b′ = λ − μ > n.
    def curve(mu: Ball) -> tuple[Ball, Ball]:
        mean = birth(mu.bits)
        background = mean - mu
        value = mu + log(background / mean) * side.n - rival_deficit(mu.bits)
        return value, (background - side.n) / background

    return root(curve, zero, lambda bits: birth(bits) - side.n, rising=True)
