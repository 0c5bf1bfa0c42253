"""The signal axis, cut wherever a count enters or leaves a set."""

import functools
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from fcexact.exact.ordering import are_tied
from fcexact.exact.precision import Real, exceeds, real, zero


class Member(NamedTuple):
    """A count, and a closed piece of the axis over which it is in the set."""

    n: int
    start: Real
    end: Real


class Cut(NamedTuple):
    """A stretch of the axis, and the counts that are in the set strictly inside it."""

    start: Real | Fraction
    end: Real | Fraction
    counts: frozenset[int]


class _Event(NamedTuple):
    signal: Real
    n: int


def is_above(limit: Real, signal: Fraction, size: int) -> bool:
    """Whether a limit exceeds a rational signal. The only one that it can equal is zero."""
    return limit is not zero and exceeds(limit, real(signal), size)


def cuts(members: Iterable[Member], low: Fraction, high: Fraction, size: int) -> Iterator[Cut]:
    """The stretches from `low` to `high`. A set that holds at μ = 0 alone has one to itself."""
    counts: set[int] = set()
    fleeting: set[int] = set()
    events: list[_Event] = []
    for count, start, end in members:
        if end is zero:
            fleeting |= set() if low else {count}
        elif is_above(end, low, size) and not is_above(start, high, size):
            if is_above(start, low, size):
                events.append(_Event(start, count))
            else:
                counts.add(count)
            if not is_above(end, high, size):
                events.append(_Event(end, count))
    if fleeting:
        yield Cut(low, low, frozenset(counts | fleeting))
        if not high:
            return

    def order(one: _Event, other: _Event) -> int:
        if are_tied(one.signal, other.signal):
            return 0
        return 1 if exceeds(one.signal, other.signal, size) else -1

    previous: Real | Fraction = low
    for signal, count in sorted(events, key=functools.cmp_to_key(order)):
        if isinstance(previous, Fraction) or not are_tied(previous, signal):
            yield Cut(previous, signal, frozenset(counts))
        previous = signal
        counts ^= {count}
    yield Cut(previous, high, frozenset(counts))
