"""A window of the signal, cut wherever a count enters or leaves a set.

The set may hold 1e200 counts, so it is kept as the places where its runs begin and stop.
"""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple, Self, TypeAlias

from fcexact import inputs, notation
from fcexact.errors import InputError
from fcexact.exact.ordering import known_order
from fcexact.exact.precision import exceeds, real, settle, size_of, zero
from fcexact.models.base import Run
from fcexact.multiprecision import to_fraction
from fcexact.results import input_text
from fcexact.search.rounding import Limit

Event: TypeAlias = tuple[Limit, int]  # A signal, and the count that enters or leaves there.


class Cut(NamedTuple):
    """A stretch of the signal, and the counts that are in the set strictly inside it."""

    start: Limit
    end: Limit
    runs: list[Run]


class Window(NamedTuple):
    """The signals from `low` to `high`. The size is that of the largest count that matters."""

    low: Fraction
    high: Fraction
    size: int

    @classmethod
    def over(cls, b: Fraction, low: Fraction, high: Fraction) -> Self:
        """The window between a user's two signals."""
        if high < low:
            top, bottom = (inputs.shorten(input_text(end)) for end in (high, low))
            raise InputError(f"mu_max = {top} is below mu_min = {bottom}")
        return cls(low, high, size_of(b + high))

    def shared_digits(self) -> int:
        """About how many leading digits its signals have in common."""
        width = self.high - self.low
        return notation.rounded(self.high / width, 20).adjusted() if width else 0

    def order(self, one: Limit, other: Limit) -> int:
        """The sign of one − other. Limits are equal only as fractions, or as the same crossing."""
        one, other = (Fraction(0) if limit is zero else limit for limit in (one, other))
        if isinstance(one, Fraction) and isinstance(other, Fraction):
            return (one > other) - (one < other)
        known = known_order(real(one), real(other))
        if known is not None:
            return known
        return 1 if exceeds(real(one), real(other), self.size) else -1

    def inside(self, limits: Iterable[Limit]) -> list[Limit]:
        """Those that lie above `low`, and not above `high`."""
        return [x for x in limits if self.order(x, self.low) > 0 >= self.order(x, self.high)]

    def offset(self, limit: Limit) -> Fraction:
        """How far above `low` a signal is, as closely as a plot needs."""
        if isinstance(limit, Fraction):
            return limit - self.low
        return to_fraction(settle(lambda bits: limit(bits) - self.low, 1, self.size))

    def cuts(self, last_runs: Iterable[Run], events: Iterable[Event]) -> list[Cut]:
        """The stretches in order, by undoing the events from the set that they leave behind."""
        bounds = {n for first, last in last_runs if first <= last for n in (first, last + 1)}
        key = functools.cmp_to_key(self.order)
        found: list[Cut] = []
        end: Limit = self.high
        for signal, n in sorted(events, key=lambda event: key(event[0]), reverse=True):
            if self.order(signal, end):
                found.append(Cut(signal, end, _runs(bounds)))
            end = signal
            bounds ^= {n, n + 1}
        return [Cut(self.low, end, _runs(bounds)), *reversed(found)]


class Walk(NamedTuple):
    """The counts that one end of a run passes over in a window, which are consecutive."""

    changes: Callable[[int], list[Limit]]  # Where a count enters or leaves, inside the window.
    first: int
    step: int

    def events(self) -> Iterator[Event]:
        """Those of each count from the first on, up to one that has none."""
        for n in itertools.count(self.first, self.step):
            if n < 0 or not (signals := self.changes(n)):
                return
            yield from ((signal, n) for signal in signals)


def _runs(bounds: set[int]) -> list[Run]:
    ordered = sorted(bounds)
    return [(first, stop - 1) for first, stop in zip(ordered[::2], ordered[1::2], strict=True)]
