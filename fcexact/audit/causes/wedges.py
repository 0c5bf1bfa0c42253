"""Limits that stop at a gap in the accepted signals."""

import bisect
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from fcexact.audit import reference
from fcexact.audit.answers import Case, Cause
from fcexact.audit.causes.evidence import UPPER, Claim, End, Support, spread
from fcexact.exact.precision import Real, exceeds, real
from fcexact.exact.segments import Side
from fcexact.fast import averages, limits, tails
from fcexact.fast.calls import float_level
from fcexact.fast.ordering import crossing
from fcexact.fast.probability import probability

_SAMPLE = 40
_FEWEST_MEANS = 8
_LARGEST_MEAN = 10**4  # Its background. Past it, summing the wedges takes seconds.
_FINEST = 1e-12  # Of the limit. Gaps are sought from floats, so a smaller error shows none.
_BY_CHANCE = 0.1  # Limits that are short for another reason are at a gap less often than this.


def in_limits(_: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """Limits that are too short, and within their slack of the inner end of a gap."""
    short = [x for x in unexplained if x.slack + _FINEST * x.got < -x.excess < 0.9 * x.width]
    short = [limit for limit in short if limit.case.n is not None and limit.got > 0]
    short = [limit for limit in short if limit.is_measured]
    sample = {limit: _is_at_a_gap(limit) for limit in spread(short, 2 * _SAMPLE)}
    if sum(sample.values()) >= _BY_CHANCE * len(sample):
        evidence = {
            limit: f"it stops at a gap in the accepted signals, at the {limit.name[:5]} end"
            for limit in short
            if (sample[limit] if limit in sample else _is_at_a_gap(limit))
        }
        yield Claim(Cause.MISSED_WEDGE, Support.SINGLE, evidence)


def in_sensitivities(_: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """Means that are short by what the wedges hold. A long table is sampled."""
    means = (
        x for x in unexplained if x.case.is_sensitivity and x.b < _LARGEST_MEAN and x.excess < 0
    )
    short = [limit for limit in means if reference.has_float64(limit.trial.answer.method)]
    sample = spread(short, _SAMPLE)
    fitting = [
        x for x in sample if abs(float(x.trial.exact.raw) - _loss(x.case) - x.got) <= x.slack
    ]
    support = Support.SINGLE
    if len(fitting) == len(sample) >= _FEWEST_MEANS:
        support = Support.JOINT
        largest = max(-limit.excess for limit in sample)
        fitting = [limit for limit in short if -limit.excess <= 2 * largest]
    detail = "it is the mean of limits that stop at the first gap in the accepted signals"
    yield Claim(Cause.MISSED_WEDGE, support, dict.fromkeys(fitting, detail))


def _is_at_a_gap(limit: End) -> bool:
    """Whether, going outwards past the limit, accepted signals give way to rejected ones."""
    method, is_upper = limit.trial.answer.method, limit.side == UPPER
    # A printed limit can equal a rational edge, and no precision would tell them apart.
    signal = Fraction(limit.text) * (1 - Fraction(limit.side, 10**30))
    slack, highest = (
        Fraction(limit.slack) + signal / 10**15,
        method.highest_signal or 3 * signal + 2 * Fraction(limit.slack),
    )
    if signal >= highest:
        return False
    window = max(signal - slack, signal / 2), min(signal + slack, (signal + highest) / 2)
    inner, outer = window[:: limit.side]
    if (sides := reference.sides(limit.trial.answer)) is None:
        beyond = (signal + (outer - signal) / share for share in (16, 4, 1))  # A gap can be narrow.
        accepted = [reference.accepts(limit.trial.answer, x) for x in (inner, signal, *beyond)]
        return accepted != sorted(accepted)
    if (side := sides[is_upper]) is None:
        return False
    inner_point, point, outer_point = (
        real(method.side_signal(x, is_upper)) for x in (inner, signal, outer)
    )
    return _leaves(side, inner_point, outer_point) or _leaves(side, point, outer_point)


def _leaves(side: Side, inner: Real, outer: Real) -> bool:
    def is_beyond(rival: int, point: Real) -> bool:
        return exceeds(side.edge(rival), point, side.size) == (side.step > 0)

    rivals = range(side.first, side.last + side.step, side.step)
    rival = side.first + side.step * bisect.bisect(rivals, False, key=lambda j: is_beyond(j, inner))
    if not side.accepts(rival, inner):
        return False
    while not is_beyond(rival, outer):
        edge, rival = side.edge(rival), rival + side.step
        if not side.accepts(rival, edge):  # The p-value drops at an edge.
            return True
    return not side.accepts(rival, outer)


def _loss(case: Case) -> float:
    """What the mean loses if each count's wedges are missed."""
    b, (_, cl, alpha) = float(case.b), float_level(case.cl)
    weights = {n: probability(n, 0.0, b) for n in spread(range(*averages.likely_counts(b)), 2000)}
    floor = 1e-5 * max(weights.values(), default=0)
    lost = sum(p * _beyond_first_gap(n, b, cl, alpha) for n, p in weights.items() if p > floor)
    return lost / (sum(weights.values()) or 1)


def _beyond_first_gap(n: int, b: float, cl: float, alpha: float) -> float:
    """From the first gap above the best fit to the raw limit; see `fcexact.exact.pieces`."""
    last = limits.last_rival(n, 1, b, cl, alpha)
    gap = raw = limits.limit(n, last, 1, b, cl, alpha)
    for rival in range(last, max(n + 1, int(b)), -1):
        inner, outer = crossing(n, rival - 1, b), crossing(n, rival, b)
        if tails.at_most(n, outer, b) + tails.at_least(rival, inner, b) > alpha:
            break
        dip = math.exp((math.lgamma(rival) - math.lgamma(n + 1)) / (rival - n - 1)) - b
        dip = min(max(dip, inner), outer)
        if not tails.accepts(n, rival, inner, b, cl, alpha):
            gap = inner
        elif not tails.accepts(n, rival, dip, b, cl, alpha):
            gap = limits.boundary(n, rival, inner, dip, b, cl, alpha, limits.ROOT_TOLERANCE)
    return raw - gap
