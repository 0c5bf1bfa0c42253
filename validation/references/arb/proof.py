"""The proof that the true limits lie within the promised error of the claimed ones."""

import dataclasses
import math
from fractions import Fraction
from typing import NamedTuple

from flint import ctx

from validation.references.arb.experiment import Experiment, Unproved, ball, midpoint

PEAKS = 3

# The search for a background aims this share of a bracket's width inside its end.
_AIM = Fraction(1, 1024)
_NEWTON_STEPS = 10_000  # Next to a double root a step gains only one bit.


class Claim(NamedTuple):
    """Results that are each said to have a relative error below 10^−digits."""

    lower: Fraction
    upper: Fraction
    raw_upper: Fraction
    minus: Fraction
    plus: Fraction
    digits: int


def prove(experiment: Experiment, claim: Claim) -> None:
    """Returns if all five results are proved, and raises `Unproved` if not."""
    best, error = max(experiment.n - experiment.b, Fraction(0)), Fraction(1, 10**claim.digits)

    def bracket(value: Fraction, distance: Fraction | None = None) -> tuple[Fraction, Fraction]:
        """The true limits for which a value, and its distance from the best fit, are both right."""
        low, high = value / (1 + error), value / (1 - error)
        if distance is not None:
            ends = sorted(best + distance / (1 + side * error) for side in (-1, 1))
            low, high = max(low, ends[0]), min(high, ends[1])
        _require(0 <= low <= high, "a limit and its distance from the best fit disagree")
        return low, high

    low, high = bracket(claim.lower, -claim.minus)
    _require(low <= best, "the lower limit is above the best fit")
    _require(_reaches(experiment, high, low, -1), "nothing is accepted at the lower limit")
    if low:
        _prove_nothing_beyond(experiment, low, -1)

    raw_low, raw_high = bracket(claim.raw_upper)
    low, high = bracket(claim.upper, claim.plus)
    _require(min(raw_high, high) >= best, "the upper limit is below the best fit")
    _require(_reaches(experiment, raw_low, raw_high, 1), "nothing is accepted at the raw limit")
    _prove_nothing_beyond(experiment, min(raw_high, high), 1)

    aim = (high - low) * _AIM
    reached = _reaches(experiment, low, high, 1) or _peak_reaches(experiment, low, aim)
    _require(reached, "no background reaches the monotone limit")
    # An edge's signal falls as the background grows, so only edges now above the limit can pass it.
    first = experiment.rival_at(high, 1)
    for rival in range(first, first + PEAKS):
        _prove_peak_below(experiment, rival, high, aim)


def _require(fact: bool, otherwise: str) -> None:
    if not fact:
        raise Unproved(otherwise)


def _reaches(experiment: Experiment, inside: Fraction, outside: Fraction, step: int) -> bool:
    """Whether a signal between these two is accepted: the inner one, or the next edge."""
    if (inside - max(experiment.n - experiment.b, Fraction(0))) * step <= 0:
        return True  # Nothing outranks n at the best fit.
    rival = experiment.rival_at(inside, step)
    if experiment.accepts(rival, experiment.mean(inside)):
        return True
    return rival != experiment.rival_at(outside, step) and experiment.accepts(
        rival, experiment.edge(rival)
    )


def _prove_nothing_beyond(experiment: Experiment, signal: Fraction, step: int) -> None:
    """Every signal further out is rejected.

    In a segment the p-value falls and then rises, and past an edge it drops. So it is enough that
    this signal and all later edges are rejected. Over a run of edges, the p-value is at most the
    tail of n at the first plus the tail of the first rival at the last.
    """
    rival, width, growth = experiment.rival_at(signal, step), 1, 2
    just_outside = experiment.accepts(rival, experiment.mean(signal))
    _require(not just_outside, "a signal just outside a limit is accepted")
    while rival >= -1:
        edge = experiment.edge(rival)
        if rival >= 0 and experiment.chernoff_rejects(edge):
            return
        last = max(rival + step * (width - 1), -1)
        if not experiment.tails_exceed_alpha(edge, rival, experiment.edge(last)):
            rival, width, growth = last + step, width * growth, growth + growth // 2
        else:
            _require(last != rival, f"a wedge beyond the limit is accepted, at the edge of {rival}")
            width, growth = max(1, width // max(2, math.isqrt(growth))), 2


def _peak_reaches(experiment: Experiment, signal: Fraction, aim: Fraction) -> bool:
    """Whether the next edge is accepted at a larger background, while still above this signal."""
    rival = experiment.rival_at(signal, 1)
    later = _lowered(experiment, rival, signal + aim, aim)
    return later.edge_is_above(rival, signal) and later.accepts(rival, later.edge(rival))


def _prove_peak_below(experiment: Experiment, rival: int, signal: Fraction, aim: Fraction) -> None:
    """This rejected edge is still rejected when a growing background has brought it to the signal.

    It is then rejected all the way there, because its segment's p-value falls and then rises.
    """
    later = _lowered(experiment, rival, signal - aim, aim)
    _require(not later.edge_is_above(rival, signal), "no background was found for a peak")
    accepted = later.accepts(rival, later.edge(rival))
    _require(not accepted, f"the wedge of {rival} is born above the monotone limit")


def _lowered(experiment: Experiment, rival: int, signal: Fraction, aim: Fraction) -> Experiment:
    """The experiment at a background, from b to the rival, that puts its edge near this signal.

    This only proposes, so it works on midpoints. The difference of the two log ratios is concave
    in the background, and Newton's method climbs to its zero from below.
    """
    n, later = experiment.n, experiment
    if not signal:
        return dataclasses.replace(experiment, b=Fraction(rival))
    with ctx.workprec(3 * rival.bit_length() + 2 * math.ceil(1 / aim).bit_length() + 64):
        for _ in range(_NEWTON_STEPS):
            mean = later.mean(signal)()
            lead = mean.log() * (rival - n) - later.g(rival) + later.g(n)
            if not -lead * mean / (rival - n) > ball(aim / 4):
                break
            slope = (rival - n) / mean - (1 - n / ball(later.b) if later.b > n else 0)
            later = dataclasses.replace(later, b=midpoint(ball(later.b) - lead / slope))
    _require(experiment.b <= later.b <= rival, "no background was found for a peak")
    return later
