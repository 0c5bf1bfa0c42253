"""The Feldman-Cousins ordering of several channels, for the search by enclosure."""

import functools
import math
from fractions import Fraction

import numpy as np

from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import real, signed
from fcexact.models.channels.likelihood import Channels
from fcexact.models.channels.margins import Margin, common_zero, slope_weights
from fcexact.models.channels.outcomes import Tree
from fcexact.search.enclosure.curves import Range
from fcexact.search.enclosure.experiment import (
    BEHIND,
    SLACK,
    UNDERFLOW,
    UNKNOWN,
    Experiment,
    Floats,
    Indices,
    Mask,
    Outcomes,
    Ranks,
    Tie,
    ranks_of,
)
from fcexact.search.enclosure.poisson import rough_deviance

# Distances to try from a signal, up to a million. None is a round number, so that no end of a
# range, or of its halves, is one: round inputs can have ties there.
_REACHES = 1.1 ** np.arange(-30.5, 145)

# A margin within this many times its float64 error, at both ends of a range, is ranked in balls.
# Channels of nearly one purity, such as b = 0.1 * 3 and b = 0.3, give such margins at all signals.
_FAINT = 1024
_BITS_PER_CHANNEL = 128  # Each can cancel the 100 bits to which its offset may agree with another.


class ChannelExperiment(Experiment):
    """Two channels or more, ranked by their joint likelihood. A window lists `most` outcomes."""

    has_large_windows = True

    def __init__(self, channels: Channels, most: int) -> None:
        self.channels, self.most = channels, most
        self.anchor = None if channels.best_fit else Fraction(0)
        self._fit = float(channels.best_fit and signed(real(channels.best_fit), channels.size))
        self.counts = np.array(channels.counts, np.float64)[:, None]
        self.offsets = np.array(channels.offsets, np.float64)[:, None]
        self.peak = float(self.peaks(self.counts)[0])
        self.margin = functools.cache(functools.partial(Margin, channels))
        rows = slope_weights(channels.offsets)
        scales = [math.prod(channels.offsets[:j]) for j in range(len(rows))]  # To stay in range.
        self.weights = (np.array(rows) / np.array(scales)[:, None]).astype(np.float64)

    def ranges(self, alpha: float) -> list[float]:
        """If an outcome is behind, the sum of its deviances is at least the observed deficit.

        Each is above x with a probability of at most 2e^(−x), so the sum is below d ln 2 plus a
        gamma variable of order d, for d channels. And the deficit rises away from the best fit.
        """
        order = len(self.counts)
        enough = float(order)
        while rough_deviance(order - 1, enough) < -math.log(alpha):
            enough += 0.25
        low, high = self.around(enough + 0.7 * order)
        return sorted({low, self._fit * 1.001**math.pi, high})

    def around(self, deficit: float) -> tuple[float, float]:
        """Signals on each side of the best fit that have at least this deficit, or else 0."""
        below = np.append(self._fit * np.exp(-_REACHES / max(self._fit, 1)), 0)
        found = []
        for signals in (below, self._fit + _REACHES):
            found.append(signals[((self._deficits(signals) > deficit) | (signals == 0)).argmax()])
        return float(found[0]), float(found[1])

    def window(self, low: float, high: float, depth: int) -> Outcomes:
        return _Window(
            self, Tree(self.channels, low, high, depth, self._tolls(low, high), self.most)
        )

    def _tolls(self, low: float, high: float) -> Floats:
        """Numbers a, such that each outcome with a · k > 1 is behind throughout a range.

        Its deficit at t is at least its log-likelihood's rise from t to any larger signal. That is
        linear in k. Each piece of the range takes the signal that leaves the fewest outcomes.
        """
        ends, tolls = np.linspace(low, high, 17), np.full(len(self.counts), np.inf)
        deficits = self._deficits(ends)
        for i in range(1, len(ends)):
            rises = np.log1p(_REACHES / (self.offsets + ends[i] + UNDERFLOW))
            tried = rises / (
                _REACHES + ends[i] - ends[i - 1] + deficits[i - 1 : i + 1].max() + 0.01
            )
            tolls = np.minimum(tolls, tried[:, np.log(tried).sum(0).argmax()])
        return tolls

    def _deficits(self, signals: Floats) -> Floats:
        found: Floats = self.peak + signals - self.counts[:, 0] @ self.logs(signals)
        return found

    def logs(self, signals: Floats) -> Floats:
        """Each ln(c + t). A huge number stands for the infinite one, so that 0 ln 0 is 0."""
        sums = self.offsets + signals
        return np.log(sums, out=np.full(sums.shape, -1e200), where=sums > 0)

    def peaks(self, counts: Floats) -> Floats:
        """Each outcome's largest log-likelihood, to `SLACK` times its total count.

        1/Σ (k/(c + t)) is concave, so Newton's method rises to the best fit, where that is 1. The
        log-likelihood is concave too, so it lacks at most its slope times the total count.
        """
        fits = np.maximum((counts - self.offsets).max(0), 0)
        while True:
            inverses = 1 / (self.offsets + fits + UNDERFLOW)
            ratios = counts * inverses
            total = ratios.sum(0)
            if total.max() < 1 + SLACK / 16:
                found: Floats = (counts * self.logs(fits)).sum(0) - fits
                return found
            fits += np.maximum(total - 1, 0) * total / ((ratios * inverses).sum(0) + UNDERFLOW)

    def slopes(self, steps: Floats, low: float, high: float) -> tuple[Floats, Floats]:
        """Bounds on the slopes of margins over a range, in the form of `slope_weights`."""
        inverses = 1 / (self.offsets + np.array([low, high]) + UNDERFLOW)
        inverses[1:] *= (inverses[:-1] * self.offsets[:-1]).cumprod(0)
        (large, small), centres = inverses.T, self.weights @ steps
        errors = SLACK * self.weights @ np.abs(steps)
        least, most = centres - errors, centres + errors
        return (
            small @ np.maximum(least, 0) + large @ np.minimum(least, 0) - UNDERFLOW,
            large @ np.maximum(most, 0) + small @ np.minimum(most, 0) + UNDERFLOW,
        )


