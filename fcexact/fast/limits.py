"""Limits in float64, by the oracle's segment search (see `fcexact.exact.segments` for the terms).

`step` is +1 above the best fit and −1 below it. CL and α = 1 − CL travel together, because
neither float can be had from the other when it is tiny.
"""

import math

from fcexact.fast.compensated import exact_excess
from fcexact.fast.ordering import crossing, deficit, deficit_below
from fcexact.fast.probability import SPLIT, probability
from fcexact.fast.tails import FEW_COUNTS, NOISE, accepts, between, two_tails

# A root gets the accurate step if a typical rounding error of the tails would move it by more
# than a tenth of the promised 1e-12 × max(1, limit).
_TYPICAL_NOISE = 4e-15
_SUM_NOISE = 1e-15  # Of the short sum from the table of factorials, whose typical error is 2e-16.
_ROUNDING = 1e-16
ROOT_TOLERANCE = 1e-13

# Newton's method needs under ten. Bisection could cross the whole range of floats in this many.
_MAX_STEPS = 1200

# The short sum is worth a few steps wherever α is well above its rounding error.
_ROUGH_STEPS = 8
_ROUGH_ALPHA = 1e-9

# The error after one of Halley's steps is its cube, times under 200 at a root that is not flat.
_LAST_STEP = 5e-6


def limits(n: int, b: float, cl: float, alpha: float, monotone: bool) -> tuple[float, float, float]:
    """The lower limit, the upper limit and the raw upper limit."""
    lower = raw_limit(n, -1, b, cl, alpha)[0] if n > b else 0.0
    upper, raw = upper_limits(n, b, cl, alpha, monotone)
    return lower, upper, raw


def upper_limits(n: int, b: float, cl: float, alpha: float, monotone: bool) -> tuple[float, float]:
    """The upper limit and the raw upper limit."""
    raw, last = raw_limit(n, 1, b, cl, alpha)
    # For n ≥ b no peak is above the raw limit (docs/proofs.md).
    return wedge_peak(n, last + 1, b, cl, alpha, raw) if monotone and n < b else raw, raw


def raw_limit(n: int, step: int, b: float, cl: float, alpha: float) -> tuple[float, int]:
    """The outermost accepted signal on one side, and the last rival."""
    last, end = _search(n, step, b, cl, alpha)
    return limit(n, last, step, b, cl, alpha) if end < 0.0 else end, last


def last_rival(n: int, step: int, b: float, cl: float, alpha: float) -> int:
    """The outermost rival whose edge is accepted. The p-values at the edges fall outwards."""
    return _search(n, step, b, cl, alpha)[0]


def _search(n: int, step: int, b: float, cl: float, alpha: float) -> tuple[int, float]:
    """The last rival, and its edge if the search has shown that to be the limit, or else −1."""
    first = n - 1 if step < 0 else int(b) if b > n + 1 else n + 1
    # Distances from the first rival: the edge at `inner` is accepted, and that at `outer` is not.
    inner, outer, end = 0, -1, -1.0
    distance = step * (_likely_rival(n, step, b, alpha) - first)
    distance = distance if distance > 0 else 1
    stride = 1 + distance // 32
    while outer != inner + 1:
        is_accepted, found = _try_edge(n, first + step * distance, b, cl, alpha)
        if is_accepted:
            inner, distance, end = distance, distance + stride, found
        else:
            outer, distance = distance, distance - stride
        stride *= 2
        if outer > 0 and not inner < distance < outer:
            distance, stride = (inner + outer) // 2, outer
    return first + step * inner, end


def _try_edge(n: int, rival: int, b: float, cl: float, alpha: float) -> tuple[bool, float]:
    """Whether n is accepted at an edge; and the edge if it is rejected just beyond, or else −1."""
    if rival < -1:
        return False, -1.0
    edge = crossing(n, rival, b)
    low, high = (n, rival) if n < rival else (rival, n)
    if low >= 0 and 1 < high - low <= FEW_COUNTS:
        inside, first, last = between(low, high, edge, b)
        excess, mean = cl - inside, edge + b
        if excess < -NOISE:
            return False, -1.0
        if excess > NOISE:  # Beyond the edge, the p-value lacks the rival's own probability.
            drop = last * mean / high if n < rival else first * (low + 1) / mean
            return True, edge if excess - drop < -NOISE else -1.0
    return accepts(n, rival, edge, b, cl, alpha), -1.0


def _likely_rival(n: int, step: int, b: float, alpha: float) -> int:
    """A first try, from the Gaussian limit, in which the root of a count has a width of 1/2."""
    t = -2.0 * math.log(alpha)
    z = math.sqrt(abs(t - math.log1p(0.83 * t)))  # About the two-sided quantile.
    root_n, root_b = math.sqrt(n), math.sqrt(b)
    x = 2.0 * (root_b - root_n)  # How many standard deviations n is below b.
    if step < 0 and -x < z - 0.3:  # Zero signal is likely to be accepted.
        return -1
    if n >= b:
        return int((root_n + step * z) ** 2 + 0.5)
    z -= min(z, 0.1 * x, 0.3)  # The further below, the more one-sided the tails are.
    return int((root_b + (z + math.hypot(x, z) - x) / 2) ** 2 + 0.5)


