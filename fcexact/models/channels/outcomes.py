"""The likely outcomes of several channels over a range of the signal, and their probabilities."""

import functools
import math
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fcexact.errors import RangeError, option
from fcexact.exact.ball import Ball
from fcexact.models.channels.likelihood import Channels
from fcexact.multiprecision import to_fraction
from fcexact.search.enclosure.experiment import SLACK, UNDERFLOW, Floats, Indices, Mask
from fcexact.search.enclosure.poisson import LikelyCounts


class _Level(NamedTuple):
    """One channel. Each node of the level before is the parent of a run of its likely counts."""

    counts: LikelyCounts
    parents: NDArray[np.int32]  # Each node's.
    places: NDArray[np.int32]  # Those of the nodes' counts, among the likely ones.
    stops: NDArray[np.int32]  # The place at which each parent's run has stopped.


class Tree:
    """The outcomes whose deviances have a small sum. They are the nodes of the last level.

    Those with `tolls` · k > 1 are not listed, and one more outcome, the last, stands for them all.
    """

    def __init__(
        self, channels: Channels, low: float, high: float, depth: int, tolls: Floats, most: int
    ) -> None:
        self._channels, self._levels = channels, list[_Level]()
        depth += 2 * len(tolls)  # Each level leaves out about four times as much as the one before.
        budget, room = np.array([0.7 * depth]), np.ones(1)  # What each node has left to spend.
        tails, peaks = 0.0, 1.0
        for means, toll in zip(self._means(low, high), tolls, strict=True):
            counts = LikelyCounts(*means, depth)
            deviances = np.maximum(counts.deviances(*means), 0)
            centre = int(deviances.argmin())
            deviances[centre] = 0  # So that what a run leaves out is always two tails.
            firsts = np.searchsorted(-deviances[:centre], -budget)
            stops = centre + np.searchsorted(deviances[centre:], budget, side="right")
            affordable = np.floor(room / (toll + UNDERFLOW)) + 1 - counts.counts.start
            stops = np.clip(affordable, firsts, stops).astype(np.int32)
            lengths = stops - firsts
            if lengths.sum() > most:
                raise RangeError(
                    f"fc would have to rank more than {most:,} outcomes of these channels; "
                    f"use {option('method', 'likelihood')}"
                )
            parents = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
            places = np.repeat((stops - lengths.cumsum()).astype(np.int32), lengths)
            places += np.arange(len(places), dtype=np.int32)
            self._levels.append(_Level(counts, parents, places, stops))
            if len(self._levels) < len(tolls):
                budget = budget[parents] - deviances[places]
                room = room[parents] - toll * counts.values[places]
            # A node's two tails each hold at most 2^−depth times its counts' peaks, p(k; k).
            tails, peaks = tails + 2 * peaks, peaks * float(counts.most(0, math.inf).sum())
        self.size, self.rest = len(places) + 1, Fraction(math.ceil(tails) + 1, 2**depth)
        # Each end of a range is an end of one of its halves too.
        self._sums = functools.lru_cache(maxsize=8)(
            functools.partial(_sums, channels, self._levels)
        )

    def _means(self, low: float, high: float) -> list[tuple[float, float]]:
        """The least and most of each channel's."""
        channels = np.array([self._channels.shares, self._channels.offsets], float).T.tolist()
        down, up = 1 - SLACK / 1024, 1 + SLACK / 1024
        return [(w * (c + low) * down, w * (c + high) * up + UNDERFLOW) for w, c in channels]

    def counts(self, outcomes: Indices) -> Floats:
        """A row for each channel, and a column for each outcome."""
        rows = []
        for level in reversed(self._levels):
            rows.append(level.counts.values[level.places[outcomes]])
            outcomes = level.parents[outcomes].astype(np.intp)
        return np.array(rows[::-1])

    def most(self, outcomes: Mask, low: float, high: float) -> float:
        """At least their probability, anywhere in a range. Each term of a sum adds one error."""
        held: NDArray[Any] = outcomes[:-1]
        for level, means in zip(self._levels[::-1], self._means(low, high)[::-1], strict=True):
            table = level.counts.most(*means)
            held = np.bincount(level.parents, held * table.take(level.places), len(level.stops))
            tails = np.append(table[::-1].cumsum()[::-1], 0) * outcomes[-1]
            held = (held + tails.take(level.stops)) * (1 + SLACK * len(table) / 1024)
        return float(held[0]) + UNDERFLOW

    def probability(self, outcomes: Mask, t: Ball) -> tuple[Ball, Ball]:
        """That of some listed outcomes, and its slope.

        Each law's probabilities add up to 1, and the sizes of their slopes to at most 2. So errors
        in the tables count at most 8 times over, and no slope exceeds 1.
        """
        centre = to_fraction((t.mid, t.exp))
        *sums, errors = self._sums(np.packbits(outcomes).tobytes(), centre, t.bits)
        value, slope = (Ball(total, 8 * errors + 1, -t.bits, t.bits) for total in sums)
        return value.widened(t.radius()), slope.widened(t.radius() * self._turn(1 - value, t))

    def _turn(self, others: Ball, t: Ball) -> Ball | int:
        """At least the size of the second derivative over a ball, at whose centre `others` is left.

        It is at most 2, which is too much beside a tiny p-value. Yet, but for `rest`, a derivative
        multiplies no outcome's probability by more than `rate`, so `others` at most doubles.
        """
        if (t + self._channels.offsets[-1]).holds_zero():
            return 2
        rate = Ball.of(1, t.bits)
        for level, c in zip(self._levels, self._channels.offsets, strict=True):
            rate += Ball.of(level.counts.counts.stop + 2, t.bits) / (t + c)
        turn = rate * rate * (others + 3 * self.rest) * 2
        return turn if turn.magnitude() < 1 and (rate * t.radius()).magnitude() < 0 else 2


def _sums(
    channels: Channels, levels: list[_Level], packed: bytes, t: Fraction, bits: int
) -> tuple[int, int, int]:
    """The probability, its slope, and the sum of the tables' errors, in units of 2^−bits."""
    nodes, errors = np.flatnonzero(np.unpackbits(np.frombuffer(packed, np.uint8))), 0
    sums = np.empty((2, 0), object)
    steps = zip(levels, channels.shares, channels.offsets, strict=True)
    for level, w, c in reversed(list(steps)):
        chances, share = level.counts.probabilities(Ball.of((c + t) * w, bits)), Ball.of(w, bits)
        rises = [(before - own) * share for before, own in pairwise(chances)]
        table = np.array([[x.in_units(-bits) for x in xs] for xs in (chances[1:], rises)], object)
        errors += table[:, :, 1].sum()
        terms = table[:, level.places[nodes], 0]
        if sums.size:  # The rule for the slope of a product.
            terms = np.array([terms[0] * sums[0], terms[1] * sums[0] + terms[0] * sums[1]])
        nodes, starts = np.unique(level.parents[nodes], return_index=True)
        sums = np.add.reduceat(terms, starts, axis=1)
    value, slope = sums.sum(1) >> (len(levels) - 1) * bits
    return value, slope, errors