class _Window(Outcomes):
    """The outcomes of a tree."""

    def __init__(self, experiment: ChannelExperiment, tree: Tree) -> None:
        self.experiment, self.tree, self.rest = experiment, tree, tree.rest
        self._peaks = np.full(tree.size, np.nan)  # Each is found when it is first needed.

    def named(self) -> Ranks:
        ranks = np.zeros(self.tree.size, np.int8)
        ranks[-1] = BEHIND
        return ranks

    def ranks(self, outcomes: Indices, low: float, high: float) -> Ranks:
        """A margin lies between its values at the two ends, but for how far it can turn back."""
        experiment, counts = self.experiment, self.tree.counts(outcomes)
        if np.isnan(self._peaks[outcomes]).any():
            self._peaks[outcomes] = experiment.peaks(counts)
        steps, logs = counts - experiment.counts, experiment.logs(np.array([low, high])).T
        margins = logs @ steps + (experiment.peak - self._peaks[outcomes])
        errors = SLACK * (np.abs(logs) @ np.abs(steps) + counts.sum(0) + experiment.counts.sum())
        least, most = experiment.slopes(steps, low, high)
        turn = np.maximum(np.minimum(most, -least), 0) * (high - low)
        ranks = ranks_of((margins - errors).min(0) - turn, (margins + errors).max(0) + turn)
        if not low:  # Those with a best fit of 0 have the top rank there, and part as slopes do.
            is_top = (1 / (experiment.offsets[:, 0] + UNDERFLOW)) @ counts < 1 - SLACK
            parting = ranks_of(least, most) if high else np.ones_like(ranks)
            if experiment.anchor is None:
                ranks[is_top & (parting > 0)] = 1
            elif high:
                ranks[is_top] = parting[is_top]
        ranks[~steps.any(0)] = BEHIND
        if high:
            part = Range.between(Fraction(low), Fraction(high), _BITS_PER_CHANNEL * len(steps))
            for i in np.flatnonzero((ranks == UNKNOWN) & (abs(margins) < _FAINT * errors).all(0)):
                try:
                    ranks[i] = self.rank(outcomes[i], part)
                except Undecided:
                    continue
        return ranks

    def most(self, outcomes: Mask, low: float, high: float) -> float:
        return self.tree.most(outcomes, low, high)

    def probability(self, outcomes: Mask, mu: Ball) -> tuple[Ball, Ball]:
        """They include the last outcome, which is behind. So the others are listed ones."""
        value, slope = self.tree.probability(~outcomes, mu)
        return 1 - value, -slope

    def margin(self, outcome: int, mu: Ball) -> tuple[Ball, Ball]:
        return self._margin(outcome)(mu)

    def rank(self, outcome: int, part: Range) -> int:
        return self._margin(outcome).rank(part)

    def tie(self, outcomes: list[int], part: Range, step: int) -> Tie | None:
        if not (found := common_zero([*map(self._margin, outcomes)], part, step)):
            return None
        signal, signs = found
        return Tie(signal, [x for x, sign in zip(outcomes, signs, strict=True) if sign > 0])

    def _margin(self, outcome: int) -> Margin:
        counts = self.tree.counts(np.array([outcome]))[:, 0]
        return self.experiment.margin(tuple(map(int, counts)))
