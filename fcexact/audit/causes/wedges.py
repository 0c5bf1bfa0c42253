"""Limits that stop at a gap in the accepted signals."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from fcexact.audit import reference
from fcexact.audit.answers import Cause
from fcexact.audit.causes.evidence import Claim, End, Support, spread
from fcexact.errors import InputError, PrecisionError
from fcexact.exact.ball import Undecided
from fcexact.exact.calls import accepted_set
from fcexact.exact.precision import real
from fcexact.fast.averages import likely_counts
from fcexact.fast.calls import float_level
from fcexact.fast.probability import probability

_SAMPLE, _SLOW_SAMPLE = 80, 15
_BY_CHANCE = 0.1  # Limits that are short for another reason are at a gap less often than this.
_FINEST = 1e-12  # Of the limit. Gaps are sought from floats, so a smaller error shows none.
_BITS = 80  # A mean of 1e9 spends 30 of them.

# Where a gap is sought, in shares of the slack outwards from the limit. A gap can be narrow.
_SHARES = (-1, -1 / 2, -1 / 8, -1 / 64, 0, 1 / 64, 1 / 8, 1 / 4, 1 / 2, 1)

_MEANS = 10  # Each takes every likely count's accepted set.
_LARGEST_MEAN = 1000  # Its background.


def in_limits(_: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """Limits that are too short, and within their slack of the inner end of a gap."""
    limits = (x for x in unexplained if x.case.n is not None and x.is_measured and x.got > 0)
    short = [x for x in limits if x.slack + _FINEST * x.got < -x.excess < 0.9 * x.width]
    count = _SLOW_SAMPLE if short and short[0].trial.answer.method.is_slow else _SAMPLE
    sample = {limit: _is_at_a_gap(limit) for limit in spread(short, count)}
    if sum(sample.values()) >= _BY_CHANCE * len(sample):
        evidence = {
            limit: f"it stops at a gap in the accepted signals, at the {limit.name[:5]} end"
            for limit in short
            if (sample[limit] if limit in sample else _is_at_a_gap(limit))
        }
        yield Claim(Cause.MISSED_WEDGE, Support.SINGLE, evidence)


def in_sensitivities(_: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """Means that are all short by what the wedges hold. A long table is sampled."""
    means = (x for x in unexplained if x.case.is_sensitivity and x.b < _LARGEST_MEAN)
    short = [x for x in means if x.excess < 0 and reference.has_float64(x.trial.answer.method)]
    sample = spread(short, _MEANS)
    if sample and all(
        abs(limit.got - _mean_to_first_gap(limit)) <= limit.slack for limit in sample
    ):
        largest = max(-limit.excess for limit in sample)
        fitting = (limit for limit in short if -limit.excess <= 3 * largest)
        support = Support.JOINT if len(sample) == _MEANS else Support.SINGLE
        detail = "it is the mean of limits that stop at the first gap in the accepted signals"
        yield Claim(Cause.MISSED_WEDGE, support, dict.fromkeys(fitting, detail))


def _is_at_a_gap(limit: End) -> bool:
    """Whether, going outwards past the limit, accepted signals give way to rejected ones."""
    method, (n, b, cl, _) = limit.trial.answer.method, limit.case
    was_accepted = False
    for offset in sorted({limit.step, *(share * limit.slack for share in _SHARES)}):
        signal = Fraction(max(limit.got + limit.side * offset, limit.got / 2))
        try:
            p_value = real(method.p_value(n or 0, signal, Fraction(b)))(_BITS)
            is_accepted = float(p_value.centre()) > float_level(cl)[2]
        except (
            InputError,
            PrecisionError,
            Undecided,
        ):  # The signal is out of range, or on an edge.
            continue
        if was_accepted and not is_accepted:
            return True
        was_accepted = is_accepted
    return False


def _mean_to_first_gap(limit: End) -> float:
    """The raw sensitivity, less what each likely count's wedges add to it."""
    mean, (first, last) = float(limit.trial.exact.raw), likely_counts(limit.b, 1e-3)
    for n in range(first, last + 1):
        ends = [float(piece[1]) for piece in accepted_set(n, limit.b, limit.case.cl, digits=5)]
        gap = next(end for end in ends if end >= n - limit.b)
        mean -= probability(n, 0.0, limit.b) * (ends[-1] - gap)
    return mean
