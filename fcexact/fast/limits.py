"""Limits in float64, by the oracle's segment search (see `fcexact.exact.segments` for the terms).

`step` is +1 above the best fit and −1 below it. CL and α = 1 − CL travel together, because
neither float can be had from the other when it is tiny.
"""

import math

from fcexact.fast.compensated import exact_excess
from fcexact.fast.ordering import crossing, deficit, deficit_below
from fcexact.fast.probability import probability
from fcexact.fast.tails import NOISE, accepts, two_tails

# A root gets the accurate step if a typical rounding error of the tails would move it by more
# than a tenth of the promised 1e-12 × max(1, limit).
_TYPICAL_NOISE = 4e-15
ROOT_TOLERANCE = 1e-13

# Newton's method needs under ten. Bisection could cross the whole range of floats in this many.
_MAX_STEPS = 1200


def limits(n: int, b: float, cl: float, alpha: float, monotone: bool) -> tuple[float, float, float]:
    """The lower limit, the upper limit and the raw upper limit."""
    lower = limit(n, last_rival(n, -1, b, cl, alpha), -1, b, cl, alpha) if n > b else 0.0
    upper, raw = upper_limits(n, b, cl, alpha, monotone)
    return lower, upper, raw


def upper_limits(n: int, b: float, cl: float, alpha: float, monotone: bool) -> tuple[float, float]:
    """The upper limit and the raw upper limit."""
    last = last_rival(n, 1, b, cl, alpha)
    raw = limit(n, last, 1, b, cl, alpha)
    # That n ≥ b needs no correction is only observed. The oracle does not assume it.
    peak = wedge_peak(n, last + 1, b, cl, alpha) if monotone and n < b else 0.0
    return max(raw, peak), raw


def last_rival(n: int, step: int, b: float, cl: float, alpha: float) -> int:
    """The outermost rival whose edge is accepted. The p-values at the edges fall outwards."""
    last = max(n + 1, int(b)) if step > 0 else n - 1
    stride = int(math.sqrt(last)) + 1
    while edge_accepted(n, last + step * stride, b, cl, alpha):
        last, stride = last + step * stride, 2 * stride
    while stride > 1:  # The edge this far beyond the last is rejected.
        half = stride // 2
        if edge_accepted(n, last + step * half, b, cl, alpha):
            last, stride = last + step * half, stride - half
        else:
            stride = half
    return last


def edge_accepted(n: int, rival: int, b: float, cl: float, alpha: float) -> bool:
    """Whether n is accepted at the signal where it ties with this rival."""
    return rival >= -1 and accepts(n, rival, crossing(n, rival, b), b, cl, alpha)


def limit(n: int, last: int, step: int, b: float, cl: float, alpha: float) -> float:
    """The outermost accepted signal: the last accepted edge, or a root in the next segment."""
    edge, rival = crossing(n, last, b), last + step
    if last < 0 or not accepts(n, rival, edge, b, cl, alpha):
        return edge
    return boundary(n, rival, edge, crossing(n, rival, b), b, cl, alpha, ROOT_TOLERANCE)


def wedge_peak(n: int, rival: int, b: float, cl: float, alpha: float) -> float:
    """The height at which a wedge is born on this rejected edge, or 0 if none ever is."""
    if not accepts(n, rival, rival - b, b, cl, alpha):
        return 0.0
    # The peak moves up to (rival − n)/(b − n) times as far as the birth. Past a factor of 100 the
    # birth's own rounding would take over.
    tolerance = ROOT_TOLERANCE * max(0.01, (b - n) / (rival - n))
    birth = boundary(n, rival, rival - b, crossing(n, rival, b), b, cl, alpha, tolerance)
    target = deficit(rival, birth, b)
    # The deficit of n is concave in the peak, so Newton's method climbs to it from below.
    peak = 0.0
    for _ in range(_MAX_STEPS):
        background = b + (birth - peak)
        room = (b - n) + (birth - peak)
        if room <= 0.0:
            break
        better = peak + (target - deficit_below(room, peak, background)) * background / room
        if better <= peak:
            break
        peak = better
    return min(peak, birth)


def boundary(
    n: int,
    rival: int,
    accepted: float,
    rejected: float,
    b: float,
    cl: float,
    alpha: float,
    tolerance: float,
) -> float:
    """The signal, between an accepted and a rejected one, at which the two tails equal α."""
    mu = accepted
    for _ in range(_MAX_STEPS):
        p_value = two_tails(n, rival, mu, b)
        slope, curvature = _derivatives(min(n, rival), max(n, rival) - 1, mu, b)
        excess, allowed = p_value - alpha, tolerance * max(1.0, mu)
        close = abs(excess) <= NOISE * alpha
        if close and _TYPICAL_NOISE * alpha > allowed * abs(slope):
            excess = exact_excess(n, rival, mu, b, cl, alpha)
        if excess > 0.0:
            accepted = mu
        else:
            rejected = mu
        low, high = min(accepted, rejected), max(accepted, rejected)
        better = _newton_step(mu, b, p_value, excess, slope, alpha)
        step = abs(better - mu)
        # The next step would be step² × curvature/(2 × slope), which is large near a flat root.
        if close and step <= 100 * allowed and step * step * abs(curvature) <= allowed * abs(slope):
            return min(max(better, low), high)
        mu = better if low < better < high else (low + high) / 2
        if not low < mu < high:
            break
    return mu


def _derivatives(low: int, high: int, mu: float, b: float) -> tuple[float, float]:
    """The first two derivatives in μ of the probability of a count up to `low` or above `high`."""
    below, above, mean = probability(low, mu, b), probability(high, mu, b), mu + b
    bend = above * (high - mean) - below * (low - mean)
    return above - below, bend / mean if mean else 0.0


def _newton_step(
    mu: float, b: float, p_value: float, excess: float, slope: float, alpha: float
) -> float:
    """The next signal, or −1 if there is none. In ln p against ln λ the tails are near straight."""
    mean = mu + b
    if p_value == 0.0 or mean * slope == 0.0:
        return -1.0
    near = abs(excess) < alpha / 2
    miss = math.log1p(excess / alpha) if near else math.log(p_value) - math.log(alpha)
    change = min(-miss * p_value / (mean * slope), 1.0)
    return mu + mean * math.expm1(change) if change > -0.5 else mean * math.exp(change) - b
