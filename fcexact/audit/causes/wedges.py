"""Limits that stop at a gap in the accepted signals."""

import bisect
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fcexact.audit import reference
from fcexact.audit.answers import Case, Cause, Why
from fcexact.audit.causes.evidence import UPPER, End, blame, spread, unexplained
from fcexact.exact.precision import Real, exceeds, real
from fcexact.exact.segments import Side
from fcexact.fast import averages, limits, tails
from fcexact.fast.calls import LARGEST, float_level
from fcexact.fast.ordering import crossing
from fcexact.fast.probability import probability

_SAMPLE = 40
_BY_CHANCE = 0.1  # Limits that are short for another reason are at a gap less often than this.


def explain(found: Sequence[End]) -> None:
    """Blames the limits that are too short, and within their slack of the inner end of a gap."""
    short = [limit for limit in unexplained(found) if limit.excess < 0 < limit.got]
    _in_sensitivities(
        [x for x in short if x.case.is_sensitivity and reference.has_float64(x.trial.answer.method)]
    )
    short = [x for x in short if x.case.n is not None and -x.excess < 0.9 * x.width]
    sample = {limit: is_at_a_gap(limit) for limit in spread(short, 2 * _SAMPLE)}
    if sum(sample.values()) >= _BY_CHANCE * len(sample):
        for limit in short:
            if sample[limit] if limit in sample else is_at_a_gap(limit):
                end = "upper" if limit.side == UPPER else "lower"
                detail = f"it stops at a gap in the accepted signals, at the {end} end"
                limit.why = Why(Cause.MISSED_WEDGE, detail)


def is_at_a_gap(limit: End) -> bool:
    """Whether, going outwards past the limit, accepted signals give way to rejected ones."""
    if limit.case.n is None or limit.got <= 0 or limit.excess >= -limit.slack:
        return False
    if limit.case.size > LARGEST:  # A float no longer tells one segment from the next.
        return False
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


def _in_sensitivities(short: Sequence[End]) -> None:
    """Blames the means that are below the raw one, and no lower than if every wedge were missed.

    In a long table that loss is worked out at a few backgrounds, and bounded in between.
    """
    detail = "it lies between the exact mean and that of limits that stop at the first gap"
    for cl in {limit.case.cl for limit in short}:
        group = sorted((x for x in short if x.case.cl == cl), key=lambda limit: limit.b)
        sample = spread(group, _SAMPLE)
        losses = np.array([_loss(limit.case) for limit in sample])
        if len(sample) < len(group):  # The loss swings by about half as wedges come and go.
            padded = np.pad(losses, 2, "edge")
            highest = np.lib.stride_tricks.sliding_window_view(padded, 5).max(axis=1)
            losses = 1.5 * np.interp([x.b for x in group], [x.b for x in sample], highest)
        fitting = (
            limit
            for limit, loss in zip(group, losses.tolist(), strict=True)
            if limit.allowed < float(limit.trial.exact.raw) - limit.got <= loss + limit.allowed
        )
        blame(fitting, Why(Cause.MISSED_WEDGE, detail))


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
