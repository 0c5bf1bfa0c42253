"""The monotone upper limit: the supremum of the raw one over all backgrounds from b up.

As the background grows the raw limit falls, except where a wedge is born. The peaks of successive
wedges fall too (docs/proofs.md), so only the next wedge can beat the raw limit.
"""

import functools

from fcexact.exact.ball import Ball
from fcexact.exact.precision import Real, exceeds
from fcexact.exact.probability import deviance
from fcexact.exact.roots import root
from fcexact.exact.segments import Side


def monotone_limit(side: Side, raw: Real) -> Real:
    """The larger of the raw limit and the next peak, on the upper side."""
    peak = wedge_peak(side, side.last + 1)
    return peak if peak is not None and exceeds(peak, raw, side.size) else raw


def wedge_peak(side: Side, rival: int) -> Real | None:
    """The height at which a wedge is born on this rejected edge, or None if none ever is."""

    # A growing background carries the rival's edge up to the mean λ = rival, and no further.
    def farthest(bits: int) -> Ball:
        return Ball.of(rival - side.b, bits)

    if not side.accepts(rival, farthest):
        return None
    n, birth = side.n, side.mean(side.boundary(rival, side.edge(rival), farthest, leaving=False))
    if n == 0:
        return functools.cache(lambda bits: deviance(rival, birth(bits)))

    # At the birth n ties with the rival, for a background b′ > n: d(n, b′) = d(n, λ) − d(rival, λ).
    @functools.cache
    def wanted(bits: int) -> Ball:
        return deviance(n, birth(bits)) - deviance(rival, birth(bits))

    def curve(background: Ball) -> tuple[Ball, Ball]:
        return deviance(n, background) - wanted(background.bits), (background - n) / background

    background = root(curve, lambda bits: Ball.of(n, bits), birth, rising=True)
    return lambda bits: birth(bits) - background(bits)