def edge_accepted(n: int, rival: int, b: float, cl: float, alpha: float) -> bool:
    """Whether n is accepted at the signal where it ties with this rival."""
    return _try_edge(n, rival, b, cl, alpha)[0]


def limit(n: int, last: int, step: int, b: float, cl: float, alpha: float) -> float:
    """The outermost accepted signal: the last accepted edge, or a root in the next segment."""
    edge, rival = crossing(n, last, b), last + step
    if last < 0 or not accepts(n, rival, edge, b, cl, alpha):
        return edge
    return boundary(n, rival, edge, crossing(n, rival, b), b, cl, alpha, ROOT_TOLERANCE)


def wedge_peak(n: int, rival: int, b: float, cl: float, alpha: float, raw: float) -> float:
    """The height at which a wedge is born on this rejected edge, if that is above the raw limit."""
    # The edge rises to the mean λ = rival at most, and there the rival's own tail is above 1/2.
    if alpha >= 0.5 and not accepts(n, rival, rival - b, b, cl, alpha):
        return raw
    # The peak moves up to (rival − n)/(b − n) times as far as the birth. Past a factor of 100 the
    # birth's own rounding would take over.
    tolerance = ROOT_TOLERANCE * max(0.01, (b - n) / (rival - n))
    birth = boundary(n, rival, rival - b, crossing(n, rival, b), b, cl, alpha, tolerance)
    return peak_height(n, rival, birth, b, raw)


def peak_height(n: int, rival: int, birth: float, b: float, least: float = 0.0) -> float:
    """The signal at which n and the rival tie when the mean is birth + b, or `least` if more."""
    target = deficit(rival, birth, b)
    # The deficit of n is concave in the peak, so Newton's method climbs to it from below.
    peak = least
    for _ in range(_MAX_STEPS):
        background = b + (birth - peak)
        room = (b - n) + (birth - peak)
        if room <= 0.0:
            break
        step = (target - deficit_below(room, peak, background)) * background / room
        if peak + step <= peak:
            break
        peak += step
        if step * step * n < _ROUNDING * peak * background * room:  # That is the next step's size.
            break
    return birth if least < birth < peak else peak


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
    low, high = (n, rival) if n < rival else (rival, n)
    mu, is_right = _rough_root(low, high, accepted, rejected, b, cl, alpha, tolerance)
    if is_right:
        return mu
    for _ in range(_MAX_STEPS):
        p_value = two_tails(n, rival, mu, b)
        slope, curvature = _derivatives(low, high - 1, mu, b)
        excess, allowed = p_value - alpha, tolerance * max(1.0, mu)
        close, flat = abs(excess) <= NOISE * alpha, _TYPICAL_NOISE * alpha > allowed * abs(slope)
        if close and flat:
            excess = exact_excess(n, rival, mu, b, cl, alpha)
        if excess > 0.0:
            accepted = mu
        else:
            rejected = mu
        left, right = min(accepted, rejected), max(accepted, rejected)
        better = _newton_step(mu, b, p_value, excess, slope, alpha)
        step = abs(better - mu)
        # The next step would be step² × curvature/(2 × slope), which is large near a flat root.
        if close and step <= 100 * allowed and step * step * abs(curvature) <= allowed * abs(slope):
            return min(max(better, left), right)
        mu = better if left < better < right else (left + right) / 2
        if not left < mu < right:
            break
    return mu


def _rough_root(
    low: int,
    high: int,
    accepted: float,
    rejected: float,
    b: float,
    cl: float,
    alpha: float,
    tolerance: float,
) -> tuple[float, bool]:
    """A start for `boundary`, by Halley's method on the short sum, and whether it is right."""
    if not 1 < high - low <= FEW_COUNTS or alpha < _ROUGH_ALPHA:
        return accepted, False
    # A segment is under 1 wide. Only a birth's bracket is wider, and that is near its rejected end.
    mu = (accepted + rejected) / 2 if accepted < rejected + 1.0 else rejected + 0.4
    for _ in range(_ROUGH_STEPS):
        mean = mu + b
        inside, first, last = between(low, high, mu, b)
        before = first * (low + 1) / mean if mean else 0.0
        slope = last - before
        if mean * slope == 0.0:
            break
        step = (inside - cl) / slope
        bend = (last * (high - 1 - mean) - before * (low - mean)) / (mean * slope)
        correction = 1.0 + 0.5 * step * bend
        step /= correction if correction > 0.5 else 0.5
        if inside < cl:
            accepted = mu
        else:
            rejected = mu
        if (mu + step - accepted) * (rejected - mu - step) < 0.0:
            mu = (accepted + rejected) / 2
            continue
        mu += step
        if abs(step) < (_LAST_STEP if mean > 1.0 else _LAST_STEP * mean):
            # The sum's error is absolute, and that of rounding the mean moves the root as far.
            error = _SUM_NOISE / abs(slope) + _ROUNDING * mean
            return mu, mean + high <= SPLIT and error < tolerance * mu
    return mu, False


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
