"""The monotone upper limit: the supremum of the raw one over all backgrounds from b up.

As the background grows the raw limit falls, except where a wedge is born. The peaks of successive
wedges fall too (docs/proofs.md), so only the next wedge can beat the raw limit, and for n ≥ b not
even that one can.
"""

from fractions import Fraction

from fcexact.exact import screen
from fcexact.exact.ball import Ball
from fcexact.exact.guesses import around
from fcexact.exact.precision import USUAL_LENGTH, Real, exceeds, real, remembered, signed, zero
from fcexact.exact.probability import deviance
from fcexact.exact.roots import refined, root
from fcexact.exact.segments import Side


def monotone_limit(side: Side, raw: Real) -> Real:
    """The larger of the raw limit and the next peak, on the upper side."""
    rival = side.last + 1
    if side.n >= side.b or exceeds(raw, _ceiling(side, rival, raw), side.size, USUAL_LENGTH):
        return raw
    peak = wedge_peak(side, rival)
    return peak if peak is not None and exceeds(peak, raw, side.size, USUAL_LENGTH) else raw


def _ceiling(side: Side, rival: int, raw: Real) -> Real:
    """A bound on the peak. If the peak is well below the raw limit, then as a rule so is this."""
    # An edge falls as a signal, so it is above the peak at any background that still rejects it.
    if rival <= screen.LARGEST and raw is not zero:
        later = side.guesses.sunk(rival, float(signed(raw, side.size, USUAL_LENGTH)))
        edge = None if later is None else screen.edge(side.n, rival, later)
        if later and edge and screen.accepts(side.n, rival, edge, side.alpha) is False:
            return real(Fraction(edge.mean - later + edge.error))
    # A wedge is born at a mean below the rival and a background above b.
    return real(rival - side.b)


def wedge_peak(side: Side, rival: int) -> Real | None:
    """The height at which a wedge is born on this rejected edge, or None if none ever is."""

    # A growing background carries the rival's edge up to the mean λ = rival, and no further.
    def farthest(bits: int) -> Ball:
        return Ball.of(rival - side.b, bits)

    # There the rival's own tail is above 1/2.
    if signed(side.alpha, side.size).magnitude() >= 0 and not side.accepts(rival, farthest):
        return None
    n, guess = side.n, side.guesses.birth(rival)
    signal = side.boundary(rival, side.edge(rival), farthest, leaving=False, guess=guess)
    birth = remembered(side.mean(signal))
    if n == 0:
        return remembered(lambda bits: deviance(rival, birth(bits)))

    # At the birth n ties with the rival, for a background b′ > n: d(n, b′) = d(n, λ) − d(rival, λ).
    @remembered
    def wanted(bits: int) -> Ball:
        return deviance(n, birth(bits)) - deviance(rival, birth(bits))

    def excess(background: Ball) -> Ball:
        return deviance(n, background) - wanted(background.bits)

    def slope(background: Ball) -> Ball:
        return (background - n) / background

    found = root(lambda x: (excess(x), slope(x)), lambda bits: Ball.of(n, bits), birth, rising=True)
    start = around(side.guesses.background(rival, guess), side.b)
    background = refined(excess, slope, start, found, rising=True)
    return remembered(lambda bits: birth(bits) - background(bits))
